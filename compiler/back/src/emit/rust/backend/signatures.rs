//! `signatures`: each daughter's signature, and the code that holds an edge against them all.
//!
//! Rules have most of their tests in common. So the signatures are folded into a tree, in which a
//! test that many share is made once, and an edge that fails it skips them all.

use grammarc_core::filter::{Bit, ClassSet, Vector};
use grammarc_core::id::{ClassId, FillsId, Table};
use grammarc_core::plan::Plan;
use grammarc_runtime::Grammar;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::quick_check::QuickCheck;
use super::scope::Scope;
use super::{doc, module, number, some_of};

/// A shared test costs about as much as so many daughters' own, as its branch is hard to predict.
const BRANCH_COST: usize = 2;

/// The modules, and the back end's entry for them.
pub(super) fn modules(
    grammar: &Grammar,
    quick_check: &QuickCheck<'_>,
    edges: &[Vector],
) -> (TokenStream, TokenStream) {
    let plan = grammar.plan();
    if plan.paths.is_empty() || plan.classes.is_empty() || plan.classes.len() > ClassSet::CAPACITY {
        return (TokenStream::new(), quote!(None));
    }
    let mut owners: Table<ClassId, Vec<String>> = vec![Vec::new(); plan.classes.len()].into();
    for rule in &plan.rules {
        let name = if rule.name.is_empty() { "first daughters" } else { &rule.name };
        for (&class, side) in rule.daughters.iter().zip([" left", " right"]) {
            owners[class].push(name.to_owned() + if rule.daughters.len() == 2 { side } else { "" });
        }
    }
    let mut scope = Scope::default();
    let name = |owners: &Vec<String>| scope.constant(owners.first().map_or("", |name| name));
    let names: Table<ClassId, _> = owners.iter().map(name).collect();
    let classes = &plan.fills[FillsId::ALL];
    let signatures = classes.iter().map(|&class| {
        let doc = doc(&format!("For {}.", some_of(owners[class].iter().map(|it| &**it))));
let name = &names[class];
let value = number(class.0);
        let bits = quick_check.vector(plan.signatures[class].bits());
        quote!(#doc pub const #name: Daughter = Daughter { class: ClassId(#value), signature: #bits };)
    });
    let mut tree = DecisionTree {
        plan,
        quick_check,
        names: &names,
        scope: Scope::default(),
        items: Vec::new(),
    };
    let tests = tree.tests(classes.clone(), edges, Vector::EMPTY, &quote!(Vector::EMPTY));
    let below = tree.items;
    let sieve = quote! {
        /// Adds the daughters whose signatures an edge gets past.
        pub fn all(edge: &Vector, passed: &mut ClassSet) { #tests }
        #(#below)*
    };
    let modules = [
        module(
            "signature",
            "For each daughter, the ways in which an edge can fail to fill it.",
            signatures.collect(),
        ),
        module("sieve", "The signatures, folded into a tree on the tests that they share.", sieve),
    ];
    (modules.into_iter().collect(), quote!(Some(sieve::all)))
}

struct DecisionTree<'a> {
    plan: &'a Plan,
    quick_check: &'a QuickCheck<'a>,
    names: &'a Table<ClassId, Ident>,
    scope: Scope,
    /// A constant and a function for each inner node, parents first.
    items: Vec<TokenStream>,
}

impl DecisionTree<'_> {
    /// The tests of some classes, for edges like these. They have got past the bits `known`, which
    /// a constant has.
    fn tests(
        &mut self,
        mut classes: Vec<ClassId>,
        edges: &[Vector],
        known: Vector,
        constant: &TokenStream,
    ) -> TokenStream {
        let signatures = &self.plan.signatures;
        let mut tests = TokenStream::new();
        while let Some((bit, common)) = self.best_bit(&classes, edges, &known) {
            let sharers: Vec<_> =
                classes.extract_if(.., |class| signatures[*class].has(bit)).collect();
            let passing: Vec<_> =
                edges.iter().copied().filter(|edge| !edge.clashes(&common)).collect();
            let name = self.quick_check.bit(bit).to_string();
            let shared = self.scope.constant(&name);
            let function = self.scope.variable(&format!("past {name}"));
            let doc = doc(&format!("What {} daughters have in common.", sharers.len()));
            let new = common.without(&known).bits().map(|bit| self.quick_check.bit(bit));
            let place = self.items.len();
            self.items
                .push(quote!(#doc const #shared: Vector = #constant.with(&[#(bit::#new),*]);));
            let below = self.tests(sharers, &passing, common, &quote!(#shared));
            self.items[place].extend(quote! {
                fn #function(edge: &Vector, passed: &mut ClassSet) {
                    if edge.clashes(&#shared.without(&#constant)) { return; }
                    #below
                }
            });
            tests.extend(quote!(#function(edge, passed);));
        }
        if !classes.is_empty() {
            let names = classes.iter().map(|&class| &self.names[class]);
            tests.extend(quote! {
                let mut sieve = passed.sieve(edge, &#constant);
                #(sieve.admit(&signature::#names);)*
            });
        }
        tests
    }

    /// The new bit whose classes are most worth skipping together, with all that they have in common.
    fn best_bit(
        &self,
        classes: &[ClassId],
        edges: &[Vector],
        known: &Vector,
    ) -> Option<(Bit, Vector)> {
        let mut sharers = std::collections::BTreeMap::new();
        for signature in classes.iter().map(|&class| &self.plan.signatures[class]) {
            for bit in signature.without(known).bits() {
                let (count, common) = sharers.entry(bit).or_insert((0, *signature));
                (*count, *common) = (*count + 1, common.without(&common.without(signature)));
            }
        }
        let saving = |(bit, (count, common)): (Bit, (usize, Vector))| {
            // Below a test that every example fails, any other is taken to stop half the edges.
            let stopped = 2 * edges.iter().filter(|edge| edge.clashes(&common)).count() + 1;
            Some((
                (count * stopped).checked_sub(BRANCH_COST * (2 * edges.len() + 2) + 1)?,
                bit,
                common,
            ))
        };
        sharers
            .into_iter()
            .filter_map(saving)
            .max_by_key(|best| best.0)
            .map(|best| (best.1, best.2))
    }
}
