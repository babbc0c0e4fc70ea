//! From a definition's terms to the steps of a description.

use grammarc_runtime::graph::{Step, Type};
use rustc_hash::FxHashMap;

use super::Expander;
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::Config;
use crate::syntax::ast::{Conjunction, Definition, Name, Tail, Term};

/// A definition's constraints, in the form that the unifier runs.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// Encoded [`Step`]s.
    pub steps: Vec<u32>,
    /// Where each step was written.
    pub spans: Vec<Span>,
}

impl Description {
    /// Where its first goal was written.
    pub fn first_goal(&self) -> Option<Span> {
        self.goals().next().map(|(step, _)| self.spans[step])
    }

    /// The step of each goal, and the name of its relation.
    pub fn goals(&self) -> impl Iterator<Item = (usize, Type)> {
        self.steps.iter().enumerate().filter_map(|(index, &step)| match Step::decode(step) {
            Step::Goal(key) => Some((index, key)),
            _ => None,
        })
    }
}

/// The types behind list syntax, or the settings that would name them.
#[derive(Clone, Copy)]
pub(super) struct ListTypes {
    list: Result<Type, &'static str>,
    cons: Result<Type, &'static str>,
    null: Result<Type, &'static str>,
    diff_list: Result<Type, &'static str>,
}

impl ListTypes {
    pub fn new(config: &Config, types: &FxHashMap<String, Type>) -> Self {
        let find = |setting: &'static str| {
            let plain = setting.trim_end_matches("-type");
            let found = match config.words(setting).first() {
                Some(name) => types.get(&name.text.to_lowercase()),
                None => types.get(&format!("*{plain}*")).or_else(|| types.get(plain)),
            };
            found.copied().ok_or(setting)
        };
        Self {
            list: find("list-type"),
            cons: find("cons-type"),
            null: find("null-type"),
            diff_list: find("diff-list-type"),
        }
    }
}

struct Lowering<'a> {
    expander: &'a mut Expander,
    description: Description,
    /// Each tag's name, if it has one, and how often it has stood.
    tags: Vec<(Option<&'a Name>, u32)>,
    errors: Vec<Diagnostic>,
}

impl Expander {
    /// The description of a definition, unless it names what does not exist. The supertypes of a
    /// type are the hierarchy's business and are left out.
    pub(super) fn lower(
        &mut self,
        definition: &Definition,
        is_type: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Description> {
        let mut lowering = Lowering {
            expander: self,
            description: Description::default(),
            tags: Vec::new(),
            errors: Vec::new(),
        };
        // Supertypes go first, so that a clash with them is found at the constraint that causes it.
        let (types, others): (Vec<_>, Vec<_>) =
            definition.body.iter().partition(|term| matches!(term, Term::Type(_)));
        types.into_iter().filter(|_| !is_type).chain(others).for_each(|term| lowering.term(term));
        for (name, _) in lowering.tags.iter().filter(|tag| tag.1 == 1) {
            diagnostics.extend(name.map(|name| lone_tag(name, &lowering.tags)));
        }
        let sound = lowering.errors.is_empty();
        diagnostics.append(&mut lowering.errors);
        sound.then_some(lowering.description)
    }
}

fn lone_tag(name: &Name, tags: &[(Option<&Name>, u32)]) -> Diagnostic {
    let others = tags.iter().filter_map(|tag| tag.0).filter(|other| other.text != name.text);
    let message = format!("coreference `#{}` is used only once", name.text);
    let warning = Diagnostic::warning("lone-coreference", message).at(name.span, "links nothing");
    match crate::diagnostics::nearest(&name.text, others.map(|other| &*other.text)) {
        Some(other) => warning.hint(format!("did you mean `#{other}`?")),
        None => warning.hint("use the tag a second time in this definition, or remove it"),
    }
}

impl<'a> Lowering<'a> {
    fn step(&mut self, step: Step, span: Span) {
        self.description.steps.push(step.encode());
        self.description.spans.push(span);
    }

    fn try_step(&mut self, step: Result<Step, Diagnostic>, span: Span) {
        match step {
            Ok(step) => self.step(step, span),
            Err(error) => self.errors.push(error),
        }
    }

