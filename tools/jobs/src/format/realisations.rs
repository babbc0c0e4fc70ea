//! The answers of generation, in each format.

use std::io;

use grammarc_runtime::{GenerateError, Generator, Realisation};

use super::html::{self, Escaped};
use super::{Wanted, jsonl, text};
use crate::{Input, Output, note};

/// How generation from one input ended.
#[derive(Default)]
pub struct Generated {
    /// How many realisations were given or counted.
    pub total: u128,
    /// Why they ended early, or there are none.
    pub error: Option<GenerateError>,
    /// Why there might have been more.
    pub warning: Option<GenerateError>,
}

impl Generated {
    /// Hands the wanted realisations of an input to `write`, each with its number from 1.
    pub fn run(
        generator: &mut Generator<'_>,
        input: &Input,
        wanted: Wanted,
        mut write: impl FnMut(u128, &Realisation<'_>) -> io::Result<()>,
    ) -> io::Result<Self> {
        let mrs = match input.mrs() {
            Ok(mrs) => mrs,
            Err(fault) => {
                return Ok(Self { error: Some(GenerateError::Input(fault)), ..Self::default() });
            }
        };
        let most = if let Wanted::Best(most) = wanted { most } else { usize::MAX };
        let (mut generation, mut total) = (generator.generate(&mrs), 0);
        for realisation in generation.by_ref().take(most) {
            total += 1;
            if wanted != Wanted::Count {
                write(total, &realisation)?;
            }
        }
        let (mut error, warning) = (generation.error().cloned(), generation.warning());
        if error.as_ref().is_some_and(GenerateError::may_lack_triggers) && most > 0 {
            error = generator.missing_triggers(&mrs).or(error);
        }
        Ok(Self { total, error, warning })
    }

    fn summary(&self) -> String {
        let reason = self.error.iter().chain(&self.warning).map(|error| format!(": {error}"));
        [text::counted(self.total, "realisation")].into_iter().chain(reason).collect()
    }
}

/// Generates from an input and writes its answer. Returns the number of realisations.
pub fn write(
    format: &str,
    wanted: Wanted,
    generator: &mut Generator<'_>,
    input: &Input,
    out: &mut Output<'_, '_>,
) -> io::Result<u128> {
    let write = match format {
        "jsonl" => write_jsonl,
        "ace" => write_ace,
        "html" => write_html,
        _ => write_text,
    };
    write(generator, input, wanted, out).map(|generated| generated.total)
}

fn write_text(
    generator: &mut Generator<'_>,
    input: &Input,
    wanted: Wanted,
    out: &mut Output<'_, '_>,
) -> io::Result<Generated> {
    let place = out.number + 1;
    writeln!(out, "{}MRS {place}", if place > 1 { "\n" } else { "" });
    let generated = Generated::run(generator, input, wanted, |number, one| {
        let score = one.reading().score().map(|score| format!("  (score {score:.3})"));
        out.push("\n");
        text::line(&format!("  {number}. {}{}", one.surface(), score.unwrap_or_default()), out);
        text::tree(one.reading().derivation().root(), out);
        out.spill()
    })?;
    if generated.total > 0 && wanted != Wanted::Count {
        out.push("\n");
    }
    text::line(&format!("  {}", generated.summary()), out);
    Ok(generated)
}

fn write_jsonl(
    generator: &mut Generator<'_>,
    input: &Input,
    wanted: Wanted,
    out: &mut Output<'_, '_>,
) -> io::Result<Generated> {
    out.push("{\"input\":");
    jsonl::string(Some(&input.text), out);
    out.push(",\"results\":[");
    let mut scratch = String::new();
    let generated = Generated::run(generator, input, wanted, |number, one| {
        out.push(if number == 1 { "{\"surface\":" } else { ",{\"surface\":" });
        jsonl::string(Some(one.surface()), out);
        out.push(",");
        jsonl::end_result(one.reading(), &mut scratch, out);
        out.spill()
    })?;
    write!(out, "],\"readings\":{},\"error\":", generated.total);
    jsonl::string(generated.error.as_ref().map(ToString::to_string).as_deref(), out);
    if let Some(warning) = &generated.warning {
        out.push(",\"warning\":");
        jsonl::string(Some(&warning.to_string()), out);
    }
    out.push("}\n");
    Ok(generated)
}

fn write_ace(
    generator: &mut Generator<'_>,
    input: &Input,
    wanted: Wanted,
    out: &mut Output<'_, '_>,
) -> io::Result<Generated> {
    let generated = Generated::run(generator, input, wanted, |_, one| {
        text::line(one.surface(), out);
        out.spill()
    })?;
    generated.warning.iter().for_each(|warning| note(format_args!("WARNING: {warning}")));
    generated.error.iter().for_each(|error| note(format_args!("NOTE: {error}")));
    out.push("\n");
    Ok(generated)
}

fn write_html(
    generator: &mut Generator<'_>,
    input: &Input,
    wanted: Wanted,
    out: &mut Output<'_, '_>,
) -> io::Result<Generated> {
    let (place, mrs) = (out.number + 1, input.text.replace('\n', " "));
    writeln!(out, "<section><h1>MRS {place}</h1><p><code>{}</code></p>", Escaped(&mrs));
    let mut tags = 0;
    let generated = Generated::run(generator, input, wanted, |number, one| {
        let heading = Escaped(one.surface()).to_string();
        tags = tags.max(html::reading(&heading, number == 1, one.reading(), &mut out.text));
        out.spill()
    })?;
    writeln!(out, "<p>{}</p>", Escaped(&generated.summary()));
    html::end_section(tags, out);
    Ok(generated)
}
