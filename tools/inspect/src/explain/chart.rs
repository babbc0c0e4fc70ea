//! Questions about single signs of a forest that is already there, as a browser of charts has them.

use std::collections::HashMap;
use std::rc::Rc;

use grammarc_jobs::format::drawing::Matrix;
use grammarc_runtime::{
    Constituent, EdgeId, LexemeId, OwnedMrs, ParseError, Parser, Reading, RuleId, Trial,
};

use super::answer::{Phrase, RuleAttempt, TreeRow};
use super::inquiry::{Inquiry, MAX_CLASHES, SignTree, Tried};
use super::{citing, contributions, nodes};
use crate::provenance::{GrammarSource, TraceSubject};

/// Asks about the forest of a parser's last input.
pub struct ChartInquiry<'p, 'g>(Inquiry<'p, 'g>);

/// One tree of that forest, or one that a rule has made of such trees.
#[derive(Clone)]
pub struct ChartSign<'g>(Rc<SignTree<'g>>);

/// A rule that may be tried on some signs.
pub struct RuleChoice {
    /// Its name. NLTK's productions share their mother's, so from the second on a number follows.
    pub key: String,
    /// That key, or the line of one of NLTK's productions.
    pub wording: String,
    /// It unifies with those signs.
    pub applies: bool,
}

impl<'g> ChartSign<'g> {
    /// The node at a place in its tree, where each mother comes before her daughters.
    pub fn node(&self, index: usize) -> Option<Self> {
        let mut waiting = vec![&self.0];
        for _ in 0..index {
            let node = waiting.pop()?;
            waiting.extend(node.daughters.iter().rev());
        }
        waiting.pop().cloned().map(Self)
    }
}

impl<'p, 'g> ChartInquiry<'p, 'g> {
    /// With the grammar's `source`, the lines behind each clash are cited.
    pub fn new(parser: &'p mut Parser<'g>, source: Option<GrammarSource<'p>>) -> Self {
        Self(Inquiry::new(parser, source))
    }

    /// A node of one of the forest's readings, as it was built from its daughters.
    pub fn node(&mut self, node: Constituent<'_>) -> Result<ChartSign<'g>, String> {
        nodes::rebuild(&mut self.0, node).map(ChartSign)
    }

    /// A lexeme.
    pub fn lexeme(&self, lexeme: LexemeId) -> ChartSign<'g> {
        ChartSign(self.0.lexeme(lexeme))
    }

