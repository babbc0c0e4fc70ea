//! One self-contained page. It has no script: folding and highlighting are CSS, and its policy
//! forbids everything else, so that no text from a grammar or an input can do anything.

use std::collections::hash_map::Entry;
use std::fmt::Write;
use std::io;

use grammarc_runtime::{
    Constituent, Dmrs, Eds, Grammar, Mrs, Options, OwnedMrs, Reading, Structure, Value, Variable,
};
use rustc_hash::FxHashMap;

use super::common::{Format, starts_with_name, summary};
use super::drawing::{draw_dmrs, draw_eds};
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
    tree(reading.derivation().root(), out);
    *out += "</div>";
    reading.mrs().iter().for_each(|&mrs| graphs(&mrs.into(), out));
    *out += "<div class=beside>";
    let variables = reading.mrs().map_or(0, |semantics| mrs(semantics, out));
    let mut tags = FxHashMap::default();
    if let Some(root) = reading.structure() {
        *out += "<div class='structure linked'><h2>Feature structure</h2>";
        structure(root, 0, &mut tags, out);
        *out += "</div>";
    }
    *out += "</div></details>\n";
    variables.max(tags.len() + 1)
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

/// Appends a drawn tree.
pub fn tree(root: Constituent<'_>, out: &mut String) {
    for (node, opens) in root.walk() {
        if !opens {
            if let Some(words) = node.words() {
                let _ = write!(out, "<div class=tree><i>{}</i></div>", Escaped(words));
            }
            *out += "</div></div>";
            continue;
        }
        *out += "<div class=tree><span>";
        let _ = match node.label().filter(|&label| label != "?") {
            Some(label) if starts_with_name(label, node) => {
                let (name, features) = label.split_at(node.name().len());
                write!(out, "<b>{}</b><small>{}</small>", Escaped(name), Escaped(features))
            }
            Some(label) => {
                write!(out, "<b>{}</b><small>{}</small>", Escaped(label), Escaped(node.name()))
            }
            None => write!(out, "<b>{}</b>", Escaped(node.name())),
        };
        *out += "</span><div>";
    }
}

fn structure(
    node: Structure<'_>,
    depth: usize,
    tags: &mut FxHashMap<u32, usize>,
    out: &mut String,
) {
    let mut head = String::new();
    if let Some(identity) = node.coreference() {
        let next = tags.len() + 1;
        let (tag, is_new) = match tags.entry(identity) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(new) => (*new.insert(next), true),
        };
        head = format!("<span class='tag t{tag}'>{tag}</span> ");
        if !is_new {
            *out += &head;
            return;
        }
    }
    let quote = if node.string().is_some() { "\"" } else { "" };
    let _ = write!(head, "<i>{quote}{}{quote}</i>", Escaped(node.name()));
    if node.features().next().is_none() {
        *out += &head;
        return;
    }
    let _ = write!(
        out,
        "<details{}><summary>{head}</summary><dl>",
        if depth < OPEN_DEPTH { " open" } else { "" }
    );
    for (name, value) in
        node.features().filter(|(_, value)| !value.is_top() || value.coreference().is_some())
    {
        let _ = write!(out, "<dt>{}</dt><dd>", Escaped(name));
        structure(value, depth + 1, tags, out);
        *out += "</dd>";
    }
    *out += "</dl></details>";
}

/// Appends an MRS, and returns one more than its highest variable's number.
fn mrs(mrs: &Mrs<'_>, out: &mut String) -> usize {
    let mut seen = Vec::new();
    let mut variable = |variable: Variable<'_>| {
        let number = variable.number();
        let name = variable.to_string();
        let mut text = format!("<span class='tag t{number}'>{}</span>", Escaped(&name));
        seen.resize(seen.len().max(number + 1), false);
        if !std::mem::replace(&mut seen[number], true) {
            variable.properties().for_each(|(name, value)| {
                _ = write!(text, " <small>{} {}</small>", Escaped(name), Escaped(value))
            });
        }
        text
    };
    *out += "<div class='mrs linked'><h2>MRS</h2><table>";
    for (name, hook) in [("LTOP", mrs.top()), ("INDEX", mrs.index())] {
        out.extend(hook.map(|hook| format!("<tr><td><th>{name}<td>{}", variable(hook))));
    }
    for predication in mrs.predications() {
        let label = predication.label().map(&mut variable).unwrap_or_default();
        let _ = write!(out, "<tr><td>{label}<th>{}<td>", Escaped(predication.predicate()));
        for (role, value) in predication.arguments() {
            let _ = match value {
                Value::Variable(value) => write!(out, "{} {} ", Escaped(role), variable(value)),
                Value::Constant(text) => {
                    write!(out, "{} <i>\"{}\"</i> ", Escaped(role), Escaped(text))
                }
            };
        }
    }
    for link in mrs.handle_constraints().chain(mrs.individual_constraints()) {
        let _ = write!(
            out,
            "<tr><td>{}<td>{}<td>{}",
            variable(link.left),
            Escaped(link.relation),
            variable(link.right)
        );
    }
    *out += "</table></div>";
    seen.len()
}
