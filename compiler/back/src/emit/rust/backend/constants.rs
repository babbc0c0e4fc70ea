//! Names for the types, features and words that generated functions use.

use std::collections::BTreeMap;

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::{Header, Slot, Word};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::scope::{Scope, bare};
use super::{module, number};

/// One module of constants, of one type.
#[derive(Default)]
struct Module {
    scope: Scope,
    items: BTreeMap<u32, (Ident, TokenStream)>,
}

impl Module {
    fn get(&mut self, key: u32, name: &str, value: TokenStream) -> Ident {
        self.items.entry(key).or_insert_with(|| (self.scope.constant(name), value)).0.clone()
    }

    fn tokens(&self, name: &str, ty: &TokenStream, about: &str) -> TokenStream {
        let items = self.items.values().map(|(name, value)| quote!(pub const #name: #ty = #value;));
        module(name, about, items.collect())
    }
}

/// The constants that have been used so far.
pub(super) struct Constants<'g> {
    pub unifier: Unifier<'g>,
    types: Module,
    leaves: Module,
    trees: Module,
    nodes: Module,
    features: Module,
    slots: Module,
    places: Module,
}

impl<'g> Constants<'g> {
    pub fn new(unifier: Unifier<'g>) -> Self {
        let (types, leaves, trees, nodes, features, slots, places) = Default::default();
        Self { unifier, types, leaves, trees, nodes, features, slots, places }
    }

    /// What to call a type or a string.
    pub fn name(&self, ty: Type) -> String {
        if ty == Type::TOP {
            "top".into()
        } else {
            bare(self.unifier.types.text(ty)).chars().take(48).collect()
        }
    }

    /// A type or a string.
    pub fn ty(&mut self, ty: Type) -> TokenStream {
        let value = number(ty.0);
        let name = self.types.get(ty.0, &self.name(ty), quote!(Type(#value)));
        quote!(ty::#name)
    }

    /// A leaf or a shared tree.
    pub fn word(&mut self, word: Word) -> TokenStream {
        let text = self.name(self.unifier.word_type(word));
        if word.is_leaf() {
            let ty = self.ty(word.ty());
            let name = self.leaves.get(word.0, &text, quote!(Word::leaf(#ty)));
            quote!(leaf::#name)
        } else {
            let address = number(word.address() as u32);
            let name = self.trees.get(word.0, &text, quote!(Word::shared(#address)));
            quote!(tree::#name)
        }
    }

    /// A header.
    pub fn header(&mut self, header: Header) -> TokenStream {
        let ty = self.ty(header.ty());
        let width = number(header.width());
        let value = quote!(Header::new(#ty, #width));
        let name = self.nodes.get(header.plain().word().0, &self.name(header.ty()), value);
        if header.is_reentrant() { quote!(node::#name.reentrant()) } else { quote!(node::#name) }
    }

    /// A feature.
    pub fn feature(&mut self, feature: Feature) -> TokenStream {
        let text = self.unifier.types.tables.feature_name(feature);
        let value = number(feature.0);
        let name = self.features.get(feature.0, text, quote!(Feature(#value)));
        quote!(feature::#name)
    }

    /// A feature's slot.
    pub fn slot(&mut self, feature: Feature) -> TokenStream {
        let tables = &self.unifier.types.tables;
        let slot = number(tables.slots[feature.index()]);
        let name = self.slots.get(feature.0, tables.feature_name(feature), quote!(Slot(#slot)));
        quote!(slot::#name)
    }

    /// A slot of a tuple.
    pub fn place(&mut self, slot: Slot) -> TokenStream {
        let text = ["first", "second", "third"].get(slot.index()).map(|&text| text.to_owned());
        let text = text.unwrap_or_else(|| format!("item {}", slot.index() + 1));
        let value = number(slot.0.into());
        let name = self.places.get(slot.0.into(), &text, quote!(Slot(#value)));
        quote!(tuple::#name)
    }

    /// The feature in a slot of a type, if there is one.
    pub fn feature_in(&self, ty: Type, slot: Slot) -> Option<Feature> {
        self.unifier.types.features(ty).get(slot.index())?.some()
    }

    /// The modules that declare them.
    pub fn modules(&self) -> TokenStream {
        TokenStream::from_iter([
            self.types.tokens("ty", &quote!(Type), "Types and strings."),
            self.leaves.tokens("leaf", &quote!(Word), "Values that say no more than their types."),
            self.trees.tokens(
                "tree",
                &quote!(Word),
                "Shared structures without reentrancies, by their types.",
            ),
            self.nodes.tokens(
                "node",
                &quote!(Header),
                "The headers of nodes: a type, and how many slots it has.",
            ),
            self.features.tokens("feature", &quote!(Feature), "Features."),
            self.slots.tokens(
                "slot",
                &quote!(Slot),
                "Where each feature lies in every node that has it.",
            ),
            self.places.tokens(
                "tuple",
                &quote!(Slot),
                "The slots of tuples, such as that of a rule's daughters.",
            ),
        ])
    }
}
