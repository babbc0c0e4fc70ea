//! Productions with patterns: `Num[VAL=?n] -> ?n=^[0-9]+$`.
//!
//! That one becomes a pattern entry. Where the pattern has sisters, or its variable stands only in
//! a formula, it gets a category of its own, which is named as the pattern is written.

use grammarc_runtime::input::lexical::PatternEntry;
use grammarc_runtime::results::reading::nltk::SLASH;

use super::lower::ProductionLowering;
use super::{ProductionBuilder, name, text_of};
use crate::grammar::checked::CheckedEntry;
use crate::grammar::word_pattern;
use crate::syntax::ast::{Name, Status};
use crate::syntax::fcfg::{
    Category, Fcfg, FcfgItem, FcfgPattern, FcfgStructure, FcfgValue, Production,
};

/// The feature in which a pattern's own category has the text.
const TEXT: &str = "TEXT";

/// A category that consists of what a pattern matches.
pub(super) struct PatternProduction {
    lhs: FcfgStructure,
    regex: Name,
    /// The features that lead to the text; none if it is not bound.
    place: Vec<String>,
}

/// Takes all patterns out of a grammar. Their left-hand sides stay, if with no alternative.
pub(super) fn extract(grammar: &mut Fcfg) -> Vec<PatternProduction> {
    let mut found = Vec::new();
    let mut own_categories: Vec<PatternProduction> = Vec::new();
    for Production { lhs, alternatives } in &mut grammar.productions {
        alternatives.retain(|body| {
            let [FcfgItem::Pattern(FcfgPattern { variable, regex })] = &body.items[..] else {
                return true;
            };
            let place = variable.as_ref().map_or(Some(Vec::new()), |it| path_to(&it.text, lhs));
            let Some(place) = place else { return true };
            found.push(PatternProduction { lhs: lhs.clone(), regex: regex.clone(), place });
            false
        });
        for item in alternatives.iter_mut().flat_map(|body| &mut body.items) {
            let FcfgItem::Pattern(FcfgPattern { variable, regex }) = item.clone() else { continue };
            *item = FcfgItem::Nonterminal(own_category(&regex, variable));
            if own_categories.iter().all(|known| known.regex.text != regex.text) {
                let lhs = own_category(&regex, Some(regex.clone()));
                own_categories.push(PatternProduction { lhs, regex, place: vec![TEXT.to_owned()] });
            }
        }
    }
    let declared =
        |it: &PatternProduction| Production { lhs: it.lhs.clone(), alternatives: vec![] };
    grammar.productions.extend(own_categories.iter().map(declared));
    found.append(&mut own_categories);
    found
}

fn own_category(regex: &Name, variable: Option<Name>) -> FcfgStructure {
    let text = |variable| (Name { text: TEXT.to_owned(), span: regex.span }, variable);
    FcfgStructure {
        category: Some(Category::Name(regex.clone())),
        features: variable.map(FcfgValue::Variable).map(text).into_iter().collect(),
        span: regex.span,
        ..FcfgStructure::default()
    }
}

/// The features that lead to a variable.
fn path_to(variable: &str, structure: &FcfgStructure) -> Option<Vec<String>> {
    let below = |feature: &str, rest: Vec<String>| [vec![feature.to_owned()], rest].concat();
    let in_features = structure.features.iter().find_map(|(feature, value)| match value {
        FcfgValue::Variable(name) if name.text == variable => Some(vec![feature.text.clone()]),
        FcfgValue::Structure(inner) => Some(below(&feature.text, path_to(variable, inner)?)),
        _ => None,
    });
    in_features.or_else(|| Some(below(SLASH, path_to(variable, structure.slash.as_ref()?)?)))
}

impl ProductionBuilder<'_> {
    /// Adds the entry of a pattern.
    pub(super) fn add_pattern(&mut self, production: &PatternProduction) -> Option<PatternEntry> {
        let PatternProduction { lhs, regex, place } = production;
        let path = place.iter().map(|feature| self.signature.features[feature]).collect();
        let word = word_pattern::compile(regex, path);
        let word = word.map_err(|error| self.diagnostics.push(error)).ok();
        let mut lowering = ProductionLowering::new(&mut self.signature, self.diagnostics, lhs.span);
        lowering.structure(lhs);
        let written = lowering.description;
        let description = written.steps.clone();
        let root = self.describe(&description, regex.span)?;
        let ty = self.signature.unifier.type_of(root);
        self.signature.mothers.insert(ty);
        let words = vec![word?];
        if !self.seen.insert((description.clone(), 0, format!("{} {place:?}", regex.text))) {
            return None;
        }
        let entry = self.entries.len().into();
        let name = name(lhs);
        let span = regex.span;
        self.note(name.clone(), Status::LexEntry, text_of(lhs, span), written);
        self.entries.push(CheckedEntry { name, span, ty, words: Vec::new(), description });
        Some(PatternEntry { entry, words, binds_atoms: true })
    }
}
