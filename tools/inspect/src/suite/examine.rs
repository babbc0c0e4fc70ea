//! Parsing a suite, and looking at each sentence's readings.

use std::collections::BTreeSet;

use grammarc_jobs::{Answer, Batch, Failure, Job, Verb, Wanted, Worker};
use grammarc_runtime::{Grammar, Options, OwnedMrs, ParseError, Reading};
use grammarc_treebank::Item;
use grammarc_treebank::gold::Inventory;

use super::bracketing::{Bracket, Bracketing, NameCases};
use super::meaning::{MrsOutline, TripleCounts, flaws};
use super::outcome::{Digests, GoldStanding, IllFormed, KeptReading, Run, TestedItem};
use super::sentences::{Suite, SuiteItem};

/// Unless a number is named, so many of a sentence's readings are kept, and checked for flaws.
pub const MAX_KEPT: usize = 500;
/// A treebank's sentences have millions of readings. If nothing is compared, these are enough.
const GLANCE: usize = 20;

/// How a suite is tested.
#[derive(Clone, Debug)]
pub struct TestSettings {
    /// How each sentence is parsed. With `structures`, those stand for the meanings that have no MRS.
    pub options: Options,
    /// How many sentences are parsed at a time.
    pub threads: usize,
    /// Only so many of a sentence's readings are looked at.
    pub most: Option<usize>,
    /// What the run holds besides its outcomes.
    pub retention: Retention,
}

/// What is kept of the readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retention {
    /// Nothing.
    Nothing,
    /// Enough to save the run, or to compare it.
    Comparable,
    /// That, and the whole derivations that a profile needs.
    Derivations,
}

impl Suite {
    /// Parses every sentence, and calls `tick` after each.
    pub fn run(
        &self,
        grammar: &Grammar,
        settings: &TestSettings,
        tick: impl Fn() + Sync,
    ) -> Result<Run, Failure> {
        let job = Job::new(Verb::Parse, settings.options.clone());
        let examiner = Examiner {
            cases: NameCases::new(grammar),
            inventory: Inventory::new(grammar),
            settings,
        };
        let batch = Batch::new(grammar, &job, settings.threads.min(self.items.len()))?;
        Ok(Run(batch.map(&self.items, |worker, sentence| {
            let tested = examiner.test(worker, sentence);
            tick();
            tested
        })))
    }
}

struct Examiner<'a> {
    cases: NameCases<'a>,
    inventory: Inventory<'a>,
    settings: &'a TestSettings,
}

/// What is known of a sentence, as its readings go by.
#[derive(Default)]
struct Findings {
    tested: TestedItem,
    digests: Digests,
    brackets: BTreeSet<Bracket>,
    first_mrs: Option<OwnedMrs>,
    gold_mrs: Option<OwnedMrs>,
}

