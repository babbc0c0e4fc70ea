//! The trait for the procedures that a grammar calls.

use grammarc_core::id::Feature;
use grammarc_runtime::Grammar;
use grammarc_runtime::parse::goals::Relation;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::comments::doc;
use super::identifiers::snake_case;

/// A procedure, as a method of the trait.
pub(super) struct ProcedureMethod<'g> {
    name: &'g str,
    method: Ident,
    parameters: Vec<Ident>,
    outputs: Vec<&'g str>,
}

/// The procedures that a grammar calls.
pub(super) fn of(grammar: &Grammar) -> Vec<ProcedureMethod<'_>> {
    let procedures = grammar.relations().iter().filter_map(|(_, relation)| match relation {
        Relation::Procedure { name, inputs, outputs } => Some((&**name, inputs, outputs)),
        _ => None,
    });
    let methods = snake_case(&procedures.clone().map(|(name, ..)| name).collect::<Vec<_>>());
    let names = |features: &[Feature]| -> Vec<_> {
        features.iter().map(|&feature| grammar.feature_name(feature)).collect()
    };
    procedures
        .zip(methods)
        .map(|((name, inputs, outputs), method)| ProcedureMethod {
            name,
            method,
            parameters: snake_case(&names(inputs)),
            outputs: names(outputs),
        })
        .collect()
}

/// The trait, unless it would be empty.
pub(super) fn declaration(procedures: &[ProcedureMethod<'_>]) -> Option<TokenStream> {
    let signatures = procedures.iter().map(ProcedureMethod::signature);
    (!procedures.is_empty()).then(|| {
        quote! {
            /// What the grammar calls. Each method must give the same for the same arguments.
            #[allow(non_snake_case, clippy::too_many_arguments)]
            pub trait Procedures: ::core::marker::Send + ::core::marker::Sync + 'static {
                #(#signatures)*
            }
        }
    })
}

/// The function that takes the trait; `load` is the body that gives the bare grammar.
pub(super) fn constructor(procedures: &[ProcedureMethod<'_>], load: &TokenStream) -> TokenStream {
    let supplies = procedures.iter().map(ProcedureMethod::supply);
    quote! {
        pub fn grammar(procedures: impl Procedures) -> ::grammarc_runtime::Grammar {
            let procedures = ::std::sync::Arc::new(procedures);
            let mut grammar = { #load };
            #(#supplies)*
            grammar
        }
    }
}

impl ProcedureMethod<'_> {
    fn signature(&self) -> TokenStream {
        let Self { name, method, parameters, outputs } = self;
        let head = quote!(fn #method(&self, #(#parameters: &str),*));
        if outputs.is_empty() {
            let doc = doc(&format!("Whether `{name}` holds."));
            return quote!(#doc #head -> bool;);
        }
        let doc =
            doc(&format!("The solutions of `{name}`, each with its `{}`.", outputs.join("`, `")));
        let width = Literal::usize_unsuffixed(outputs.len());
        quote!(#doc #head -> ::std::vec::Vec<[::std::string::String; #width]>;)
    }

    /// The statements that hand it to the grammar.
    fn supply(&self) -> TokenStream {
        let Self { name, method, parameters, outputs } = self;
        let places = (0..parameters.len()).map(Literal::usize_unsuffixed);
        let call = quote!(shared.#method(#(inputs[#places]),*));
        let solutions = if outputs.is_empty() {
            quote!(::std::vec![::std::vec::Vec::new(); #call.into()])
        } else {
            quote!(#call.into_iter().map(::std::vec::Vec::from).collect())
        };
        let pattern = if parameters.is_empty() { quote!(_) } else { quote!(inputs) };
        quote! {
            let shared = ::std::sync::Arc::clone(&procedures);
            grammar = grammar.with_procedure(#name, move |#pattern| #solutions);
        }
    }
}
