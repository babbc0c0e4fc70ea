//! ACE's plain output.

use std::io;

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Grammar, Mrs, Options, Parser, Reading};

use super::{Format, Readings, Wanted};
use crate::{Input, Output, note};

/// `SENT:` and a line for each reading, or `SKIP:`; then two empty lines.
#[derive(Default)]
pub struct Ace {
    /// Which readings to write.
    pub wanted: Wanted,
    /// No `SENT:` line.
    pub quiet: bool,
    /// Only MRSs.
    pub no_trees: bool,
    /// A line for each predication.
    pub indented: bool,
    /// The start symbol stands above each derivation.
    pub rooted: bool,
    /// Which nodes show their types.
    pub typed: Typed,
    /// Trees of labels stand in for derivations.
    pub labels: bool,
    /// A line with its probability comes before each reading.
    pub probabilities: bool,
}

impl Ace {
    /// Writes all of an answer but its two empty lines.
    pub fn write_readings(
        &self,
        input: &Input,
        readings: &mut Readings<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        let mut next = readings.next();
        if readings.total == 0 || !self.quiet {
            out.push(if readings.total > 0 { "SENT: " } else { "SKIP: " });
            writeln!(out, "{}", input.text.replace(['\n', '\r'], " "));
        }
        while let Some(reading) = next {
            if self.probabilities {
                writeln!(out, "probability = {:.6}", readings.probability(&reading));
            }
            self.write_line(&reading, &mut out.text);
            out.spill()?;
            next = readings.next();
        }
        for piece in readings.fragments() {
            out.push("FRAGMENT: ");
            self.write_line(piece, &mut out.text);
        }
        Ok(())
    }

    fn write_line(&self, reading: &Reading<'_>, out: &mut String) {
        self.write_mrs(reading, out);
        if !self.no_trees {
            out.push_str(" ;  ");
            if self.labels {
                self.write_labels(reading, out);
            } else {
                self.write_derivation(reading, out);
            }
        }
        out.push('\n');
    }

    /// Appends the MRS; an empty one if the grammar has none.
    pub fn write_mrs(&self, reading: &Reading<'_>, out: &mut String) {
        let spacing = if self.indented { ["\n", "\n "] } else { Mrs::ONE_LINE };
        reading.mrs().unwrap_or(&Mrs::default()).write_to(out, spacing);
    }

    /// Appends the derivation.
    pub fn write_derivation(&self, reading: &Reading<'_>, out: &mut String) {
        self.below_root(reading, out, |out| reading.derivation().write_to(out, self.typed));
    }

    /// Appends the tree of labels.
    pub fn write_labels(&self, reading: &Reading<'_>, out: &mut String) {
        self.below_root(reading, out, |out| reading.derivation().write_labels(out));
    }

    fn below_root(&self, reading: &Reading<'_>, out: &mut String, tree: impl Fn(&mut String)) {
        if self.rooted {
            out.extend(["(", reading.root(), " "]);
        }
        tree(out);
        out.extend(self.rooted.then_some(')'));
    }
}

impl Format for Ace {
    fn prepare(&self, _: &Grammar, options: &mut Options) {
        options.labels = self.labels;
    }

    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let mut readings = Readings::new(parser, input, self.wanted);
        self.write_readings(input, &mut readings, out)?;
        if let Some(error) = readings.error() {
            note(format_args!("NOTE: {error}"));
        }
        out.push("\n\n");
        Ok(readings.total)
    }
}
