//! What becomes of one item's decisions under today's grammar.

use std::ops::Range;

use grammarc_runtime::{ParseError, Parser, Reading, Selection};
use serde::Serialize;

use super::gold::{WordedNode, bare_tree, nodes_only_in};
use super::item::{AnnotatedItem, Standing};
use super::precedent::{Contender, Precedents};
use super::vertices::StoredTokens;
use crate::discriminants::{Annotator, Decision, Discriminant, RemainingReading};
use crate::items::is_same;

/// How many of an ambiguous item's discriminants are reported.
const OPEN_SHOWN: usize = 4;

/// What an update did to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    /// The decisions leave one tree, and it is the old one if that is known.
    Kept,
    /// They leave one tree, which no person has accepted.
    Changed,
    /// They leave several.
    Ambiguous,
    /// They leave none.
    Lost,
    /// It had been rejected, and is copied as it was.
    Rejected,
    /// It had no annotation, and is copied as it was.
    Unannotated,
}

/// Why an ambiguous item has a tree until a person has seen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Provisional {
    /// It is the old tree.
    OldTree,
    /// The old tree is not stored. Each other reading has an entry that no item is sure to use.
    Precedent,
}

/// An item's fate, and the reasons for it.
#[derive(Clone, Debug, Serialize)]
pub struct ItemUpdate {
    /// Its `i-id`.
    pub id: i64,
    /// Its sentence.
    pub input: String,
    /// What became of it.
    pub fate: Fate,
    /// The trees that are left. For a lost item, that is without the decisions to blame.
    pub trees: u128,
    /// Otherwise that is an upper bound.
    #[serde(rename = "exact")]
    pub is_exact: bool,
    /// Whether the old tree is still a reading, if the old profile has it and that is known.
    pub old_tree_parses: Option<bool>,
    /// For a lost item, the decisions that leave no reading beside those before them. For a
    /// changed or ambiguous one, those that refuse what no tree has.
    pub blamed: Vec<Decision>,
    /// How many of its decisions are of a kind that cannot be replayed, such as semantic ones.
    pub unusable: usize,
    /// For an ambiguous item, the first of the discriminants that no decision covers.
    pub open: Vec<Discriminant>,
    /// For an ambiguous item, why one of its readings is preferred for now, if one is.
    pub provisional: Option<Provisional>,
    /// For a changed item, the nodes that only the old tree has.
    pub removed: Vec<WordedNode>,
    /// And those that only the new one has.
    pub added: Vec<WordedNode>,
    /// The unknown words, or the limit that was reached.
    pub error: Option<String>,
    /// The trees to prefer.
    #[serde(skip)]
    pub(super) readings: Vec<RemainingReading>,
    /// All the readings that are left, if they are known.
    #[serde(skip)]
    pub(super) contenders: Vec<Contender>,
    /// The decisions over today's tokens, if the sentence could be cut into any.
    #[serde(skip)]
    pub(super) realigned: Option<(Vec<Decision>, StoredTokens)>,
}

type Borrowing<'p, 'g> = Annotator<'g, &'p mut Parser<'g>>;

impl ItemUpdate {
    /// Replays an item's decisions.
    pub(super) fn new(item: &AnnotatedItem, parser: &mut Parser<'_>) -> Self {
        let mut update = Self {
            id: item.id,
            input: item.input.clone(),
            fate: Fate::Lost,
            trees: 0,
            is_exact: true,
            old_tree_parses: None,
            blamed: Vec::new(),
            unusable: item.stored.decisions.iter().filter(|row| row.is_unusable()).count(),
            open: Vec::new(),
            provisional: None,
            contenders: Vec::new(),
            removed: Vec::new(),
            added: Vec::new(),
            error: None,
            readings: Vec::new(),
            realigned: None,
        };
        match item.standing {
            Standing::Rejected => update.fate = Fate::Rejected,
            Standing::Unannotated => update.fate = Fate::Unannotated,
            _ => update.error = update.replay(item, parser).err().map(|error| error.to_string()),
        }
        update
    }

    /// Gives an ambiguous item whose old tree is not stored the reading that has precedents.
    pub(super) fn follow(&mut self, item: &AnnotatedItem, precedents: &Precedents) {
        // Decisions that were never finished did not leave one tree to begin with.
        let has_lost_its_tree = item.stored.gold.is_empty() && item.standing != Standing::Undecided;
        if self.fate == Fate::Ambiguous
            && has_lost_its_tree
            && let Some(usual) = precedents.choose(&self.contenders)
        {
            self.readings = vec![usual.reading.clone()];
            self.provisional = Some(Provisional::Precedent);
        }
    }

    /// Takes back a provisional tree.
    pub(super) fn leave_open(&mut self) {
        if self.provisional.take().is_some() {
            self.readings.clear();
        }
    }

