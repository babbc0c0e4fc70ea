//! The views. The crate's first comment says how to add one.

mod chart;
mod generate;
mod grammar;
mod parse;
mod structure;
mod test;
mod treebank;

use crate::view::View;

/// In the order of their tabs. The first is the home page.
pub const VIEWS: &[View] = &[
    parse::VIEW,
    structure::VIEW,
    chart::VIEW,
    grammar::VIEW,
    generate::VIEW,
    test::VIEW,
    treebank::VIEW,
];
