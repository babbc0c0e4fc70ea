//! Every place where a type, a feature, an instance, a value, a tag or a file is named.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, WrittenSyntax};
use super::lists;
use super::referent::{Mention, MentionRole, Referent};
use crate::diagnostics::Span;
use crate::grammar::catalogue::Catalogue;
use crate::load::WrittenGrammar;
use crate::source::Sources;
use crate::syntax::ast::{Definition, Name, Tail, TdlTerm};
use crate::syntax::fcfg::{Category, Fcfg, FcfgItem, FcfgStructure, FcfgValue};
use crate::syntax::scan::unescape;
use crate::syntax::tdl::{TdlTokenKind, is_in_capitals, tokens};
use crate::syntax::{SettingKey, SettingValues, WrittenSetting};

/// The mentions in a grammar. In a definition with a syntax error, a name is taken for a feature
/// if it is written in capitals, and else for a type.
#[derive(Debug)]
pub struct MentionIndex {
    /// In the order of their places.
    mentions: Vec<Mention>,
    by_referent: FxHashMap<Referent, Vec<usize>>,
}

impl MentionIndex {
    /// Goes through all that is written. Compiling has no use for this, so it is done on demand.
    pub fn new(analysis: &Analysis) -> Self {
        let none = Catalogue::default();
        let catalogue = analysis.grammar.as_ref().map_or(&none, |grammar| &grammar.catalogue);
        let mut collector = MentionCollector {
            sources: &analysis.sources,
            catalogue,
            mentions: Vec::new(),
            scope: Span::default(),
            folds_tags: false,
        };
        match &analysis.written {
            WrittenSyntax::Tdl(written) => collector.tdl(written),
            WrittenSyntax::Nltk(written) => collector.fcfg(written),
        }
        let mut mentions = collector.mentions;
        // What the compiler has made up stands nowhere, and a file may have been read twice.
        mentions.retain(|mention| mention.span.start < mention.span.end);
        mentions.sort_by_key(|mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        let mut by_referent: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, mention) in mentions.iter_mut().enumerate() {
            if let Some(same) = by_referent.get_mut(&mention.referent) {
                same.push(number);
                continue;
            }
            if matches!(mention.referent, Referent::Tag { .. }) {
                mention.role = MentionRole::Definition;
            }
            by_referent.insert(mention.referent.clone(), vec![number]);
        }
        Self { mentions, by_referent }
    }

    /// The mention that a cursor is in, or just after.
    pub fn at(&self, file: u32, offset: u32) -> Option<&Mention> {
        let mentions = self.in_file(file);
        let before = mentions.partition_point(|mention| mention.span.start <= offset);
        mentions[..before].last().filter(|mention| offset <= mention.span.end)
    }

    /// All of them, in the order of their places.
    pub fn all(&self) -> &[Mention] {
        &self.mentions
    }

    /// Those of one file, in order.
    pub fn in_file(&self, file: u32) -> &[Mention] {
        let before = |file| self.mentions.partition_point(|mention| mention.span.file < file);
        &self.mentions[before(file)..before(file + 1)]
    }

    /// Those of one thing, in order.
    pub fn of(&self, referent: &Referent) -> impl Iterator<Item = &Mention> + use<'_> {
        let numbers = self.by_referent.get(referent).into_iter().flatten();
        numbers.map(|&number| &self.mentions[number])
    }
}

struct MentionCollector<'a> {
    sources: &'a Sources,
    catalogue: &'a Catalogue,
    mentions: Vec<Mention>,
    /// The definition or the production that is being gone through.
    scope: Span,
    /// Tags that differ only in case are one.
    folds_tags: bool,
}

