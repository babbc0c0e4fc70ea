//! Finds the edge of a sentence that a question is about.

use std::ops::Range;

use grammarc_core::id::EdgeId;
use grammarc_runtime::{Avm, Forest, Grammar, Options, Part, Reading, Structure, Way};

use super::answer::{CoreferenceOrigin, ValueOrigin};
use super::subject::TraceSubject;

/// Which edge of a sentence is meant. It is the highest that fits, in one of the sentence's
/// readings, or else anywhere in the chart.
#[derive(Clone, Debug, Default)]
pub struct EdgeChoice {
    /// Its vertices.
    pub span: Option<Range<usize>>,
    /// The name of its rule or entry.
    pub name: Option<String>,
    /// The reading to look in, counted from 0. If one is given, the chart is not looked in.
    pub reading: Option<usize>,
}

/// An edge, with one tree below it.
pub struct ChosenEdge<'g> {
    /// That tree.
    pub subject: TraceSubject,
    structure: Option<EdgeStructure<'g>>,
}

enum EdgeStructure<'g> {
    Phrase(Box<Reading<'g>>),
    Word(Box<Avm<'g>>),
}

impl EdgeChoice {
    /// Parses a sentence, and finds the edge.
    pub fn find<'g>(
        &self,
        grammar: &'g Grammar,
        options: &Options,
        sentence: &str,
    ) -> Result<ChosenEdge<'g>, String> {
        let mut parser = grammar.parser_with(options);
        let mut readings = parser.parse(sentence);
        let reading = readings.nth(self.reading.unwrap_or(0));
        if let Some(error) = readings.error().filter(|_| reading.is_none()) {
            return Err(error.to_string());
        }
        let mut forest = parser.forest();
        let mut found = reading.as_ref().and_then(|reading| self.in_reading(reading));
        if let Some(number) = self.reading.filter(|_| reading.is_none()) {
            return Err(format!("the sentence has no reading {}", number + 1));
        }
        if found.is_none() && self.reading.is_none() {
            found = self.in_chart(&mut forest);
        }
        let (subject, span) = found.ok_or_else(|| {
            let name = self.name.as_ref().map(|name| format!(" of `{name}`")).unwrap_or_default();
            match &self.span {
                Some(span) => format!("there is no edge{name} at {}-{}", span.start, span.end),
                None if self.name.is_some() => format!("there is no edge{name}"),
                None => "no edge covers the sentence; name a span or a rule".to_owned(),
            }
        })?;
        Ok(ChosenEdge { structure: structure(&mut forest, &subject, span), subject })
    }

    fn fits(&self, name: &str, span: &Range<usize>) -> bool {
        self.span.as_ref().is_none_or(|wanted| wanted == span)
            && self.name.as_ref().is_none_or(|wanted| wanted.to_lowercase() == name.to_lowercase())
    }

    fn in_reading(&self, reading: &Reading<'_>) -> Option<(TraceSubject, Range<usize>)> {
        let mut nodes = reading.derivation().root().walk().map(|(node, _)| node);
        let node = nodes.find(|node| self.fits(node.name(), &node.span()))?;
        Some((TraceSubject::of_constituent(node), node.span()))
    }

    fn in_chart<'g>(&self, forest: &mut Forest<'_, 'g>) -> Option<(TraceSubject, Range<usize>)> {
        let whole = 0..forest.last_vertex();
        let is_open = self.span.is_none() && self.name.is_none();
        let fits =
            |name: &str, span: Range<usize>| self.fits(name, &span) && (!is_open || span == whole);
        let edges: Vec<_> = forest.edges().collect();
        for edge in edges.into_iter().rev() {
            for way in forest
                .ways(edge)
                .into_iter()
                .filter(|way| fits(way.name(), forest.span(edge)))
                .collect::<Vec<_>>()
            {
                let mut top = Some(way);
                let choose = |forest: &Forest<'_, 'g>, below| {
                    top.take().unwrap_or_else(|| forest.ways(below).swap_remove(0))
                };
                if let Ok(fragment) = forest.rebuild(edge, choose) {
                    return Some((
                        TraceSubject::of_constituent(fragment.derivation().root()),
                        forest.span(edge),
                    ));
                }
            }
        }
        let lexeme = forest.lexemes().filter(|lexeme| fits(lexeme.name(), lexeme.span())).last()?;
        Some((TraceSubject::of_lexeme(lexeme), lexeme.span()))
    }
}

impl ChosenEdge<'_> {
    fn at(&self, path: &str) -> Option<Structure<'_>> {
        match self.structure.as_ref()? {
            EdgeStructure::Phrase(reading) => reading.structure()?.at(path),
            EdgeStructure::Word(structure) => structure.root().at(path),
        }
    }

    /// Puts in the value that the parser has, if a token or a goal has made that more specific.
    pub fn complete_value(&self, origin: &mut ValueOrigin) {
        // The parser's mother has lost her daughters, and nothing is known there.
        if let Some(value) = self.at(&origin.path).filter(|value| !value.is_top()) {
            origin.value =
                value.string().map_or(value.name().to_owned(), |text| format!("{text:?}"));
        }
    }

    /// Puts in whether a token or a goal has made two values one.
    pub fn complete_coreference(&self, origin: &mut CoreferenceOrigin) {
        if let [Some(one), Some(other)] = origin.paths.each_ref().map(|path| self.at(path))
            && !origin.is_shared
        {
            origin.is_shared = one == other;
            origin.citations.retain(|_| one == other);
        }
    }
}

fn structure<'g>(
    forest: &mut Forest<'_, 'g>,
    tree: &TraceSubject,
    span: Range<usize>,
) -> Option<EdgeStructure<'g>> {
    let word = forest
        .lexemes()
        .find(|&lexeme| lexeme.span() == span && TraceSubject::of_lexeme(lexeme) == *tree);
    if let Some(word) = word.map(|lexeme| Part::Lexeme(lexeme.id())) {
        return forest.structure(word).ok()?.map(Box::new).map(EdgeStructure::Word);
    }
    let (edge, ways) =
        forest.edges_at(span).find_map(|edge| Some((edge, ways_of(forest, edge, tree)?)))?;
    let mut ways = ways.into_iter();
    forest
        .rebuild(edge, |_, _| ways.next().expect("each node has one"))
        .ok()
        .map(Box::new)
        .map(EdgeStructure::Phrase)
}

/// The way that each node of a tree is built, mother first, if that tree lies below an edge.
fn ways_of<'g>(forest: &Forest<'_, 'g>, edge: EdgeId, tree: &TraceSubject) -> Option<Vec<Way<'g>>> {
    forest.ways(edge).into_iter().find_map(|way| {
        if let Some(lexeme) = way.lexeme() {
            return (TraceSubject::of_lexeme(forest.lexeme(lexeme)) == *tree).then(|| vec![way]);
        }
        let TraceSubject::Rule(rule, daughters) = tree else { return None };
        if way.rule() != Some(*rule) {
            return None;
        }
        let mut ways = vec![way.clone()];
        for (&below, daughter) in way.daughters().iter().zip(daughters) {
            ways.extend(ways_of(forest, below, daughter.as_ref()?)?);
        }
        Some(ways)
    })
}
