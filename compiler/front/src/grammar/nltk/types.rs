//! The hierarchy of an untyped grammar.
//!
//! Each atom and each category is a type. A category carries only the features that the grammar
//! uses with it, which keeps its nodes small; those of structures with no category go to all.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::graph::Unifier;
use grammarc_core::hierarchy::{DECLARED_TOP, Declared, DeclaredFeature, TooManyFeatures};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::MAX_SLOTS;
use grammarc_runtime::base::atoms;
use grammarc_runtime::input::text::nfc;
use grammarc_runtime::parse::goals::Relation;
use grammarc_runtime::parse::goals::terms::{Term, same_formula};
use grammarc_runtime::results::reading::nltk::{CATEGORY, CONS, END, LIST, SLASH, STRUCTURE};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::fcfg::{Category, Fcfg, FcfgItem, FcfgStructure, FcfgValue};

/// What a type stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ValueKind {
    /// One of the front end's own.
    Own(&'static str),
    Category(String),
    /// As NLTK shows it.
    Atom(String),
    /// A word among a rule's daughters.
    Word(String),
}

/// The types and features of a grammar.
pub(super) struct InferredTypes {
    pub unifier: Unifier<'static>,
    types: BTreeMap<ValueKind, Type>,
    pub features: FxHashMap<String, Feature>,
    pub list: (Feature, Feature),
    /// Each term so far, with the string that names it and its relation.
    pub relations: FxHashMap<Term, (Type, Relation)>,
    /// The types that productions make.
    pub mothers: BTreeSet<Type>,
}

/// The atom that a value is, if it is one.
pub(super) fn atom(value: &FcfgValue) -> Option<ValueKind> {
    Some(ValueKind::Atom(match value {
        FcfgValue::Str(name) => return Some(text_atom(&name.text)),
        FcfgValue::Int(number, _) => number.to_string(),
        FcfgValue::Bool(true, _) => "True".to_owned(),
        FcfgValue::Bool(false, _) => "False".to_owned(),
        FcfgValue::None(_) => "None".to_owned(),
        _ => return None,
    }))
}

pub(super) fn text_atom(text: &str) -> ValueKind {
    ValueKind::Atom(atoms::string_name(text))
}

/// What the productions mention.
#[derive(Default)]
struct UsageSurvey<'a> {
    kinds: BTreeSet<ValueKind>,
    /// Each feature, with its first place and the types that it is used on.
    features: BTreeMap<&'a str, (Span, BTreeSet<ValueKind>)>,
}

impl<'a> UsageSurvey<'a> {
    fn feature(&mut self, name: &'a str, span: Span, on: ValueKind) {
        self.features.entry(name).or_insert((span, BTreeSet::new())).1.insert(on);
    }

    fn structure(&mut self, structure: &'a FcfgStructure) {
        let mut kind = ValueKind::Own(STRUCTURE);
        match &structure.category {
            Some(Category::Name(name)) => kind = ValueKind::Category(name.text.clone()),
            Some(Category::Variable(name)) => self.feature(CATEGORY, name.span, kind.clone()),
            None => {}
        }
        for (name, value) in &structure.features {
            self.feature(&name.text, name.span, kind.clone());
            self.value(value);
        }
        if let Some(slash) = &structure.slash {
            self.feature(SLASH, slash.span, ValueKind::Own(STRUCTURE));
            self.kinds.insert(ValueKind::Atom("False".to_owned()));
            self.structure(slash);
        }
        self.kinds.insert(kind);
    }

    fn value(&mut self, value: &'a FcfgValue) {
        match value {
            FcfgValue::Structure(structure) => self.structure(structure),
            FcfgValue::Collection(_, items, _) => items.iter().for_each(|item| self.value(item)),
            _ => self.kinds.extend(atom(value)),
        }
    }

