//! The fields of [incr tsdb()], as Lisp association lists.

use std::io;
use std::time::Duration;

use grammarc_core::plan::RuleKind;
use grammarc_jobs::format::{Ace, Readings};
use grammarc_jobs::{Input, Output};
use grammarc_runtime::base::print::push_quoted;
use grammarc_runtime::input::text::Token;
use grammarc_runtime::{Grammar, Parser};

use super::notes::{Outcome, Work};

pub fn string_field(out: &mut String, key: &str, text: &str) {
    out.extend(["(:", key, " . "]);
    push_quoted(out, text);
    out.push_str(") ");
}

/// The line that describes the grammar.
pub fn run_note(grammar: &Grammar) -> String {
    let mut note = "NOTE: tsdb run: ".to_owned();
    string_field(&mut note, "application", "grammarc-ace");
    string_field(&mut note, "platform", concat!("grammarc ", env!("CARGO_PKG_VERSION")));
    string_field(&mut note, "grammar", grammar.version().unwrap_or("unknown"));
    let rules = |kind| grammar.plan().rules.iter().filter(|rule| rule.kind == kind).count();
    note + &format!(
        "(:avms . {}) (:lexicon . {}) (:lrules . {}) (:rules . {})\n",
        grammar.types().names.count(),
        grammar.lexicon().names.count(),
        rules(RuleKind::Lexical),
        rules(RuleKind::Syntactic),
    )
}

/// The tokens before token mapping.
pub fn initial_tokens(parser: &Parser<'_>, input: &str, out: &mut Output<'_, '_>) {
    lattice(["ninputs", "p-input"], &parser.tokens(input).unwrap_or_default(), out);
}

/// The tokens of the last parse, after token mapping.
pub fn internal_tokens(parser: &Parser<'_>, input: &Input, out: &mut Output<'_, '_>) {
    let edges = (1..).zip(&parser.lattice.tokens).filter(|_| input.fault.is_none());
    let tokens = edges.map(|(id, edge)| {
        let (from, to) = edge.span.map_or((-1, -1), |(from, to)| (from as i32, to as i32));
        let form = edge.form.clone();
        Token { form, from, to, start: edge.start, end: edge.end, id, ..Token::default() }
    });
    lattice(["ntokens", "p-tokens"], &tokens.collect::<Vec<_>>(), out);
}

/// The number of tokens, and the tokens in the YY format.
fn lattice([count, key]: [&str; 2], tokens: &[Token], out: &mut Output<'_, '_>) {
    let mut text = String::new();
    for Token { form, from, to, start, end, id, tags, .. } in tokens {
        text += &format!("({id}, {start}, {end}, <{from}:{to}>, 1, ");
        push_quoted(&mut text, form);
        text += ", 0, \"null\"";
        for (index, (tag, probability)) in tags.iter().enumerate() {
            text += if index == 0 { ", " } else { " " };
            push_quoted(&mut text, tag);
            text.extend([" ", probability]);
        }
        text += ") ";
    }
    write!(out, "(:{count} . {}) ", tokens.len());
    string_field(&mut out.text, key, text.trim_end());
}

/// The readings, if there are any.
pub fn results(
    style: &Ace,
    readings: &mut Readings<'_, '_>,
    out: &mut Output<'_, '_>,
) -> io::Result<()> {
    let mut text = String::new();
    while let Some(reading) = readings.next() {
        let id = readings.total - 1;
        write!(out, "{}((:result-id . {id}) ", if id == 0 { "(:results . (" } else { " " });
        let mut field = |key, write: &dyn Fn(&mut String)| {
            text.clear();
            write(&mut text);
            string_field(&mut out.text, key, &text);
        };
        field("derivation", &|text| style.write_derivation(&reading, text));
        field("mrs", &|text| style.write_mrs(&reading, text));
        if style.labels {
            field("tree", &|text| style.write_labels(&reading, text));
        }
        let (score, probability) = (reading.score().unwrap_or(0.0), readings.probability(&reading));
        write!(out, "(:flags ((:ascore . {score:.6}) (:probability . {probability:.6}))))");
        out.spill()?;
    }
    out.push(if readings.total > 0 { ")) " } else { "" });
    Ok(())
}

/// The size of the chart, and the work of building it. No active edges are stored.
pub fn counters(outcome: &Outcome, out: &mut Output<'_, '_>) {
    let Work { edges, unifications, .. } = outcome.work;
    write!(out, "(:readings . {}) (:pedges . {edges}) (:aedges . 0) ", outcome.readings);
    write!(out, "(:unifications . {unifications}) ");
}

/// The time and memory taken and any error, which end the line. Our own words are the comment,
/// unless they are the error.
pub fn outcome(time: Duration, error: Option<&str>, outcome: &Outcome, out: &mut Output<'_, '_>) {
    let (time, bytes) = (time.as_millis(), outcome.work.bytes);
    write!(out, "(:total . {time}) (:treal . {time}) (:tcpu . {time}) (:others . {bytes}) ");
    if let Some(error) = error {
        string_field(&mut out.text, "error", error);
    }
    if let Some(cause) = outcome.cause.as_deref().filter(|&cause| error != Some(cause)) {
        string_field(&mut out.text, "comment", cause);
    }
    out.text.pop();
    out.push("\n");
}
