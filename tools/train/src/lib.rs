//! `grammarc train`: from a treebank to a ranking model, a pruner, or an image with both.
//!
//! `study` parses each sentence once. It finds the `gold` tree, and has the `online` models learn
//! from it; two of those go into a pruner, with the `chooser` and the `network`. For ranking, they
//! guide a `sample` of the tree's rivals. The local trees of the samples give the `features`, whose
//! weights `fit` finds.

mod chooser;
mod features;
mod fit;
mod forest;
mod local;
mod network;
mod online;
mod parsers;
mod report;
mod sample;
mod study;
#[cfg(test)]
mod tests;

use std::fmt::Write;
use std::path::Path;

use fit::Objective;
use grammarc_back::emit::files::replace;
use grammarc_back::emit::tables::with_pruner;
use grammarc_back::with_model_text;
use grammarc_front::syntax::udf::UdfTree;
use grammarc_jobs::Error;
use grammarc_jobs::terminal::{counted, progress, share};
use grammarc_runtime::parse::pruning::rules::views;
use grammarc_runtime::parse::pruning::{assemble, fingerprint, hash};
use grammarc_runtime::{Constituent, Grammar, Options, Pruner};
use grammarc_treebank::Item;
use parsers::Parsers;
use report::Score;
use study::{Student, revise};

/// Unless told otherwise, one tree in so many is held out, and at most so many.
const HELD_OUT: (usize, usize) = (10, 300);
/// Trees are walked by recursion.
const STACK_BYTES: usize = 64 << 20;
/// How many steps L-BFGS may take. Accuracy stops rising long before the weights settle.
const ITERATIONS: usize = 40;

/// What to train with.
pub struct Training<'a> {
    /// The grammar.
    pub grammar: &'a Grammar,
    /// How it parses.
    pub options: Options,
    /// How many trees to keep for a test, if not the usual share.
    pub held_out: Option<usize>,
    /// How many threads to use; 0 for one to a core.
    pub threads: usize,
    /// The file to write.
    pub output: &'a Path,
}

/// What kind of ranking model to fit.
#[derive(Clone, Copy)]
pub struct ModelShape {
    /// How many rules above a local tree it sees.
    pub ancestors: usize,
    /// The variance of its weights' prior.
    pub variance: f64,
}