    fn replay(&mut self, item: &AnnotatedItem, parser: &mut Parser<'_>) -> Result<(), ParseError> {
        parser.look_up(&item.input)?;
        let decisions = item.decisions(&parser.forest());
        self.realigned = Some((decisions.clone(), StoredTokens::of(&parser.forest())));

        // Nothing that crosses a chosen span can be in the tree, and that is most of a chart.
        let chosen = decisions.iter().filter(|it| it.is_yes && !it.is_inferred);
        let chosen: Vec<_> = chosen.map(|it| it.property.span()).collect();
        let is_open = |span: Range<usize>| !chosen.iter().any(|other| crosses(&span, other));
        parser.combine(Selection::default().spans(&is_open))?;
        let mut narrow = Annotator::of_forest(&mut *parser)?;
        if narrow.trees() > 0 {
            self.blamed = narrow.replay(&decisions)?;
            if self.blamed.is_empty() {
                self.settle(item, &mut narrow)?;
            }
        }

        // To find what is to blame takes the trees that were left out.
        match self.fate {
            Fate::Lost => self.blame_loss(item, &decisions, parser)?,
            Fate::Changed | Fate::Ambiguous => self.blame_refusals(decisions, parser),
            _ => {}
        }
        Ok(())
    }

    fn blame_loss(
        &mut self,
        item: &AnnotatedItem,
        decisions: &[Decision],
        parser: &mut Parser<'_>,
    ) -> Result<(), ParseError> {
        let mut whole = Annotator::new(parser, &item.input)?;
        self.old_tree_parses = item.is_gold_left(&mut whole)?;
        whole.search(|readings| !readings.is_empty())?;
        if whole.readings().len() == 0 {
            self.blamed.clear();
        } else if let failed @ [_, ..] = &whole.replay(decisions)?[..] {
            self.blamed = failed.to_vec();
        }
        self.trees = whole.trees();
        self.is_exact = whole.is_exact();
        Ok(())
    }

    /// A no whose rule has been renamed lets in the trees that it kept out.
    fn blame_refusals(&mut self, mut decisions: Vec<Decision>, parser: &mut Parser<'_>) {
        decisions.retain(|decision| !decision.is_yes && !decision.is_inferred);
        // The fate is known, and a limit that the whole forest reaches does not change it.
        if !decisions.is_empty()
            && let Ok(whole) = Annotator::new(parser, &self.input)
        {
            decisions.retain(|decision| !whole.occurs(&decision.property));
            self.blamed = decisions;
        }
    }

    /// Judges an item whose decisions all hold.
    fn settle(
        &mut self,
        item: &AnnotatedItem,
        annotator: &mut Borrowing<'_, '_>,
    ) -> Result<(), ParseError> {
        let gold = &item.stored.gold;
        annotator.search(|readings| distinct(readings).len() > gold.len().max(1))?;
        let gold_left = item.gold_left(annotator)?;
        let open = annotator.discriminants(None).discriminants;
        let mut left = distinct(annotator.readings().collect());
        self.is_exact = annotator.is_exact();
        self.trees = if self.is_exact { left.len() as u128 } else { annotator.trees() };
        // Where the decisions exclude the old tree, they may have hidden it from the forest too.
        self.old_tree_parses = gold_left.as_ref().map(|_| true);
        // No decision could tell these apart, so a person had to pick the tree itself.
        if open.is_empty() && gold_left.is_some() {
            left.retain(|reading| item.is_gold(reading));
        }
        if self.is_exact {
            self.contenders = left.iter().copied().map(Contender::new).collect();
        }
        let was_accepted = item.standing != Standing::Undecided;
        self.fate = match left[..] {
            _ if !self.is_exact => Fate::Ambiguous,
            [] => Fate::Lost,
            _ if left.iter().all(|reading| item.is_gold(reading)) => Fate::Kept,
            [_] if gold.is_empty() && was_accepted => Fate::Kept,
            [_] => Fate::Changed,
            _ => Fate::Ambiguous,
        };
        if self.fate == Fate::Ambiguous {
            self.open = open.into_iter().take(OPEN_SHOWN).collect();
            self.readings.extend(gold_left.as_ref().map(Into::into));
            self.provisional = gold_left.map(|_| Provisional::OldTree);
            return Ok(());
        }
        if let (Fate::Changed, Some(old)) = (self.fate, gold.first()) {
            let new = bare_tree(left[0].derivation().root());
            self.removed = nodes_only_in(old, &new);
            self.added = nodes_only_in(&new, old);
        }
        self.readings = left.into_iter().map(Into::into).collect();
        Ok(())
    }
}

fn crosses(a: &Range<usize>, b: &Range<usize>) -> bool {
    let starts_first =
        |a: &Range<usize>, b: &Range<usize>| a.start < b.start && b.start < a.end && a.end < b.end;
    starts_first(a, b) || starts_first(b, a)
}

/// One reading for each derivation. Several tokens at one place can give the same one.
fn distinct<'a, 'g>(readings: Vec<&'a Reading<'g>>) -> Vec<&'a Reading<'g>> {
    let mut seen = Vec::new();
    let is_new = |reading: &&Reading<'_>| {
        let root = reading.derivation().root();
        let is_new = !seen.iter().any(|tree| is_same(tree, root));
        if is_new {
            seen.push(bare_tree(root));
        }
        is_new
    };
    readings.into_iter().filter(is_new).collect()
}
