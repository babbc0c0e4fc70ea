//! Finds definitions by what they hold.

use grammarc_core::graph::Step;
use grammarc_core::id::{Feature, Type};
use grammarc_front::diagnostics::Span;
use grammarc_front::expand::{Description, spell_path, spell_type};
use grammarc_runtime::generate::{GenerationSetup, SemanticIndex};
use grammarc_runtime::input::lexical::fold_case;
use grammarc_runtime::input::text::nfc;
use grammarc_runtime::meaning::extract::normalise;

use super::answer::FoundName;
use super::holdings::{GrammarBrowser, Held};
use crate::paths::{did_you_mean, feature_named};

fn or_else_say(
    found: Vec<FoundName>,
    why: impl FnOnce() -> String,
) -> Result<Vec<FoundName>, String> {
    if found.is_empty() { Err(why()) } else { Ok(found) }
}

impl<'a> GrammarBrowser<'a> {
    /// The entries that have a word, or several in a row. With `inflects`, also those that it is a
    /// form of, for which the grammar must have no errors.
    pub fn by_word(&self, word: &str, inflects: bool) -> Result<Vec<FoundName>, String> {
        let folded =
            if self.grammar.is_nltk() { nfc(word).into_owned() } else { fold_case(&nfc(word)) };
        let wanted: Vec<_> = folded.split_whitespace().collect();
        let lexicon = self.grammar.lexicon();
        let mut entries = Vec::new();
        for entry in lexicon.ids().filter(|_| !wanted.is_empty()) {
            let words = self.words(entry);
            if words.windows(wanted.len()).any(|run| run == wanted) {
                entries.push((entry, words.len(), format!("{:?}", words.join(" "))));
            }
        }
        entries.sort_by_key(|&(_, length, _)| length);
        let mut entries: Vec<_> =
            entries.into_iter().map(|(entry, _, spelling)| (entry, spelling)).collect();
        let mut parser = inflects.then(|| self.grammar.parser());
        if let Some(parser) = &mut parser
            && parser.look_up(word).is_ok()
        {
            let forest = parser.forest();
            // A lexeme comes after its daughter, so each entry is first met with its fewest rules.
            for lexeme in
                forest.lexemes().filter(|it| it.is_live() && it.span() == (0..forest.last_vertex()))
            {
                let entry = lexeme.entry();
                let stem = self.words(entry).join(" ");
                if !stem.is_empty() && entries.iter().all(|known| known.0 != entry) {
                    let rules: Vec<_> = lexeme
                        .chain()
                        .filter(|it| it.rule().is_some())
                        .map(|it| format!(" + {}", it.name()))
                        .collect();
                    entries.push((
                        entry,
                        format!("{stem:?}{}", rules.into_iter().rev().collect::<String>()),
                    ));
                }
            }
        }
        let found = entries.into_iter().map(|(entry, spelling)| {
            let ty = self.grammar.type_name(lexicon.entry(entry).ty);
            self.found(Held::Entry(entry)).noting(format!("{ty}, {spelling}"))
        });
        or_else_say(found.collect(), || {
            let stems = (0..lexicon.stems.count()).map(|stem| lexicon.stems.get(stem));
            format!("no entry has the word `{word}`{}", did_you_mean(word, stems))
        })
    }

    fn generation(&self) -> Result<(GenerationSetup, SemanticIndex<'a>), String> {
        let tables = self.grammar.generation_tables().map_err(|error| error.to_string())?;
        tables.ok_or_else(|| {
            "the grammar's signs have no MRS, so it has no predicates or trigger rules".to_owned()
        })
    }

    /// The entries and rules that add a predication. Case, quotes and a final `_rel` do not count.
    pub fn by_predicate(&mut self, predicate: &str) -> Result<Vec<FoundName>, String> {
        let (setup, index) = self.generation()?;
        let wanted = normalise(predicate.trim_matches('"'));
        let pred = self.unifier.types.tables.feature("PRED").unwrap_or(Feature::NONE);
        let mut known = Vec::new();
        let mut found = Vec::new();
        for sign in self.signs() {
            let own: Vec<_> = if let Held::Entry(entry) = sign {
                index
                    .of_entry
                    .get(entry.0)
                    .iter()
                    .map(|&number| normalise(index.predicates.get(number)))
                    .collect()
            } else {
                self.unifier.clear();
                let Some(mother) = self.load(sign) else { continue };
                let items = setup.paths.items(&mut self.unifier, mother, &setup.paths.in_rule);
                let types =
                    items.into_iter().filter_map(|item| self.unifier.type_at(item, &[pred]));
                types.map(|ty| normalise(self.unifier.types.text(ty))).collect()
            };
            if own.contains(&wanted) {
                found.push(self.found_with_type(sign));
            }
            known.extend(own);
        }
        or_else_say(found, || {
            format!(
                "no entry or rule has the predicate `{predicate}`{}",
                did_you_mean(&wanted, known.iter().map(String::as_str))
            )
        })
    }

