//! A forest, with single trees for its edges.
//!
//! An edge packs many trees under a structure that may say less than any of them. Rules are tried
//! on one whole tree for each daughter, so that all that is reported is true of that tree.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use grammarc_runtime::{
    EdgeId, Forest, Grammar, LexemeId, Mismatch, ParseError, Parser, Part, RuleId, Trial, Way,
};

use crate::provenance::GrammarSource;

/// The most clashes that are listed for one attempt.
pub(super) const MAX_CLASHES: usize = 30;
/// The most ways to build an edge that are tried.
const MAX_WAYS: usize = 12;

/// One tree, with its whole structure.
pub(super) struct SignTree<'g> {
    /// Its own rule's name, or its entry's.
    pub name: &'g str,
    pub rule: Option<RuleId>,
    pub is_lexical: bool,
    pub span: Range<usize>,
    pub daughters: Vec<Rc<Self>>,
    pub part: Part,
}

/// A rule or a start symbol that has been tried on some trees.
#[derive(Clone)]
pub(super) struct Tried<'g> {
    pub name: &'g str,
    /// Unless it is a start symbol.
    pub rule: Option<RuleId>,
    pub daughters: Vec<Rc<SignTree<'g>>>,
    pub trial: Trial,
}

/// A tree, or else the lowest step at which building it fails.
pub(super) type Rebuilt<'g> = Result<Rc<SignTree<'g>>, Rc<Tried<'g>>>;

/// What every part of an explanation works with.
pub(super) struct Inquiry<'p, 'g> {
    pub grammar: &'g Grammar,
    /// Unless the grammar is an image.
    pub source: Option<GrammarSource<'p>>,
    pub forest: Forest<'p, 'g>,
    trees: HashMap<EdgeId, Rebuilt<'g>>,
}

impl SignTree<'_> {
    /// Its rule's name; or its entry's, and those of the lexical rules from the inside out.
    pub fn full_name(&self) -> String {
        match &self.daughters[..] {
            [below] if self.is_lexical => format!("{} + {}", below.full_name(), self.name),
            _ => self.name.to_owned(),
        }
    }
}

impl Tried<'_> {
    pub fn mismatches(&self) -> &[Mismatch] {
        match &self.trial {
            Trial::Mismatches { found, .. } => found,
            _ => &[],
        }
    }

    /// The mother that there would be but for the clashes.
    pub fn forgiven(&self) -> Option<Part> {
        match self.trial {
            Trial::Mismatches { forgiven, .. } => forgiven,
            _ => None,
        }
    }

    /// The vertices of the daughters that have words.
    pub fn span(&self) -> Range<usize> {
        let spans = self.daughters.iter().map(|tree| tree.span.clone());
        spans.filter(|span| !span.is_empty()).reduce(|a, b| a.start..b.end).unwrap_or_default()
    }

    /// How far it is from applying. Forgiving a whole structure, such as a category or a list,
    /// changes more than forgiving an atom does.
    pub fn cost(&self) -> usize {
        let weight = |it: &Mismatch| if it.is_atomic { 2 } else { 3 };
        let is_hopeless = !matches!(self.trial, Trial::Mother(_)) && self.forgiven().is_none();
        self.mismatches().iter().map(weight).sum::<usize>() + 100 * usize::from(is_hopeless)
    }
}

impl<'p, 'g> Inquiry<'p, 'g> {
    pub fn new(parser: &'p mut Parser<'g>, source: Option<GrammarSource<'p>>) -> Self {
        Self { grammar: parser.grammar(), source, forest: parser.forest(), trees: HashMap::new() }
    }

