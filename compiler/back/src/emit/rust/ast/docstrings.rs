//! The docstrings of types and rules, which an image does not hold.

use grammarc_core::id::Type;
use grammarc_front::expand::DefinitionText;
use grammarc_front::grammar::catalogue::Catalogue;
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(super) struct Docstrings {
    pub types: FxHashMap<Type, String>,
    /// By the rule's name.
    pub rules: FxHashMap<String, String>,
}

impl Docstrings {
    pub fn new(catalogue: &Catalogue) -> Self {
        let types = (0..).map(Type).zip(&catalogue.types);
        let rules = catalogue.rules.iter().map(|&number| &catalogue.instances[number]);
        Self {
            types: types.map(|(ty, defined)| (ty, joined(&defined.texts))).collect(),
            rules: rules.map(|rule| (rule.name.clone(), joined(&rule.texts))).collect(),
        }
    }
}

/// A paragraph for the definition, and one for each addendum.
fn joined(texts: &[DefinitionText]) -> String {
    let paragraphs = texts.iter().filter_map(|text| text.doc.as_deref());
    paragraphs.map(str::trim).collect::<Vec<_>>().join("\n\n")
}
