//! From a production to the steps of a description.

use grammarc_core::graph::Step;
use grammarc_runtime::parse::goals::Relation;
use grammarc_runtime::parse::goals::logic::Expression;
use grammarc_runtime::parse::goals::terms::{Shape, Term};
use grammarc_runtime::results::reading::nltk::{CATEGORY, CONS, END, SLASH, STRUCTURE};
use rustc_hash::FxHashMap;

use super::types::{InferredTypes, ValueKind, atom, text_atom};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::expand::Description;
use crate::syntax::ast::Name;
use crate::syntax::fcfg::{Category, Collection, FcfgItem, FcfgStructure, FcfgValue};

pub(super) struct ProductionLowering<'a> {
    signature: &'a mut InferredTypes,
    diagnostics: &'a mut Vec<Diagnostic>,
    pub description: Description,
    /// Where the steps that are now being added were written.
    place: Span,
    /// The tag of each variable, and of each reentrancy, which a nonterminal numbers afresh.
    tags: FxHashMap<String, u32>,
    nonterminal: usize,
}

impl<'a> ProductionLowering<'a> {
    pub fn new(
        signature: &'a mut InferredTypes,
        diagnostics: &'a mut Vec<Diagnostic>,
        place: Span,
    ) -> Self {
        Self {
            signature,
            diagnostics,
            description: Description::default(),
            place,
            tags: FxHashMap::default(),
            nonterminal: 0,
        }
    }

    fn step(&mut self, step: Step) {
        self.description.steps.push(step.encode());
        self.description.spans.push(self.place);
    }

    fn kind(&mut self, kind: &ValueKind) {
        self.step(Step::Type(self.signature.ty(kind)));
    }

    fn tag(&mut self, name: String) {
        let next = self.tags.len() as u32;
        let tag = *self.tags.entry(name).or_insert(next);
        self.step(Step::Tag(tag));
    }

    /// Describes the value of a feature, if the grammar uses that at all.
    fn inside(&mut self, feature: &str, value: impl FnOnce(&mut Self)) {
        if let Some(&feature) = self.signature.features.get(feature) {
            self.step(Step::Enter(feature));
            value(self);
            self.step(Step::Leave);
        }
    }

    fn list(&mut self, length: usize, mut item: impl FnMut(&mut Self, usize)) {
        let (first, rest) = self.signature.list;
        for index in 0..length {
            self.kind(&ValueKind::Own(CONS));
            self.step(Step::Enter(first));
            item(self, index);
            self.step(Step::Leave);
            self.step(Step::Enter(rest));
        }
        self.kind(&ValueKind::Own(END));
        (0..length).for_each(|_| self.step(Step::Leave));
    }

    /// The list of a mother and its daughters.
    pub fn production(&mut self, lhs: &FcfgStructure, items: &[FcfgItem]) {
        self.list(1 + items.len(), |this, index| {
            this.nonterminal = index;
            match index.checked_sub(1).map(|index| &items[index]) {
                None => this.structure(lhs),
                Some(FcfgItem::Nonterminal(structure)) => this.structure(structure),
                // Each has been replaced by a category.
                Some(FcfgItem::Pattern(_)) => {}
                Some(FcfgItem::Terminal(word)) => {
                    this.place = word.span;
                    this.step(Step::Type(this.signature.word(&word.text)))
                }
            }
        });
    }

    pub fn structure(&mut self, structure: &FcfgStructure) {
        self.place = structure.span;
        match &structure.category {
            Some(Category::Name(name)) => {
                self.kind(&ValueKind::Category(name.text.clone()));
                self.inside(CATEGORY, |this| this.kind(&text_atom(&name.text)));
            }
            Some(Category::Variable(name)) => {
                self.inside(CATEGORY, |this| this.tag(format!("?{}", name.text)))
            }
            None => self.kind(&ValueKind::Own(STRUCTURE)),
        }
        if let Some(tag) = structure.tag {
            self.tag(format!("{} {tag}", self.nonterminal));
        }
        for (name, value) in &structure.features {
            self.place = name.span;
            self.inside(&name.text, |this| this.value(value));
        }
        self.place = structure.span;
        self.inside(SLASH, |this| match &structure.slash {
            Some(slash) => this.structure(slash),
            None => this.kind(&ValueKind::Atom("False".to_owned())),
        });
    }

