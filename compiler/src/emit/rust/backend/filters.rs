//! `rule-filter` and `signatures`, as constants.

use grammarc_runtime::Grammar;
use proc_macro2::Literal;
use quote::{format_ident, quote};

use super::{Part, doc, number, some_of};

/// The most numbers in the rule filter's lists.
const MAX_FEEDS: usize = 60_000;
/// The most signatures.
const MAX_CLASSES: usize = 4_000;

pub(super) fn rule_filter(grammar: &Grammar) -> Part {
    let plan = grammar.plan();
    if plan.feeds.iter().map(Vec::len).sum::<usize>() > MAX_FEEDS || plan.feeds.len() > MAX_CLASSES
    {
        return Part::default();
    }
    let names: Vec<_> = (0..plan.feeds.len()).map(|list| format_ident!("FEEDS_{list}")).collect();
    let lists = (0..).zip(&plan.feeds).zip(&names).map(|((list, classes), name)| {
        let rules = plan.rules.iter().filter(|rule| rule.feeds == list && !rule.name.is_empty());
        let rules = some_of(rules.map(|rule| &*rule.name));
        let doc =
            (!rules.is_empty()).then(|| doc(&format!("The daughters that {rules} can fill.")));
        let classes = classes.iter().map(|&class| number(class));
        quote!(#doc const #name: &[u32] = &[#(#classes),*];)
    });
    let count = number(names.len() as u32);
    Part {
        method: quote! {
            fn feeds<'a>(&'a self, _: &'a Plan, list: u32) -> &'a [u32] {
                RULE_FILTER[list as usize]
            }
        },
        items: quote! {
            /// Which mother or entry can fill which classes of daughters.
            static RULE_FILTER: [&[u32]; #count] = [#(#names),*];
            #(#lists)*
        },
    }
}

pub(super) fn signatures(grammar: &Grammar) -> Part {
    let plan = grammar.plan();
    if plan.paths.is_empty() || plan.classes.len() > MAX_CLASSES {
        return Part::default();
    }
    let signatures = plan.signatures.iter().map(|signature| {
        let words = signature.0.map(hex);
        quote!(Vector([#(#words),*]))
    });
    let count = number(plan.classes.len() as u32);
    Part {
        method: quote! {
            fn admit(&self, _: &Plan, classes: &[u32], edge: &Vector, admitted: &mut Vec<u32>) {
                ::grammarc_runtime::filter::wide::sift(edge, &SIGNATURES, classes, admitted);
            }
        },
        items: quote! {
            /// For each class of daughters, the ways in which an edge can clash with it.
            static SIGNATURES: [Vector; #count] = [#(#signatures),*];
        },
    }
}

fn hex(word: u64) -> Literal {
    let quarters = [48, 32, 16, 0].map(|shift| format!("{:04x}", word >> shift & 0xffff));
    let text = if word == 0 { "0".to_owned() } else { format!("0x{}", quarters.join("_")) };
    text.parse().expect("digits are a literal")
}
