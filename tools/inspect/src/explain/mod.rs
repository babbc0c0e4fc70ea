//! `grammarc explain`: what became of a sentence at each stage, and where it nearly got further.

mod misses;
mod render;
mod spanning;
mod trial;

use std::ops::Range;

use grammarc_core::forest::{Derivation, Source};
use grammarc_core::id::{EdgeId, LeafId};
use grammarc_core::plan::RuleKind;
use grammarc_front::diagnostics::near;
use grammarc_runtime::input::lexical::Origin;
use grammarc_runtime::{Grammar, Options, ParseError, Pass, Pipeline, Reading, Selection};

/// The most near spellings of a word.
const MAX_SPELLINGS: usize = 4;

/// Which applications of rules are asked about.
#[derive(Clone, Debug, Default)]
pub struct Question {
    /// Only this rule's.
    pub rule: Option<String>,
    /// Only those whose daughters have these spans.
    pub spans: Vec<Range<u32>>,
    /// How many are shown.
    pub most: usize,
}

/// All that there is to say of a sentence.
pub struct Explanation<'g> {
    input: String,
    words: Vec<Word>,
    readings: u128,
    error: Option<ParseError>,
    fragments: Vec<Reading<'g>>,
    /// Why each constituent across the whole input is no reading.
    refusals: Vec<Miss>,
    misses: Vec<Miss>,
}

/// A token, or all those with one form and span.
struct Word {
    form: String,
    span: Range<u32>,
    analyses: Vec<String>,
    /// If it has no analysis, why.
    advice: Option<String>,
}

/// A unification that was tried.
#[derive(Clone, PartialEq, Eq)]
struct Miss {
    /// The rule or the start symbol.
    name: String,
    daughters: Vec<String>,
    /// What goes wrong, in words.
    faults: Vec<String>,
    remark: Option<&'static str>,
}

/// Explains a sentence.
pub fn explain<'g>(
    grammar: &'g Grammar,
    options: &Options,
    input: &str,
    question: &Question,
) -> Explanation<'g> {
    let mut options = options.clone();
    // Prediction would hide constituents, and compiled rules the paths of clashes.
    options.passes.extend([(Pass::Prediction, false), (Pass::Matchers, false)]);
    (options.labels, options.structures) = (true, false);
    let mut parser = grammar.parser_with(&options);
    let mut parse = parser.parse(input);
    // Any reading answers the question; counting millions would only delay it.
    let readings = parse.by_ref().take(render::MAX_COUNTED).count() as u128;
    let error = parse.error().cloned();
    drop(parse);
    let fragments =
        if readings == 0 { parser.fragments(input).unwrap_or_default() } else { Vec::new() };
    let is_whole =
        parser.look_up(input).and_then(|()| parser.combine(Selection::default())).is_ok();
    let parser = parser.pipeline();
    let words = words(parser);
    let is_pinned = question.rule.is_some() || !question.spans.is_empty();
    let (mut refusals, mut misses) = (Vec::new(), Vec::new());
    if is_whole && (is_pinned || readings == 0 && error.is_none()) {
        if readings == 0 && !is_pinned {
            refusals = spanning::refusals(parser, question.most);
        }
        let pieces: Vec<_> =
            fragments.iter().map(|piece| piece.derivation().root().span()).collect();
        misses = misses::find(parser, question, &pieces);
    }
    Explanation { input: input.to_owned(), words, readings, error, fragments, refusals, misses }
}

fn words(parser: &Pipeline<'_>) -> Vec<Word> {
    let mut tokens: Vec<_> =
        parser.lattice.tokens.iter().map(|token| (token.start, token.end, &token.form)).collect();
    tokens.sort_unstable();
    tokens.dedup();
    let lexemes = &parser.lexical.lexemes;
    let word = |(start, end, form): (u32, u32, &String)| {
        let over = |live| {
            let here = lexemes
                .iter_enumerated()
                .filter(move |(_, l)| l.live == live && l.start <= start && end <= l.end);
            let mut names: Vec<_> = here.map(|(number, _)| lexeme_name(parser, number)).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        let analyses = over(true);
        let advice = analyses.is_empty().then(|| match &over(false)[..] {
            [] => unknown(parser.grammar, form),
            [first, ..] => format!(
                "found as {first}, but its spelling rules fail on that, or a filter removes it"
            ),
        });
        Word { form: form.clone(), span: start..end, analyses, advice }
    };
    tokens.into_iter().map(word).collect()
}

fn unknown(grammar: &grammarc_runtime::image::Contents, form: &str) -> String {
    let stems = grammar.lexicon().stems;
    let forms = grammar.morphology().analyse(&form.to_lowercase()).unwrap_or_default();
    // The slip may be in the stem of an inflected word.
    let texts = [form]
        .into_iter()
        .chain(forms.iter().filter(|form| form.distance == 1).map(|form| &*form.text));
    let mut found: Vec<_> = texts
        .take(8)
        .flat_map(|text| near(text, (0..stems.count()).map(|stem| stems.get(stem))))
        .collect();
    found.sort_by_key(|pair| pair.0);
    let mut spellings: Vec<_> = Vec::new();
    for (_, stem) in found {
        spellings.extend(
            (!spellings.contains(&stem) && spellings.len() < MAX_SPELLINGS).then_some(stem),
        );
    }
    if spellings.is_empty() {
        "unknown".to_owned()
    } else {
        format!("unknown; near spellings: {}", spellings.join(", "))
    }
}

/// An entry, and the lexical rules over it from the inside out.
fn lexeme_name(parser: &Pipeline<'_>, lexeme: LeafId) -> String {
    let grammar = parser.grammar;
    match parser.lexical.lexemes[lexeme].origin {
        Origin::Entry { entry, .. } => grammar.entry_name(entry).to_owned(),
        Origin::Rule { rule, daughter } => {
            format!("{} + {}", lexeme_name(parser, daughter), grammar.plan().rules[rule].name)
        }
    }
}

/// The words between two vertices, and the vertices.
fn stretch(parser: &Pipeline<'_>, span: Range<u32>) -> String {
    let token = |vertex: u32| {
        parser.lattice.tokens.iter().find(|token| token.start == vertex && token.end <= span.end)
    };
    let forms: Vec<_> = std::iter::successors(token(span.start), |last| token(last.end))
        .map(|token| &*token.form)
        .collect();
    format!("{}-{} \"{}\"", span.start, span.end, forms.join(" "))
}

/// The derivation that gave an edge its structure.
fn first_derivation<'a>(parser: &'a Pipeline<'_>, edge: EdgeId) -> &'a Derivation {
    parser.chart.forest().first_derivation(edge).expect("only edges that stand are looked at")
}

/// The constituents that an edge is: itself, or the daughters that a partial one has matched.
fn constituents(parser: &Pipeline<'_>, edge: EdgeId) -> Vec<EdgeId> {
    let derivation = first_derivation(parser, edge);
    match derivation.rule() {
        Some(rule) if parser.engine.plan.rules[rule].kind == RuleKind::Partial => {
            derivation.edges().iter().flat_map(|&edge| constituents(parser, edge)).collect()
        }
        _ => vec![edge],
    }
}

/// An edge's words, and what made it.
fn edge_name(parser: &Pipeline<'_>, edge: EdgeId) -> String {
    let name = match first_derivation(parser, edge).source() {
        Source::Leaf(lexeme) => lexeme_name(parser, lexeme),
        Source::Rule(rule) => parser.engine.plan.rules[rule].name.clone(),
    };
    format!("{} ({name})", stretch(parser, parser.chart.span(edge)))
}
