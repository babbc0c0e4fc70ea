//! One JSON object for each input. `readings` follows `results`, so that those can be streamed.

use std::io;

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Grammar, Mrs, Options, Parser, Reading};

use super::{Format, Readings, Wanted, shows_features};
use crate::{Input, Output};

pub(super) struct Jsonl {
    pub wanted: Wanted,
    pub fragments: bool,
}

impl Format for Jsonl {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        options.structures = shows_features(grammar);
    }

    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let mut readings = Readings::new(parser, input, self.wanted);
        out.push("{\"input\":");
        string(Some(&input.text), out);
        list("results", readings.by_ref(), out)?;
        let total = readings.total;
        write!(out, ",\"readings\":{total}");
        if let Some(trees) = readings.packed_trees() {
            write!(out, ",\"packed_trees\":{trees}");
        }
        out.push(",\"error\":");
        string(readings.error().as_deref(), out);
        if self.fragments && total == 0 {
            list("fragments", readings.fragments().iter().cloned(), out)?;
        }
        out.push("}\n");
        Ok(total)
    }
}

fn list<'g>(
    key: &str,
    readings: impl Iterator<Item = Reading<'g>>,
    out: &mut Output<'_, '_>,
) -> io::Result<()> {
    let mut scratch = String::new();
    write!(out, ",\"{key}\":[");
    for (index, reading) in readings.enumerate() {
        out.push(if index == 0 { "{" } else { ",{" });
        end_result(&reading, &mut scratch, out);
        out.spill()?;
    }
    out.push("]");
    Ok(())
}

/// Writes the keys of a reading, and closes its object.
pub(super) fn end_result(reading: &Reading<'_>, scratch: &mut String, out: &mut Output<'_, '_>) {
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
        Some(score) => write!(out, ",\"score\":{score:?}}}"),
        None => out.push(",\"score\":null}"),
    }
}

/// Writes a string or `null`. Beyond what JSON demands, it escapes all that a reader of lines might
/// take for a line end.
pub(super) fn string(text: Option<&str>, out: &mut Output<'_, '_>) {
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
