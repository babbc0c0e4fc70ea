//! From TDL definitions to well-formed feature structures, with the runtime's unifier.

mod blame;
mod build;
mod clash;
mod constraints;
mod declare;
mod defaults;
mod description;
mod faults;
mod features;
mod lower;
mod names;
mod repair;
mod spell;
mod strays;

use std::sync::Arc;

pub use build::inherited;
pub use description::{DefinitionText, Description};
use grammarc_core::graph::{Node, Step, Unifier};
use grammarc_core::hierarchy::Hierarchy;
use grammarc_core::id::{Feature, Type};
use lower::DefinitionRole;
pub use lower::ListTypes;
use rustc_hash::FxHashMap;
pub use spell::{spell_path, spell_type};

use crate::diagnostics::{Code, Diagnostic, Span, nearest};
use crate::source::Cancellation;
use crate::syntax::Config;
use crate::syntax::ast::{Definition, Name, TdlTerm};

/// The errors that a feature on the wrong type can cause.
const CLASHES: [Code; 4] =
    [Code::TypeClash, Code::MisplacedFeature, Code::CyclicStructure, Code::EndlessConstraint];

/// What the types are made from.
#[derive(Clone, Copy)]
pub struct Definitions<'a> {
    /// The types' definitions and addenda.
    pub types: &'a [Definition],
    /// The rules and entries, whose types must have room for their features.
    pub signs: &'a [&'a Definition],
    /// The settings.
    pub config: &'a Config,
    /// The grammar was written for ACE, which departs from TDL: a feature at a sign's top level
    /// implies no type, and case matters in tags.
    pub for_ace: bool,
    /// When to give up.
    pub cancellation: &'a Cancellation,
}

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
    /// Each type's definition and addenda.
    pub texts: Vec<Vec<DefinitionText>>,
    /// Where each feature is introduced.
    pub feature_spans: Vec<Span>,
    /// The description of each instance that has been expanded, by the place of its name.
    pub described: FxHashMap<Span, Description>,
    /// The disjunctions so far: the string that names each, and its alternatives.
    pub disjunctions: Vec<(Name, Vec<Description>)>,
    /// The types that have defaults of their own, with what those say.
    defaults: Vec<defaults::TypeDefaults>,
    types: FxHashMap<String, Type>,
    features: FxHashMap<String, Feature>,
    /// For each feature of a made-up supertype, the type that a value with the feature must have.
    implied: FxHashMap<Feature, Option<Type>>,
    /// Each type that introduces a feature in vain, with the type that is taken to.
    rivals: Vec<(Type, Type)>,
    lists: ListTypes,
    /// Tags that differ in case are different.
    tags_have_case: bool,
    /// The types whose definitions are faulty. Errors that they may have caused are not reported.
    faulty: Vec<bool>,
    /// The types that may have lost a supertype to an error.
    unplaced: Vec<Type>,
    /// The answers of [`rests_on_fault`](Self::rests_on_fault) so far.
    resting_on_faults: FxHashMap<Type, bool>,
    stray_finder: Arc<strays::StrayFinder>,
    strays: strays::Strays,
}

