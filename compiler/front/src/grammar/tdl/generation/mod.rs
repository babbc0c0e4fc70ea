//! What generation needs: the semantic index, and the settings that ACE reads for `-e`.

mod index;

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, RuleId, Type};
use grammarc_core::plan::Root;
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::generate::{GenerationSetup, PredicationPaths};
use grammarc_runtime::input::lexical::Morphology;
use grammarc_runtime::meaning::extract::Semantics;
use grammarc_runtime::meaning::rewrite::Inward;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{TdlContext, rewrite, tokens, vpm};
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::{CheckedEntry, CheckedRule};
use crate::grammar::stages::GenerationStage;
use crate::syntax::ast::{Name, Status};
use crate::syntax::smi::{self, Semi};
use crate::syntax::{SettingKey, listed_names};

/// What the index needs to know of an entry.
pub(super) struct EntryMeaning {
    predicates: Vec<Type>,
    /// The constant of its first predication.
    constant: Option<Type>,
}

/// Notes what each entry means, as the lexicon is expanded.
pub(super) struct Meanings {
    paths: PredicationPaths,
    predicate: Feature,
    constant: Feature,
    entries: Vec<EntryMeaning>,
}

impl Meanings {
    pub fn new(cx: &TdlContext<'_>) -> Self {
        let feature = |name: &str| cx.expander.feature(name).unwrap_or(Feature::NONE);
        let [list, last, first, rest, predicate, constant] =
            ["LIST", "LAST", "FIRST", "REST", "PRED", "CARG"].map(feature);
        let mut own = cx.path_or(SettingKey::MrsRelsList, "RELS LIST");
        own.pop_if(|feature| *feature == list);
        let in_entry = match cx.config.get(SettingKey::LexRelsPath) {
            Some(_) => cx.path_or(SettingKey::LexRelsPath, ""),
            None => [cx.path_or(SettingKey::SemanticsPath, "SYNSEM LOCAL CONT"), own].concat(),
        };
        let in_rule = cx.path_or(SettingKey::RuleRelsPath, "C-CONT RELS");
        let paths = PredicationPaths { in_entry, in_rule, list, last, first, rest };
        Self { paths, predicate, constant, entries: Vec::new() }
    }

    /// Takes in the next entry.
    pub fn add(&mut self, unifier: &mut Unifier<'_>, entry: Node) {
        let items = self.paths.items(unifier, entry, &self.paths.in_entry);
        let predicate = |&item| unifier.type_at(item, &[self.predicate]).unwrap_or(Type::TOP);
        let constant = items.first().and_then(|&first| unifier.type_at(first, &[self.constant]));
        self.entries.push(EntryMeaning {
            predicates: items.iter().map(predicate).collect(),
            constant: constant.filter(|&constant| unifier.types.is_string(constant)),
        });
    }
}

/// The parts of a grammar that generation's settings refer to.
pub(super) struct GenerationParts<'a> {
    pub rules: &'a [CheckedRule],
    pub entries: &'a [CheckedEntry],
    pub generics: &'a [EntryId],
    pub roots: &'a [Root],
    pub semantics: &'a Semantics,
    pub interface: Option<&'a Semi>,
    pub spelling: Option<&'a Morphology>,
}

