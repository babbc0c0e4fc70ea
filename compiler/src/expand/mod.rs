//! From TDL definitions to well-formed feature structures, with the runtime's unifier.

mod blame;
mod clash;
mod constraints;
mod declare;
mod lower;

use grammarc_runtime::graph::{Feature, Node, TOP, Type, Unifier};
use rustc_hash::FxHashMap;

#[cfg(feature = "cli")]
pub use clash::{spell_path, spell_type};
pub use lower::Description;

use crate::diagnostics::{Diagnostic, nearest};
use crate::hierarchy::Hierarchy;
use crate::source::Span;
use crate::syntax::Config;
use crate::syntax::ast::{Definition, Name};

/// A grammar's types, expanded, and the means to expand its instances.
pub struct Expander {
    /// Holds the constraints.
    pub unifier: Unifier<'static>,
    /// The closed hierarchy.
    pub hierarchy: Hierarchy,
    /// Where each type is defined, unless the compiler made it.
    pub spans: Vec<Option<Span>>,
    /// Each type's own constraints: those of its definition, then those of its addenda.
    pub descriptions: Vec<Vec<Description>>,
    /// The disjunctions so far: the string that names each, and its alternatives.
    pub disjunctions: Vec<(Name, Vec<Description>)>,
    types: FxHashMap<String, Type>,
    features: FxHashMap<String, Feature>,
    lists: lower::ListTypes,
    /// The types whose definitions are faulty. Errors that they may have caused are not reported.
    faulty: Vec<bool>,
}

impl Expander {
    /// Expands the types. Gives up only if there is no hierarchy to be had.
    pub fn new(
        definitions: &[Definition],
        config: &Config,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let (mut expander, bodies) = declare::declare(definitions, config, diagnostics)?;
        for (ty, definition) in bodies {
            match expander.lower(definition, true, diagnostics) {
                Some(description) => expander.descriptions[ty as usize].push(description),
                None => expander.faulty[ty as usize] = true,
            }
        }
        expander.expand_types(diagnostics);
        Some(expander)
    }

    /// The type with a name, in any case.
    pub fn type_named(&self, name: &str) -> Option<Type> {
        self.types.get(name).or_else(|| self.types.get(&name.to_lowercase())).copied()
    }

    /// The feature with a name, in any case.
    pub fn feature(&self, name: &str) -> Option<Feature> {
        self.features.get(name).or_else(|| self.features.get(&name.to_uppercase())).copied()
    }

    /// The type with a name, or an error that suggests another.
    pub fn require_type(&self, name: &Name) -> Result<Type, Diagnostic> {
        let known = self.hierarchy.names.iter().map(String::as_str);
        self.type_named(&name.text).ok_or_else(|| unknown_type(name, known))
    }

    /// The feature with a name, or an error that suggests another.
    pub fn require_feature(&self, name: &Name) -> Result<Feature, Diagnostic> {
        self.feature(&name.text).ok_or_else(|| {
            let names = &self.unifier.types.tables.feature_names;
            let error =
                Diagnostic::error("unknown-feature", format!("unknown feature `{}`", name.text))
                    .at(name.span, "no type introduces it");
            match nearest(&name.text.to_uppercase(), (0..names.count()).map(|f| names.get(f))) {
                Some(other) => error.hint(format!("did you mean `{other}`?")),
                None => {
                    error.hint("a feature is introduced at the top level of one type's definition")
                }
            }
        })
    }

    /// Expands an instance into the side table, which is cleared first.
    pub fn instance(
        &mut self,
        definition: &Definition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<(Node, Description)> {
        let description = self.lower(definition, false, diagnostics)?;
        Some((self.describe(&definition.name, &description, diagnostics)?, description))
    }

    /// Expands the description of what has this name, or reports why that fails.
    pub fn describe(
        &mut self,
        name: &Name,
        description: &Description,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Node> {
        self.unifier.clear();
        let root = self.unifier.fresh(TOP)?;
        let failed = match self.unifier.describe(root, &description.steps) {
            Ok(()) if self.unifier.acyclic(&[root]) => return Some(root),
            Ok(()) => clash::Failure::Cycle,
            Err(step) => clash::Failure::Step(step),
        };
        diagnostics.push(self.explain(name, clash::Subject::Instance(description), failed));
        None
    }
}

fn unknown_type<'a>(name: &Name, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error("unknown-type", format!("unknown type `{}`", name.text))
        .at(name.span, "not defined in this grammar");
    match nearest(&name.text, known) {
        Some(other) => error.hint(format!("did you mean `{other}`?")),
        None => error,
    }
}