    fn of(grammar: &'a Fcfg) -> Self {
        let mut survey = Self::default();
        survey.kinds.extend([STRUCTURE, CONS, END, "<>"].map(ValueKind::Own));
        grammar.start.iter().for_each(|start| survey.structure(start));
        for production in &grammar.productions {
            survey.structure(&production.lhs);
            LIST.iter()
                .for_each(|name| survey.feature(name, production.lhs.span, ValueKind::Own(CONS)));
            let is_word = |item: &FcfgItem| matches!(item, FcfgItem::Terminal(_));
            let rules =
                production.alternatives.iter().filter(|body| !body.items.iter().all(is_word));
            for item in rules.flat_map(|body| &body.items) {
                match item {
                    FcfgItem::Terminal(word) => {
                        _ = survey.kinds.insert(ValueKind::Word(nfc(&word.text).into_owned()))
                    }
                    FcfgItem::Nonterminal(structure) => survey.structure(structure),
                    FcfgItem::Pattern(_) => {}
                }
            }
        }
        if survey.features.contains_key(CATEGORY) {
            let names = survey.kinds.iter().filter_map(|kind| match kind {
                ValueKind::Category(name) => Some(text_atom(name)),
                _ => None,
            });
            let names: Vec<_> = names.collect();
            survey.kinds.extend(names);
        }
        survey
    }
}

impl InferredTypes {
    pub fn new(grammar: &Fcfg) -> Result<Self, Diagnostic> {
        let survey = UsageSurvey::of(grammar);
        let mut declared = Declared::new("?");
        let mut types = BTreeMap::new();
        for kind in survey.kinds {
            let (name, parent) = match &kind {
                ValueKind::Own(name) => ((*name).to_owned(), DECLARED_TOP),
                ValueKind::Category(name) => (name.clone(), types[&ValueKind::Own(STRUCTURE)]),
                ValueKind::Atom(name) => (name.clone(), DECLARED_TOP),
                ValueKind::Word(word) => (format!("\"{word}\""), DECLARED_TOP),
            };
            types.insert(kind, declared.add(&name, vec![parent]));
        }
        let hierarchy = declared.sorted().ok().and_then(|order| declared.close(&order).ok());
        let hierarchy = hierarchy.ok_or_else(|| {
            Diagnostic::error(
                Code::HierarchyTooLarge,
                "the grammar has too many categories and atoms",
            )
        })?;
        let closed = |(kind, ty): (ValueKind, u32)| (kind, hierarchy.of_declared[ty as usize]);
        let types: BTreeMap<_, _> = types.into_iter().map(closed).collect();

        let carriers = |(_, kinds): &(Span, BTreeSet<ValueKind>)| {
            let all = kinds.iter().flat_map(|kind| &hierarchy.descendants[types[kind]]);
            Vec::from_iter(all.copied().collect::<BTreeSet<_>>())
        };
        let carriers: Vec<_> = survey.features.values().map(carriers).collect();
        let declare = |(&name, carriers): (&&str, _)| DeclaredFeature {
            name: name.to_owned(),
            introducer: types[&ValueKind::Own(if LIST.contains(&name) { CONS } else { STRUCTURE })],
            carriers: Vec::as_slice(carriers),
        };
        let features: Vec<_> = survey.features.keys().zip(&carriers).map(declare).collect();
        let tables = hierarchy.tables(&features, types[&ValueKind::Own("<>")]).map_err(
            |TooManyFeatures(feature)| {
                let error = Diagnostic::error(
                    Code::TooManyFeatures,
                    format!("a category has more than {MAX_SLOTS} features"),
                );
                error
                    .at(survey.features[&*features[feature.index()].name].0, "no room for this one")
            },
        )?;

        let mut unifier = Unifier::new(tables, &[]);
        unifier.types.synonyms = Some(same_formula);
        for ty in unifier.types.tables.all() {
            let slots = unifier.types.features(ty).len();
            unifier.clear();
            let blank = unifier.assemble(ty, &vec![None; slots]).filter(|_| slots > 0);
            if let Some(graph) = blank.and_then(|root| unifier.copy(&[root])) {
                unifier.types.define(ty, &graph);
            }
        }
        let features: FxHashMap<_, _> =
            features.into_iter().map(|feature| feature.name).zip(Feature::all()).collect();
        let list = LIST.map(|name| features[name]).into();
        Ok(Self {
            unifier,
            types,
            features,
            list,
            relations: FxHashMap::default(),
            mothers: BTreeSet::new(),
        })
    }

    pub fn ty(&self, kind: &ValueKind) -> Type {
        self.types[kind]
    }

    pub fn word(&self, word: &str) -> Type {
        self.ty(&ValueKind::Word(nfc(word).into_owned()))
    }
}
