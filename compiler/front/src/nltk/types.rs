//! The hierarchy of an untyped grammar.
//!
//! Each atom and each category is a type. A category carries only the features that the grammar
//! uses with it, which keeps its nodes small; those of structures with no category go to all.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::graph::Unifier;
use grammarc_core::hierarchy::{DECLARED_TOP, Declared, DeclaredFeature, TooManyFeatures};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::MAX_SLOTS;
use grammarc_runtime::input::text::nfc;
use grammarc_runtime::parse::goals::Relation;
use grammarc_runtime::parse::goals::terms::{Term, same_formula};
use grammarc_runtime::results::reading::nltk::{CATEGORY, CONS, END, LIST, SLASH, STRUCTURE};
use rustc_hash::FxHashMap;

use crate::diagnostics::Diagnostic;
use crate::span::Span;
use crate::syntax::fcfg::{Category, Grammar, Item, Structure, Value};

/// What a type stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// One of the front end's own.
    Own(&'static str),
    Category(String),
    /// As NLTK shows it.
    Atom(String),
    /// A word among a rule's daughters.
    Word(String),
}

/// The types and features of a grammar.
pub(super) struct Signature {
    pub unifier: Unifier<'static>,
    types: BTreeMap<Kind, Type>,
    pub features: FxHashMap<String, Feature>,
    pub list: (Feature, Feature),
    /// Each term so far, with the string that names it and its relation.
    pub relations: FxHashMap<Term, (Type, Relation)>,
    /// The types that productions make.
    pub mothers: BTreeSet<Type>,
}

/// The atom that a value is, if it is one.
pub(super) fn atom(value: &Value) -> Option<Kind> {
    Some(Kind::Atom(match value {
        Value::Str(name) => return Some(text_atom(&name.text)),
        Value::Int(number, _) => number.to_string(),
        Value::Bool(true, _) => "True".to_owned(),
        Value::Bool(false, _) => "False".to_owned(),
        Value::None(_) => "None".to_owned(),
        _ => return None,
    }))
}

pub(super) fn text_atom(text: &str) -> Kind {
    let is_plain = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !["True", "False", "None"].contains(&text);
    Kind::Atom(if is_plain { text.to_owned() } else { format!("'{text}'") })
}

/// What the productions mention.
#[derive(Default)]
struct Survey<'a> {
    kinds: BTreeSet<Kind>,
    /// Each feature, with its first place and the types that it is used on.
    features: BTreeMap<&'a str, (Span, BTreeSet<Kind>)>,
}

impl<'a> Survey<'a> {
    fn feature(&mut self, name: &'a str, span: Span, on: Kind) {
        self.features.entry(name).or_insert((span, BTreeSet::new())).1.insert(on);
    }

    fn structure(&mut self, structure: &'a Structure) {
        let mut kind = Kind::Own(STRUCTURE);
        match &structure.category {
            Some(Category::Name(name)) => kind = Kind::Category(name.text.clone()),
            Some(Category::Variable(name)) => self.feature(CATEGORY, name.span, kind.clone()),
            None => {}
        }
        for (name, value) in &structure.features {
            self.feature(&name.text, name.span, kind.clone());
            self.value(value);
        }
        if let Some(slash) = &structure.slash {
            self.feature(SLASH, slash.span, Kind::Own(STRUCTURE));
            self.kinds.insert(Kind::Atom("False".to_owned()));
            self.structure(slash);
        }
        self.kinds.insert(kind);
    }

    fn value(&mut self, value: &'a Value) {
        match value {
            Value::Structure(structure) => self.structure(structure),
            Value::Collection(_, items, _) => items.iter().for_each(|item| self.value(item)),
            _ => self.kinds.extend(atom(value)),
        }
    }

    fn of(grammar: &'a Grammar) -> Self {
        let mut survey = Self::default();
        survey.kinds.extend([STRUCTURE, CONS, END, "<>"].map(Kind::Own));
        grammar.start.iter().for_each(|start| survey.structure(start));
        for production in &grammar.productions {
            survey.structure(&production.lhs);
            LIST.iter().for_each(|name| survey.feature(name, production.lhs.span, Kind::Own(CONS)));
            let is_word = |item: &Item| matches!(item, Item::Terminal(_));
            let rules =
                production.alternatives.iter().filter(|body| !body.items.iter().all(is_word));
            for item in rules.flat_map(|body| &body.items) {
                match item {
                    Item::Terminal(word) => {
                        _ = survey.kinds.insert(Kind::Word(nfc(&word.text).into_owned()))
                    }
                    Item::Nonterminal(structure) => survey.structure(structure),
                }
            }
        }
        if survey.features.contains_key(CATEGORY) {
            let names = survey.kinds.iter().filter_map(|kind| match kind {
                Kind::Category(name) => Some(text_atom(name)),
                _ => None,
            });
            let names: Vec<_> = names.collect();
            survey.kinds.extend(names);
        }
        survey
    }
}

impl Signature {
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let survey = Survey::of(grammar);
        let (mut declared, mut types) = (Declared::new("?"), BTreeMap::new());
        for kind in survey.kinds {
            let (name, parent) = match &kind {
                Kind::Own(name) => ((*name).to_owned(), DECLARED_TOP),
                Kind::Category(name) => (name.clone(), types[&Kind::Own(STRUCTURE)]),
                Kind::Atom(name) => (name.clone(), DECLARED_TOP),
                Kind::Word(word) => (format!("\"{word}\""), DECLARED_TOP),
            };
            types.insert(kind, declared.add(&name, vec![parent]));
        }
        let hierarchy = declared.sorted().ok().and_then(|order| declared.close(&order).ok());
        let hierarchy = hierarchy.ok_or_else(|| {
            Diagnostic::error(
                "hierarchy-too-large",
                "the grammar has too many categories and atoms",
            )
        })?;
        let closed = |(kind, ty): (Kind, u32)| (kind, hierarchy.of_declared[ty as usize]);
        let types: BTreeMap<_, _> = types.into_iter().map(closed).collect();

        let carriers = |(_, kinds): &(Span, BTreeSet<Kind>)| {
            let all = kinds.iter().flat_map(|kind| &hierarchy.descendants[types[kind]]);
            Vec::from_iter(all.copied().collect::<BTreeSet<_>>())
        };
        let carriers: Vec<_> = survey.features.values().map(carriers).collect();
        let declare = |(&name, carriers): (&&str, _)| DeclaredFeature {
            name: name.to_owned(),
            introducer: types[&Kind::Own(if LIST.contains(&name) { CONS } else { STRUCTURE })],
            carriers: Vec::as_slice(carriers),
        };
        let features: Vec<_> = survey.features.keys().zip(&carriers).map(declare).collect();
        let tables = hierarchy.tables(&features, types[&Kind::Own("<>")]).map_err(
            |TooManyFeatures(feature)| {
                let error = Diagnostic::error(
                    "too-many-features",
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

    pub fn ty(&self, kind: &Kind) -> Type {
        self.types[kind]
    }

    pub fn word(&self, word: &str) -> Type {
        self.ty(&Kind::Word(nfc(word).into_owned()))
    }
}
