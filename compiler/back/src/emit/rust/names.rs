//! The constants that name a grammar's rules, features and types.

use grammarc_core::flat::Strings;
use grammarc_runtime::Grammar;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::comments::quoted;
use super::identifiers::identifiers;

/// The modules `rules`, `features` and `types`. The first also gets `rule_items`.
pub(super) fn modules(grammar: &Grammar, rule_items: Option<TokenStream>) -> TokenStream {
    let tables = grammar.types();
    let rules = grammar.plan().rules.iter_enumerated().map(|(id, rule)| (&*rule.name, id.0));
    let mut rules = constants("RuleId", rules);
    rules.extend(rule_items);
    let features = constants("FeatureId", numbered(&tables.feature_names));
    let types = constants("TypeId", numbered(&tables.names).filter(|(name, _)| !is_glb(name)));
    TokenStream::from_iter([
        module("rules", &rules),
        module("features", &features),
        module("types", &types),
    ])
}

/// Whether a type only closes the hierarchy. Those are numbered anew whenever it changes.
pub(super) fn is_glb(name: &str) -> bool {
    name.strip_prefix("glbtype").is_some_and(|number| number.parse::<u32>().is_ok())
}

fn numbered<'a>(names: &'a Strings<'_>) -> impl Iterator<Item = (&'a str, u32)> {
    (0..names.count()).map(|number| (names.get(number), number))
}

/// A constant of the type `id` for each name.
fn constants<'a>(id: &str, items: impl Iterator<Item = (&'a str, u32)>) -> TokenStream {
    let mut items: Vec<_> = items.filter(|(name, _)| !name.is_empty()).collect();
    items.sort_unstable();
    items.dedup_by_key(|(name, _)| *name);
    let names: Vec<_> = items.iter().map(|(name, _)| *name).collect();
    let id = format_ident!("{id}");
    let mut code = quote!(use ::grammarc_runtime::#id;);
    for ((name, number), identifier) in items.into_iter().zip(identifiers(&names)) {
        let doc = format!(" {}", quoted(name));
        let identifier = format_ident!("{identifier}");
        let number = Literal::u32_unsuffixed(number);
        code.extend(quote! {
            #[doc = #doc]
            pub const #identifier: #id = #id(#number);
        });
    }
    code
}

fn module(name: &str, items: &TokenStream) -> TokenStream {
    let doc = format!(" The grammar's {name}.");
    let name = format_ident!("{name}");
    quote! {
        #[doc = #doc]
        #[allow(unused, non_upper_case_globals, clippy::unreadable_literal)]
        pub mod #name { #items }
    }
}