impl Training<'_> {
    /// Writes a ranking model, and returns a report.
    pub fn model(&self, items: Vec<Item>, shape: ModelShape) -> Result<String, Error> {
        self.in_threads(|| {
            let (held, items) = self.split(shuffled(items))?;
            let mut report = String::new();
            let (text, count) = self.fit_model(&items, shape, &mut report)?;
            self.write(text.as_bytes())?;
            let _ = writeln!(report, "wrote {}", counted(count, "feature"));
            if !held.is_empty() {
                let ranked = self.ranked(text)?;
                for (when, grammar) in [("before", self.grammar), ("after", &ranked)] {
                    let score = Score::new(grammar, &self.options, &held);
                    let _ = writeln!(report, "held out, {when}: {score}");
                }
            }
            Ok(report)
        })
    }

    /// Writes a pruner, fitted to gold trees and to the best readings of some plain sentences.
    /// Returns a report.
    pub fn pruner(&self, items: Vec<Item>, plain: Vec<Item>) -> Result<String, Error> {
        self.in_threads(|| {
            let (plain, mut report) = self.read_best(self.grammar, plain);
            // Trees that a person chose make the better test, so they are held out first.
            let (held, items) = self.split([shuffled(items), shuffled(plain)].concat())?;
            let (pruner, summary) = self.fit_pruner(items)?;
            self.write(pruner.as_bytes())?;
            let _ = writeln!(report, "{summary}wrote {}", counted(pruner.as_bytes().len(), "byte"));
            let pruned = self.options_with(pruner);
            let trials = [("unpruned", &self.options), ("pruned", &pruned)];
            for (how, options) in trials.into_iter().filter(|_| !held.is_empty()) {
                let score = Score::new(self.grammar, options, &held);
                let _ = writeln!(report, "held out, {how}: {score}, {} edges", score.edges);
            }
            Ok(report)
        })
    }

    /// Writes the grammar's image with a ranking model and a pruner in it. Returns a report.
    pub fn image(
        &self,
        items: Vec<Item>,
        plain: Vec<Item>,
        shape: ModelShape,
    ) -> Result<String, Error> {
        self.in_threads(|| {
            let (held, mut items) = self.split(shuffled(items))?;
            let mut report = String::new();
            let (text, count) = self.fit_model(&items, shape, &mut report)?;
            let ranked = self.ranked(text)?;
            let (plain, summary) = self.read_best(&ranked, plain);
            items.extend(shuffled(plain));
            let (pruner, _) = self.fit_pruner(items)?;
            let trained = with_pruner(&ranked, &pruner).map_err(|why| why.to_string())?;
            self.write(trained.image().bytes())?;
            let features = counted(count, "feature");
            let _ = writeln!(
                report,
                "{summary}wrote an image with a pruner, and a ranking model of {features}"
            );
            if !held.is_empty() {
                let score = Score::new(&trained, &self.options_with(pruner), &held);
                let _ = writeln!(report, "held out: {score}");
            }
            Ok(report)
        })
    }

    /// The text of a ranking model, and the number of its features.
    fn fit_model(
        &self,
        items: &[Item],
        shape: ModelShape,
        report: &mut String,
    ) -> Result<(String, usize), String> {
        let ModelShape { ancestors, variance } = shape;
        let (student, summary) = self.study(items, Some(ancestors))?;
        report.push_str(&summary);
        let Student { mut features, vocabulary, .. } = student;
        features.select();
        let bar = progress("fitting the weights", ITERATIONS);
        let objective = Objective { features: &features, variance };
        let weights = objective.minimise(ITERATIONS as u64, &|| bar.inc(1));
        drop(bar);

        let weights = weights.map_err(|why| why.to_string())?;
        let (text, count) = features.write(&weights, &vocabulary);
        if count == 0 && weights.iter().all(|&weight| weight == 0.0) {
            return Err("no gold tree has a rival, so there is nothing to learn".to_owned());
        } else if count == 0 {
            let cause = "every weight is too near 0 to be written";
            return Err(format!("with `--variance {variance}`, {cause}; try a larger one"));
        }
        Ok((text, count))
    }

    /// A pruner, and what was learnt from.
    fn fit_pruner(&self, items: Vec<Item>) -> Result<(Pruner, String), String> {
        let (student, summary) = self.study(&shuffled(items), None)?;
        let Student { mut tagger, mut bracketer, lessons, choices, .. } = student;
        let bar = progress("revising", lessons.len());
        for lessons in lessons.chunks(256) {
            revise(&mut tagger, &mut bracketer, lessons);
            bar.inc(lessons.len() as u64);
        }
        drop(bar);
        let chooser = choices.train();
        let rules = views(self.grammar.plan()).iter().filter_map(|rule| rule.column).count();
        let network = network::train(&lessons, rules);
        let fingerprint = fingerprint(self.grammar.plan(), &self.grammar.types());
        let weights = [&tagger.weights()[..], &bracketer.weights(), &chooser];
        Ok((assemble(fingerprint, weights, &network), summary))
    }

    fn ranked(&self, model: String) -> Result<Grammar, String> {
        let ranked = with_model_text(self.grammar, &self.output.to_string_lossy(), model);
        ranked.map(|(grammar, _)| grammar).map_err(|why| why.to_string())
    }

    fn options_with(&self, pruner: Pruner) -> Options {
        let mut options = self.options.clone();
        options.pruner = Some(pruner);
        options
    }

    fn write(&self, bytes: &[u8]) -> Result<(), String> {
        replace(self.output, bytes, None).map_err(|why| why.to_string())
    }

    fn in_threads(
        &self,
        work: impl FnOnce() -> Result<String, String> + Send,
    ) -> Result<String, Error> {
        if let Some(name) = self.grammar.missing_procedures().next() {
            return Err(grammarc_runtime::ParseError::MissingProcedure(name.to_owned()).into());
        }
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        Ok(pool.build()?.install(work)?)
    }

    /// The items to test on, and those to learn from.
    fn split(&self, mut items: Vec<Item>) -> Result<(Vec<Item>, Vec<Item>), String> {
        let all = items.len();
        let usual = (items.len() / HELD_OUT.0).min(HELD_OUT.1);
        match self.held_out.unwrap_or(usual) {
            _ if all == 0 => Err("there are no trees to learn from".to_owned()),
            count if count >= all => Err(format!("holding out {count} of {all} trees leaves none")),
            count => Ok((items.drain(..count).collect(), items)),
        }
    }

    /// Parses the items, and says how many were of use.
    fn study(&self, items: &[Item], depth: Option<usize>) -> Result<(Student<'_>, String), String> {
        let student = Student::new(self.grammar, &self.options, items, depth);
        let used = items.len() - student.rejects.count();
        let rejects = &student.rejects;
        if used == 0 {
            let causes = rejects.to_string();
            return Err(format!("the grammar licenses none of the trees\n{}", causes.trim_end()));
        }
        let summary = format!("trees learnt from: {}\n{rejects}", share(used, items.len()));
        Ok((student, summary))
    }

    /// The sentences that parse, each with its best reading as its tree, and a line about that.
    fn read_best(&self, grammar: &Grammar, items: Vec<Item>) -> (Vec<Item>, String) {
        if items.is_empty() {
            return Default::default();
        }
        let bar = progress("parsing the plain text", items.len());
        let parsed = Parsers::new(grammar, &self.options).map(&items, &bar, |parser, item| {
            let best = parser.parse(&item.text).next()?;
            Some(Item { gold: vec![tree_of(best.derivation().root())], ..item.clone() })
        });
        let parsed: Vec<_> = parsed.into_iter().flatten().collect();
        let summary = format!("plain sentences parsed: {}\n", share(parsed.len(), items.len()));
        (parsed, summary)
    }
}

fn tree_of(node: Constituent<'_>) -> UdfTree {
    let name = node.name().to_owned();
    let words = node.words().map(str::to_owned);
    UdfTree { name, words, daughters: node.children().map(tree_of).collect() }
}

/// An order that looks random, and depends only on the items' own.
fn shuffled(items: Vec<Item>) -> Vec<Item> {
    let mut keyed: Vec<_> = (0..).map(|index| hash::pair(1, index)).zip(items).collect();
    keyed.sort_by_key(|pair| pair.0);
    keyed.into_iter().map(|pair| pair.1).collect()
}
