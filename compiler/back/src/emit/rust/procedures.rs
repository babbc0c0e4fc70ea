//! The trait for the procedures that a grammar calls.

use grammarc_core::id::Feature;
use grammarc_runtime::Grammar;
use grammarc_runtime::parse::goals::Relation;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::backend::doc;
use super::identifiers::identifiers;

/// The trait, and the function that takes it; `load` is the body that gives the bare grammar.
pub(super) fn items(grammar: &Grammar, load: &TokenStream) -> Option<(TokenStream, TokenStream)> {
    let procedures = grammar.relations().iter().filter_map(|(_, relation)| match relation {
        Relation::Procedure { name, inputs, outputs } => Some((&**name, inputs, outputs)),
        _ => None,
    });
    let procedures: Vec<_> = procedures.collect();
    procedures.first()?;
    let names = |features: &[Feature]| {
        features.iter().map(|&f| grammar.feature_name(f)).collect::<Vec<_>>()
    };
    let methods = snake_case(&procedures.iter().map(|procedure| procedure.0).collect::<Vec<_>>());
    let (mut declarations, mut supplies) = (Vec::new(), Vec::new());
    for (&(name, inputs, outputs), method) in procedures.iter().zip(methods) {
        let (parameters, width) =
            (snake_case(&names(inputs)), Literal::usize_unsuffixed(outputs.len()));
        let places = (0..inputs.len()).map(Literal::usize_unsuffixed);
        let call = quote!(shared.#method(#(inputs[#places]),*));
        let (purpose, result, solutions) = if outputs.is_empty() {
            (
                format!("Whether `{name}` holds."),
                quote!(bool),
                quote!(::std::vec![::std::vec::Vec::new(); #call.into()]),
            )
        } else {
            (
                format!(
                    "The solutions of `{name}`, each with its `{}`.",
                    names(outputs).join("`, `")
                ),
                quote!(::std::vec::Vec<[::std::string::String; #width]>),
                quote!(#call.into_iter().map(::std::vec::Vec::from).collect()),
            )
        };
        let pattern = if inputs.is_empty() { quote!(_) } else { quote!(inputs) };
        let purpose = doc(&purpose);
        declarations.push(quote!(#purpose fn #method(&self, #(#parameters: &str),*) -> #result;));
        supplies.push(quote! {
            let shared = ::std::sync::Arc::clone(&procedures);
            grammar = grammar.with_procedure(#name, move |#pattern| #solutions);
        });
    }
    let declarations = quote! {
        /// What the grammar calls. Each method must give the same for the same arguments.
        #[allow(non_snake_case, clippy::too_many_arguments)]
        pub trait Procedures: ::core::marker::Send + ::core::marker::Sync + 'static {
            #(#declarations)*
        }
    };
    let function = quote! {
        pub fn grammar(procedures: impl Procedures) -> ::grammarc_runtime::Grammar {
            let procedures = ::std::sync::Arc::new(procedures);
            let mut grammar = { #load };
            #(#supplies)*
            grammar
        }
    };
    Some((declarations, function))
}

/// Distinct identifiers in lower case, with an underscore after a keyword.
fn snake_case(names: &[&str]) -> Vec<Ident> {
    let identifier = |upper: String| {
        let name = upper.to_ascii_lowercase();
        let is_keyword = name == "gen" || syn::parse_str::<Ident>(&name).is_err();
        format_ident!("{name}{}", if is_keyword { "_" } else { "" })
    };
    identifiers(names).into_iter().map(identifier).collect()
}
