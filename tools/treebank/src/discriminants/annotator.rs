//! Treebanking one sentence: deciding, undoing, and seeing what is left.

use std::borrow::BorrowMut;
use std::fmt;
use std::ops::Range;
use std::slice;

use grammarc_runtime::{Forest, Limits, ParseError, Parser, Reading};

use super::counts::TreeCounts;
use super::decision::{Decision, Property};
use super::listing::{self, DiscriminantList};
use super::split::SplitForest;
use super::survey::{Remainder, Survivor};

/// How many trees are rebuilt after a decision, at most, in search of one reading.
const QUICK_TRIES: usize = 128;
/// How many where nobody is waiting for a click.
const PATIENT_TRIES: usize = 4096;

/// A sentence's forest, with the decisions made so far. `P` is a parser, or a `&mut` one.
///
/// Trees are rebuilt after each decision, and the parser's limit on time counts from the parse. So
/// a parser that waits for a person should have none.
pub struct Annotator<'g, P = Parser<'g>> {
    parser: P,
    split: SplitForest<'g>,
    decisions: Vec<Decision>,
    remainder: Remainder<'g>,
}

/// Why a decision was not made. Nothing has then changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecisionError {
    /// It would leave no tree.
    NoTree(Decision),
    /// It would leave so many trees, and none of them is a reading.
    NoReading(Decision, u128),
    /// The parser gave up.
    Parse(ParseError),
}

