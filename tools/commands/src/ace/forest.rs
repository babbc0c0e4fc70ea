//! `--itsdb-forest`: the packed forest, as rows of [incr tsdb()]'s `edge` table.
//!
//! ACE has an edge for each derivation. The first of those that are packed together is the host,
//! and lists the others as its alternates.

use std::collections::{HashMap, HashSet};
use std::io;
use std::ops::Range;

use grammarc_core::forest::{Forest, Source};
use grammarc_core::id::{DerivationId, EdgeId, LeafId, RuleId};
use grammarc_core::plan::RuleKind;
use grammarc_jobs::Output;
use grammarc_runtime::Parser;
use grammarc_runtime::base::print::push_quoted;
use grammarc_runtime::input::lexical::Origin;
use grammarc_runtime::results::reading::write_token;

/// The values of `e-type`.
#[derive(Clone, Copy)]
enum Kind {
    Token,
    Entry,
    LexicalRule,
    Phrase,
    Root,
}

/// The values of `e-status`.
const TOKEN: u8 = 0;
const HOST: u8 = 1;
const PACKED: u8 = 5;

/// What a row can name as its daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// An edge, with the vertex where it starts: one empty edge serves them all.
    Edge(EdgeId, u32),
    /// A lexeme below a lexical rule.
    Lexeme(LeafId),
}

struct Row<'a> {
    id: usize,
    label: &'a str,
    kind: Kind,
    status: u8,
    span: Range<u32>,
    daughters: Vec<usize>,
    alternates: Range<usize>,
}

/// Gives out the rows' numbers, of which the tokens have the first.
struct Numbers {
    next: usize,
    known: HashMap<Part, usize>,
    /// The parts that have been named and not yet written.
    waiting: Vec<(Part, usize)>,
}

impl Numbers {
    fn take(&mut self, count: usize) -> Range<usize> {
        self.next += count;
        self.next - count..self.next
    }

    fn of(&mut self, part: Part) -> usize {
        self.known.get(&part).copied().unwrap_or_else(|| {
            let id = self.take(1).start;
            self.known.insert(part, id);
            self.waiting.push((part, id));
            id
        })
    }
}

/// Writes the forest of the last parse, and its counts. Returns whether it has a root.
pub fn write(parser: &mut Parser<'_>, out: &mut Output<'_, '_>) -> io::Result<bool> {
    let (tokens, mut counts) = (token_labels(parser), [0; 5]);
    let mut numbers =
        Numbers { next: tokens.len() + 1, known: HashMap::new(), waiting: Vec::new() };
    let mut write = |row: Row<'_>, out: &mut Output<'_, '_>| {
        counts[row.kind as usize] += 1;
        row.write(out);
        out.spill()
    };
    out.push("(:chart . (");
    let edges = parser.chart.spans();
    let ends = edges.flat_map(|((_, end), edges)| edges.map(move |edge| (edge, end))).collect();
    for (edge, label) in roots(parser) {
        let (id, daughters) = (numbers.take(1).start, vec![numbers.of(Part::Edge(edge, 0))]);
        let (kind, span) = (Kind::Root, 0..parser.lattice.end);
        write(Row { id, label, kind, status: HOST, span, daughters, alternates: 0..0 }, out)?;
        while let Some((part, id)) = numbers.waiting.pop() {
            let mut rows = rows(parser, &ends, part, &mut numbers);
            let alternates = numbers.take(rows.len() - 1);
            for (row, id) in rows[1..].iter_mut().zip(alternates.clone()) {
                (row.id, row.status) = (id, PACKED);
            }
            (rows[0].id, rows[0].alternates) = (id, alternates);
            rows.into_iter().try_for_each(|row| write(row, out))?;
        }
    }
    for ((id, label), token) in (1..).zip(&tokens).zip(&parser.lattice.tokens) {
        let row = Row::new(label, Kind::Token, token.start..token.end, Vec::new());
        write(Row { id, status: TOKEN, ..row }, out)?;
    }
    let [tokens, _, lexical, phrases, roots] = counts;
    let words = parser.lexical.lexemes.iter().filter(|lexeme| lexeme.live).count();
    write!(out, ")) (:tedges . {tokens}) (:eedges . {words}) (:ledges . {lexical}) ");
    write!(out, "(:sedges . {phrases}) (:redges . {roots}) ");
    Ok(roots > 0)
}

/// Each edge across the input, with the first start symbol that accepts it.
fn roots<'g>(parser: &mut Parser<'g>) -> Vec<(EdgeId, &'g str)> {
    let (forest, engine) = (parser.chart.forest(), &mut parser.engine);
    let named = forest.roots.iter().filter_map(|&edge| {
        let root = engine.roots.clone().into_iter().find(|root| {
            engine.unifier.clear();
            let sign = engine.load(forest.edges[edge].graph);
            sign.is_some_and(|sign| root.accepts(&mut engine.unifier, sign))
        });
        Some((edge, &*root?.name))
    });
    named.collect()
}

