//! From a definition's terms to the steps of a description.

use std::ops::Range;

use grammarc_core::graph::Step;
use grammarc_core::id::Type;

use super::Expander;
use super::description::Description;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::ast::{Conjunction, Definition, Name, Tail, TdlTerm};
use crate::syntax::{Config, SettingKey};

/// What a definition defines.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum DefinitionRole {
    Type,
    /// An instance that must be well-typed below its top level.
    Sign,
    /// An instance that need not be well-typed.
    Pattern,
}

/// The types behind list syntax, or the settings that would name them.
#[derive(Clone, Copy)]
pub struct ListTypes {
    /// The rest of `< a, ... >`.
    pub list: Result<Type, SettingKey>,
    /// A list with an item.
    pub cons: Result<Type, SettingKey>,
    /// `< >`.
    pub null: Result<Type, SettingKey>,
    /// `<! !>`.
    pub diff_list: Result<Type, SettingKey>,
}

impl ListTypes {
    /// Those that the settings name, or else the usual ones.
    pub fn new(config: &Config, type_named: impl Fn(&str) -> Option<Type>) -> Self {
        let find = |setting: SettingKey| {
            let plain = setting.name().trim_end_matches("-type");
            let found = match config.words(setting).first() {
                Some(name) => type_named(&name.text.to_lowercase()),
                None => type_named(&format!("*{plain}*")).or_else(|| type_named(plain)),
            };
            found.ok_or(setting)
        };
        Self {
            list: find(SettingKey::ListType),
            cons: find(SettingKey::ConsType),
            null: find(SettingKey::NullType),
            diff_list: find(SettingKey::DiffListType),
        }
    }
}

