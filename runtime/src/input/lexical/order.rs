//! The order in which lexical filtering meets lexemes.
//!
//! It decides which survives a rule that fits several, so it is ACE's.

use super::{Lexeme, Origin};
use grammarc_core::sort;

/// The indices of all lexemes: the entries as they were looked up, then what one rule makes of
/// each of those, and so on.
pub(crate) fn breadth_first(lexemes: &[Lexeme]) -> Vec<usize> {
    let mut order = Vec::with_capacity(lexemes.len());
    let mut derived = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        match lexeme.origin {
            Origin::Entry { .. } => order.push(index),
            Origin::Rule { rule, daughter } => derived.push((daughter.index(), rule, index)),
        }
    }
    sort::by_key(&mut derived, |&item| item);
    let mut next = 0;
    while let Some(&daughter) = order.get(next) {
        let above = &derived[derived.partition_point(|step| step.0 < daughter)..];
        order.extend(above.iter().take_while(|step| step.0 == daughter).map(|step| step.2));
        next += 1;
    }
    order
}
