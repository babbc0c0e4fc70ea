//! One JSON object for each input. `readings` follows `results`, so that those can be streamed.

use std::io;

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Grammar, Mrs, Options, Reading};

use super::common::{Format, shows_features};
use crate::driver::{Answer, Product};
use crate::input::Input;
use crate::output::Output;

pub(super) struct Jsonl;

impl Format for Jsonl {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        options.structures = shows_features(grammar);
    }

    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        out.push("{\"input\":");
        string(Some(&input.text), out);
        list("results", answer.by_ref(), out)?;
        write!(out, ",\"readings\":{}", answer.total());
        if let Some(trees) = answer.packed_trees() {
            write!(out, ",\"packed_trees\":{trees}");
        }
        out.push(",\"error\":");
        string(answer.error().map(|error| error.to_string()).as_deref(), out);
        if let Some(warning) = answer.warning() {
            out.push(",\"warning\":");
            string(Some(&warning.to_string()), out);
        }
        if answer.is_robust() && answer.total() == 0 {
            list("fragments", answer.fragments().iter().cloned().map(Product::Reading), out)?;
        }
        out.push("}\n");
        Ok(())
    }
}

fn list<'g>(
    key: &str,
    products: impl Iterator<Item = Product<'g>>,
    out: &mut Output<'_, '_>,
) -> io::Result<()> {
    let mut scratch = String::new();
    write!(out, ",\"{key}\":[");
    for (index, product) in products.enumerate() {
        out.push(if index == 0 { "{" } else { ",{" });
        match &product {
            Product::Reading(reading) => reading_fields(reading, &mut scratch, out),
            Product::Realisation(realisation) => {
                out.push("\"surface\":");
                string(Some(realisation.surface()), out);
                out.push(",");
                reading_fields(realisation.reading(), &mut scratch, out);
            }
            Product::Mrs(mrs) => {
                out.push("\"mrs\":");
                string(Some(&mrs.to_string()), out);
            }
        }
        out.push("}");
        out.spill()?;
    }
    out.push("]");
    Ok(())
}

fn reading_fields(reading: &Reading<'_>, scratch: &mut String, out: &mut Output<'_, '_>) {
    out.push("\"derivation\":");
    scratch.clear();
    reading.derivation().write_to(scratch, Typed::Nothing);
    string(Some(scratch), out);
    out.push(",\"mrs\":");
    scratch.clear();
    let mrs = reading.mrs().inspect(|mrs| mrs.write_to(scratch, Mrs::ONE_LINE));
    string(mrs.map(|_| &**scratch), out);
    if let Some(root) = reading.structure() {
        out.push(",\"features\":");
        string(Some(&root.to_string()), out);
    }
    match reading.score().filter(|score| score.is_finite()) {
        Some(score) => write!(out, ",\"score\":{score:?}"),
        None => out.push(",\"score\":null"),
    }
}

/// Writes a string or `null`. Beyond what JSON demands, it escapes all that a reader of lines might
/// take for a line end.
fn string(text: Option<&str>, out: &mut Output<'_, '_>) {
    let Some(mut rest) = text else { return out.push("null") };
    out.push("\"");
    let is_suspect = |byte| matches!(byte, 0..0x20 | b'"' | b'\\' | 0xc2 | 0xe2);
    while let Some(at) = rest.bytes().position(is_suspect) {
        out.push(&rest[..at]);
        let mut characters = rest[at..].chars();
        match characters.next() {
            Some('"') => out.push("\\\""),
            Some('\\') => out.push("\\\\"),
            Some(c @ ('\0'..' ' | '\u{85}' | '\u{2028}' | '\u{2029}')) => {
                write!(out, "\\u{:04x}", u32::from(c));
            }
            other => out.text.extend(other),
        }
        rest = characters.as_str();
    }
    out.push(rest);
    out.push("\"");
}
