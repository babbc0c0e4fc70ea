//! The `labels` section: what the nodes of a tree are called.

use super::{Bounds, Check};
use crate::base::container::layout;
use crate::results::reading::{Label, Labels};

layout! {
    struct Labels { plain, meta, in_sign, in_label }
    struct Label { text, suffix, features, graph }
}

impl Check for Labels {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.plain.iter().chain(&self.meta).all(|label| bounds.has_graph(&label.graph, 1))
    }
}
