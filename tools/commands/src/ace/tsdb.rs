//! The fields of [incr tsdb()], as Lisp association lists.

use std::io;

use grammarc_core::plan::RuleKind;
use grammarc_jobs::format::{Ace, visible};
use grammarc_jobs::{Answer, Input, Output, Product};
use grammarc_runtime::base::print::push_quoted;
use grammarc_runtime::input::text::Token;
use grammarc_runtime::{Grammar, Parser, Reading};

use super::notes::{Effort, Ending};

fn string_field(out: &mut String, key: &str, text: &str) {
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
pub fn initial_tokens(parser: &mut Parser<'_>, input: &str, out: &mut Output<'_, '_>) {
    lattice("ninputs", "p-input", &parser.pipeline().tokens(input).unwrap_or_default(), out);
}

/// The tokens of the last parse, after token mapping.
pub fn internal_tokens(parser: &mut Parser<'_>, input: &Input, out: &mut Output<'_, '_>) {
    let forest = parser.forest();
    let tokens = (1..).zip(forest.tokens()).filter(|_| input.fault.is_none()).map(|(id, token)| {
        let [from, to] = token.characters.map_or([-1; 2], |it| [it.start as i32, it.end as i32]);
        let [start, end] = [token.span.start as u32, token.span.end as u32];
        Token { form: token.form.to_owned(), from, to, start, end, id, ..Token::default() }
    });
    lattice("ntokens", "p-tokens", &tokens.collect::<Vec<_>>(), out);
}

/// The number of tokens, and the tokens in the YY format.
fn lattice(count: &str, key: &str, tokens: &[Token], out: &mut Output<'_, '_>) {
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
pub fn readings(
    style: &Ace,
    answer: &mut Answer<'_, '_>,
    out: &mut Output<'_, '_>,
) -> io::Result<()> {
    let mut scratch = String::new();
    while let Some(Product::Reading(reading)) = answer.next() {
        let id = answer.total() - 1;
        write!(out, "{}((:result-id . {id}) ", if id == 0 { "(:results . (" } else { " " });
        analysis(style, &reading, &mut scratch, &mut out.text);
        let score = reading.score().unwrap_or(0.0);
        let probability = answer.probability(&reading);
        write!(out, "(:flags ((:ascore . {score:.6}) (:probability . {probability:.6}))))");
        out.spill()?;
    }
    if answer.total() > 0 {
        out.push(")) ");
    }
    Ok(())
}

/// The realisations, as a list that may be empty.
pub fn realisations(
    style: &Ace,
    answer: &mut Answer<'_, '_>,
    out: &mut Output<'_, '_>,
) -> io::Result<()> {
    let mut scratch = String::new();
    out.push("(:results . (");
    while let Some(Product::Realisation(realisation)) = answer.next() {
        write!(out, "((:result-id . {}) ", answer.total() - 1);
        string_field(&mut out.text, "surface", &visible(realisation.surface()).collect::<String>());
        analysis(style, realisation.reading(), &mut scratch, &mut out.text);
        write!(out, "(:score . {:.6})) ", realisation.reading().score().unwrap_or(0.0));
        out.spill()?;
    }
    out.push(")) ");
    Ok(())
}

/// The fields that readings and realisations both have.
fn analysis(style: &Ace, reading: &Reading<'_>, scratch: &mut String, out: &mut String) {
    let mut field = |key, write: fn(&Ace, &Reading<'_>, &mut String)| {
        scratch.clear();
        write(style, reading, scratch);
        string_field(out, key, scratch);
    };
    field("derivation", Ace::write_derivation);
    field("mrs", Ace::write_mrs);
    if style.labels {
        field("tree", Ace::write_labels);
    }
}

/// The size of the chart, and the work of building it. No active edges are stored.
pub fn counters(ending: &Ending, out: &mut Output<'_, '_>) {
    let Effort { edges, unifications, .. } = ending.effort;
    write!(out, "(:readings . {}) (:pedges . {edges}) (:aedges . 0) ", ending.total);
    write!(out, "(:unifications . {unifications}) ");
}

/// The time and memory taken and any error, which end the line. Our own words are the comment,
/// unless they are the error.
pub fn outcome(ending: &Ending, out: &mut Output<'_, '_>) {
    let time = ending.started.elapsed().as_millis();
    let bytes = ending.effort.bytes;
    write!(out, "(:total . {time}) (:treal . {time}) (:tcpu . {time}) (:others . {bytes}) ");
    let error = ending.ace_error();
    if let Some(error) = &error {
        string_field(&mut out.text, "error", error);
    }
    let cause = ending.error.as_ref().map(ToString::to_string);
    if let Some(cause) = cause.filter(|cause| error.as_ref() != Some(cause)) {
        string_field(&mut out.text, "comment", &cause);
    }
    out.text.pop();
    out.push("\n");
}
