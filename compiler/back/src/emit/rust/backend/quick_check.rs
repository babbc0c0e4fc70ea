//! `quick-check` and `type-check`: the trie of paths, unrolled down to the tests at each.

use std::collections::BTreeMap;

use grammarc_core::filter::{Bit, PathNode};
use grammarc_core::id::{Feature, PathId, Table};
use grammarc_runtime::Grammar;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::constants::Constants;
use super::scope::Scope;
use super::{doc, module, number};

/// What a path is called.
struct PathNames {
    /// As TDL spells it.
    spelled: String,
    function: Ident,
    constant: Ident,
}

/// The names of the paths, and of the bits that their tests set.
pub(super) struct QuickCheck<'a> {
    paths: &'a Table<PathId, PathNode>,
    names: Table<PathId, PathNames>,
    /// Each with what it means.
    bits: BTreeMap<Bit, (Ident, String)>,
}

impl<'a> QuickCheck<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let paths = &grammar.plan().paths;
        let mut features: Table<PathId, Vec<&str>> = vec![Vec::new(); paths.len()].into();
        for (at, node) in paths.iter_enumerated() {
            for &child in &node.children {
                features[child] =
                    [&features[at][..], &[grammar.feature_name(paths[child].feature)]].concat();
            }
        }
        let (mut functions, mut constants, mut bit_names) = <(Scope, Scope, Scope)>::default();
        ["vector", "word", "node", "value"]
            .into_iter()
            .for_each(|name| _ = functions.variable(name));
        let mut this = Self { paths, names: Table::new(), bits: BTreeMap::new() };
        for (node, path) in paths.iter().zip(&features) {
            // A path goes by its shortest ending that no shorter path has.
            let mut endings = (0..path.len()).rev().map(|start| &path[start..]);
            let is_own = |ending: &&[&str]| {
                features.iter().all(|other| {
                    other == path || other.len() > path.len() || !other.ends_with(ending)
                })
            };
            let short = endings.find(is_own).map_or("root".to_owned(), |ending| ending.join(" "));
            let spelled = if path.is_empty() {
                "the root".to_owned()
            } else {
                format!("`{}`", path.join("."))
            };
            for probe in &node.probes {
                let ty = grammar.type_name(probe.ty);
                let (verb, meaning) = match probe.mirrored {
                    _ if node.type_checks.iter().any(|check| check.bit == probe.bit) => (
                        "cannot become",
                        format!(
                            "At {spelled}, the daughter wants `{ty}` and the edge clashes with that or with what their glb demands."
                        ),
                    ),
                    true => (
                        "is",
                        format!(
                            "At {spelled}, the edge has `{ty}` and the daughter clashes with that."
                        ),
                    ),
                    false => (
                        "not",
                        format!(
                            "At {spelled}, the daughter wants `{ty}` and the edge clashes with that."
                        ),
                    ),
                };
                let ty = match ty {
                    "+" => "plus",
                    "-" => "minus",
                    _ => ty.trim_matches('*'),
                };
                this.bits.insert(
                    probe.bit,
                    (bit_names.constant(&format!("{short} {verb} {ty}")), meaning),
                );
            }
            this.names.push(PathNames {
                spelled,
                function: functions.variable(&short),
                constant: constants.constant(&short),
            });
        }
        // Only an altered image has a bit that no probe sets.
        let checks = paths.iter().flat_map(|path| &path.type_checks).map(|check| check.bit);
        for bit in grammar.plan().signatures.iter().flat_map(|it| it.bits()).chain(checks) {
            this.bits.entry(bit).or_insert_with(|| (bit_names.constant("unset"), String::new()));
        }
        this
    }

    /// A bit's name.
    pub fn bit(&self, bit: Bit) -> &Ident {
        &self.bits[&bit].0
    }

    /// The constant expression for a vector with some bits.
    pub fn vector(&self, bits: impl Iterator<Item = Bit>) -> TokenStream {
        let names = bits.map(|bit| self.bit(bit));
        quote!(Vector::of(&[#(bit::#names),*]))
    }

    /// The name of the function that reads a path, and of the one that runs its type checks.
    pub fn function(&self, path: PathId) -> &Ident {
        &self.names[path].function
    }

    /// The function that reads a whole structure.
    pub fn root(&self) -> TokenStream {
        let root = self.names.first().map(|root| &root.function);
        root.map_or_else(|| quote!(|_, _| ()), |root| quote!(quick_check::#root))
    }

    pub fn modules(&self, constants: &mut Constants<'_>) -> TokenStream {
        let mut used = Vec::new();
        let readers =
            self.paths.keys().map(|path| self.reader(constants, path, &mut used)).collect();
        let checked = self.paths.keys().filter(|&path| !self.paths[path].type_checks.is_empty());
        let checks = checked.map(|path| self.type_checks(constants, path)).collect();
        let bits = self.bits.iter().map(|(bit, (name, meaning))| {
            let doc = doc(meaning);
            let value = number(bit.0);
            quote!(#doc pub const #name: Bit = Bit(#value);)
        });
        used.sort_unstable();
        used.dedup();
        let paths = used.into_iter().map(|path| {
            let name = &self.names[path].constant;
            let value = number(path.0);
            quote!(pub const #name: PathId = PathId(#value);)
        });
        TokenStream::from_iter([
            module(
                "quick_check",
                "Each function adds to a vector the bits at and below one path.",
                readers,
            ),
            module(
                "type_check",
                "Clashes that only the constraint of a glb brings out, path by path.",
                checks,
            ),
            module(
                "bit",
                "The ways to fail. A daughter and an edge that both have a bit cannot unify.",
                bits.collect(),
            ),
            module("path", "The paths of the quick check.", paths.collect()),
        ])
    }

    /// `used` gets the paths that it names.
    fn reader(
        &self,
        constants: &mut Constants<'_>,
        at: PathId,
        used: &mut Vec<PathId>,
    ) -> TokenStream {
        let (node, PathNames { spelled, function, constant }) = (&self.paths[at], &self.names[at]);
        let is_checked = !node.type_checks.is_empty();
        let mut below =
            if is_checked { quote!(type_check::#function(vector, node);) } else { quote!() };
        let mut needs_type = is_checked || !node.probes.is_empty();
        for &child in &node.children {
            let (PathNames { function, constant, .. }, feature) =
                (&self.names[child], self.paths[child].feature);
            let slot = constants.slot(feature);
            if at != PathId::ROOT && always_has(constants, node.feature, feature) {
                below.extend(quote!(#function(vector, vector.value(node, #slot));));
            } else {
                needs_type = true;
                used.push(child);
                below.extend(quote! {
                    if let Some(value) = vector.value_if_any(node, path::#constant, #slot) {
                        #function(vector, value);
                    }
                });
            }
        }
        let tests = self.vector(node.probes.iter().map(|probe| probe.bit));
        let tests = quote!(const TESTS: Vector = #tests;);
        used.extend((!below.is_empty()).then_some(at));
        let body = if below.is_empty() {
            quote!(#tests vector.test(word, &TESTS);)
        } else if needs_type {
            quote!(#tests let Some(node) = vector.enter(path::#constant, word, &TESTS) else { return }; #below)
        } else {
            quote!(let Some(node) = vector.open(path::#constant, word) else { return }; #below)
        };
        let doc = doc(&format!("At {spelled}."));
        quote!(#doc pub fn #function(vector: &mut Reader<'_, '_, '_>, word: Word) { #body })
    }

    fn type_checks(&self, constants: &mut Constants<'_>, at: PathId) -> TokenStream {
        let (checks, PathNames { spelled, function, .. }) =
            (&self.paths[at].type_checks, &self.names[at]);
        let bits = self.vector(checks.iter().map(|check| check.bit));
        let checks = checks.iter().map(|check| {
            let bit = self.bit(check.bit);
            let ty = constants.ty(check.ty);
            let suffix = check.suffix.iter().map(|&feature| constants.feature(feature));
            quote!(vector.check_type(node, bit::#bit, #ty, &[#(#suffix),*]);)
        });
        let doc = doc(&format!("At {spelled}."));
        quote! {
            #doc
            pub fn #function(vector: &mut Reader<'_, '_, '_>, node: Found) {
                const CHECKS: Vector = #bits;
                if vector.is_undecided(node, &CHECKS) { #(#checks)* }
            }
        }
    }
}

/// Whether the types say that every node in one feature has another.
fn always_has(constants: &Constants<'_>, above: Feature, feature: Feature) -> bool {
    let unifier = &constants.unifier;
    let types = &constants.unifier.types;
    let value =
        types.tables.introducer(above).and_then(|owner| unifier.type_below(owner, &[above]));
    value.is_some_and(|value| types.slot(value, feature).is_some())
}
