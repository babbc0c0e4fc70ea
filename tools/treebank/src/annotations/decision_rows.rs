//! Decisions as rows of the table `decision`.

use crate::discriminants::{Decision, Property, PropertyKind};
use crate::profile::{TableRow, timestamp};

/// The values of `d-type`. The first two are the LKB's, the third is FFTB's, and the last is ours.
const KINDS: [(i64, PropertyKind); 4] = [
    (2, PropertyKind::LexicalType),
    (3, PropertyKind::Rule),
    (7, PropertyKind::Chain),
    (8, PropertyKind::Entry),
];

/// A row of the table, with what it says if that is something we can use.
#[derive(Clone, Debug)]
pub struct DecisionRow {
    pub row: TableRow,
    pub decision: Option<Decision>,
}

impl DecisionRow {
    pub fn read(row: TableRow) -> Result<Self, String> {
        let ty = row.integer("d-type")?;
        let state = row.integer("d-state")?;
        let kind = KINDS.iter().find(|known| known.0 == ty).filter(|_| (1..=4).contains(&state));
        let Some(&(_, kind)) = kind else { return Ok(Self { row, decision: None }) };
        let vertex = |column| row.integer(column).map(|number| usize::try_from(number).ok());
        let Some((start, end)) = vertex("d-start")?.zip(vertex("d-end")?) else {
            return Ok(Self { row, decision: None });
        };
        let property = Property::new(kind, start..end, row.text("d-key")?.trim());
        let decision = Decision { property, is_yes: state % 2 == 1, is_inferred: state > 2 };
        Ok(Self { row, decision: Some(decision) })
    }

    /// Whether a person said yes or no here to something that we cannot test.
    pub fn is_unusable(&self) -> bool {
        self.decision.is_none() && matches!(self.row.integer("d-state"), Ok(1 | 2))
    }

    fn new(decision: &Decision) -> Self {
        let Decision { property, is_yes, is_inferred } = decision;
        let ty = KINDS.iter().find(|known| known.1 == property.kind).expect("each has a number").0;
        let row = TableRow::new()
            .with("d-state", 1 + u8::from(!is_yes) + 2 * u8::from(*is_inferred))
            .with("d-type", ty)
            .with("d-key", &property.key)
            .with("d-start", property.start)
            .with("d-end", property.end)
            .with("d-date", timestamp());
        Self { row, decision: Some(decision.clone()) }
    }
}

/// The rows for some decisions. An old decision keeps its row, and the rows that we cannot use stay.
pub fn rows_for(decisions: &[Decision], old: &[DecisionRow]) -> Vec<DecisionRow> {
    let row_for = |decision| {
        let same = old.iter().find(|row| row.decision.as_ref() == Some(decision));
        same.cloned().unwrap_or_else(|| DecisionRow::new(decision))
    };
    let foreign = old.iter().filter(|row| row.decision.is_none()).cloned();
    decisions.iter().map(row_for).chain(foreign).collect()
}