/// A unifier with all the constraints, trees and strings of another.
pub fn copy_unifier(unifier: &Unifier<'static>) -> Unifier<'static> {
    let trees: Vec<_> = unifier.trees.words().iter().map(|word| word.0).collect();
    let mut copy = Unifier::new(unifier.types.tables.clone(), &trees);
    unifier.types.new_strings().iter().for_each(|string| _ = copy.types.intern(string));
    copy.clash.clone_from(&unifier.clash);
    copy
}

fn copy_of(hierarchy: &Hierarchy) -> Hierarchy {
    Hierarchy {
        names: hierarchy.names.clone(),
        parents: hierarchy.parents.clone(),
        descendants: hierarchy.descendants.clone(),
        of_declared: hierarchy.of_declared.clone(),
    }
}

impl Expander {
    /// Expands the types. Gives up only if there is no hierarchy to be had, or on cancellation.
    pub fn new(definitions: Definitions<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let before = diagnostics.len();
        let expander = Self::attempt(definitions, false, diagnostics)?;
        let is_clash = |said: &&Diagnostic| said.is_error() && CLASHES.contains(&said.code());
        if expander.rivals.is_empty() || !diagnostics[before..].iter().any(|said| is_clash(&said)) {
            return Some(expander);
        }
        // A clash may be far from the feature that was introduced twice. If it goes away when that
        // is an error, that is blamed.
        let mut strictly = Vec::new();
        let strict = Self::attempt(definitions, true, &mut strictly)?;
        let stays = |clash: &Diagnostic| strictly.iter().any(|said| said.span() == clash.span());
        if diagnostics[before..].iter().filter(is_clash).all(stays) {
            return Some(expander);
        }
        diagnostics.splice(before.., strictly);
        Some(strict)
    }

    fn attempt(
        definitions: Definitions<'_>,
        is_strict: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let (mut expander, bodies) = declare::declare(definitions, is_strict, diagnostics)?;
        let mut defaults = Vec::new();
        for (ty, definition) in bodies {
            let text = expander.text_of(definition);
            expander.texts[ty.index()].push(text);
            match expander.lower(definition, DefinitionRole::Type, diagnostics) {
                Some(mut description) => {
                    if let Some(written) = description.defaults.take() {
                        defaults.push((ty, &definition.name, *written));
                    }
                    expander.descriptions[ty.index()].push(description);
                }
                None => expander.faulty[ty.index()] = true,
            }
        }
        expander.expand_types(definitions.cancellation, diagnostics);
        if definitions.cancellation.is_cancelled() {
            return None;
        }
        for (owner, name, written) in defaults {
            if !expander.is_faulty(owner) {
                let strict = [Step::Type(owner).encode()];
                let atoms = expander.default_atoms(name, &strict, &written.steps, diagnostics);
                expander.defaults.push(defaults::TypeDefaults { owner, written, atoms });
            }
        }
        Some(expander)
    }

    /// A copy that has expanded no instance yet.
    pub(crate) fn for_instances(&self) -> Self {
        Self {
            unifier: copy_unifier(&self.unifier),
            hierarchy: copy_of(&self.hierarchy),
            spans: self.spans.clone(),
            descriptions: self.descriptions.clone(),
            texts: self.texts.clone(),
            feature_spans: self.feature_spans.clone(),
            described: FxHashMap::default(),
            disjunctions: self.disjunctions.clone(),
            defaults: self.defaults.clone(),
            types: self.types.clone(),
            features: self.features.clone(),
            implied: self.implied.clone(),
            rivals: self.rivals.clone(),
            lists: self.lists,
            tags_have_case: self.tags_have_case,
            faulty: self.faulty.clone(),
            unplaced: self.unplaced.clone(),
            resting_on_faults: FxHashMap::default(),
            stray_finder: Arc::clone(&self.stray_finder),
            strays: self.strays.clone(),
        }
    }

    /// Warns of the stray features of other rules and entries than those that the types were made
    /// for. Fails if these would need other types.
    pub(crate) fn find_strays_again(
        &mut self,
        signs: &[&Definition],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<()> {
        let strays = self.stray_finder.find(signs, diagnostics);
        strays.has_effect_of(&self.strays).then(|| self.strays = strays)
    }

    /// The names of the rules and entries that have a feature which their types lack.
    pub(crate) fn signs_with_strays(&self) -> &[Span] {
        &self.strays.signs
    }

    /// Where a definition stands.
    pub fn text_of(&self, definition: &Definition) -> DefinitionText {
        let supertypes = definition.body.iter().filter_map(|term| match term {
            TdlTerm::Type(name) => Some((self.type_named(&name.text)?, name.span)),
            _ => None,
        });
        DefinitionText {
            name: definition.name.span,
            whole: definition.span,
            is_addendum: definition.addendum,
            doc: definition.doc.clone(),
            supertypes: supertypes.collect(),
        }
    }

    /// A description of no more than an instance's types, which even a faulty one has.
    pub fn types_alone(&self, definition: &Definition) -> Description {
        let types = self.text_of(definition).supertypes.into_iter();
        let (steps, spans) = types.map(|(ty, span)| (Step::Type(ty).encode(), span)).unzip();
        Description::new(steps, spans)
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
        self.type_named(&name.text).ok_or_else(|| names::unknown_type(name, known))
    }

    /// The feature with a name, or an error that suggests another.
    pub fn require_feature(&self, name: &Name) -> Result<Feature, Diagnostic> {
        self.feature(&name.text).ok_or_else(|| self.unknown_feature(name))
    }

    fn unknown_feature(&self, name: &Name) -> Diagnostic {
        let names = &self.unifier.types.tables.feature_names;
        let text = name.text.to_uppercase();
        let error =
            Diagnostic::error(Code::UnknownFeature, format!("unknown feature `{}`", name.text))
                .at(name.span, "no type introduces it");
        let others = (0..names.count()).map(|f| names.get(f)).filter(|&other| other != text);
        match nearest(&text, others) {
            Some(other) => error.suggest(&name.text, other),
            None => error.hint("a feature is introduced at the top level of one type's definition"),
        }
    }

    /// Expands an instance into the side table, which is cleared first.
    pub fn instance(
        &mut self,
        definition: &Definition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<(Node, Description)> {
        let mut description = self.lower(definition, DefinitionRole::Sign, diagnostics)?;
        self.add_defaults(&definition.name, &mut description, diagnostics);
        if let Ok(root) = build::instance(&mut self.unifier, &description) {
            self.described.insert(definition.name.span, description.clone());
            return Some((root, description));
        }
        description =
            self.without_clashing_repeats(&description, diagnostics).unwrap_or(description);
        Some((self.describe(&definition.name, &description, diagnostics)?, description))
    }

    /// The description of an instance, for a caller who changes it before it is expanded.
    pub fn description(
        &mut self,
        definition: &Definition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Description> {
        self.lower(definition, DefinitionRole::Sign, diagnostics)
    }

    /// As [`instance`](Self::instance), for a start symbol or a label, which ACE takes even if it
    /// is not well-typed. The structure lacks the features that are out of place; the description
    /// keeps them.
    pub fn pattern(
        &mut self,
        definition: &Definition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<(Node, Description)> {
        let mut description = self.lower(definition, DefinitionRole::Pattern, diagnostics)?;
        // A type that stands as a start symbol is no instance, so its defaults stay defaults.
        if !matches!(&definition.body[..], [TdlTerm::Type(ty)] if *ty == definition.name) {
            self.add_defaults(&definition.name, &mut description, diagnostics);
        }
        if build::instance(&mut self.unifier, &description).is_err() {
            description =
                self.without_clashing_repeats(&description, diagnostics).unwrap_or(description);
        }
        let mut fitting = description.clone();
        loop {
            let failure = match build::instance(&mut self.unifier, &fitting) {
                Ok(root) => {
                    self.described.insert(definition.name.span, fitting);
                    return Some((root, description));
                }
                Err(failure) => failure,
            };
            let error =
                self.explain(&definition.name, clash::Expanding::Instance(&fitting), failure)?;
            match failure {
                build::ExpansionFailure::Step(step)
                    if matches!(Step::decode(fitting.steps[step]), Step::Enter(_))
                        && error.code() == Code::MisplacedFeature =>
                {
                    let pair = fitting.pair_at(step);
                    fitting = fitting.filtered(|index| !pair.contains(&index));
                    diagnostics.push(error.into_warning());
                }
                _ => {
                    diagnostics.push(error);
                    return None;
                }
            }
        }
    }

    /// Expands the description of what has this name, or reports why that fails.
    pub fn describe(
        &mut self,
        name: &Name,
        description: &Description,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Node> {
        let failure = match build::instance(&mut self.unifier, description) {
            Ok(root) => {
                self.described.insert(name.span, description.clone());
                return Some(root);
            }
            Err(failure) => failure,
        };
        diagnostics.extend(self.explain(name, clash::Expanding::Instance(description), failure));
        None
    }
}
