//! The answers of transfer, in each format.

use std::io;

use grammarc_runtime::{Mrs, Transferer};

use super::html::{self, Escaped};
use super::{Wanted, jsonl, text};
use crate::{Input, Output, note};

/// What comes before the first answer and after the last.
pub fn frame(format: &str) -> [&'static str; 2] {
    if format == "html" { [html::HEADER, html::FOOTER] } else { [""; 2] }
}

/// Transfers an input and writes its answer. Returns the number of results.
pub fn write(
    format: &str,
    wanted: Wanted,
    transferer: &mut Transferer<'_>,
    input: &Input,
    out: &mut Output<'_, '_>,
) -> io::Result<u128> {
    let results =
        input.mrs().and_then(|mrs| transferer.transfer(&mrs).map_err(|error| error.to_string()));
    let (error, all) =
        (results.as_ref().err().cloned(), results.as_ref().map_or(0, |all| all.len()));
    let (shown, total) = match wanted {
        Wanted::All => (all, all),
        Wanted::Best(most) => (most, most.min(all)),
        Wanted::Count => (0, all),
    };
    let results = (1..).zip(results.into_iter().flatten().take(shown));
    let reason = error.as_ref().map(|error| format!(": {error}")).unwrap_or_default();
    let (summary, place) = (text::counted(total as u128, "result") + &reason, out.number + 1);
    match format {
        "jsonl" => {
            out.push("{\"input\":");
            jsonl::string(Some(&input.text), out);
            out.push(",\"results\":[");
            for (number, mrs) in results {
                out.push(if number == 1 { "{\"mrs\":" } else { ",{\"mrs\":" });
                jsonl::string(Some(&mrs.to_string()), out);
                out.push("}");
                out.spill()?;
            }
            write!(out, "],\"readings\":{total},\"error\":");
            jsonl::string(error.as_deref(), out);
            out.push("}\n");
        }
        "ace" => {
            for (_, mrs) in results {
                mrs.write_to(&mut out.text, Mrs::ONE_LINE);
                out.push("\n");
                out.spill()?;
            }
            error.iter().for_each(|error| note(format_args!("NOTE: {error}")));
            out.push("\n");
        }
        "html" => {
            writeln!(out, "<section><h1>MRS {place}</h1><pre>{}</pre>", Escaped(&input.text));
            for (number, mrs) in results {
                writeln!(
                    out,
                    "<h2>Result {number}</h2><pre>{}</pre>",
                    Escaped(&format!("{mrs:#}"))
                );
                out.spill()?;
            }
            writeln!(out, "<p>{}</p></section>", Escaped(&summary));
        }
        // The input is not repeated, since the next command of a pipeline would take it for a result.
        _ => {
            writeln!(out, "{}MRS {place}", if place > 1 { "\n" } else { "" });
            for (number, mrs) in results {
                writeln!(out, "\n  result {number}");
                format!("{mrs:#}").lines().for_each(|line| text::line(&format!("  {line}"), out));
                out.spill()?;
            }
            out.push(if shown.min(total) > 0 { "\n" } else { "" });
            text::line(&format!("  {summary}"), out);
        }
    }
    Ok(total as u128)
}
