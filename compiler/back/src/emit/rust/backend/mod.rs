//! The grammar's hot operations, as code.
//!
//! The code has a budget, so that it grows with the rules only up to a point and no function is
//! huge. What lies beyond it is left to the interpreter, which reads the same plan.

mod constants;
mod function;
mod programs;
mod quick_check;
mod scope;
mod signatures;

use grammarc_runtime::Grammar;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use self::constants::Constants;
use self::quick_check::QuickCheck;
use super::comments::doc;

/// The items of the generated module's private `backend` module, which must define `BACKEND`. Only
/// those that are `formatted` can have comments inside their functions.
pub(super) fn items(grammar: &Grammar, formatted: bool) -> TokenStream {
    let mut constants = Constants::new(grammar.unifier());
    let hints = grammar.hints();
    let quick_check = QuickCheck::new(grammar);
    let (signatures, admit) = signatures::modules(grammar, &quick_check, &hints.vectors);
    let mut context = function::FunctionContext {
        grammar,
        constants: &mut constants,
        quick_check: &quick_check,
        folds: Default::default(),
        formatted,
    };
    let programs::Functions { modules: programs, table, needs_interpreter } =
        programs::modules(&mut context, &hints.heat);
    let interpreter = if needs_interpreter { quote!(INTERPRETER) } else { quote!(NO_INTERPRETER) };
    let filters = quick_check.modules(&mut constants);
    let read = quick_check.root();
    let constants = constants.modules();
    quote! {
        // Not every grammar needs every import, and the names are the grammar's own.
        #![allow(unused_imports, non_snake_case, clippy::pedantic)]

        use ::grammarc_runtime::generated::core::{
            filter::{Bit, ClassSet, Daughter, Found, Reader, Vector},
            graph::Entered,
            id::{ClassId, Feature, PathId, ProgramId, Type},
            plan::{Backend, Fold, Matcher},
            word::{Header, Slot, Word},
        };

        /// What the parser runs in place of its tables.
        pub(super) static BACKEND: Backend = Backend {
            signatures: #admit,
            quick_check: #read,
            programs: &[#(#table),*],
            interpreter: Backend::#interpreter,
        };

        #signatures
        #filters
        #programs
        #constants
    }
}

/// A module of some items, unless there are none.
fn module(name: &str, about: &str, items: TokenStream) -> TokenStream {
    let name = format_ident!("{name}");
    let doc = doc(about);
    if items.is_empty() { items } else { quote!(#doc mod #name { use super::*; #items }) }
}

/// A number without a suffix, with its digits grouped as clippy likes them.
fn number(value: u32) -> Literal {
    let text = match value {
        ..100_000 => value.to_string(),
        100_000..1_000_000 => format!("{}_{:03}", value / 1000, value % 1000),
        _ => format!("{}_{:03}_{:03}", value / 1_000_000, value / 1000 % 1000, value % 1000),
    };
    text.parse().expect("digits are a literal")
}

/// Names for a doc comment: the first few, and how many more there are.
fn some_of<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(3).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
