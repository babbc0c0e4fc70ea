//! ACE's plain output.

use std::io;

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Grammar, Mrs, Options, Reading};

use super::common::{Format, line};
use crate::driver::{Answer, Product, Verb};
use crate::input::Input;
use crate::output::Output;
use crate::terminal::note;

/// A line for each result, and then an empty one. A sentence's answer starts with `SENT:` or
/// `SKIP:`, and ends in two empty lines.
#[derive(Default)]
pub struct Ace {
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
    /// A line with its derivation follows each realisation.
    pub realisation_trees: bool,
    /// A line with its MRS follows each realisation.
    pub realisation_mrss: bool,
}

impl Ace {
    /// Writes all of an answer but its notes and its empty lines.
    pub fn write_results(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        let has_results = answer.has_results();
        if answer.verb() == Verb::Parse && !(has_results && self.quiet) {
            out.push(if has_results { "SENT: " } else { "SKIP: " });
            writeln!(out, "{}", input.text.replace(['\n', '\r'], " "));
        }
        while let Some(product) = answer.next() {
            match &product {
                Product::Reading(reading) => {
                    if self.probabilities {
                        writeln!(out, "probability = {:.6}", answer.probability(reading));
                    }
                    self.write_line(reading, &mut out.text);
                }
                Product::Realisation(realisation) => {
                    line(realisation.surface(), out);
                    self.write_analysis(realisation.reading(), &mut out.text);
                }
                Product::Mrs(mrs) => {
                    mrs.write_to(&mut out.text, Mrs::ONE_LINE);
                    out.push("\n");
                }
            }
            out.spill()?;
        }
        for piece in answer.fragments() {
            out.push("FRAGMENT: ");
            self.write_line(piece, &mut out.text);
        }
        Ok(())
    }

    /// Appends the lines that follow a realisation.
    fn write_analysis(&self, reading: &Reading<'_>, out: &mut String) {
        if self.realisation_trees {
            out.push_str("DTREE =  ");
            self.write_derivation(reading, out);
            out.push('\n');
        }
        if self.realisation_mrss {
            out.push_str("MRS = ");
            self.write_mrs(reading, out);
            out.push('\n');
        }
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
        if self.rooted {
            out.push(')');
        }
    }
}

impl Format for Ace {
    fn prepare(&self, _: &Grammar, options: &mut Options) {
        options.labels = self.labels;
        options.structures = false;
    }

    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        self.write_results(input, answer, out)?;
        if let Some(warning) = answer.warning() {
            note(format_args!("WARNING: {warning}"));
        }
        if let Some(error) = answer.error() {
            note(format_args!("NOTE: {error}"));
        }
        out.push(if answer.verb() == Verb::Parse { "\n\n" } else { "\n" });
        Ok(())
    }
}
