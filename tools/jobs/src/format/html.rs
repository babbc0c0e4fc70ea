//! One self-contained page. It has no script: folding and highlighting are CSS, and its policy
//! forbids everything else, so that no text from a grammar or an input can do anything.

use std::fmt::Write;
use std::io;

use grammarc_runtime::{Dmrs, Eds, Grammar, Options, OwnedMrs, Reading};

use super::common::{Format, summary};
use super::drawing::{DrawnTree, Matrix, Unfolding, draw_dmrs, draw_eds, mrs_table};
pub use super::escape::Escaped;
use crate::driver::{Answer, Product, Verb};
use crate::input::Input;
use crate::output::Output;

/// What comes before the first answer.
pub const HEADER: &str = concat!(
    "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><title>grammarc</title>\n",
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<meta name=viewport content=\"width=device-width\"><style>\n",
    include_str!("page.css"),
    include_str!("drawing/style.css"),
    "</style>\n",
);
/// What comes after the last.
pub const FOOTER: &str = "</html>\n";

/// How deep a structure is unfolded at first.
const OPEN_DEPTH: usize = 2;

pub(super) struct Html;

impl Format for Html {
    fn prepare(&self, _: &Grammar, options: &mut Options) {
        options.labels = true;
        options.structures = true;
    }

    fn header(&self) -> &str {
        HEADER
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
        start_section(answer.verb(), &input.text, out);
        let mut tags = 0;
        for (number, result) in (1..).zip(answer.by_ref()) {
            tags = tags.max(product(number, &result, out));
            out.spill()?;
        }
        write!(out, "<p>{}</p>", Escaped(&summary(answer)));
        if answer.verb() != Verb::Transfer {
            out.push("\n");
            for (number, piece) in (1..).zip(answer.fragments()) {
                tags = tags.max(reading(&format!("Fragment {number}"), true, piece, &mut out.text));
            }
            light_tags(tags, out);
        }
        out.push("</section>\n");
        Ok(())
    }

    fn footer(&self) -> &str {
        FOOTER
    }
}

fn start_section(verb: Verb, input: &str, out: &mut Output<'_, '_>) {
    let place = out.number + 1;
    out.push("<section>");
    match verb {
        Verb::Parse => writeln!(out, "<h1>{}</h1>", Escaped(input)),
        Verb::Generate => {
            let mrs = input.replace('\n', " ");
            writeln!(out, "<h1>MRS {place}</h1><p><code>{}</code></p>", Escaped(&mrs));
        }
        Verb::Transfer => writeln!(out, "<h1>MRS {place}</h1><pre>{}</pre>", Escaped(input)),
    }
}

/// Writes a result, and returns how many classes of tags it needs.
fn product(number: u64, product: &Product<'_>, out: &mut Output<'_, '_>) -> usize {
    let is_open = number == 1;
    match product {
        Product::Reading(found) => {
            reading(&format!("Reading {number}"), is_open, found, &mut out.text)
        }
        Product::Realisation(found) => {
            let heading = Escaped(found.surface()).to_string();
            reading(&heading, is_open, found.reading(), &mut out.text)
        }
        Product::Mrs(mrs) => {
            writeln!(out, "<h2>Result {number}</h2><pre>{}</pre>", Escaped(&format!("{mrs:#}")));
            graphs(mrs, &mut out.text);
            0
        }
    }
}

/// Writes the style by which pointing at a tag lights up its like, for so many classes of tags.
fn light_tags(tags: usize, out: &mut Output<'_, '_>) {
    out.push("<style>");
    (0..tags).for_each(|tag| write!(out, ".linked:has(.t{tag}:hover) .t{tag},"));
    out.push(".lit{background:var(--lit)}</style>");
}

/// Appends a reading, and returns how many classes of tags it needs.
fn reading(heading: &str, is_open: bool, reading: &Reading<'_>, out: &mut String) -> usize {
    let score = reading.score().map(|score| format!(", score {score:.3}")).unwrap_or_default();
    let open = if is_open { " open" } else { "" };
    let _ = write!(
        out,
        "<details class=reading{open}><summary>{heading}{score}</summary><div class=trees>"
    );
    *out += &DrawnTree::from(reading.derivation().root()).svg();
    *out += "</div>";
    let mrs = reading.mrs().map(OwnedMrs::from);
    mrs.iter().for_each(|mrs| graphs(mrs, out));
    *out += "<div class=beside>";
    let mut tags = 1;
    if let Some(mrs) = &mrs {
        let _ = write!(out, "<div class=linked><h2>MRS</h2>{}</div>", mrs_table(mrs, &mut tags));
    }
    if let Some(root) = reading.structure() {
        let unfolding = Unfolding { depth: OPEN_DEPTH, ..Unfolding::default() };
        let matrix = Matrix::from(root).html(0, &unfolding, &mut tags);
        let _ =
            write!(out, "<div class='structure linked'><h2>Feature structure</h2>{matrix}</div>");
    }
    *out += "</div></details>\n";
    tags
}

/// Appends an MRS's graphs, of which only the first is unfolded.
fn graphs(mrs: &OwnedMrs, out: &mut String) {
    let _ = write!(
        out,
        "<details class=graph open><summary>DMRS</summary><div>{}</div></details>\
         <details class=graph><summary>EDS</summary><div>{}</div></details>",
        draw_dmrs(&Dmrs::from(mrs)),
        draw_eds(&Eds::from(mrs)),
    );
}