    fn conjunction(&mut self, terms: &'a Conjunction) {
        terms.iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &'a Term) {
        let lists = self.expander.lists;
        match term {
            Term::Type(name) => {
                self.try_step(self.expander.require_type(name).map(Step::Type), name.span)
            }
            // A regex is a string that keeps its anchors, so that types can hand one down.
            Term::Str(text) | Term::Regex(text) => {
                let string = self.expander.unifier.types.intern(&text.text);
                self.step(Step::Type(string), text.span);
            }
            Term::Coref(name) => {
                let same =
                    |tag: &(Option<&Name>, u32)| tag.0.is_some_and(|other| other.text == name.text);
                let tag =
                    self.tags.iter().position(same).unwrap_or_else(|| self.new_tag(Some(name)));
                self.tags[tag].1 += 1;
                self.step(Step::Tag(tag as u32), name.span);
            }
            Term::Avm(pairs) => {
                for (path, value) in pairs {
                    path.iter().for_each(|name| self.enter(name));
                    self.conjunction(value);
                    path.iter().for_each(|name| self.step(Step::Leave, name.span));
                }
            }
            &Term::List(ref items, ref tail, span) => self.list(items, span, |this| match tail {
                Tail::Closed => this.list_type(lists.null, span),
                Tail::Open => this.list_type(lists.list, span),
                Tail::Dotted(rest) => this.conjunction(rest),
            }),
            &Term::DiffList(ref items, span) => {
                self.list_type(lists.diff_list, span);
                let mut end = 0;
                self.inside("LIST", span, |this| {
                    this.list(items, span, |this| {
                        end = this.new_tag(None) as u32;
                        this.step(Step::Tag(end), span);
                    });
                });
                self.inside("LAST", span, |this| this.step(Step::Tag(end), span));
            }
            Term::Disjunction(alternatives, span) => self.disjunction(alternatives, *span),
        }
    }

    /// A goal that the current node unify with one of the alternatives.
    fn disjunction(&mut self, alternatives: &'a [Conjunction], span: Span) {
        let mut descriptions = Vec::new();
        for alternative in alternatives {
            let outer = (std::mem::take(&mut self.description), std::mem::take(&mut self.tags));
            self.conjunction(alternative);
            let tags = std::mem::replace(&mut self.tags, outer.1);
            let description = std::mem::replace(&mut self.description, outer.0);
            let tag = tags.iter().find_map(|tag| tag.0).map(|name| name.span);
            if let Some(inside) = tag.or(description.first_goal()) {
                let error =
                    Diagnostic::error("disjunction", "an alternative must be a constant structure");
                self.errors
                    .push(error.at(inside, "no coreference or further disjunction can stand here"));
            }
            descriptions.push(description);
        }
        // No string that a grammar or a sentence can spell has a NUL in it.
        let name = Name { text: format!("\0{}", self.expander.disjunctions.len()), span };
        let (key, tag) =
            (self.expander.unifier.types.intern(&name.text), self.new_tag(None) as u32);
        self.expander.disjunctions.push((name, descriptions));
        for step in [Step::Tag(tag), Step::Goal(key), Step::Tag(tag), Step::Leave] {
            self.step(step, span);
        }
    }

    fn new_tag(&mut self, name: Option<&'a Name>) -> usize {
        self.tags.push((name, 0));
        self.tags.len() - 1
    }

    fn enter(&mut self, name: &Name) {
        self.try_step(self.expander.require_feature(name).map(Step::Enter), name.span);
    }

    fn enter_named(&mut self, feature: &str, span: Span) {
        match self.expander.feature(feature) {
            Some(feature) => self.step(Step::Enter(feature), span),
            None => self.enter(&Name { text: feature.to_owned(), span }),
        }
    }

    fn inside(&mut self, feature: &str, span: Span, value: impl FnOnce(&mut Self)) {
        self.enter_named(feature, span);
        value(self);
        self.step(Step::Leave, span);
    }

    fn list(&mut self, items: &'a [Conjunction], span: Span, tail: impl FnOnce(&mut Self)) {
        for item in items {
            self.list_type(self.expander.lists.cons, span);
            self.inside("FIRST", span, |this| this.conjunction(item));
            self.enter_named("REST", span);
        }
        tail(self);
        items.iter().for_each(|_| self.step(Step::Leave, span));
    }

    fn list_type(&mut self, ty: Result<Type, &str>, span: Span) {
        let missing = |setting: &str| {
            let name = setting.trim_end_matches("-type");
            Diagnostic::error("missing-setting", format!("list syntax needs a `{name}` type"))
                .at(span, "in this list")
                .hint(format!(
                    "define `{name}`, or name a type of the grammar in the `{setting}` setting"
                ))
        };
        self.try_step(ty.map(Step::Type).map_err(missing), span);
    }
}
