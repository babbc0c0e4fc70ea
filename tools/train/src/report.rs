//! What training has to say: which trees were of no use, and how the result does.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use grammarc_jobs::format::visible;
use grammarc_jobs::terminal::{progress, share};
use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::Item;
use grammarc_treebank::gold::Cause;

use super::parsers::Parsers;

/// How many entries or rules are named for each kind of cause.
const NAMED: usize = 3;

/// For each kind of cause and each detail, how many trees had it, and the place of the first.
#[derive(Default)]
pub struct Rejects(BTreeMap<&'static str, BTreeMap<String, (usize, String)>>);

impl Rejects {
    pub fn add(&mut self, item: &Item, cause: Cause) {
        let details = self.0.entry(cause.kind).or_default();
        details.entry(cause.detail).or_insert_with(|| (0, item.place.clone())).0 += 1;
    }

    pub fn count(&self) -> usize {
        self.0.values().flat_map(BTreeMap::values).map(|pair| pair.0).sum()
    }
}

impl fmt::Display for Rejects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total =
            |details: &BTreeMap<_, (usize, _)>| details.values().map(|it| it.0).sum::<usize>();
        let mut kinds: Vec<_> = self.0.iter().collect();
        kinds.sort_by_key(|(_, details)| Reverse(total(details)));
        for (kind, details) in kinds {
            writeln!(f, "  left out {}: {kind}", total(details))?;
            let mut details: Vec<_> = details.iter().collect();
            details.sort_by_key(|(_, (count, _))| Reverse(count));
            for (detail, (count, place)) in details.into_iter().take(NAMED) {
                let line = format!("{detail} ({count}, as in {place})");
                writeln!(f, "    {}", visible(line.trim_start()).collect::<String>())?;
            }
        }
        Ok(())
    }
}

/// How a parser does on the items that were held out.
pub struct Score {
    items: usize,
    parsed: usize,
    exact: usize,
    pub edges: u64,
}

impl Score {
    pub fn new(grammar: &Grammar, options: &Options, items: &[Item]) -> Self {
        let bar = progress("parsing what was held out", items.len());
        let outcomes = Parsers::new(grammar, options).map(items, &bar, |parser, item| {
            let before = parser.stats().0.edges;
            let best = parser.parse(&item.text).next();
            let is_exact = best.map(|reading| item.is_gold(reading.derivation().root()));
            (is_exact, parser.stats().0.edges - before)
        });
        Self {
            items: items.len(),
            parsed: outcomes.iter().filter(|outcome| outcome.0.is_some()).count(),
            exact: outcomes.iter().filter(|outcome| outcome.0 == Some(true)).count(),
            edges: outcomes.iter().map(|outcome| outcome.1).sum(),
        }
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [parsed, exact] = [self.parsed, self.exact].map(|count| share(count, self.items));
        write!(f, "coverage {parsed}, exact match {exact}")
    }
}
