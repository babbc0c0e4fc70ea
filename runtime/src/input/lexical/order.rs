//! The order in which lexical filtering meets lexemes.
//!
//! It decides which survives a rule that fits several, so it is ACE's.

use super::{Lexeme, Origin};
use grammarc_core::sort;

/// The indices of all lexemes: the entries as they were looked up, then what one rule makes of
/// each of those, and so on.
pub(crate) fn breadth_first(lexemes: &[Lexeme]) -> Vec<usize> {
    let mut order = Vec::with_capacity(lexemes.len());
    // What the rules make of one lexeme is made at one time, so it lies together.
    let mut above = vec![0..0; lexemes.len()];
    for (index, lexeme) in lexemes.iter().enumerate() {
        match lexeme.origin {
            Origin::Entry { .. } => order.push(index),
            Origin::Rule { daughter, .. } => {
                let run = &mut above[daughter.index()];
                *run = if run.end == 0 { index } else { run.start }..index + 1;
            }
        }
    }
    let mut next = 0;
    while let Some(&daughter) = order.get(next) {
        let start = order.len();
        order.extend(above[daughter].clone());
        sort::by_key(&mut order[start..], |&index| match lexemes[index].origin {
            Origin::Rule { rule, .. } => Some(rule),
            Origin::Entry { .. } => None,
        });
        next += 1;
    }
    order
}
