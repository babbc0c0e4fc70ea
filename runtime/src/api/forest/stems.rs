//! Between stems and words: the steps of look-up, one at a time and for any word.

use grammarc_core::filter::Side;
use grammarc_core::id::{self, FillsId};

use super::counterpart::{Counterpart, feature_names};
use super::trial::spelled;
use super::{Forest, MadeSign, Mismatch, Part, Trial};
use crate::base::error::ParseError;
use crate::base::names::RuleId;
use crate::input::lexical::{Morphology, fold_case};

/// The most strippings that are given for one stem.
const MAX_STRIPPINGS: usize = 8;
/// How many more affixes than the grammar allows are stripped, leniently.
const EXTRA_AFFIXES: u32 = 2;

/// One way to take affixes off a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stripping {
    /// What is left, which need not be in the lexicon.
    pub stem: String,
    /// Each spelling rule with the form that it gives, the innermost first.
    pub affixes: Vec<(RuleId, String)>,
}

impl<'g> Forest<'_, 'g> {
    /// The ways to take affixes off a word, starting with none. `leniently` adds those that the
    /// parser rules out unseen: in an order that cannot be, too many, or where a stem is irregular.
    pub fn strippings(&self, word: &str, leniently: bool) -> Result<Vec<Stripping>, ParseError> {
        let grammar = self.pipeline.grammar;
        let morphology = grammar.morphology();
        let folds = grammar.sections.lexicon_settings.fold_case;
        let word = if folds { fold_case(word) } else { word.to_owned() };
        let all = leniently.then(|| lenient(morphology).analyse(&word).ok()).flatten();
        let forms = all.map_or_else(|| morphology.analyse(&word), Ok)?;
        let mut found = Vec::new();
        for (start, stem) in (0..).zip(&forms) {
            // Chains that part and meet again can be exponentially many.
            let mut chains = vec![(start, Vec::new())];
            let most = found.len() + MAX_STRIPPINGS;
            for _ in 0..MAX_STRIPPINGS * (1 + stem.distance as usize) * 4 {
                let Some((at, affixes)) = chains.pop() else { break };
                let form = &forms[at as usize];
                // The last is taken up first, and it should be the one that is nearest to the word.
                for &(rule, next) in form.steps.iter().rev() {
                    let above = &forms[next as usize];
                    let step = [(RuleId(rule.0), above.text.clone())];
                    if above.distance <= form.distance && !affixes.contains(&step[0]) {
                        chains.push((next, [&affixes[..], &step].concat()));
                    }
                }
                if at == 0 && found.len() < most {
                    found.push(Stripping { stem: stem.text.clone(), affixes });
                }
            }
        }
        Ok(found)
    }

    /// The most affixes that the grammar allows a word.
    pub fn most_affixes(&self) -> usize {
        self.pipeline.grammar.morphology().max_rules as usize
    }

    /// All the words that occur in entries.
    pub fn stems(&self) -> Vec<String> {
        let stems = self.pipeline.grammar.lexicon().stems;
        (0..stems.count()).map(|stem| stems.get(stem).to_owned()).collect()
    }

    /// The entries that are just this word, each with its name. No token is unified into them.
    pub fn entries(&mut self, stem: &str) -> Vec<(&'g str, Part)> {
        let grammar = self.pipeline.grammar;
        let lexicon = grammar.lexicon();
        let expand = |&id| {
            let entry = Some(lexicon.entry(id)).filter(|entry| entry.words.len() == 1)?;
            let built = self.pipeline.engine.build(|engine| {
                let sign = engine.unifier.fresh(entry.ty)?;
                engine.unifier.describe(sign, entry.description).ok().map(|()| sign)
            });
            let graph = built?.finish()?.save_whole()?;
            Some((grammar.entry_name(id), Part::Made(MadeSign { graph, fills: entry.fills })))
        };
        lexicon.ending_in(stem).iter().filter_map(expand).collect()
    }

    /// The rules that the filters do not keep from taking a part as a daughter.
    pub fn takers(&mut self, part: Part) -> Result<Vec<RuleId>, ParseError> {
        let fills = self.fills(part);
        let Some(graph) = self.whole_graph(part)? else { return Ok(Vec::new()) };
        let engine = &mut self.pipeline.engine;
        engine.unifier.clear();
        let Some(sign) = engine.load(graph) else { return Ok(Vec::new()) };
        let vector = engine.vector(Side::Edge, sign);
        let mut classes = Vec::new();
        engine.admit(fills, false, &vector, &mut classes);
        let rules = engine.plan.rules.iter_enumerated();
        let takers = rules.filter(|(_, rule)| rule.daughters.iter().any(|it| classes.contains(it)));
        Ok(takers.map(|(id, _)| RuleId(id.0)).collect())
    }

    /// What a spelling rule makes of a stem: its irregular form, or else that of its last pattern
    /// that matches.
    pub fn spelling(&self, rule: RuleId, stem: &str) -> Option<String> {
        self.pipeline.grammar.morphology().inflect(id::RuleId(rule.0), stem)
    }

    /// Whether the table of irregular forms lists a stem for a rule, but not with this form.
    pub fn is_blocked(&self, rule: RuleId, stem: &str, form: &str) -> bool {
        let lines = self.pipeline.grammar.morphology().irregulars.iter();
        let mut own = lines.filter(|line| line.rule.0 == rule.0 && line.stem == stem).peekable();
        own.peek().is_some() && own.all(|line| line.form != form)
    }

    /// Gives the mother of a spelling rule her form. That clashes if the rule has given her another.
    pub fn try_spelling(&mut self, mother: Part, form: &str) -> Result<Trial, ParseError> {
        let fills = self.fills(mother);
        let Some(graph) = self.whole_graph(mother)? else { return Ok(Trial::NoStructure(0)) };
        let settings = &self.pipeline.grammar.sections.lexicon_settings;
        let path = [&settings.orth_path[..], &[settings.first]].concat();
        let engine = &mut self.pipeline.engine;
        let Some(own) = engine.unifier.type_in(engine.store.get(graph), &path) else {
            return Ok(Trial::Mother(mother));
        };
        let form = engine.unifier.types.intern(form);
        let built = engine.build(|engine| {
            let sign = engine.load(graph)?;
            let word = engine.unifier.path(sign, &path)?;
            engine.unifier.constrain(word, form).then_some(sign)
        });
        if let Some(graph) = built.and_then(|it| it.finish()?.save_whole()) {
            return Ok(Trial::Mother(Part::Made(MadeSign { graph, fills })));
        }
        let mismatch = Mismatch {
            daughter: 0,
            path: feature_names(&engine.unifier, &path),
            found: spelled(engine, own),
            wanted: spelled(engine, form),
            counterpart: Counterpart::Rule,
            is_atomic: true,
        };
        Ok(Trial::Mismatches { found: vec![mismatch], forgiven: None })
    }

    /// The daughters that the rule filter lets a part fill.
    pub(super) fn fills(&self, part: Part) -> FillsId {
        match part {
            Part::Edge(_) => FillsId::ALL,
            Part::Lexeme(lexeme) => self.pipeline.lexical.lexemes[lexeme].fills,
            Part::Made(sign) => sign.fills,
        }
    }
}

/// The same spelling rules in any order, with more to a word, and blocked by no irregular form.
fn lenient(strict: &Morphology) -> Morphology {
    let rules = strict.spells.iter_enumerated().filter(|(_, spells)| **spells).map(|(id, _)| id);
    let rules: Vec<_> = rules.collect();
    let pairs = rules.iter().flat_map(|&inner| rules.iter().map(move |&outer| (inner, outer)));
    Morphology {
        sequences: pairs.collect(),
        irregulars_by_stem: Vec::new(),
        max_rules: strict.max_rules.saturating_add(EXTRA_AFFIXES),
        ..strict.clone()
    }
}
