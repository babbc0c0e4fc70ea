//! The relations that goals name, which the `plan` section holds.

use super::{Bounds, Check};
use crate::base::container::layout;
use crate::parse::goals::Relation;
use crate::parse::goals::terms::{Shape, Term};

layout! {
    struct Term { shape, parts }
}

layout! {
    enum Relation {
        Disjunction { alternatives } = 0,
        Table { columns, cells } = 1,
        Procedure { name, inputs, outputs } = 2,
        Term { term, list } = 3,
    }
    enum Shape { Formula { text } = 0, Collection { is_set, splices } = 1 }
}

impl Check for Relation {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        match self {
            Self::Disjunction { alternatives } => {
                alternatives.iter().all(|graph| bounds.has_graph(graph, 1))
            }
            Self::Table { cells, .. } => cells.iter().all(|&cell| bounds.has_value(cell)),
            Self::Procedure { .. } | Self::Term { .. } => true,
        }
    }
}