impl MentionCollector<'_> {
    fn add(&mut self, referent: Referent, span: Span, role: MentionRole) {
        self.mentions.push(Mention { referent, span, role });
    }

    fn used(&mut self, referent: fn(String) -> Referent, name: &Name) {
        self.add(referent(name.text.clone()), name.span, MentionRole::Use);
    }

    fn tag(&mut self, tag: &Name) {
        let name = if self.folds_tags { tag.text.to_lowercase() } else { tag.text.clone() };
        self.add(Referent::Tag { name, scope: self.scope }, tag.span, MentionRole::Use);
    }

    fn tdl(&mut self, written: &WrittenGrammar) {
        self.folds_tags = !written.is_for_ace();
        for definition in &written.tdl.types {
            self.definition(Referent::Type, definition);
        }
        for (_, definition) in &written.tdl.instances {
            // The LKB's start symbol may be a type, for which an instance is made up.
            let is_made_up = definition.span == definition.name.span;
            self.definition(
                if is_made_up { Referent::Type } else { Referent::Instance },
                definition,
            );
        }
        let introductions: FxHashSet<_> = self.catalogue.features.iter().collect();
        for mention in &mut self.mentions {
            let is_feature = matches!(mention.referent, Referent::Feature(_));
            if is_feature && introductions.contains(&mention.span) {
                mention.role = MentionRole::Definition;
            }
        }
        for &(span, file) in &written.includes {
            self.add(Referent::File(file), span, MentionRole::Use);
        }
        for setting in written.config.settings() {
            self.setting(written, setting);
        }
        for (referent, span) in lists::names(written, self.sources) {
            self.add(referent, span, MentionRole::Use);
        }
        let suffix = written.config.words(SettingKey::IrregularFormRuleSuffix).first();
        let suffix = suffix.map_or(String::new(), |suffix| suffix.text.to_lowercase());
        for rule in &self.catalogue.irregular_rules {
            self.add(Referent::Instance(rule.text.clone() + &suffix), rule.span, MentionRole::Use);
        }
    }

    fn definition(&mut self, referent: fn(String) -> Referent, definition: &Definition) {
        let name = &definition.name;
        let role = match definition.addendum {
            _ if definition.span == name.span => MentionRole::Use,
            true => MentionRole::Addendum,
            false => MentionRole::Definition,
        };
        self.add(referent(name.text.clone()), name.span, role);
        self.scope = definition.span;
        self.terms(&definition.body);
        if definition.damage.is_some() {
            self.unparsed(Span { start: name.span.end, ..definition.span });
        }
    }

    /// What has been parsed comes earlier among the mentions, and so wins over these guesses.
    fn unparsed(&mut self, body: Span) {
        for token in tokens(body.file, self.sources.text_at(body), false) {
            let span = Span {
                start: body.start + token.span.start,
                end: body.start + token.span.end,
                ..body
            };
            let name = |text| Name { text, span };
            match token.kind {
                TdlTokenKind::Name if is_in_capitals(token.text) => {
                    self.used(Referent::Feature, &name(token.text.to_owned()))
                }
                TdlTokenKind::Name => self.used(Referent::Type, &name(token.text.to_lowercase())),
                TdlTokenKind::Tag => self.tag(&name(token.text[1..].to_owned())),
                TdlTokenKind::String if token.text.starts_with('"') => self
                    .used(Referent::Value, &name(unescape(&token.text[1..token.text.len() - 1]))),
                _ => {}
            }
        }
    }

    fn terms(&mut self, terms: &[TdlTerm]) {
        for term in terms {
            match term {
                TdlTerm::Type(name) => self.used(Referent::Type, name),
                TdlTerm::Str(text) | TdlTerm::Regex(text) => self.used(Referent::Value, text),
                TdlTerm::Coref(tag) => self.tag(tag),
                TdlTerm::Avm(pairs, _) => {
                    for (path, value) in pairs {
                        path.iter().for_each(|feature| self.used(Referent::Feature, feature));
                        match (path.last().map(|feature| &*feature.text), &value[..]) {
                            // A trigger rule names an entry in a string, and a jump a rule.
                            (Some("TRIGGER" | "+JUMP"), [TdlTerm::Str(name)]) => {
                                let referent = Referent::Instance(name.text.to_lowercase());
                                self.add(referent, name.span, MentionRole::Use);
                            }
                            _ => self.terms(value),
                        }
                    }
                }
                TdlTerm::List(items, Tail::Dotted(rest), _) => {
                    items.iter().chain([rest]).for_each(|item| self.terms(item));
                }
                TdlTerm::List(items, ..)
                | TdlTerm::DiffList(items, _)
                | TdlTerm::Disjunction(items, _) => {
                    items.iter().for_each(|item| self.terms(item));
                }
                TdlTerm::Default(_, value) => self.terms(value),
            }
        }
    }

    fn setting(&mut self, written: &WrittenGrammar, setting: &WrittenSetting) {
        let Some(key) = SettingKey::named(&setting.key.text) else { return };
        let referent: fn(&str) -> Referent = match key.values() {
            SettingValues::Flag | SettingValues::Text => return,
            SettingValues::Files => {
                for (path, span) in written.config.files(key) {
                    if let Some(file) = self.sources.find(&path) {
                        self.add(Referent::File(file), span, MentionRole::Use);
                    }
                }
                return;
            }
            SettingValues::Type => |word| Referent::Type(word.to_lowercase()),
            SettingValues::Rules | SettingValues::Instances => {
                |word| Referent::Instance(word.to_lowercase())
            }
            SettingValues::Features
            | SettingValues::NeededPath
            | SettingValues::OptionalFeatures
            | SettingValues::Dropped
            | SettingValues::SpelledPaths => |word| Referent::Feature(word.to_uppercase()),
        };
        for value in &setting.values {
            // A value may be in quotes, and may then hold several names.
            let mut start = value.span.start;
            for word in self.sources.text_at(value.span).split([' ', '\t', '\n', '"', '(', ')']) {
                let end = start + word.len() as u32;
                self.add(referent(word), Span { start, end, ..value.span }, MentionRole::Use);
                start = end + 1;
            }
        }
    }

    fn fcfg(&mut self, grammar: &Fcfg) {
        if let Some(start) = &grammar.start {
            self.scope = start.span;
            self.structure(start, MentionRole::Use);
        }
        for production in &grammar.productions {
            let mother = production.lhs.span;
            let end = production.alternatives.last().map_or(mother.end, |last| last.span.end);
            self.scope = Span { end, ..mother };
            self.structure(&production.lhs, MentionRole::Definition);
            for item in production.alternatives.iter().flat_map(|body| &body.items) {
                match item {
                    FcfgItem::Terminal(word) => self.used(Referent::Value, word),
                    FcfgItem::Pattern(pattern) => {
                        pattern.variable.iter().for_each(|variable| self.tag(variable));
                        self.used(Referent::Value, &pattern.regex);
                    }
                    FcfgItem::Nonterminal(daughter) => self.structure(daughter, MentionRole::Use),
                }
            }
        }
    }

    fn structure(&mut self, structure: &FcfgStructure, role: MentionRole) {
        match &structure.category {
            Some(Category::Name(name)) => {
                self.add(Referent::Type(name.text.clone()), name.span, role)
            }
            Some(Category::Variable(name)) => self.tag(name),
            None => {}
        }
        for (feature, value) in &structure.features {
            self.used(Referent::Feature, feature);
            self.value(value);
        }
        if let Some(slash) = &structure.slash {
            self.structure(slash, MentionRole::Use);
        }
    }

    fn value(&mut self, value: &FcfgValue) {
        match value {
            FcfgValue::Structure(inner) => self.structure(inner, MentionRole::Use),
            FcfgValue::Variable(name) => self.tag(name),
            FcfgValue::Str(text) => self.used(Referent::Value, text),
            FcfgValue::Collection(_, items, _) => items.iter().for_each(|item| self.value(item)),
            _ => {}
        }
    }
}
