//! `--itsdb-forest`: the packed forest, as rows of [incr tsdb()]'s `edge` table.
//!
//! ACE has an edge for each derivation. The first of those that are packed together is the host,
//! and lists the others as its alternates.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use grammarc_jobs::Output;
use grammarc_runtime::base::print::push_quoted;
use grammarc_runtime::{EdgeId, Forest, LexemeId, LexicalItem, Parser};

/// The values of `e-type`.
#[derive(Clone, Copy)]
enum EdgeType {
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
enum RowDaughter {
    /// An edge, with the vertex where it starts: one empty edge serves them all.
    Edge(EdgeId, usize),
    /// A lexeme below a lexical rule.
    Lexeme(LexemeId),
}

struct EdgeRow<'a> {
    id: usize,
    label: &'a str,
    kind: EdgeType,
    status: u8,
    span: Range<usize>,
    daughters: Vec<usize>,
    alternates: Range<usize>,
}

/// Gives out the rows' numbers, of which the tokens have the first.
struct Numbers {
    next: usize,
    known: HashMap<RowDaughter, usize>,
    /// The parts that have been named and not yet written.
    waiting: Vec<(RowDaughter, usize)>,
}

impl Numbers {
    fn take(&mut self, count: usize) -> Range<usize> {
        self.next += count;
        self.next - count..self.next
    }

    fn of(&mut self, part: RowDaughter) -> usize {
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
    let mut forest = parser.forest();
    let tokens = token_labels(&mut forest);
    let mut counts = [0; 5];
    let mut numbers =
        Numbers { next: tokens.len() + 1, known: HashMap::new(), waiting: Vec::new() };
    let mut write = |row: EdgeRow<'_>, out: &mut Output<'_, '_>| {
        counts[row.kind as usize] += 1;
        row.write(out);
        out.spill()
    };
    out.push("(:chart . (");
    for edge in forest.roots().to_vec() {
        let Some(label) = forest.start_symbol(edge) else { continue };
        let id = numbers.take(1).start;
        let daughters = vec![numbers.of(RowDaughter::Edge(edge, 0))];
        write(
            EdgeRow {
                id,
                ..EdgeRow::new(label, EdgeType::Root, 0..forest.last_vertex(), daughters)
            },
            out,
        )?;
        while let Some((part, id)) = numbers.waiting.pop() {
            let mut rows = rows(&forest, part, &mut numbers);
            let alternates = numbers.take(rows.len() - 1);
            for (row, id) in rows[1..].iter_mut().zip(alternates.clone()) {
                (row.id, row.status) = (id, PACKED);
            }
            (rows[0].id, rows[0].alternates) = (id, alternates);
            rows.into_iter().try_for_each(|row| write(row, out))?;
        }
    }
    for ((id, label), token) in (1..).zip(&tokens).zip(forest.tokens()) {
        let row = EdgeRow::new(label, EdgeType::Token, token.span, Vec::new());
        write(EdgeRow { id, status: TOKEN, ..row }, out)?;
    }
    let [tokens, _, lexical, phrases, roots] = counts;
    let words = forest.lexemes().filter(|lexeme| lexeme.is_live()).count();
    write!(out, ")) (:tedges . {tokens}) (:eedges . {words}) (:ledges . {lexical}) ");
    write!(out, "(:sedges . {phrases}) (:redges . {roots}) ");
    Ok(roots > 0)
}

fn token_labels(forest: &mut Forest<'_, '_>) -> Vec<String> {
    let count = forest.tokens().len();
    let structures: Vec<_> = (0..count).map(|at| forest.token_structure(at)).collect();
    let labels = forest.tokens().zip(structures).map(|(token, structure)| {
        structure.unwrap_or_else(|| {
            let [from, to] =
                token.characters.map_or([-1; 2], |it| [it.start as i64, it.end as i64]);
            let mut label = format!("token [ +FROM \"{from}\" +TO \"{to}\" +FORM ");
            push_quoted(&mut label, token.form);
            label + " ]"
        })
    });
    labels.collect()
}

/// The rows of a part, the host first, which have yet to be numbered.
fn rows<'g>(forest: &Forest<'_, 'g>, part: RowDaughter, numbers: &mut Numbers) -> Vec<EdgeRow<'g>> {
    let (edge, start) = match part {
        RowDaughter::Lexeme(lexeme) => return vec![lexeme_row(forest.lexeme(lexeme), numbers)],
        RowDaughter::Edge(edge, start) => (edge, start),
    };
    let mut rows = Vec::new();
    for way in forest.ways(edge) {
        if let Some(lexeme) = way.lexeme() {
            rows.push(lexeme_row(forest.lexeme(lexeme), numbers));
            continue;
        }
        let mut at = start;
        let mut ids = Vec::new();
        for &daughter in way.daughters() {
            ids.push(numbers.of(RowDaughter::Edge(daughter, at)));
            at += forest.span(daughter).len();
        }
        rows.push(EdgeRow::new(way.name(), EdgeType::Phrase, start..at, ids));
    }
    rows
}

fn lexeme_row<'g>(lexeme: LexicalItem<'_, 'g>, numbers: &mut Numbers) -> EdgeRow<'g> {
    let (kind, daughters) = match lexeme.daughter() {
        None => (EdgeType::Entry, lexeme.tokens().map(|token| token + 1).collect()),
        Some(below) => (EdgeType::LexicalRule, vec![numbers.of(RowDaughter::Lexeme(below.id()))]),
    };
    EdgeRow::new(lexeme.name(), kind, lexeme.span(), daughters)
}

impl<'a> EdgeRow<'a> {
    fn new(label: &'a str, kind: EdgeType, span: Range<usize>, daughters: Vec<usize>) -> Self {
        Self { id: 0, label, kind, status: HOST, span, daughters, alternates: 0..0 }
    }

    fn write(self, out: &mut Output<'_, '_>) {
        let list = |ids: Vec<usize>| ids.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        let Self { id, label, kind, status, span: Range { start, end }, .. } = self;
        write!(out, " ((:e-id . {id}) (:e-label . ");
        push_quoted(&mut out.text, label);
        write!(out, ") (:e-type . {}) (:e-status . {status}) ", kind as u8);
        write!(out, "(:e-start . {start}) (:e-end . {end}) ");
        let daughters = list(self.daughters);
        let alternates = list(self.alternates.collect());
        write!(out, "(:e-daughters . ({daughters})) (:e-alternates . ({alternates})))");
    }
}
