//! `grammarc explain`: what became of a sentence at each stage, and where it nearly got further.
//!
//! All of it is found through the runtime's forest view, and put into an [`Explanation`].

mod answer;
mod asked;
mod attempts;
mod chart;
mod citing;
mod contributions;
pub(crate) mod generation;
mod html;
mod inquiry;
mod misses;
pub(crate) mod nodes;
mod paradigms;
mod spanning;
pub(crate) mod text;
mod words;

use std::ops::Range;

pub use answer::{
    AffixAccount, AffixFault, AffixStep, AttemptOutcome, ClashKind, ClashSide, Explanation,
    LookUpFailure, NodeStructure, Paradigm, Phrase, RuleAttempt, ShownReading, TokenAccount,
    TreeRow, ValueClash, WordForm,
};
pub use chart::{ChartInquiry, ChartSign, RuleChoice};
pub use generation::{GenerationAccount, Hindrance, TriggerAccount};
use grammarc_runtime::{Grammar, Options, OwnedMrs, ParseError, Parser, Pass, Reading, RuleId};
pub use html::drawn_tree;
use inquiry::Inquiry;

use crate::provenance::GrammarSource;

/// Readings are counted up to this. Counting millions would only delay the answer.
const MAX_COUNTED: usize = 1000;
/// The most signs that are made of an entry whose forms are asked for.
const MAX_SIGNS: usize = 3000;

/// What is asked about a sentence. The default asks why it does not parse, if it does not.
#[derive(Clone, Debug)]
pub struct Question {
    /// Only this rule's attempts are shown, however far they are from applying.
    pub rule: Option<String>,
    /// Likewise only those whose daughters have these spans. One span is the mother's.
    pub spans: Vec<Range<usize>>,
    /// How many attempts are shown.
    pub most: usize,
    /// Which reading is shown, from 1.
    pub reading: Option<usize>,
    /// The node of that reading whose structure is shown: its number, its span or its name.
    pub node: Option<String>,
    /// The part of that structure that is shown.
    pub path: Option<String>,
}

impl Default for Question {
    fn default() -> Self {
        Self { rule: None, spans: Vec::new(), most: 5, reading: None, node: None, path: None }
    }
}

impl Question {
    fn is_about_attempts(&self) -> bool {
        self.rule.is_some() || !self.spans.is_empty()
    }
}

/// Explains a sentence. It fails if the question names a rule, a span, a reading, a node or a path
/// that is not there. With the grammar's `source`, the lines behind each clash are cited.
pub fn explain(
    grammar: &Grammar,
    source: Option<GrammarSource<'_>>,
    options: &Options,
    input: &str,
    question: &Question,
) -> Result<Explanation, String> {
    let rule = question.rule.as_deref().map(|name| rule_named(grammar, name)).transpose()?;
    let mut options = options.clone();
    // Prediction and pruning would hide constituents.
    options.passes.push((Pass::Prediction, false));
    options.pruner = None;
    options.labels = true;
    options.structures = false;
    let mut parser = grammar.parser_with(&options);
    let mut explanation = Explanation { input: input.to_owned(), ..Explanation::default() };
    let (reading, has_chart) = parse(&mut parser, question, &mut explanation)?;
    // If even the look-up was given up, a word without an analysis need not be unknown.
    if !has_chart && parser.look_up(input).is_err() {
        return Ok(explanation);
    }

    let mut inquiry = Inquiry::new(&mut parser, source);
    if has_chart {
        check_spans(&question.spans, inquiry.forest.last_vertex())?;
    }
    if let Some(reading) = reading.filter(|_| !question.is_about_attempts() || shows_node(question))
    {
        explanation.reading = Some(show_reading(&mut inquiry, &reading, question)?);
    }
    let found = words::tokens(&mut inquiry).and_then(|tokens| {
        explanation.tokens = tokens;
        if !has_chart {
            return Ok(());
        }
        find_attempts(&mut inquiry, rule, question, &mut explanation)
    });
    if let Err(stop) = found {
        explanation.cut_short = Some(stop.to_string());
    }
    Ok(explanation)
}

/// What an MRS generates, and why not a certain string. It fails if the grammar cannot generate.
pub fn explain_generation(
    grammar: &Grammar,
    source: Option<GrammarSource<'_>>,
    options: &Options,
    mrs: &OwnedMrs,
    input: Option<&str>,
) -> Result<GenerationAccount, String> {
    let mut options = options.clone();
    options.labels = true;
    options.structures = false;
    let why_no_parse =
        |input: &str| explain(grammar, source, &options, input, &Question::default());
    generation::account(grammar, &options, mrs, input, why_no_parse)
}