    /// The type that introduces a feature, and then each place where a definition uses it.
    pub fn by_feature(&self, name: &str) -> Result<Vec<FoundName>, String> {
        let types = &self.unifier.types;
        let feature = feature_named(types, name)?;
        let mut found = Vec::new();
        let introduction =
            self.source.and_then(|source| source.catalogue.features.get(feature.index()));
        if let Some(introducer) =
            types.tables.introducer(feature).filter(|_| !self.grammar.is_nltk())
        {
            let value = spell_type(
                types,
                self.unifier.type_below(introducer, &[feature]).unwrap_or(Type::TOP),
            );
            let place = introduction.and_then(|&span| self.source?.place(span));
            found.push(FoundName {
                place,
                ..self
                    .found(Held::Type(introducer))
                    .noting(format!("introduces it, with the value {value}"))
            });
        }
        if self.source.is_none() {
            return or_else_say(found, || "an image does not tell who uses a feature".to_owned());
        }
        found.extend(self.uses(Step::Enter(feature), introduction.copied()));
        Ok(found)
    }

    /// Each place but one at which a definition takes a step below its top, with the path there.
    pub(super) fn uses(&self, step: Step, except: Option<Span>) -> Vec<FoundName> {
        let Some(source) = self.source else { return Vec::new() };
        let wanted = step.encode();
        let mut found = Vec::new();
        for held in self.all() {
            let descriptions: &[Description] = match held {
                Held::Type(ty) => {
                    source.catalogue.types.get(ty.index()).map_or(&[], |it| &it.descriptions)
                }
                _ => self.instance(held).map_or(&[], |it| std::slice::from_ref(&it.description)),
            };
            for description in descriptions {
                let steps = description.steps.iter().zip(&description.spans).enumerate();
                for (at, (_, &span)) in
                    steps.filter(|(_, (step, span))| **step == wanted && Some(**span) != except)
                {
                    let path = spell_path(&self.unifier.types, &description.path_at(at + 1));
                    if path.is_empty() {
                        continue;
                    }
                    let used = FoundName { place: source.place(span), ..self.found(held) };
                    // The paths of NLTK's productions start in a list that only we have.
                    found.push(if self.grammar.is_nltk() { used } else { used.noting(path) });
                }
            }
        }
        found
    }

    /// All whose name holds a text, whatever its case. Shorter names come first.
    pub fn by_name(&self, text: &str, most: usize) -> Vec<FoundName> {
        let text = text.to_lowercase();
        let mut all = self.all();
        all.retain(|&held| {
            self.name(held).to_lowercase().contains(&text)
                && !matches!(held, Held::Type(ty) if self.is_made_up(ty))
        });
        all.sort_by_key(|&held| self.name(held).len());
        all.into_iter().take(most).map(|held| self.found(held)).collect()
    }

    /// The start symbols and the rules.
    pub fn outline(&self) -> Vec<FoundName> {
        let roots = &self.grammar.plan().roots;
        let roots = (0..roots.len()).filter(|&root| roots[root].default).map(Held::Root);
        let rules = self.signs().take_while(|held| matches!(held, Held::Rule(_)));
        roots.chain(rules).map(|held| self.found(held)).collect()
    }

    /// Given a trigger rule, the entry that it calls for. Given an entry, the rules that call for it.
    pub fn by_trigger(&self, name: &str) -> Result<Vec<FoundName>, String> {
        let (setup, _) = self.generation()?;
        let triggers = setup
            .triggers
            .rules
            .iter()
            .filter_map(|rule| Some((&*rule.name, &*rule.trigger.as_ref()?.entry)));
        let all = self.all();
        let find = |kind, name: &str| {
            let named = all.iter().filter(|&&held| self.is_same(self.name(held), name));
            named.map(|&held| self.found(held)).find(|found| found.kind == kind)
        };
        let unplaced =
            |kind, name: &str| FoundName { kind, name: name.to_owned(), place: None, note: None };
        let mut found = Vec::new();
        for (rule, entry) in triggers.clone() {
            if self.is_same(entry, name) {
                let trigger =
                    find("trigger rule", rule).unwrap_or_else(|| unplaced("trigger rule", rule));
                found.push(trigger.noting(format!("calls for {entry}")));
            } else if self.is_same(rule, name) {
                found.push(match find("entry", entry) {
                    Some(entry) => entry.noting(format!("called for by {rule}")),
                    None => unplaced("entry", entry)
                        .noting(format!("called for by {rule}, but not defined")),
                });
            }
        }
        or_else_say(found, || {
            let hint = did_you_mean(name, triggers.flat_map(|(rule, entry)| [rule, entry]));
            format!("no trigger rule is named `{name}` or calls for it{hint}")
        })
    }

    /// The most general type below all of some types, if they have one. If the compiler made it
    /// up, the most general of the grammar's own types below it follow.
    pub fn glb(&self, names: &[&str]) -> Result<Vec<FoundName>, String> {
        let types = &self.unifier.types;
        let mut glb = Some(Type::TOP);
        for name in names {
            let named = self.named(name)?;
            let Held::Type(ty) = named[0] else { return Err(format!("`{name}` is no type")) };
            glb = glb.and_then(|glb| types.meet(glb, ty));
        }
        let Some(glb) = glb else { return Ok(Vec::new()) };
        if !self.is_made_up(glb) {
            return Ok(vec![self.found(Held::Type(glb))]);
        }
        let mut greatest: Vec<Type> = Vec::new();
        for &ty in types.tables.subtypes(glb) {
            if !self.is_made_up(ty) && !greatest.iter().any(|&above| types.subsumes(above, ty)) {
                greatest.push(ty);
            }
        }
        let below =
            greatest.into_iter().map(|ty| self.found(Held::Type(ty)).noting("just below it"));
        Ok([self.found(Held::Type(glb)).noting("made up by the compiler")]
            .into_iter()
            .chain(below)
            .collect())
    }
}
