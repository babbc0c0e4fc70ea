//! What a grammar holds, by name, whether it came from its files or from an image.

use grammarc_core::graph::Unifier;
use grammarc_core::id::{RuleId, Type};
use grammarc_core::plan::RuleKind;
use grammarc_front::expand::DefinitionText;
use grammarc_front::grammar::catalogue::CataloguedInstance;
use grammarc_front::syntax::ast::Status;
use grammarc_runtime::Grammar;
use grammarc_runtime::base::names::EntryId;

use super::answer::FoundName;
use crate::paths::did_you_mean;
use crate::source::GrammarSource;

/// Something with a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Held {
    Type(Type),
    Rule(RuleId),
    Entry(EntryId),
    /// By its place among the plan's.
    Root(usize),
    /// An instance that the parser has no structure for, by its place in the catalogue.
    Other(usize),
}

/// Answers questions about one grammar's definitions.
pub struct GrammarBrowser<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) source: Option<GrammarSource<'a>>,
    pub(super) unifier: Unifier<'a>,
}

fn kind_of(status: Status) -> &'static str {
    match status {
        Status::Plain | Status::Unused => "instance",
        Status::LexEntry | Status::GenericLexEntry => "entry",
        Status::Rule => "rule",
        Status::LexRule => "lexical rule",
        Status::TokenMapping => "token-mapping rule",
        Status::LexicalFiltering => "lexical-filtering rule",
        Status::PostGeneration => "post-generation rule",
        Status::Idiom => "idiom rule",
        Status::Cleanup => "cleanup rule",
        Status::Transfer => "transfer rule",
        Status::Trigger => "trigger rule",
        Status::Fixup => "fix-up rule",
        Status::Label => "label",
    }
}

impl<'a> GrammarBrowser<'a> {
    /// Without the `source`, nothing has a place, and only what the parser needs is known.
    pub fn new(grammar: &'a Grammar, source: Option<GrammarSource<'a>>) -> Self {
        Self { grammar, source, unifier: grammar.unifier() }
    }

    /// Case counts only in NLTK's grammars.
    pub(super) fn is_same(&self, one: &str, other: &str) -> bool {
        one == other || !self.grammar.is_nltk() && one.to_lowercase() == other.to_lowercase()
    }

