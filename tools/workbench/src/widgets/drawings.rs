//! The drawings of tools/jobs, which escape their own text, as parts of a page.

use grammarc_jobs::format::drawing::{DrawnTree, draw_dmrs};
use grammarc_runtime::{Dmrs, OwnedMrs};
use maud::{Markup, PreEscaped, html};

/// A tree. `DrawnTree::from` makes one of a derivation's root.
pub fn tree(tree: &DrawnTree) -> Markup {
    html! { div.drawing { (PreEscaped(tree.svg())) } }
}

/// The DMRS of an MRS.
pub fn dmrs(mrs: &OwnedMrs) -> Markup {
    html! { div.drawing { (PreEscaped(draw_dmrs(&Dmrs::from(mrs)))) } }
}