impl fmt::Display for DecisionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoTree(decision) => write!(f, "`{decision}` would leave no tree"),
            Self::NoReading(decision, trees) => write!(
                f,
                "`{decision}` would leave no reading: the grammar rejects all that the forest \
                 has for it ({trees} packed)"
            ),
            Self::Parse(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for DecisionError {}

impl<'g, P: BorrowMut<Parser<'g>>> Annotator<'g, P> {
    /// Parses a sentence. One that is merely ungrammatical is no error, and has no trees.
    pub fn new(mut parser: P, sentence: &str) -> Result<Self, ParseError> {
        if let Some(error) = parser.borrow_mut().parse(sentence).error() {
            return Err(error.clone());
        }
        Self::of_forest(parser)
    }

    /// Takes the forest that a parser has just built.
    pub fn of_forest(mut parser: P) -> Result<Self, ParseError> {
        let ignores_case = !parser.borrow_mut().grammar().is_nltk();
        let mut forest = parser.borrow_mut().forest();
        let split = SplitForest::new(&forest, ignores_case, Limits::default().unpack_megabytes)?;
        let remainder = survey(&mut forest, &split, &[], QUICK_TRIES)?;
        Ok(Self { parser, split, decisions: Vec::new(), remainder })
    }

    /// Gives the parser back, for another sentence.
    pub fn into_parser(self) -> P {
        self.parser
    }

    /// The sentence's whole forest, with its tokens.
    pub fn forest(&mut self) -> Forest<'_, 'g> {
        self.parser.borrow_mut().forest()
    }

    /// The decisions so far, in order.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// How many trees they leave. That is an upper bound, unless it [is exact](Self::is_exact).
    pub fn trees(&self) -> u128 {
        self.remainder.trees()
    }

    /// Whether all the trees that are left have been rebuilt, and only the readings are counted.
    pub fn is_exact(&self) -> bool {
        self.remainder.is_exact
    }

    /// The readings that are known to be left, the best first. Only one of these can be accepted.
    pub fn readings(&self) -> impl ExactSizeIterator<Item = &Reading<'g>> {
        self.remainder.survivors.iter().map(|survivor| &survivor.reading)
    }

    /// Whether any tree of the forest has a property, whatever has been decided.
    pub fn occurs(&self, property: &Property) -> bool {
        TreeCounts::new(&self.split, &[Decision::yes(property.clone())]).total > 0
    }

    /// The discriminants over one span, or else all, with what goes with them.
    pub fn discriminants(&mut self, span: Option<Range<usize>>) -> DiscriminantList {
        let is_wanted = |other: &Range<usize>| span.as_ref().is_none_or(|span| span == other);
        DiscriminantList {
            words: listing::words(&self.forest()),
            decisions: self.decisions.clone(),
            trees: self.trees(),
            is_exact: self.is_exact(),
            discriminants: listing::discriminants(&self.split, &self.remainder, is_wanted),
            readings: self.readings().map(Into::into).collect(),
        }
    }

    /// Adds a decision, unless it is known to leave no reading.
    pub fn decide(&mut self, decision: Decision) -> Result<(), DecisionError> {
        if self.decisions.contains(&decision) {
            return Ok(());
        }
        let remainder = self.survey_with(slice::from_ref(&decision), QUICK_TRIES);
        let remainder = remainder.map_err(DecisionError::Parse)?;
        match remainder.counts.total {
            0 => Err(DecisionError::NoTree(decision)),
            trees if remainder.trees() == 0 => Err(DecisionError::NoReading(decision, trees)),
            _ => {
                self.decisions.push(decision);
                self.remainder = remainder;
                Ok(())
            }
        }
    }

    /// Takes back the last decision, if there is one.
    pub fn undo(&mut self) -> Result<Option<Decision>, ParseError> {
        let Some(last) = self.decisions.last().cloned() else { return Ok(None) };
        self.replace(self.decisions[..self.decisions.len() - 1].to_vec())?;
        Ok(Some(last))
    }

    /// Takes back all the decisions.
    pub fn clear(&mut self) -> Result<(), ParseError> {
        if self.decisions.is_empty() { Ok(()) } else { self.replace(Vec::new()) }
    }

    /// Takes back whatever was decided about a property, and says whether anything was.
    pub fn forget(&mut self, property: &Property) -> Result<bool, ParseError> {
        let before = self.decisions.len();
        let others = self.decisions.iter().filter(|decision| decision.property != *property);
        self.replace(others.cloned().collect())?;
        Ok(self.decisions.len() < before)
    }

    /// Adds decisions that were made earlier, perhaps with another grammar. Returns those of a
    /// person that had to be left out, each because it leaves no reading beside those before it.
    /// What the LKB only inferred comes last, and is left out in silence.
    pub fn replay(&mut self, decisions: &[Decision]) -> Result<Vec<Decision>, ParseError> {
        let (inferred, stated): (Vec<_>, Vec<_>) =
            decisions.iter().cloned().partition(|decision| decision.is_inferred);
        let together = self.survey_with(&stated, PATIENT_TRIES)?;
        let mut failed = Vec::new();
        if together.trees() > 0 {
            self.decisions.extend(stated);
            self.remainder = together;
        } else {
            failed = self.add_what_fits(&stated)?;
        }
        self.add_what_fits(&inferred)?;
        Ok(failed)
    }

    /// The readings that would be known to be left after some more decisions.
    pub(crate) fn readings_if(
        &mut self,
        more: &[Decision],
    ) -> Result<Vec<Reading<'g>>, ParseError> {
        let survivors = self.survey_with(more, QUICK_TRIES)?.survivors;
        Ok(survivors.into_iter().map(|survivor| survivor.reading).collect())
    }

    /// Goes on rebuilding the trees that are left, until their readings are enough or many have
    /// been tried.
    pub(crate) fn search(
        &mut self,
        is_enough: impl Fn(Vec<&Reading<'g>>) -> bool,
    ) -> Result<(), ParseError> {
        if !self.is_exact() {
            let counts = TreeCounts::new(&self.split, &self.decisions);
            let is_enough =
                |found: &[Survivor<'g>]| is_enough(found.iter().map(|it| &it.reading).collect());
            let mut forest = self.parser.borrow_mut().forest();
            self.remainder =
                Remainder::survey(&mut forest, &self.split, counts, PATIENT_TRIES, &is_enough)?;
        }
        Ok(())
    }

    /// Adds each decision with which a reading is still found, and returns the others.
    fn add_what_fits(&mut self, decisions: &[Decision]) -> Result<Vec<Decision>, ParseError> {
        let mut failed = Vec::new();
        // Few fail, so halving takes fewer surveys than trying them one by one.
        let mut waiting = vec![decisions];
        while let Some(some) = waiting.pop().filter(|some| !some.is_empty()) {
            let remainder = self.survey_with(some, QUICK_TRIES)?;
            if !remainder.survivors.is_empty() {
                self.decisions.extend_from_slice(some);
                self.remainder = remainder;
            } else if let [only] = some {
                failed.push(only.clone());
            } else {
                let (first, second) = some.split_at(some.len() / 2);
                waiting.extend([second, first]);
            }
        }
        Ok(failed)
    }

    fn survey_with(
        &mut self,
        more: &[Decision],
        tries: usize,
    ) -> Result<Remainder<'g>, ParseError> {
        let decisions = [&self.decisions[..], more].concat();
        survey(&mut self.parser.borrow_mut().forest(), &self.split, &decisions, tries)
    }

    fn replace(&mut self, decisions: Vec<Decision>) -> Result<(), ParseError> {
        let mut forest = self.parser.borrow_mut().forest();
        self.remainder = survey(&mut forest, &self.split, &decisions, QUICK_TRIES)?;
        self.decisions = decisions;
        Ok(())
    }
}

/// Counts what some decisions leave, and looks for one reading among that.
fn survey<'g>(
    forest: &mut Forest<'_, 'g>,
    split: &SplitForest<'g>,
    decisions: &[Decision],
    tries: usize,
) -> Result<Remainder<'g>, ParseError> {
    let counts = TreeCounts::new(split, decisions);
    Remainder::survey(forest, split, counts, tries, &|found| !found.is_empty())
}