pub(super) fn compile(
    cx: &mut TdlContext<'_>,
    meanings: Meanings,
    parts: &GenerationParts<'_>,
) -> GenerationStage {
    let signs = ignored(cx, SettingKey::GenerationIgnoreSigns);
    let lexemes = ignored(cx, SettingKey::GenerationIgnoreLexemes);
    let rules = ignored(cx, SettingKey::GenerationIgnoreRules);
    let names: Vec<_> = parts.entries.iter().map(|entry| entry.name.to_lowercase()).collect();
    let is_used = |entry: usize| {
        !parts.entries[entry].words.is_empty()
            && !signs.contains(&names[entry])
            && !lexemes.contains(&names[entry])
    };
    let types = &cx.expander.unifier.types;
    let index = index::build(types, parts.semantics, parts.interface, &meanings.entries, is_used);
    let generic = |name: &str| {
        let name = name.to_lowercase();
        let among_generics =
            parts.generics.iter().copied().find(|entry| names[entry.index()] == name);
        among_generics.or_else(|| names.iter().position(|known| *known == name).map(EntryId::from))
    };
    let by_part_of_speech =
        cx.config.words(SettingKey::GenericLesByPartOfSpeech).iter().filter_map(|pair| {
            let (name, part) = pair.text.split_once(' ')?;
            Some((part.trim().to_owned(), generic(name)?))
        });
    let generics = cx.config.words(SettingKey::GenericLesForSemanticIndex).iter();
    let is_ignored = |(_, rule): &(RuleId, &CheckedRule)| {
        signs.contains(&rule.name) || rules.contains(&rule.name)
    };
    let skolem =
        *cx.path_or(SettingKey::SkolemFeature, "INSTLOC").first().unwrap_or(&Feature::NONE);
    let before = cx.diagnostics.len();
    let (mapping, jumps) = tokens::mapping_rules(cx, Status::PostGeneration);
    let [fixup, mut triggers] =
        [Status::Fixup, Status::Trigger].map(|status| rewrite::compile(cx, &cx.instances(status)));
    // A grammar parses without these rules, so their faults are only warnings.
    let faults = cx.diagnostics.split_off(before);
    cx.diagnostics.extend(faults.into_iter().map(Diagnostic::into_warning));
    // Where rules add the words' predications, a trigger rule may name an entry that has some.
    let named = triggers.rules.iter().filter_map(|rule| Some(&rule.trigger.as_ref()?.entry));
    let named: FxHashSet<_> = named.collect();
    let may_cover_nothing = |&entry: &usize| {
        (meanings.entries[entry].predicates.is_empty() || named.contains(&names[entry]))
            && is_used(entry)
    };
    let empty = (0..names.len()).filter(may_cover_nothing);
    let mut empty_entries: Vec<_> =
        empty.map(|entry| (names[entry].clone(), entry.into())).collect();
    empty_entries.sort_unstable();
    // With no trigger rules, the LKB tries every entry that has no predications.
    if cx.lkb_sorts.is_some() && cx.instances(Status::Trigger).is_empty() {
        triggers.rules.extend(empty_entries.iter().map(|entry| rewrite::always_trigger(&entry.0)));
    }
    let setup = GenerationSetup {
        inward: inward(cx),
        fixup,
        triggers,
        skolem,
        roots: roots(cx, parts.roots),
        ignored_rules: RuleId::all()
            .zip(parts.rules)
            .filter(is_ignored)
            .map(|pair| pair.0)
            .collect(),
        empty_entries,
        generics: generics.filter_map(|name| generic(&name.text)).collect(),
        generics_by_part_of_speech: by_part_of_speech.collect(),
        tag_path: tag_path(cx, meanings.paths.first),
        filters_by_accessibility: cx.config.flag(SettingKey::IndexAccessibilityFiltering),
        own_restrictor: own_restrictor(cx, parts.semantics, skolem),
        values: parts.interface.map_or(Vec::new(), |semi| {
            [ancestors(&semi.variables), ancestors(&semi.properties)].concat()
        }),
        paths: meanings.paths,
        spelling: parts.spelling.cloned(),
        mapping,
        jumps,
    };

    // ACE's edges lack these at every depth. The Grammar Matrix deletes the scaffolding of appends so.
    let absent = [SettingKey::GenerationPackingRestrictor, SettingKey::DeletedDaughters]
        .map(|key| cx.features(key));
    GenerationStage { index, setup, loop_features: absent.concat() }
}

/// The VPM from right to left.
fn inward(cx: &mut TdlContext<'_>) -> Inward {
    // Its faults have been reported for the other direction.
    let before = cx.diagnostics.len();
    let source = vpm::read(cx, SettingKey::VariablePropertyMapping);
    cx.diagnostics.truncate(before);
    match source {
        Some(source) => vpm::inward(cx, &source, vpm::Direction::Backward),
        None => vpm::conventional_inward(cx),
    }
}

/// The names in the files that a setting names. ACE does without a file that is missing.
fn ignored(cx: &mut TdlContext<'_>, setting: SettingKey) -> FxHashSet<String> {
    let files = cx.read_files(setting);
    let names = files.iter().flat_map(|&file| listed_names(cx.sources.text(file)));
    names.map(str::to_lowercase).collect()
}

