//! Tests of all the readers, and what they share.

mod faults;
mod fcfg;
mod files;
mod mutation;
mod tables;
mod tdl;

use std::path::Path;

use crate::diagnostics::Diagnostic;
use crate::load::WrittenGrammar;
use crate::load::tdl::load_inline;
use crate::report::render;
use crate::source::Sources;

type Diagnostics = Vec<Diagnostic>;

/// What `reader` makes of `text`, and its diagnostics as the user sees them.
fn run<T>(
    name: &str,
    text: &str,
    reader: impl FnOnce(u32, &mut Sources, &mut Diagnostics) -> T,
) -> (T, String) {
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let file = sources.add(name, text.into());
    let value = reader(file, &mut sources, &mut diagnostics);
    for diagnostic in &diagnostics {
        let placed = diagnostic.span().is_some_and(|span| sources.contains(span));
        assert!(placed, "{diagnostic:?} has no place in {text:?}");
    }
    (value, render(&diagnostics, &sources, false))
}

fn tdl(text: &str) -> (WrittenGrammar, String) {
    run("unused", "", |_, sources, out| {
        load_inline("g.tdl", text, Path::new("nowhere"), sources, out)
    })
}

fn clean<T>((value, messages): (T, String)) -> T {
    assert_eq!(messages, "");
    value
}

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}
