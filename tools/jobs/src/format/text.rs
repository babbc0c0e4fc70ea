//! For people: drawn trees, and indented MRSs.

use std::io;

use grammarc_runtime::{Constituent, Grammar, Options, Parser, Reading};

use super::{Format, Readings, Wanted, shows_features, starts_with_name, visible};
use crate::{Input, Output};

/// The margin starts afresh after so many bytes, or the text would grow with the square of the depth.
const MAX_MARGIN: usize = 2000;

pub(super) struct Text {
    pub wanted: Wanted,
}

impl Format for Text {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        options.structures = shows_features(grammar);
        options.labels = true;
    }

    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let mut readings = Readings::new(parser, input, self.wanted);
        if out.number > 0 {
            out.push("\n");
        }
        line(&input.text, out);
        for (number, reading) in (1..).zip(readings.by_ref()) {
            write_reading(&format!("reading {number}"), &reading, out);
            out.spill()?;
        }
        if readings.total > 0 && self.wanted != Wanted::Count {
            out.push("\n");
        }
        line(&format!("  {}", summary(&readings)), out);
        for (number, piece) in (1..).zip(readings.fragments()) {
            write_reading(&format!("fragment {number}"), piece, out);
        }
        Ok(readings.total)
    }
}

fn write_reading(heading: &str, reading: &Reading<'_>, out: &mut Output<'_, '_>) {
    write!(out, "\n  {heading}");
    if let Some(score) = reading.score() {
        write!(out, ", score {score:.3}");
    }
    out.push("\n");
    tree(reading.derivation().root(), out);
    let mrs = reading.mrs().map(|mrs| format!("{mrs:#}"));
    if let Some(result) = mrs.or_else(|| reading.structure().map(|root| root.to_string())) {
        out.push("\n");
        result.lines().for_each(|text| line(&format!("  {text}"), out));
    }
}

/// How many readings there were, and why no more.
pub(super) fn summary(readings: &Readings<'_, '_>) -> String {
    let mut summary = counted(readings.total, "reading");
    if let Some(trees) = readings.packed_trees().filter(|&trees| trees > 0) {
        summary += &format!(" (the forest packs {})", counted(trees, "tree"));
    }
    if let Some(error) = readings.error() {
        summary += &format!(": {error}");
    }
    summary
}

pub(super) fn counted(number: u128, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        u128::MAX => format!("at least {number} {noun}s"),
        _ => format!("{number} {noun}s"),
    }
}

/// Writes a line that cannot steer the terminal.
pub(super) fn line(text: &str, out: &mut Output<'_, '_>) {
    out.text.extend(visible(text).chain(['\n']));
}

/// Draws a node to a line, with its daughters below it.
pub(super) fn tree(root: Constituent<'_>, out: &mut Output<'_, '_>) {
    // Each node waits with the margin of its own line, and that of its daughters' lines.
    let mut waiting = vec![(root, "  ".to_owned(), "  ".to_owned())];
    while let Some((node, mut text, mut margin)) = waiting.pop() {
        if margin.len() > MAX_MARGIN {
            "  … ".clone_into(&mut margin);
        }
        match node.label() {
            Some(label) if starts_with_name(label, node) => text += label.trim_end_matches("[]"),
            Some(label) => text.extend([label, "  ", node.name()]),
            None => text += node.name(),
        }
        if let Some(words) = node.words() {
            text.extend(["  \"", words, "\""]);
        }
        line(&text, out);
        let daughters: Vec<_> = node.children().collect();
        for (index, daughter) in daughters.into_iter().rev().enumerate() {
            let (branch, below) =
                if index == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            waiting.push((daughter, margin.clone() + branch, margin.clone() + below));
        }
    }
}
