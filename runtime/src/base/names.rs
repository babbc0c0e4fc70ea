//! What a grammar's types, features and entries are called.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use grammarc_core::flat::{Lists, Strings, text_in};
use grammarc_core::id::{Feature, Type};

use crate::base::container::Image;

macro_rules! identifiers {
    ($($(#[doc = $doc:literal])+ $name:ident;)*) => {$(
        $(#[doc = $doc])+
        /// Generated modules have a constant for each. It means nothing to another grammar.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(#[doc(hidden)] pub u32);
    )*};
}

// The public API has ids of its own, so that the core's are free to change.
identifiers! {
    /// A rule of a grammar.
    RuleId;
    /// A feature of a grammar.
    FeatureId;
    /// A type of a grammar.
    TypeId;
}

grammarc_core::ids! {
    /// A lexical entry.
    EntryId;
}

/// The names in an image. Results borrow them, and nothing else of the grammar.
pub struct Names {
    image: Arc<Image>,
    types: Range<usize>,
    features: Range<usize>,
    entry_names: Range<usize>,
    entries: Range<usize>,
    /// The grammar was written in NLTK's notation, in which its structures are shown too.
    pub is_nltk: bool,
}

impl Names {
    /// `tables` says where the types, the features, the entries' names and the entries lie.
    pub(crate) fn new(image: Arc<Image>, tables: [Range<usize>; 4], is_nltk: bool) -> Self {
        let [types, features, entry_names, entries] = tables;
        Self { image, types, features, entry_names, entries, is_nltk }
    }

    /// The feature with a name. TDL's features are found in either case.
    pub fn feature_named(&self, name: &str) -> Option<Feature> {
        let names = Strings(self.image.slice(&self.features).into());
        names.find(name).or_else(|| names.find(&name.to_uppercase())).map(Feature)
    }

    /// The type with a name. TDL's types are found in either case.
    pub fn type_named(&self, name: &str) -> Option<Type> {
        let names = Strings(self.image.slice(&self.types).into());
        names.find(name).or_else(|| names.find(&name.to_lowercase())).map(Type)
    }

    /// The lexical entry with a name.
    pub fn entry_named(&self, name: &str) -> Option<EntryId> {
        Strings(self.image.slice(&self.entry_names).into()).find(name).map(EntryId)
    }

    /// The name of a type that is not a string.
    #[inline]
    pub fn ty(&self, ty: Type) -> &str {
        text_in(self.image.slice(&self.types), ty.0)
    }

    /// How many features there are.
    pub fn feature_count(&self) -> usize {
        Strings(self.image.slice(&self.features).into()).count() as usize
    }

    /// The name of a feature.
    #[inline]
    pub fn feature(&self, feature: Feature) -> &str {
        text_in(self.image.slice(&self.features), feature.0)
    }

    /// The name of a lexical entry.
    #[inline]
    pub fn entry(&self, entry: EntryId) -> &str {
        text_in(self.image.slice(&self.entry_names), entry.0)
    }

    /// The type of a lexical entry.
    pub fn entry_type(&self, entry: EntryId) -> Type {
        Type(Lists(self.image.slice(&self.entries).into()).get(entry.0)[0])
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Names").finish_non_exhaustive()
    }
}
