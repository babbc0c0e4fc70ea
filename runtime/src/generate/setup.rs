//! What a grammar's settings say about generation.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, RuleId, Type};

use crate::base::names::EntryId;
use crate::input::lexical::Morphology;
use crate::input::tokens::mapping;
use crate::meaning::rewrite::{Inward, RuleSet};

/// The settings of generation.
#[derive(Clone, Debug, Default)]
pub struct GenerationSetup {
    /// The VPM, from right to left.
    pub inward: Inward,
    /// The rules that rewrite the input.
    pub fixup: RuleSet,
    /// The rules that bring in entries without predications.
    pub triggers: RuleSet,
    /// Where entries and rules have their predications.
    pub paths: PredicationPaths,
    /// The feature at which a variable takes its skolem constant.
    pub skolem: Feature,
    /// The names of the start symbols.
    pub roots: Vec<String>,
    /// The rules that are left out.
    pub ignored_rules: Vec<RuleId>,
    /// The entries that may cover nothing, by their names in lower case: those without predications,
    /// and those that a trigger rule names. Sorted.
    pub empty_entries: Vec<(String, EntryId)>,
    /// The generic entries that serve a constant which no entry has.
    pub generics: Vec<EntryId>,
    /// The generic entries for unknown predicates, each with its part of speech.
    pub generics_by_part_of_speech: Vec<(String, EntryId)>,
    /// From a generic entry to the tag that it demands of its token. May be empty.
    pub tag_path: Vec<Feature>,
    /// Edges are dropped when they hide a variable that is still needed.
    pub filters_by_accessibility: bool,
    /// What packing ignores, if the parser's restrictor drops too much for generation.
    pub own_restrictor: Option<Vec<Feature>>,
    /// The SEM-I's variable sorts and then its property values, each with all its ancestors.
    pub values: Vec<(String, Vec<String>)>,
    /// The spelling rules as they are written, if the parser has composed accents in them.
    pub spelling: Option<Morphology>,
    /// The post-generation mapping rules.
    pub mapping: mapping::RuleSet,
    /// Their jumps.
    pub jumps: Vec<(u32, u32)>,
}

/// Where entries and rules have their predications.
#[derive(Clone, Debug, Default)]
pub struct PredicationPaths {
    /// To an entry's.
    pub in_entry: Vec<Feature>,
    /// To those that a rule adds.
    pub in_rule: Vec<Feature>,
    /// The list in a difference list.
    pub list: Feature,
    /// The end of a difference list.
    pub last: Feature,
    /// A list's first item.
    pub first: Feature,
    /// The rest of a list.
    pub rest: Feature,
}

impl PredicationPaths {
    /// The items of the list, or difference list, at a path.
    pub fn items(&self, unifier: &mut Unifier<'_>, sign: Node, path: &[Feature]) -> Vec<Node> {
        /// Only a cyclic list is longer.
        const MAX_ITEMS: usize = 1000;
        let mut items = Vec::new();
        let Some(holder) = unifier.path(sign, path) else { return items };
        let end = unifier.arc(holder, self.last);
        let mut list = unifier.arc(holder, self.list).or(Some(holder));
        while let Some(node) = list.filter(|_| items.len() < MAX_ITEMS) {
            if end.is_some_and(|end| unifier.identity(end) == unifier.identity(node)) {
                break;
            }
            items.extend(unifier.arc(node, self.first));
            list = unifier.arc(node, self.rest);
        }
        items
    }

    /// The strings of the orthography at a path: a list, a difference list, or one string.
    pub fn words(&self, unifier: &mut Unifier<'_>, sign: Node, path: &[Feature]) -> Vec<Type> {
        let items = self.items(unifier, sign, path);
        let items = items.into_iter().map(|item| unifier.type_of(item));
        let values = unifier.type_at(sign, path).into_iter().chain(items);
        values.filter(|&ty| unifier.types.is_string(ty)).collect()
    }
}