    fn value(&mut self, value: &FcfgValue) {
        self.place = value.span();
        match value {
            FcfgValue::Structure(structure) => self.structure(structure),
            FcfgValue::Reference(tag, _) => self.tag(format!("{} {tag}", self.nonterminal)),
            FcfgValue::Variable(name) => self.tag(format!("?{}", name.text)),
            FcfgValue::Logic(text) => self.formula(text),
            FcfgValue::Collection(Collection::List, items, _) => {
                self.list(items.len(), |this, index| this.value(&items[index]))
            }
            &FcfgValue::Collection(kind, ref items, span) => {
                let is_set = matches!(kind, Collection::Set | Collection::Union);
                let splices = matches!(kind, Collection::Concatenation | Collection::Union);
                let name = |item: &FcfgValue| match item {
                    FcfgValue::Variable(name) => format!("?{}", name.text),
                    _ => "[...]".to_owned(),
                };
                let term = Term {
                    shape: Shape::Collection { is_set, splices },
                    parts: items.iter().map(name).collect(),
                };
                self.term(term, span, |this, index| this.value(&items[index]));
            }
            _ => atom(value).iter().for_each(|kind| self.kind(kind)),
        }
    }

    fn formula(&mut self, written: &Name) {
        // `app(?f, ?x)` is an older way to write `?f(?x)`.
        let older = written.text.strip_prefix("app(?").and_then(|rest| rest.split_once(','));
        let older = older
            .filter(|(_, rest)| rest.trim_start().starts_with('?') && !rest.contains([',', '(']));
        let text =
            older.map_or(written.text.clone(), |(function, rest)| format!("?{function}({rest}"));
        let formula = match Expression::parse(&text) {
            Ok(formula) => formula,
            Err(fault) => {
                let start = (written.span.start + fault.at as u32).min(written.span.end);
                let error =
                    Diagnostic::error(Code::BadFormula, format!("expected {}", fault.expected));
                self.diagnostics.push(error.at(Span { start, end: start, ..written.span }, "here"));
                return;
            }
        };
        let names = formula.parameters();
        let term = Term {
            shape: Shape::Formula { text },
            parts: names.iter().map(|&name| name.to_owned()).collect(),
        };
        self.term(term, written.span, |this, index| this.tag(names[index].to_owned()));
    }

    /// A goal that the current node be made of some parts; or with none, the value itself.
    fn term(&mut self, term: Term, span: Span, mut part: impl FnMut(&mut Self, usize)) {
        let InferredTypes { unifier, relations, list, .. } = &mut *self.signature;
        let parts = term.parts.len();
        if parts == 0 {
            let Some(text) = term.make(&[]) else {
                let error = Diagnostic::error(
                    Code::BadFormula,
                    "this formula does not reduce to a normal form",
                );
                self.diagnostics.push(error.at(span, "it grows or repeats without end"));
                return;
            };
            let string = unifier.types.intern(&text);
            self.step(Step::Type(string));
            return;
        }
        let name = format!("\0{}", relations.len());
        let new = |term: &Term| {
            (unifier.types.intern(&name), Relation::Term { term: term.clone(), list: *list })
        };
        let key = relations.entry(term).or_insert_with_key(new).0;
        let place = self.tags.len().to_string();
        self.tag(place.clone());
        self.step(Step::Goal(key));
        self.list(1 + parts, |this, index| match index {
            0 => this.tag(place.clone()),
            _ => part(this, index - 1),
        });
        self.step(Step::Leave);
    }
}