/// The start symbols of generation, or else those of parsing.
fn roots(cx: &mut TdlContext<'_>, all: &[Root]) -> Vec<String> {
    let mut chosen = Vec::new();
    for Name { text, span } in cx.config.words(SettingKey::GenerationRoots) {
        match all.iter().find(|root| root.name == text.to_lowercase()) {
            Some(root) => chosen.push(root.name.clone()),
            None if cx.is_lost_root(&text.to_lowercase()) => {}
            None => cx.diagnostics.push(
                Diagnostic::warning(Code::UnknownName, format!("no instance is named `{text}`"))
                    .at(*span, "named as a start symbol of generation here"),
            ),
        }
    }
    if chosen.is_empty() {
        chosen.extend(all.iter().filter(|root| root.default).map(|root| root.name.clone()));
    }
    chosen
}

fn tag_path(cx: &TdlContext<'_>, first: Feature) -> Vec<Feature> {
    let parts = [SettingKey::LexiconTokensPath, SettingKey::TokenPostagsPath].map(|setting| {
        let path = cx.path_of(cx.config.words(setting).iter().map(|name| &name.text))?;
        (!path.is_empty()).then(|| [path, vec![first]].concat())
    });
    parts.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default().concat()
}

/// The generator shares the parser's restricted rules, unless those may drop a variable that the
/// generation restrictor keeps.
fn own_restrictor(
    cx: &TdlContext<'_>,
    semantics: &Semantics,
    skolem: Feature,
) -> Option<Vec<Feature>> {
    let is_given = cx.config.get(SettingKey::GenerationPackingRestrictor).is_some();
    let lists = [&semantics.predications, &semantics.handles.path];
    let lists = lists.into_iter().chain(semantics.individuals.iter().map(|list| &list.path));
    let own = match is_given {
        true => cx.features(SettingKey::GenerationPackingRestrictor),
        false => lists.clone().filter_map(|path| path.first().copied()).collect(),
    };
    let unifier = &cx.expander.unifier;
    let hook = [&semantics.path, &semantics.top, &semantics.index];
    let is_needed = |feature: Feature| {
        let value = unifier
            .types
            .tables
            .introducer(feature)
            .and_then(|ty| unifier.type_below(ty, &[feature]));
        feature == skolem
            || hook.iter().any(|path| path.contains(&feature))
            || value.is_some_and(|value| can_hold(unifier, value, skolem))
    };
    let mut dropped = cx.features(SettingKey::ParsingPackingRestrictor);
    dropped.retain(|feature| {
        !own.contains(feature) && lists.clone().all(|path| path.first() != Some(feature))
    });
    dropped.into_iter().any(is_needed).then_some(own)
}

/// Whether a feature is appropriate to a type, or to the type of anything below it.
fn can_hold(unifier: &Unifier<'_>, ty: Type, feature: Feature) -> bool {
    let mut waiting = vec![ty];
    let mut seen = FxHashSet::default();
    while let Some(ty) = waiting.pop() {
        let features = unifier.types.features(ty).iter().filter(|&&own| own != Feature::NONE);
        if features.clone().any(|&own| own == feature) {
            return true;
        }
        let values = features.filter_map(|&own| unifier.type_below(ty, &[own]));
        waiting.extend(values.filter(|&value| seen.insert(value)));
    }
    false
}

/// The names of one of the SEM-I's hierarchies, each with all its ancestors.
fn ancestors(entries: &[smi::SemiEntry]) -> Vec<(String, Vec<String>)> {
    let parents: FxHashMap<_, _> =
        entries.iter().map(|entry| (&*entry.name.text, &entry.parents)).collect();
    let ancestors = |name: &str| {
        let mut found = Vec::<String>::new();
        let mut waiting = vec![name];
        while let Some(name) = waiting.pop() {
            for Name { text: parent, .. } in parents.get(name).copied().into_iter().flatten() {
                if found.iter().all(|known| known != parent) {
                    found.push(parent.to_owned());
                    waiting.push(parent);
                }
            }
        }
        found
    };
    entries.iter().map(|entry| (entry.name.text.clone(), ancestors(&entry.name.text))).collect()
}