    /// The best tree of an edge. An edge has none if packing has hidden a clash below it.
    pub fn best_tree(&mut self, edge: EdgeId) -> Result<Reading<'g>, String> {
        if let Some(best) = self.0.forest.best_fragment(&[edge]).map_err(|it| it.to_string())? {
            return Ok(best);
        }
        let mut lines = vec!["no tree of this edge can be built with the whole rules".to_owned()];
        if let Ok(Err(tried)) = self.0.tree(edge) {
            lines.extend(self.0.describe(&tried, None).lines());
        }
        Err(lines.join("\n"))
    }

    /// Its vertices, its words and its name.
    pub fn phrase(&self, sign: &ChartSign<'g>) -> Phrase {
        self.0.phrase(&sign.0)
    }

    /// Its nodes, without labels.
    pub fn rows(&self, sign: &ChartSign<'g>) -> Vec<TreeRow> {
        let mut rows = Vec::new();
        let mut waiting = vec![(0, &sign.0)];
        while let Some((depth, node)) = waiting.pop() {
            let phrase = Phrase { name: node.name.to_owned(), ..self.0.phrase(node) };
            rows.push(TreeRow { depth, label: None, phrase });
            waiting.extend(node.daughters.iter().rev().map(|below| (depth + 1, below)));
        }
        rows
    }

    /// Its whole structure.
    pub fn matrix(&mut self, sign: &ChartSign<'g>) -> Result<Matrix, ParseError> {
        Ok(self.0.forest.structure(sign.0.part)?.expect("a tree has a structure").root().into())
    }

    /// What to trace, to learn where its values came from.
    pub fn subject(&self, sign: &ChartSign<'g>) -> Option<TraceSubject> {
        citing::subject(self.0.grammar, &self.0.forest, &sign.0)
    }

    /// Applies the rule with a [key](RuleChoice::key) to any signs. Gives every clash, or else the mother too.
    pub fn apply(
        &mut self,
        key: &str,
        daughters: &[ChartSign<'g>],
    ) -> Result<(RuleAttempt, Option<ChartSign<'g>>), String> {
        let found = self.keyed_rules().into_iter().find(|rule| rule.1 == key);
        let (rule, _) = found.ok_or_else(|| format!("no rule is named `{key}`"))?;
        let tried = self.try_rule(rule, daughters, MAX_CLASHES).map_err(|it| it.to_string())?;
        if let Trial::Arity(arity) = tried.trial {
            let wanted = grammarc_jobs::terminal::counted(arity, "daughter");
            return Err(format!("`{}` takes {wanted}, not {}", tried.name, daughters.len()));
        }
        Ok((self.0.describe(&tried, None), self.0.mother(tried).ok().map(ChartSign)))
    }

    /// The rules that take so many daughters.
    pub fn rules_for(
        &mut self,
        daughters: &[ChartSign<'g>],
    ) -> Result<Vec<RuleChoice>, ParseError> {
        let mut choices = Vec::new();
        for (rule, key) in self.keyed_rules() {
            if self.0.forest.outline(rule).arity == daughters.len() {
                let applies = matches!(self.try_rule(rule, daughters, 0)?.trial, Trial::Mother(_));
                let wording = self.production_line(rule).unwrap_or_else(|| key.clone());
                choices.push(RuleChoice { key, wording, applies });
            }
        }
        Ok(choices)
    }

    fn keyed_rules(&self) -> Vec<(RuleId, String)> {
        let mut counts = HashMap::new();
        let keyed = |rule| {
            let name = self.0.forest.outline(rule).name;
            match *counts.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => (rule, name.to_owned()),
                count => (rule, format!("{name} {count}")),
            }
        };
        self.0.forest.rules().map(keyed).collect()
    }

    fn production_line(&self, rule: RuleId) -> Option<String> {
        let source = self.0.source.filter(|_| self.0.grammar.is_nltk())?;
        let instance = *source.catalogue.rules.get(rule.0 as usize)?;
        let text = source.catalogue.instances.get(instance)?.texts.first()?;
        Some(source.sources.text_at(text.whole).trim().to_owned())
    }

    /// What each start symbol makes of a sign.
    pub fn roots(&mut self, sign: &ChartSign<'g>) -> Result<Vec<RuleAttempt>, ParseError> {
        let trials = self.0.forest.try_roots(sign.0.part, MAX_CLASHES)?.into_iter();
        let tried = trials.map(|(name, trial)| Tried {
            name,
            rule: None,
            daughters: vec![sign.0.clone()],
            trial,
        });
        Ok(tried.map(|tried| self.0.describe(&tried, None)).collect())
    }

    fn try_rule(
        &mut self,
        rule: RuleId,
        daughters: &[ChartSign<'g>],
        most: usize,
    ) -> Result<Tried<'g>, ParseError> {
        self.0.try_rule(rule, daughters.iter().map(|sign| sign.0.clone()).collect(), most)
    }

    /// The MRS of one of the forest's readings. If the grammar does not say which characters its
    /// predications come from, each gets those of the lowest node that has it.
    pub fn linked_mrs(&mut self, reading: &Reading<'g>) -> Option<OwnedMrs> {
        let mut mrs = OwnedMrs::from(reading.mrs()?);
        if mrs.predications.iter().all(|predication| predication.span.is_none()) {
            contributions::add_spans(&mut self.0, reading.derivation().root(), &mut mrs);
        }
        Some(mrs)
    }
}