/// The forms of each entry of a stem. It fails if there is no such entry.
pub fn forms(grammar: &Grammar, options: &Options, stem: &str) -> Result<Vec<Paradigm>, String> {
    let mut parser = grammar.parser_with(options);
    // This starts the limits.
    parser.look_up("").map_err(|error| error.to_string())?;
    let mut inquiry = Inquiry::new(&mut parser, None);
    let mut find = || {
        let itself = inquiry.forest.strippings(stem, false)?.swap_remove(0);
        paradigms::of_stem(&mut inquiry, &itself.stem, MAX_SIGNS)
    };
    match find() {
        Ok(paradigms) if paradigms.is_empty() => Err(format!("no entry has the stem `{stem}`")),
        found => found.map_err(|error| error.to_string()),
    }
}

fn rule_named(grammar: &Grammar, name: &str) -> Result<RuleId, String> {
    let rule = grammar.rule(name).or_else(|| grammar.rule(&name.to_lowercase()));
    rule.ok_or_else(|| format!("no rule is named `{name}`"))
}

fn check_spans(spans: &[Range<usize>], end: usize) -> Result<(), String> {
    if let Some(span) = spans.iter().find(|span| span.start > span.end || span.end > end) {
        return Err(format!(
            "{}-{} is no span of the sentence, which is 0-{end}",
            span.start, span.end
        ));
    }
    match spans.windows(2).find(|pair| pair[0].end != pair[1].start) {
        Some(pair) => Err(format!("the span after vertex {} does not start there", pair[0].end)),
        None => Ok(()),
    }
}

fn shows_node(question: &Question) -> bool {
    question.node.is_some() || question.path.is_some()
}

/// Leaves the parser with the input's forest. Gives the reading that is to be shown, and whether
/// that forest is whole.
fn parse<'g>(
    parser: &mut Parser<'g>,
    question: &Question,
    explanation: &mut Explanation,
) -> Result<(Option<Reading<'g>>, bool), String> {
    let number = question.reading.unwrap_or(1);
    let mut parse = parser.parse(&explanation.input);
    let mut shown = None;
    for reading in parse.by_ref().take(MAX_COUNTED.max(number)) {
        explanation.readings += 1;
        if explanation.readings == number {
            shown = Some(reading);
        }
    }
    explanation.has_more_readings = parse.next().is_some();
    explanation.error = parse.error().map(ParseError::to_string);
    drop(parse);
    match explanation.readings {
        0 => {}
        count if shown.is_none() => {
            return Err(format!("there is no reading {number}, only {count}"));
        }
        _ => return Ok((shown, true)),
    }
    // This builds the forest again, with a gap for each unknown word.
    let pieces = parser.fragments(&explanation.input);
    let rows = pieces.iter().flatten().map(|piece| nodes::rows(piece.derivation().root()));
    explanation.largest = rows.collect();
    Ok((None, pieces.is_ok()))
}

fn show_reading(
    inquiry: &mut Inquiry<'_, '_>,
    reading: &Reading<'_>,
    question: &Question,
) -> Result<ShownReading, String> {
    let top = reading.derivation().root();
    let node = question.node.as_deref().unwrap_or("1");
    let path = question.path.as_deref().unwrap_or_default();
    let structure = shows_node(question).then(|| nodes::structure(inquiry, top, node, path));
    Ok(ShownReading {
        number: question.reading.unwrap_or(1),
        root: reading.root().to_owned(),
        tree: nodes::rows(top),
        structure: structure.transpose()?,
    })
}

fn find_attempts(
    inquiry: &mut Inquiry<'_, '_>,
    rule: Option<RuleId>,
    question: &Question,
    explanation: &mut Explanation,
) -> Result<(), ParseError> {
    if question.is_about_attempts() {
        let (attempts, is_cut_short) = asked::find(inquiry, rule, &question.spans, question.most)?;
        explanation.misses = attempts;
        explanation.cut_short =
            is_cut_short.then(|| format!("only {} attempts were made", asked::MAX_ATTEMPTS));
    } else if explanation.readings == 0 && explanation.error.is_none() {
        explanation.refusals = spanning::refusals(inquiry, question.most)?;
        let largest = explanation.largest.iter().map(|tree| tree[0].phrase.span.clone());
        let largest: Vec<_> = largest.collect();
        explanation.misses = misses::find(inquiry, &largest, question.most)?;
    }
    Ok(())
}