struct Lowering<'a> {
    expander: &'a mut Expander,
    description: Description,
    /// Each tag's name, if it has one, and how often it has stood.
    tags: Vec<(Option<&'a Name>, u32)>,
    role: DefinitionRole,
    /// The types that the definition names at its top level.
    supertypes: Vec<Type>,
    /// How many features lie above the current node.
    depth: usize,
    /// The steps of each default.
    defaults: Vec<Range<usize>>,
    /// The tags of the defaults, which are not those of the rest; or within one, the rest's.
    other_tags: Vec<(Option<&'a Name>, u32)>,
    faults: Vec<Diagnostic>,
}

impl Expander {
    /// The description of a definition, unless it is damaged or names what does not exist. The
    /// supertypes of a type are the hierarchy's business and are left out.
    pub(super) fn lower(
        &mut self,
        definition: &Definition,
        role: DefinitionRole,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Description> {
        if definition.damage.is_some() {
            return None;
        }
        let mut lowering = Lowering {
            expander: self,
            description: Description::default(),
            tags: Vec::new(),
            role,
            supertypes: Vec::new(),
            depth: 0,
            defaults: Vec::new(),
            other_tags: Vec::new(),
            faults: Vec::new(),
        };
        // Supertypes go first, so that a clash with them is found at the constraint that causes it.
        let (types, others): (Vec<_>, Vec<_>) =
            definition.body.iter().partition(|term| matches!(term, TdlTerm::Type(_)));
        types
            .into_iter()
            .filter(|_| role != DefinitionRole::Type)
            .chain(others)
            .for_each(|term| lowering.term(term));
        for tags in [&lowering.tags, &lowering.other_tags] {
            let lone = tags.iter().filter(|tag| tag.1 == 1).filter_map(|tag| tag.0);
            diagnostics.extend(lone.map(|name| lone_tag(name, tags)));
        }
        if !lowering.defaults.is_empty() {
            if let Some(span) = lowering.description.first_goal() {
                let message = "a definition cannot have both a default and a disjunction";
                lowering.faults.push(Diagnostic::error(Code::Disjunction, message).at(span, ""));
            }
            lowering.description = lowering.description.split_off(&lowering.defaults);
        }
        let sound = !lowering.faults.iter().any(Diagnostic::is_error);
        diagnostics.append(&mut lowering.faults);
        sound.then_some(lowering.description)
    }
}

fn lone_tag(name: &Name, tags: &[(Option<&Name>, u32)]) -> Diagnostic {
    // The tags of an instance's addendum have a number after their names.
    fn written(name: &Name) -> &str {
        name.text.split(' ').next().unwrap_or_default()
    }
    let others = tags.iter().filter_map(|tag| tag.0).map(written);
    let message = format!("coreference `#{}` is used only once", written(name));
    let warning =
        Diagnostic::warning(Code::LoneCoreference, message).at(name.span, "links nothing");
    match crate::diagnostics::nearest(written(name), others.filter(|&other| other != written(name)))
    {
        Some(other) => warning.suggest(&format!("#{}", written(name)), &format!("#{other}")),
        None => warning.hint("use the tag a second time in this definition, or remove it"),
    }
}

impl<'a> Lowering<'a> {
    fn step(&mut self, step: Step, span: Span) {
        match step {
            Step::Enter(_) | Step::Goal(_) => self.depth += 1,
            // An unknown feature is left though it was never entered.
            Step::Leave => self.depth = self.depth.saturating_sub(1),
            Step::Type(ty) if self.depth == 0 => self.supertypes.push(ty),
            Step::Type(_) | Step::Tag(_) => {}
        }
        self.description.steps.push(step.encode());
        self.description.spans.push(span);
    }

    fn try_step(&mut self, step: Result<Step, Diagnostic>, span: Span) {
        match step {
            Ok(step) => self.step(step, span),
            Err(error) => self.faults.push(error),
        }
    }

    fn conjunction(&mut self, terms: &'a Conjunction) {
        terms.iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &'a TdlTerm) {
        let lists = self.expander.lists;
        match term {
            TdlTerm::Type(name) => match self.expander.require_type(name) {
                Ok(ty) => self.named_type(ty, name.span),
                Err(error) => self.faults.push(error),
            },
            // A regex is a string that keeps its anchors, so that types can hand one down.
            TdlTerm::Str(text) | TdlTerm::Regex(text) => {
                let string = self.expander.unifier.types.intern(&text.text);
                self.step(Step::Type(string), text.span);
            }
            TdlTerm::Coref(name) => {
                let is_same = |other: &Name| {
                    other.text == name.text
                        || !self.expander.tags_have_case
                            && other.text.to_lowercase() == name.text.to_lowercase()
                };
                let same = |tag: &(Option<&Name>, u32)| tag.0.is_some_and(is_same);
                let tag =
                    self.tags.iter().position(same).unwrap_or_else(|| self.new_tag(Some(name)));
                self.tags[tag].1 += 1;
                self.step(Step::Tag(tag as u32), name.span);
            }
            TdlTerm::Avm(pairs, _) => self.avm(pairs),
            &TdlTerm::List(ref items, ref tail, span) => {
                self.list(items, span, |this| match tail {
                    Tail::Closed => this.list_type(lists.null, span),
                    Tail::Open => this.list_type(lists.list, span),
                    Tail::Dotted(rest) => this.conjunction(rest),
                })
            }
            &TdlTerm::DiffList(ref items, span) => {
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
            TdlTerm::Disjunction(alternatives, span) => self.disjunction(alternatives, *span),
            TdlTerm::Default(_, value) => {
                let start = self.description.steps.len();
                std::mem::swap(&mut self.tags, &mut self.other_tags);
                self.conjunction(value);
                std::mem::swap(&mut self.tags, &mut self.other_tags);
                self.defaults.push(start..self.description.steps.len());
            }
        }
    }

    fn named_type(&mut self, ty: Type, span: Span) {
        self.step(Step::Type(ty), span);
        if self.depth > 0 && self.role != DefinitionRole::Pattern {
            let Expander { rivals, hierarchy, .. } = &*self.expander;
            let above = rivals.iter().filter(|rival| hierarchy.subsumes(rival.0, ty));
            for introducer in above.map(|rival| rival.1).collect::<Vec<_>>() {
                self.step(Step::Type(introducer), span);
            }
        }
    }

    fn avm(&mut self, pairs: &'a [(Vec<Name>, Conjunction)]) {
        let mut places = Vec::new();
        for (path, value) in pairs {
            let is_unknown = |name: &&Name| self.expander.feature(&name.text).is_none();
            if self.role == DefinitionRole::Pattern
                && let Some(unknown) = path.iter().find(is_unknown)
            {
                self.faults.push(self.expander.unknown_feature(unknown).into_warning());
                continue;
            }
            let start = self.description.steps.len();
            path.iter().for_each(|name| self.enter(name));
            self.conjunction(value);
            path.iter().for_each(|name| self.step(Step::Leave, name.span));
            if let Some(first) = path.first().filter(|_| pairs.len() > 1) {
                places.push((&first.text, start..self.description.steps.len()));
            }
        }
        places.sort_by_key(|place| place.0);
        let repeats = places.chunk_by(|a, b| a.0 == b.0).filter(|values| values.len() > 1);
        let ranges = repeats.map(|values| values.iter().map(|value| value.1.clone()).collect());
        self.description.repeats.extend(ranges);
    }

    /// A goal that the current node unify with one of the alternatives.
    fn disjunction(&mut self, alternatives: &'a [Conjunction], span: Span) {
        let mut descriptions = Vec::new();
        for alternative in alternatives {
            let outer_description = std::mem::take(&mut self.description);
            let outer_tags = std::mem::take(&mut self.tags);
            self.conjunction(alternative);
            let tags = std::mem::replace(&mut self.tags, outer_tags);
            let description = std::mem::replace(&mut self.description, outer_description);
            let tag = tags.iter().find_map(|tag| tag.0).map(|name| name.span);
            if let Some(inside) = tag.or(description.first_goal()) {
                let error = Diagnostic::error(
                    Code::Disjunction,
                    "an alternative must be a constant structure",
                );
                self.faults
                    .push(error.at(inside, "no coreference or further disjunction can stand here"));
            }
            descriptions.push(description);
        }
        // No string that a grammar or a sentence can spell has a NUL in it.
        let name = Name { text: format!("\0{}", self.expander.disjunctions.len()), span };
        let key = self.expander.unifier.types.intern(&name.text);
        let tag = self.new_tag(None) as u32;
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
        let Some(feature) = self.expander.feature(&name.text) else {
            self.faults.push(self.expander.unknown_feature(name));
            return;
        };
        if let Some(&implied) = self.expander.implied.get(&feature) {
            let has_it = |&ty: &Type| self.expander.unifier.types.slot(ty, feature).is_some();
            let is_at_top = self.role == DefinitionRole::Type || self.supertypes.iter().any(has_it);
            match implied {
                _ if self.role == DefinitionRole::Pattern || self.depth == 0 && is_at_top => {}
                Some(ty) => self.step(Step::Type(ty), name.span),
                None if self.depth == 0 => {}
                None => self.faults.push(self.expander.unknown_feature(name)),
            }
        }
        self.step(Step::Enter(feature), name.span);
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

    fn list_type(&mut self, ty: Result<Type, SettingKey>, span: Span) {
        let missing = |setting: SettingKey| {
            let name = setting.name().trim_end_matches("-type");
            Diagnostic::error(Code::MissingSetting, format!("list syntax needs a `{name}` type"))
                .at(span, "in this list")
                .hint(format!(
                    "define `{name}`, or name a type of the grammar in the `{setting}` setting"
                ))
        };
        self.try_step(ty.map(Step::Type).map_err(missing), span);
    }
}