    /// The rules, and then the entries.
    pub(super) fn signs(&self) -> impl Iterator<Item = Held> + use<'a> {
        let rules = &self.grammar.plan().rules;
        let rules = rules.keys().filter(|&rule| rules[rule].kind != RuleKind::Partial);
        rules.map(Held::Rule).chain(self.grammar.lexicon().ids().map(Held::Entry))
    }

    pub(super) fn all(&self) -> Vec<Held> {
        let mut all: Vec<_> = self.unifier.types.tables.all().map(Held::Type).collect();
        all.extend(self.signs());
        all.extend((0..self.grammar.plan().roots.len()).map(Held::Root));
        let mut is_held =
            vec![false; self.source.map_or(0, |source| source.catalogue.instances.len())];
        for number in all.iter().filter_map(|&held| self.instance_number(held)) {
            is_held[number] = true;
        }
        all.extend((0..is_held.len()).filter(|&number| !is_held[number]).map(Held::Other));
        all
    }

    /// Everything with a name, or else why there is nothing.
    pub(super) fn named(&self, name: &str) -> Result<Vec<Held>, String> {
        let all = self.all();
        let found: Vec<_> =
            all.iter().copied().filter(|&held| self.is_same(self.name(held), name)).collect();
        if found.is_empty() {
            let hint = did_you_mean(name, all.iter().map(|&held| self.name(held)));
            return Err(format!("no type, rule or entry is named `{name}`{hint}"));
        }
        Ok(found)
    }

    pub(super) fn instance_number(&self, held: Held) -> Option<usize> {
        let catalogue = self.source?.catalogue;
        match held {
            Held::Type(_) => None,
            Held::Rule(rule) => catalogue.rules.get(rule.index()).copied(),
            Held::Entry(entry) => catalogue.entries.get(entry.index()).copied(),
            Held::Root(_) => catalogue
                .instances
                .iter()
                .position(|it| it.status == Status::Plain && it.name == self.name(held)),
            Held::Other(number) => Some(number),
        }
    }

    pub(super) fn instance(&self, held: Held) -> Option<&'a CataloguedInstance> {
        self.source?.catalogue.instances.get(self.instance_number(held)?)
    }

    /// Its definition and addenda.
    pub(super) fn texts(&self, held: Held) -> &'a [DefinitionText] {
        let texts = match held {
            Held::Type(ty) => self
                .source
                .and_then(|source| source.catalogue.types.get(ty.index()))
                .map(|it| &it.texts[..]),
            _ => self.instance(held).map(|it| &it.texts[..]),
        };
        texts.unwrap_or_default()
    }

    pub(super) fn name(&self, held: Held) -> &'a str {
        let grammar = self.grammar;
        match held {
            Held::Type(ty) => grammar.type_name(ty),
            Held::Rule(rule) => &grammar.plan().rules[rule].name,
            Held::Entry(entry) => grammar.entry_name(entry),
            Held::Root(root) => &grammar.plan().roots[root].name,
            Held::Other(_) => self.instance(held).map_or("", |instance| &instance.name),
        }
    }

    /// A type itself, or that of a rule or an entry.
    pub(super) fn type_of(&self, held: Held) -> Option<Type> {
        match held {
            Held::Type(ty) => Some(ty),
            Held::Rule(rule) => Some(self.grammar.plan().rules[rule].ty),
            Held::Entry(entry) => Some(self.grammar.names().entry_type(entry)),
            Held::Root(root) => self.unifier.type_in(&self.grammar.plan().roots[root].graph, &[]),
            Held::Other(_) => {
                let mut named = self.texts(held).iter().flat_map(|text| &text.supertypes);
                named.try_fold(Type::TOP, |ty, &(other, _)| self.unifier.types.meet(ty, other))
            }
        }
    }

    pub(super) fn words(&self, entry: EntryId) -> Vec<String> {
        if let Some(pattern) = self.grammar.patterns().iter().find(|pattern| pattern.entry == entry)
        {
            return pattern.words.iter().map(|word| word.source.clone()).collect();
        }
        let lexicon = self.grammar.lexicon();
        lexicon.entry(entry).words.iter().map(|&stem| lexicon.stems.get(stem).to_owned()).collect()
    }

    /// Whether the compiler has made a type up.
    pub(super) fn is_made_up(&self, ty: Type) -> bool {
        let name = self.grammar.type_name(ty);
        self.texts(Held::Type(ty)).is_empty()
            && (name.starts_with("glbtype") || name.starts_with("(with "))
    }

    pub(super) fn found(&self, held: Held) -> FoundName {
        let plan = self.grammar.plan();
        let kind = match held {
            Held::Type(_) => "type",
            Held::Rule(rule) if plan.rules[rule].kind == RuleKind::Lexical => "lexical rule",
            Held::Rule(_) => "rule",
            Held::Entry(_) => "entry",
            Held::Root(root) if plan.roots[root].default => "start symbol",
            Held::Root(_) | Held::Other(_) => {
                self.instance(held).map_or("instance", |it| kind_of(it.status))
            }
        };
        let definition = self.texts(held).iter().find(|text| !text.is_addendum);
        let place = definition.and_then(|text| self.source?.place(text.name));
        FoundName { kind, name: self.name(held).to_owned(), place, note: None }
    }

    /// As [`found`](Self::found), with the type of a rule or an entry.
    pub(super) fn found_with_type(&self, held: Held) -> FoundName {
        let note = self.type_of(held).map(|ty| self.grammar.type_name(ty).to_owned());
        FoundName { note, ..self.found(held) }
    }
}
