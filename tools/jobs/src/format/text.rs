//! For people: drawn trees, and indented MRSs.

use std::io;

use grammarc_runtime::{Constituent, Dmrs, Eds, Grammar, Options, Reading};

use super::common::{Format, Included, line, shows_features, starts_with_name, summary};
use crate::driver::{Answer, Product, Verb, Wanted};
use crate::input::Input;
use crate::output::Output;

/// The margin starts afresh after so many bytes, or the text would grow with the square of the depth.
const MAX_MARGIN: usize = 2000;

pub(super) struct ForPeople(pub Included);

impl Format for ForPeople {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        options.structures = shows_features(grammar) || self.0.structure;
        options.labels = true;
    }

    fn shows_rejections(&self) -> bool {
        true
    }

    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        if out.number > 0 {
            out.push("\n");
        }
        match answer.verb() {
            Verb::Parse => line(&input.text, out),
            // An MRS is not repeated, since the next command of a pipeline would take it for a result.
            Verb::Generate | Verb::Transfer => line(&format!("MRS {}", out.number + 1), out),
        }
        for (number, product) in (1..).zip(answer.by_ref()) {
            write_product(number, &product, out);
            self.write_included(&product, out);
            out.spill()?;
        }
        if answer.total() > 0 && answer.wanted() != Wanted::Count {
            out.push("\n");
        }
        line(&format!("  {}", summary(answer)), out);
        for (number, piece) in (1..).zip(answer.fragments()) {
            write_reading(&format!("fragment {number}"), piece, out);
            self.write_included(&Product::Reading(piece.clone()), out);
        }
        Ok(())
    }
}

impl ForPeople {
    fn write_included(&self, product: &Product<'_>, out: &mut Output<'_, '_>) {
        let Included { dmrs, eds, structure, .. } = self.0;
        let mut texts = Vec::new();
        if let Some(mrs) = (dmrs || eds).then(|| product.mrs()).flatten() {
            texts.extend(dmrs.then(|| format!("{:#}", Dmrs::from(&mrs))));
            texts.extend(eds.then(|| format!("{:#}", Eds::from(&mrs))));
        }
        // Without an MRS, the structure has been shown in its place.
        let reading = product.reading().filter(|reading| structure && reading.mrs().is_some());
        texts.extend(reading.and_then(Reading::structure).map(|root| format!("{root:#}")));
        for text in texts {
            out.push("\n");
            indented(&text, out);
        }
    }
}

fn write_product(number: u64, product: &Product<'_>, out: &mut Output<'_, '_>) {
    match product {
        Product::Reading(reading) => write_reading(&format!("reading {number}"), reading, out),
        Product::Realisation(realisation) => {
            let reading = realisation.reading();
            let score = reading.score().map(|score| format!("  (score {score:.3})"));
            out.push("\n");
            line(
                &format!("  {number}. {}{}", realisation.surface(), score.unwrap_or_default()),
                out,
            );
            tree(reading.derivation().root(), out);
        }
        Product::Mrs(mrs) => {
            writeln!(out, "\n  result {number}");
            indented(&format!("{mrs:#}"), out);
        }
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
    if let Some(result) = mrs.or_else(|| reading.structure().map(|root| format!("{root:#}"))) {
        out.push("\n");
        indented(&result, out);
    }
}

fn indented(text: &str, out: &mut Output<'_, '_>) {
    text.lines().for_each(|text| line(&format!("  {text}"), out));
}

fn tree(root: Constituent<'_>, out: &mut Output<'_, '_>) {
    draw_tree(root, |text| line(text, out));
}

/// Draws a node to a line, with its daughters below it.
pub fn draw_tree(root: Constituent<'_>, mut each_line: impl FnMut(&str)) {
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
        each_line(&text);
        let daughters: Vec<_> = node.children().collect();
        for (index, daughter) in daughters.into_iter().rev().enumerate() {
            let (branch, below) =
                if index == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            waiting.push((daughter, margin.clone() + branch, margin.clone() + below));
        }
    }
}
