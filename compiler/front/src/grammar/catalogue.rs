//! What was written where: all that tools need of a grammar's source, and an image does not hold.
//!
//! Types, features, rules and entries have the numbers that they have in the image.

use grammarc_core::id::{Feature, Type};
use grammarc_runtime::base::container::{Wire, WireReader};

use crate::diagnostics::Span;
use crate::expand::{DefinitionText, Description};
use crate::syntax::ast::{Name, Status};

/// A grammar's definitions. One for NLTK has only instances, as its types are made up.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    /// The types.
    pub types: Vec<CataloguedType>,
    /// Where each feature is introduced.
    pub features: Vec<Span>,
    /// The instances of every status, also the faulty ones, in the order of reading.
    pub instances: Vec<CataloguedInstance>,
    /// Each rule's place among the `instances`. The plan's own partial rules come after these.
    pub rules: Vec<usize>,
    /// Each entry's place among the `instances`.
    pub entries: Vec<usize>,
    /// The rules that the tables of irregular forms name, without the suffix that a setting adds.
    pub irregular_rules: Vec<Name>,
    /// Where the descriptions of rules and entries have their parts.
    pub layout: SignLayout,
}

/// The paths by which rules and entries are put together.
#[derive(Clone, Debug, Default)]
pub struct SignLayout {
    /// From the top of a rule's description to its mother.
    pub mother: Vec<Feature>,
    /// From there to the list of its daughters.
    pub daughters: Vec<Feature>,
    /// The features for a list's first item and its rest, if the grammar has lists.
    pub list: Option<(Feature, Feature)>,
    /// The features that a mother loses.
    pub deleted: Vec<Feature>,
    /// Where an entry is given its tokens.
    pub tokens: Vec<Vec<Feature>>,
}

impl SignLayout {
    /// The path from the top of a rule's description to a daughter, counted from 0.
    pub fn daughter(&self, index: usize) -> Option<Vec<Feature>> {
        let (first, rest) = self.list?;
        Some([&self.daughters[..], &vec![rest; index], &[first]].concat())
    }
}

/// A type, as it was defined.
#[derive(Clone, Debug)]
pub struct CataloguedType {
    /// Its definition and its addenda; none if the compiler made it up.
    pub texts: Vec<DefinitionText>,
    /// The supertypes whose constraints it inherits.
    pub parents: Vec<Type>,
    /// Its own constraints.
    pub descriptions: Vec<Description>,
    /// An error has cost it some of its constraints.
    pub is_faulty: bool,
}

/// An instance, as it was defined.
#[derive(Clone, Debug)]
pub struct CataloguedInstance {
    /// Its name, in lower case if it is TDL.
    pub name: String,
    /// What it is for.
    pub status: Status,
    /// Its definition, and then its addenda.
    pub texts: Vec<DefinitionText>,
    /// All that it says, or only its types if it has not been expanded.
    pub description: Description,
    /// It has been expanded: it has no error, and the grammar has a use for it.
    pub is_expanded: bool,
}

impl CataloguedType {
    /// Where its name is defined.
    pub fn span(&self) -> Option<Span> {
        let definition = self.texts.iter().find(|text| !text.is_addendum);
        definition.map(|text| text.name)
    }
}

impl CataloguedInstance {
    /// Where its name is defined.
    pub fn span(&self) -> Span {
        self.texts[0].name
    }
}

crate::wire::wired! {
    SignLayout { mother, daughters, list, deleted, tokens }
    CataloguedType { texts, parents, descriptions, is_faulty }
    CataloguedInstance { name, status, texts, description, is_expanded }
}

impl Wire for Catalogue {
    fn put(&self, out: &mut Vec<u32>) {
        self.types.put(out);
        self.features.put(out);
        self.instances.put(out);
        for places in [&self.rules, &self.entries] {
            Vec::from_iter(places.iter().map(|&place| place as u32)).put(out);
        }
        self.irregular_rules.put(out);
        self.layout.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let places = |all: Vec<u32>| all.into_iter().map(|place| place as usize).collect();
        Some(Self {
            types: from.next()?,
            features: from.next()?,
            instances: from.next()?,
            rules: places(from.next()?),
            entries: places(from.next()?),
            irregular_rules: from.next()?,
            layout: from.next()?,
        })
    }
}
