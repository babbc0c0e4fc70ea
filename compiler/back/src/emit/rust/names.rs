//! The constants that name a grammar's rules, features and types.

use grammarc_core::flat::Strings;
use grammarc_runtime::Grammar;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::identifiers::identifiers;

/// The modules `rules`, `features` and `types`.
pub(super) fn modules(grammar: &Grammar) -> TokenStream {
    let tables = grammar.types();
    let rules = (0..).zip(&grammar.plan().rules).map(|(number, rule)| (&*rule.name, number));
    // The types that close the hierarchy are numbered anew whenever it changes.
    let is_glb =
        |name: &str| name.strip_prefix("glbtype").is_some_and(|n| n.parse::<u32>().is_ok());
    [
        module("rules", "RuleId", rules),
        module("features", "FeatureId", numbered(&tables.feature_names)),
        module("types", "TypeId", numbered(&tables.names).filter(|(name, _)| !is_glb(name))),
    ]
    .into_iter()
    .collect()
}

fn numbered<'a>(names: &'a Strings<'_>) -> impl Iterator<Item = (&'a str, u32)> {
    (0..names.count()).map(|number| (names.get(number), number))
}

fn module<'a>(name: &str, id: &str, items: impl Iterator<Item = (&'a str, u32)>) -> TokenStream {
    let mut items: Vec<_> = items.filter(|(name, _)| !name.is_empty()).collect();
    items.sort_unstable();
    items.dedup_by_key(|(name, _)| *name);
    let names: Vec<_> = items.iter().map(|(name, _)| *name).collect();
    let (module, id) = (format_ident!("{name}"), format_ident!("{id}"));
    let constants = items.iter().zip(identifiers(&names)).map(|(&(name, number), identifier)| {
        // On one line and inside one pair of backticks, a name means nothing to rustc or rustdoc.
        let doc = format!(" `{}`", name.escape_debug().to_string().replace('`', "\\u{60}"));
        let (identifier, number) = (format_ident!("{identifier}"), Literal::u32_unsuffixed(number));
        quote! {
            #[doc = #doc]
            pub const #identifier: #id = #id(#number);
        }
    });
    let doc = format!(" The grammar's {name}.");
    quote! {
        #[doc = #doc]
        #[allow(unused, non_upper_case_globals, clippy::unreadable_literal)]
        pub mod #module {
            use ::grammarc_runtime::#id;
            #(#constants)*
        }
    }
}