fn token_labels(parser: &mut Parser<'_>) -> Vec<String> {
    let engine = &mut parser.engine;
    let labels = parser.lattice.tokens.iter().map(|token| {
        let mut label = String::new();
        engine.unifier.clear();
        if let Some(node) = token.graph.and_then(|graph| engine.load(graph)) {
            write_token(&mut engine.unifier, node, &mut label);
            return label;
        }
        let (from, to) = token.span.map_or((-1, -1), |(from, to)| (from as i32, to as i32));
        label = format!("token [ +FROM \"{from}\" +TO \"{to}\" +FORM ");
        push_quoted(&mut label, &token.form);
        label + " ]"
    });
    labels.collect()
}

/// The rows of a part, the host first, which have yet to be numbered.
fn rows<'g>(
    parser: &Parser<'g>,
    ends: &HashMap<EdgeId, u32>,
    part: Part,
    numbers: &mut Numbers,
) -> Vec<Row<'g>> {
    let (forest, rules) = (parser.chart.forest(), &parser.grammar.plan().rules);
    let (edge, start) = match part {
        Part::Lexeme(lexeme) => return vec![lexeme_row(parser, lexeme, numbers)],
        Part::Edge(edge, start) => (edge, start),
    };
    let mut rows = Vec::new();
    for derivation in forest.derivations_of(edge).map(|number| &forest.derivations[number]) {
        match derivation.source() {
            Source::Leaf(lexeme) => rows.push(lexeme_row(parser, lexeme, numbers)),
            Source::Rule(rule) => {
                let is_partial = |rule: RuleId| rules[rule].kind == RuleKind::Partial;
                for daughters in sequences(forest, derivation.edges(), &is_partial) {
                    let mut at = start;
                    let ids = daughters.into_iter().map(|daughter| {
                        let end = ends.get(&daughter).copied().unwrap_or(at);
                        numbers.of(Part::Edge(daughter, std::mem::replace(&mut at, end)))
                    });
                    let ids = ids.collect();
                    rows.push(Row::new(&rules[rule].name, Kind::Phrase, start..at, ids));
                }
            }
        }
    }
    // A long rule can come to the same daughters through several partial edges.
    let mut seen = HashSet::new();
    rows.retain(|row| seen.insert((row.label.as_ptr(), row.daughters.clone())));
    rows
}

/// Each list of whole edges that some daughters stand for, of which one may be a partial edge.
fn sequences(
    forest: &Forest,
    edges: &[EdgeId],
    is_partial: &dyn Fn(RuleId) -> bool,
) -> Vec<Vec<EdgeId>> {
    edges.iter().fold(vec![Vec::new()], |before, &edge| {
        let below = |number: DerivationId| {
            sequences(forest, forest.derivations[number].edges(), is_partial)
        };
        let own = match forest.first_derivation(edge).and_then(|first| first.rule()) {
            Some(rule) if is_partial(rule) => forest.derivations_of(edge).flat_map(below).collect(),
            _ => vec![vec![edge]],
        };
        before.iter().flat_map(|left| own.iter().map(|right| [&left[..], right].concat())).collect()
    })
}

fn lexeme_row<'g>(parser: &Parser<'g>, lexeme: LeafId, numbers: &mut Numbers) -> Row<'g> {
    let (grammar, lexeme) = (parser.grammar, &parser.lexical.lexemes[lexeme]);
    let span = lexeme.start..lexeme.end;
    match &lexeme.origin {
        Origin::Entry { entry, tokens } => {
            let tokens = tokens.iter().map(|&token| token as usize + 1).collect();
            Row::new(grammar.entry_name(*entry), Kind::Entry, span, tokens)
        }
        &Origin::Rule { rule, daughter } => {
            let daughters = vec![numbers.of(Part::Lexeme(daughter))];
            Row::new(&grammar.plan().rules[rule].name, Kind::LexicalRule, span, daughters)
        }
    }
}

impl<'a> Row<'a> {
    fn new(label: &'a str, kind: Kind, span: Range<u32>, daughters: Vec<usize>) -> Self {
        Self { id: 0, label, kind, status: HOST, span, daughters, alternates: 0..0 }
    }

    fn write(self, out: &mut Output<'_, '_>) {
        let list = |ids: Vec<usize>| ids.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        let Self { id, label, kind, status, span: Range { start, end }, .. } = self;
        write!(out, " ((:e-id . {id}) (:e-label . ");
        push_quoted(&mut out.text, label);
        write!(out, ") (:e-type . {}) (:e-status . {status}) ", kind as u8);
        write!(out, "(:e-start . {start}) (:e-end . {end}) ");
        let (daughters, alternates) = (list(self.daughters), list(self.alternates.collect()));
        write!(out, "(:e-daughters . ({daughters})) (:e-alternates . ({alternates})))");
    }
}
