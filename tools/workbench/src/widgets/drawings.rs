//! The drawings of tools/jobs, which escape their own text, as parts of a page.

use grammarc_jobs::format::drawing::{DrawnTree, draw_dmrs, mrs_table};
use grammarc_runtime::{Dmrs, OwnedMrs};
use maud::{Markup, PreEscaped, html};

use crate::address::Address;

/// Any SVG of theirs.
pub fn drawing(svg: String) -> Markup {
    html! { div.drawing { (PreEscaped(svg)) } }
}

/// A tree. `DrawnTree::from` makes one of a derivation's root.
pub fn tree(tree: &DrawnTree) -> Markup {
    drawing(tree.svg())
}

/// The DMRS of an MRS.
pub fn dmrs(mrs: &OwnedMrs) -> Markup {
    drawing(draw_dmrs(&Dmrs::from(mrs)))
}

/// An MRS as a table.
pub fn mrs(mrs: &OwnedMrs) -> Markup {
    PreEscaped(mrs_table(mrs, &mut 0))
}

/// Links that save a drawing. Its address lacks only the extension.
pub fn saving(what: &str, address: &Address) -> Markup {
    let file = |extension| address.moved(&format!("{}.{extension}", address.path()));
    html! {
        span.saving {
            span.quiet { (what) } " "
            a href=(file("svg")) download title={ "Save the " (what) " as SVG" } { "SVG" } " "
            a href=(file("tex")) download title={ "Save the " (what) " as LaTeX" } { "LaTeX" }
        }
    }
}
