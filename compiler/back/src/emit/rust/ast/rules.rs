//! The enum of a grammar's rules.

use std::collections::BTreeMap;

use grammarc_runtime::Grammar;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::docstrings::Docstrings;
use crate::emit::rust::comments::{docstring, quoted};
use crate::emit::rust::identifiers::camel_case;

/// `Rule`, for the module `rules`, where it cannot meet a type of the grammar's called `rule`.
pub(super) fn enumeration(grammar: &Grammar, docstrings: &Docstrings) -> TokenStream {
    // Several rules can have one name. Those with none are parts of longer rules, and in no tree.
    let mut numbers = BTreeMap::<_, Vec<_>>::new();
    for (id, rule) in grammar.plan().rules.iter_enumerated() {
        if !rule.name.is_empty() {
            numbers.entry(&*rule.name).or_default().push(Literal::u32_unsuffixed(id.0));
        }
    }
    let names: Vec<_> = numbers.keys().copied().collect();
    let variants = camel_case(&names);
    let docs = names.iter().map(|&name| {
        let text = docstrings.rules.get(name).map(String::as_str);
        docstring(text, &format!("The rule {}.", quoted(name)))
    });
    let patterns = numbers.values().map(|numbers| quote!(#(RuleId(#numbers))|*));
    quote! {
        /// The grammar's rules, for a `match` that must have them all.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[allow(nonstandard_style, clippy::all, clippy::pedantic)]
        pub enum Rule {
            #(#docs #variants),*
        }

        #[allow(clippy::all, clippy::pedantic)]
        impl Rule {
            /// The rule of a node of a derivation, unless that is an entry.
            pub fn of(node: ::grammarc_runtime::Constituent<'_>) -> Option<Self> {
                match node.rule()? {
                    #(#patterns => Some(Self::#variants),)*
                    _ => None,
                }
            }
        }
    }
}
