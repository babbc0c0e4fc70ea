//! What a predicate of the input is to the grammar.
//!
//! Case, quotes and a final `_rel` do not count. So without a SEM-I one predicate can be several of
//! the grammar's strings and types.

use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use grammarc_core::types::Types;

use super::Knowledge;
use super::index::PredicateId;
use crate::meaning::extract::{is_same_predicate, normalise};

pub(super) struct Predicate {
    /// As it is to be shown.
    pub name: String,
    /// The grammar's types and strings for it. There are none if it is unknown.
    pub spellings: Vec<Type>,
    /// The index's numbers for it.
    pub own: Vec<PredicateId>,
    /// Those, and the predicates below them.
    pub below: Vec<PredicateId>,
    /// Those, and the predicates above them too. Sorted.
    pub related: Vec<PredicateId>,
    /// No SEM-I relates predicates, so the types do.
    is_typed: bool,
}

impl Predicate {
    pub fn new(knowledge: &Knowledge<'_>, unifier: &Unifier<'_>, written: &str) -> Self {
        let index = &knowledge.index;
        let types = &unifier.types;
        let normal = normalise(written);
        let is_typed = !knowledge.semantics.normalised;
        let full = format!("{normal}_rel");
        let mut own = Vec::from_iter(index.find(&normal));
        if is_typed {
            own.extend(index.find(&full));
            own.extend(knowledge.capitalised.get(&normal).into_iter().flatten());
        }
        let named = |name: &str| {
            let string = types.tables.strings.find(name).map(|number| Type(types.count() + number));
            let ty = knowledge.setup.triggers.layout.predicate_type(unifier, name);
            ty.into_iter().chain(string)
        };
        let listed = own.iter().filter(|_| is_typed).map(|own| index.predicates.get(own.0));
        let mut spellings: Vec<_> = listed.chain([&*full]).flat_map(named).collect();
        // A string without `_rel` that no entry has as its predicate may well be a word.
        if spellings.is_empty() {
            spellings.extend(named(written).chain(named(&normal)));
        }
        spellings.sort_unstable();
        spellings.dedup();
        let [below, above] = index.relatives(types, &own, &spellings);
        let mut related = [&below[..], &above].concat();
        related.sort_unstable();
        let name = if is_typed { written.to_owned() } else { normal };
        Self { name, spellings, own, below, related, is_typed }
    }

    /// Its type or string, if the grammar has just one.
    pub fn sole_type(&self) -> Option<Type> {
        self.spellings.first().copied().filter(|_| self.spellings.len() == 1)
    }

    #[inline]
    pub fn is_related(&self, predicate: Option<PredicateId>) -> bool {
        predicate.is_some_and(|predicate| self.related.binary_search(&predicate).is_ok())
    }

    /// Whether it is a predicate that the index may lack, or is above that.
    pub fn covers(&self, types: &Types<'_>, other: Type) -> bool {
        self.is_typed && self.spellings.iter().any(|&own| types.subsumes(own, other))
            || is_same_predicate(&self.name, types.text(other))
    }

    /// Whether it is below a type. An unknown predicate is some string.
    pub fn is_below(&self, types: &Types<'_>, general: Type) -> bool {
        self.spellings.iter().any(|&own| types.subsumes(general, own))
            || self.spellings.is_empty() && types.subsumes(general, types.tables.string)
    }
}