impl Examiner<'_> {
    fn test(&self, worker: &mut Worker<'_>, sentence: &SuiteItem) -> TestedItem {
        let item = &sentence.item;
        let mut findings = Findings::default();
        worker
            .answer(&sentence.input, Wanted::All, |answer| self.read(answer, item, &mut findings));
        if item.is_treebanked() && findings.tested.outcome.gold.is_none() {
            findings.tested.outcome.gold = Some(self.seek_gold(worker, item, &mut findings));
        }
        let Findings { mut tested, digests, brackets, first_mrs, gold_mrs } = findings;
        // The treebank's own MRS is the gold one, whatever today's grammar makes of its tree.
        let stored = item.gold_mrs.as_deref().and_then(|text| text.parse().ok());
        let outcome = &mut tested.outcome;
        outcome.triples = stored.or(gold_mrs).map(|it| TripleCounts::new(&it, first_mrs.as_ref()));
        outcome.id = item.id;
        outcome.input.clone_from(&item.text);
        outcome.starred = item.is_starred;
        if self.settings.retention != Retention::Nothing {
            let is_summed_up = !tested.outcome.readings.at_least && !tested.is_whole();
            let evidence = &mut tested.evidence;
            evidence.digests = Some(digests);
            evidence.brackets = is_summed_up.then_some(brackets);
            evidence
                .gold_trees
                .extend(item.gold.iter().map(|it| Bracketing::of_tree(it, &self.cases)));
        }
        tested
    }

    fn read(&self, answer: &mut Answer<'_, '_>, item: &Item, findings: &mut Findings) {
        let TestSettings { most, retention, .. } = *self.settings;
        let is_glance = retention == Retention::Nothing && item.id.is_some() && !item.is_starred;
        let most = most.or(is_glance.then_some(GLANCE)).unwrap_or(usize::MAX);
        let mut first_failure = None;
        let mut count = 0;
        // One more than is looked at is taken, to know whether there are more.
        while count <= most
            && let Some(product) = answer.next()
        {
            count += 1;
            if count == 1 {
                first_failure = answer.error();
            }
            if let Some(reading) = product.reading().filter(|_| count <= most) {
                self.note(reading, count, item, findings);
            }
        }
        let outcome = &mut findings.tested.outcome;
        outcome.readings.count = count as u64;
        outcome.readings.at_least = count > most;
        let mut failure = answer.error();
        // A limit that is reached on the way to readings that nobody has asked for is no fault.
        if is_glance && count > 0 && failure.is_some() {
            outcome.readings.at_least = true;
            failure = first_failure;
        }
        match failure {
            Some(Failure::Parse(error @ ParseError::UnknownWords(_))) => {
                outcome.reason = Some(error.to_string());
            }
            failure => outcome.fault = failure.map(|failure| failure.to_string()),
        }
    }

    fn note(&self, reading: &Reading<'_>, rank: usize, item: &Item, findings: &mut Findings) {
        let is_kept = rank <= self.settings.most.unwrap_or(MAX_KEPT);
        let rank = rank as u64;
        if findings.tested.outcome.gold.is_none() && item.is_gold(reading.derivation().root()) {
            findings.tested.outcome.gold = Some(self.note_gold(reading, Some(rank), findings));
        }
        if !is_kept && self.settings.retention == Retention::Nothing {
            return;
        }
        let mrs = reading.mrs().map(OwnedMrs::from);
        if is_kept && findings.tested.outcome.ill_formed.is_none() {
            let found = mrs.as_ref().map(flaws).filter(|flaws| !flaws.is_empty());
            findings.tested.outcome.ill_formed =
                found.map(|flaws| IllFormed { reading: rank, flaws });
        }
        if self.settings.retention != Retention::Nothing {
            let kept = self.keep(reading, Some(rank), is_kept);
            add_to_digests(&mut findings.digests, reading, &kept, mrs.as_ref());
            findings.brackets.extend(kept.tree.brackets());
            findings.tested.evidence.kept.extend(is_kept.then_some(kept));
        }
        if rank == 1 {
            findings.first_mrs = mrs;
        }
    }

    fn keep(&self, reading: &Reading<'_>, rank: Option<u64>, is_written: bool) -> KeptReading {
        let mrs = reading.mrs().map(ToString::to_string);
        let features = reading.structure().filter(|_| mrs.is_none()).map(|root| root.to_string());
        let mut derivation = String::new();
        if is_written && self.settings.retention == Retention::Derivations {
            derivation = format!("({} {})", reading.root(), reading.derivation());
        }
        let tree = Bracketing::of_reading(reading.derivation().root());
        KeptReading { rank, tree, mrs, features, derivation }
    }

    fn note_gold(
        &self,
        reading: &Reading<'_>,
        rank: Option<u64>,
        findings: &mut Findings,
    ) -> GoldStanding {
        findings.gold_mrs = reading.mrs().map(OwnedMrs::from);
        if self.settings.retention == Retention::Derivations {
            findings.tested.evidence.gold_reading = Some(self.keep(reading, rank, true));
        }
        GoldStanding::Found { rank }
    }

    /// Builds the gold tree alone, so that neither a pruner nor the number of its rivals hides it.
    fn seek_gold(
        &self,
        worker: &mut Worker<'_>,
        item: &Item,
        findings: &mut Findings,
    ) -> GoldStanding {
        let parser = worker.parser().expect("its job is to parse");
        let mut causes = Vec::new();
        for tree in &item.gold {
            match self.inventory.rebuild(parser, &item.text, tree) {
                Ok(reading) => return self.note_gold(&reading, None, findings),
                Err(cause) => causes.push(cause),
            }
        }
        let doubt = causes.iter().find(|cause| cause.is_undecided()).map(ToString::to_string);
        match (item.fault.clone().or(doubt), causes.first()) {
            (None, Some(cause)) => GoldStanding::Lost { cause: cause.to_string() },
            (doubt, _) => GoldStanding::Undecided { cause: doubt.unwrap_or_default() },
        }
    }
}

/// Saved runs hold these sums, so what goes into them must never change.
fn add_to_digests(
    digests: &mut Digests,
    reading: &Reading<'_>,
    kept: &KeptReading,
    mrs: Option<&OwnedMrs>,
) {
    let mut tree = String::new();
    for (node, opens) in reading.derivation().root().walk() {
        tree.extend(if opens { ["(", node.name()] } else { [")", ""] });
    }
    let text = kept.mrs.as_deref().or(kept.features.as_deref()).unwrap_or_default();
    let text = crc32fast::hash(text.as_bytes());
    let meaning = mrs.map_or(text, |mrs| MrsOutline::new(mrs).fingerprint() as u32);
    digests.trees = digests.trees.wrapping_add(crc32fast::hash(tree.as_bytes()));
    digests.texts = digests.texts.wrapping_add(text);
    digests.meanings = Some(digests.meanings.unwrap_or(0).wrapping_add(meaning));
}
