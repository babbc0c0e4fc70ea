//! The answer of `grammarc test`, as a value and as text.

use std::collections::BTreeSet;
use std::fmt;

use grammarc_jobs::format::visible;
use grammarc_jobs::terminal::{counted, share};
use serde::Serialize;

use super::compare::{Change, ChangeKind};
use super::meaning::EdmScore;
use super::outcome::{GoldStanding, Outcome, Run};

/// The text shows so many differences or flaws of one sentence.
const MAX_SHOWN: usize = 8;

/// How a run went, and what has changed since an earlier one.
#[derive(Clone, Debug, Serialize)]
pub struct TestReport {
    /// Every sentence did as it must, and no gold tree has been lost since the earlier run.
    pub passed: bool,
    /// The sentences that must parse, and do.
    pub coverage: Share,
    /// The sentences that must not parse, and do.
    pub overgeneration: Share,
    /// The sentences with a gold tree whose first reading is that tree.
    pub exact_match: Option<Share>,
    /// How near the first readings' meanings are to the gold ones.
    pub edm: Option<EdmScore>,
    /// Every sentence.
    pub items: Vec<Outcome>,
    /// The changes, if there is an earlier run.
    pub changes: Option<Vec<Change>>,
}

/// So many of so many sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Share {
    /// The part.
    pub count: usize,
    /// The whole.
    pub of: usize,
}

impl Share {
    fn new(verdicts: impl Iterator<Item = bool>) -> Self {
        let verdicts = Vec::from_iter(verdicts);
        Self { count: verdicts.iter().filter(|&&holds| holds).count(), of: verdicts.len() }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&share(self.count, self.of))
    }
}

impl TestReport {
    /// Sums a run up.
    pub fn new(run: &Run, changes: Option<Vec<Change>>) -> Self {
        let parsed = |starred| {
            let asked = run.outcomes().filter(|outcome| outcome.starred == starred);
            Share::new(asked.map(|outcome| outcome.readings.count > 0))
        };
        let standings = run.outcomes().filter_map(|outcome| outcome.gold.as_ref());
        let exact = Share::new(standings.map(|it| *it == GoldStanding::Found { rank: Some(1) }));
        let edm: EdmScore = run.outcomes().filter_map(|outcome| outcome.triples).sum();
        let has_lost_gold = changes.iter().flatten().any(|it| it.kind == ChangeKind::GoldLost);
        Self {
            passed: run.outcomes().all(Outcome::is_right) && !has_lost_gold,
            coverage: parsed(false),
            overgeneration: parsed(true),
            exact_match: (exact.of > 0).then_some(exact),
            edm: (edm.items > 0).then_some(edm),
            items: run.outcomes().cloned().collect(),
            changes,
        }
    }

    /// The sentences that went wrong, and the totals.
    pub fn summary(&self) -> String {
        let mut lines = Vec::from_iter(self.items.iter().filter_map(verdict_line));
        for outcome in &self.items {
            if let Some(GoldStanding::Lost { cause }) = &outcome.gold {
                lines.push(format!("no gold tree: {}", outcome_text(outcome, Some(cause))));
            }
        }
        for outcome in &self.items {
            let Some(ill_formed) = &outcome.ill_formed else { continue };
            let reading = format!("reading {}", ill_formed.reading);
            lines.push(format!("ill-formed MRS: {}", outcome_text(outcome, Some(&reading))));
            add_details(&mut lines, "  ", ill_formed.flaws.iter().map(|flaw| &flaw.message));
        }
        lines.push(format!("coverage: {}", self.coverage));
        lines.push(format!("overgeneration: {}", self.overgeneration));
        if let Some(exact) = self.exact_match {
            lines.push(format!("exact match: {exact}"));
        }
        if let Some(EdmScore { items, precision, recall, f_score, has_spans }) = self.edm {
            let [precision, recall, f_score] = [precision, recall, f_score].map(|it| 100.0 * it);
            lines.push(format!(
                "EDM: precision {precision:.2}%, recall {recall:.2}%, F-score {f_score:.2}%, on {}",
                counted(items, "sentence")
            ));
            if !has_spans {
                lines.push(
                    "  the MRSs have no spans, so EDM cannot tell where an argument leads".into(),
                );
            }
        }
        text_of(&lines)
    }

    /// The changes, group by group. It is empty if nothing was compared.
    pub fn comparison(&self) -> String {
        let Some(changes) = &self.changes else { return String::new() };
        let changed: BTreeSet<_> = changes.iter().filter_map(|change| change.position).collect();
        let gone = changes.iter().filter(|change| change.position.is_none()).count();
        let mut lines =
            vec![format!("{} since the saved run", counted(changed.len() + gone, "change"))];
        let mut tally = Vec::new();
        for group in changes.chunk_by(|one, other| one.kind == other.kind) {
            tally.push(format!("{} {}", group.len(), group[0].kind.name()));
            for change in group {
                lines.push(change_line(change));
                add_details(&mut lines, "    ", change.note.iter());
                add_details(&mut lines, "    ", change.differences.iter());
            }
        }
        if tally.len() > 1 {
            lines.push(format!("in all: {}", tally.join(", ")));
        }
        text_of(&lines)
    }
}

fn verdict_line(outcome: &Outcome) -> Option<String> {
    let (verdict, detail) = match (&outcome.fault, outcome.starred) {
        _ if outcome.is_right() => return None,
        (Some(fault), _) => ("undecided", Some(fault.clone())),
        (None, true) => {
            let plural = if outcome.readings.count == 1 { "" } else { "s" };
            ("parses", Some(format!("{} reading{plural}", outcome.readings)))
        }
        (None, false) => ("no parse", outcome.reason.clone()),
    };
    Some(format!("{verdict}: {}", outcome_text(outcome, detail.as_ref())))
}

fn outcome_text(outcome: &Outcome, detail: Option<&String>) -> String {
    let detail = detail.map(|detail| format!("  ({detail})")).unwrap_or_default();
    let star = if outcome.starred { "*" } else { "" };
    format!("{star}{}{detail}{}", outcome.input, id_text(outcome.id))
}

fn id_text(id: Option<i64>) -> String {
    id.map(|id| format!("  [item {id}]")).unwrap_or_default()
}

fn change_line(change: &Change) -> String {
    use ChangeKind::{Gained, LessAmbiguous, Lost, MoreAmbiguous, Undecided};
    let counts = match (change.kind, change.before.zip(change.after)) {
        (Gained | Lost | MoreAmbiguous | LessAmbiguous | Undecided, Some((before, after))) => {
            format!(", {before} -> {after} readings")
        }
        _ => String::new(),
    };
    let star = if change.starred { "  (starred)" } else { "" };
    format!("  {}{counts}: {}{star}{}", change.kind.name(), change.input, id_text(change.id))
}

fn add_details(
    lines: &mut Vec<String>,
    indent: &str,
    details: impl ExactSizeIterator<Item = impl fmt::Display>,
) {
    let more = details.len().saturating_sub(MAX_SHOWN);
    lines.extend(details.take(MAX_SHOWN).map(|detail| format!("{indent}{detail}")));
    if more > 0 {
        lines.push(format!("{indent}and {more} more"));
    }
}

fn text_of(lines: &[String]) -> String {
    lines.iter().flat_map(|line| visible(line).chain(['\n'])).collect()
}