    /// Tries a rule, and gets past at most so many clashes.
    pub fn try_rule(
        &mut self,
        rule: RuleId,
        daughters: Vec<Rc<SignTree<'g>>>,
        most: usize,
    ) -> Result<Tried<'g>, ParseError> {
        let parts: Vec<_> = daughters.iter().map(|tree| tree.part).collect();
        let trial = self.forest.try_rule(rule, &parts, most)?;
        Ok(Tried { name: self.forest.outline(rule).name, rule: Some(rule), daughters, trial })
    }

    /// The tree that an attempt has made, if it has.
    pub fn mother(&self, tried: Tried<'g>) -> Rebuilt<'g> {
        let (&Trial::Mother(part), Some(rule)) = (&tried.trial, tried.rule) else {
            return Err(Rc::new(tried));
        };
        Ok(Rc::new(SignTree {
            name: tried.name,
            rule: Some(rule),
            is_lexical: self.forest.outline(rule).is_lexical,
            span: tried.span(),
            daughters: tried.daughters,
            part,
        }))
    }

    /// Tries a rule on a tree of each edge, unless one has none.
    pub fn try_on_edges(
        &mut self,
        rule: RuleId,
        edges: &[EdgeId],
        most: usize,
    ) -> Result<Option<Tried<'g>>, ParseError> {
        let Ok(daughters) = self.trees(edges)? else { return Ok(None) };
        let mut best = self.try_rule(rule, daughters, most)?;
        // An edge's first tree is its most general, but for the type of the sign itself.
        for (index, &edge) in edges.iter().enumerate() {
            if !best.mismatches().iter().any(|it| it.daughter == index && it.path.is_empty()) {
                continue;
            }
            for way in self.forest.ways(edge).iter().take(MAX_WAYS).skip(1) {
                let Ok(tree) = self.tree_by(way)? else { continue };
                let mut daughters = best.daughters.clone();
                daughters[index] = tree;
                let other = self.try_rule(rule, daughters, most)?;
                if other.cost() < best.cost() {
                    best = other;
                }
            }
        }
        Ok(Some(best))
    }

    /// The first tree of an edge that can be built from the first trees of its daughters.
    pub fn tree(&mut self, edge: EdgeId) -> Result<Rebuilt<'g>, ParseError> {
        if let Some(known) = self.trees.get(&edge) {
            return Ok(known.clone());
        }
        let ways = self.forest.ways(edge);
        let mut rebuilt = self.tree_by(&ways[0])?;
        for way in ways.iter().take(MAX_WAYS).skip(1) {
            if rebuilt.is_ok() {
                break;
            }
            rebuilt = self.tree_by(way)?.or(rebuilt);
        }
        self.trees.insert(edge, rebuilt.clone());
        Ok(rebuilt)
    }

    /// A tree for each of the first ways to build an edge.
    pub fn alternatives(&mut self, edge: EdgeId) -> Result<Vec<Rebuilt<'g>>, ParseError> {
        self.forest.ways(edge).iter().take(MAX_WAYS).map(|way| self.tree_by(way)).collect()
    }

    fn trees(
        &mut self,
        edges: &[EdgeId],
    ) -> Result<Result<Vec<Rc<SignTree<'g>>>, Rc<Tried<'g>>>, ParseError> {
        let trees: Vec<_> = edges.iter().map(|&edge| self.tree(edge)).collect::<Result<_, _>>()?;
        Ok(trees.into_iter().collect())
    }

    fn tree_by(&mut self, way: &Way<'g>) -> Result<Rebuilt<'g>, ParseError> {
        let Some(rule) = way.rule() else {
            return Ok(Ok(self.lexeme(way.lexeme().expect("a way has a rule or a lexeme"))));
        };
        Ok(match self.trees(way.daughters())? {
            Ok(daughters) => {
                let tried = self.try_rule(rule, daughters, MAX_CLASHES)?;
                self.mother(tried)
            }
            Err(below) => Err(below),
        })
    }

    pub fn lexeme(&self, id: LexemeId) -> Rc<SignTree<'g>> {
        let item = self.forest.lexeme(id);
        Rc::new(SignTree {
            name: item.name(),
            rule: item.rule(),
            is_lexical: true,
            span: item.span(),
            daughters: item.daughter().map(|below| self.lexeme(below.id())).into_iter().collect(),
            part: Part::Lexeme(id),
        })
    }

    /// The words between two vertices.
    pub fn words(&self, span: &Range<usize>) -> String {
        let token = |vertex: usize| {
            let mut tokens = self.forest.tokens();
            tokens.find(|token| token.span.start == vertex && token.span.end <= span.end)
        };
        let tokens = std::iter::successors(token(span.start), |last| token(last.span.end));
        tokens.map(|token| token.form).collect::<Vec<_>>().join(" ")
    }
}
