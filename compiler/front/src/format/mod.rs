//! The formatter of TDL.
//!
//! As the LKB's tdl-mode does, it leaves the breaking of lines to the writer, so everything keeps
//! its line number. It sets the indentation and the blanks between tokens. The result is read again
//! and compared with the original before anyone sees it.

mod bytes;
mod layout;
mod outline;
#[cfg(test)]
mod tests;

use std::fmt;

pub use bytes::tdl_file;
use outline::{Dialect, FileOutline};

use crate::diagnostics::{Code, Diagnostic};
use crate::report::{self, Report};
use crate::source::Sources;
use crate::syntax::SettingKey;
use crate::syntax::scan::blank;
use crate::syntax::tdl::{TdlTokenKind, is_path_notation, tokens};

/// Why a text is left as it is.
#[derive(Debug)]
pub enum Unformatted {
    /// It is in another notation, as ACE's config.tdl is. This says which.
    NotTdl(&'static str),
    /// It cannot be read, or cannot be written again.
    Faulty(Report),
}

impl fmt::Display for Unformatted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotTdl(what) => write!(f, "it holds {what}, not TDL"),
            Self::Faulty(report) => {
                f.write_str(&report::headlines(report).next().unwrap_or_default())
            }
        }
    }
}

impl std::error::Error for Unformatted {}

/// A file's text, formatted. It keeps its byte-order mark, and each line keeps its line end.
/// The `name` is for messages.
pub fn tdl(name: &str, text: &str) -> Result<String, Unformatted> {
    let mut sources = Sources::default();
    let file = sources.add(name, text.to_owned());
    formatted(&sources, file).map_err(|refusal| refusal.about(sources))
}

/// [`Unformatted`], before it is given the text that it points at.
enum Refusal {
    NotTdl(&'static str),
    Faults(Vec<Diagnostic>),
}

impl Refusal {
    fn about(self, sources: Sources) -> Unformatted {
        match self {
            Self::NotTdl(what) => Unformatted::NotTdl(what),
            Self::Faults(faults) => Unformatted::Faulty(report::new(sources, faults)),
        }
    }
}

fn formatted(sources: &Sources, file: u32) -> Result<String, Refusal> {
    let text = sources.text(file);
    if let Some(what) = other_notation(text) {
        return Err(Refusal::NotTdl(what));
    }
    // A file does not say for which reader it is meant. If none takes it, ACE's faults are told.
    let read = |dialect| FileOutline::read(file, text, dialect);
    let outline = read(Dialect::Ace)
        .or_else(|faults| read(Dialect::LkbTypes).map_err(|_| faults))
        .or_else(|faults| read(Dialect::LkbInstances).map_err(|_| faults))
        .map_err(Refusal::Faults)?;
    let result = layout::file(text, &outline.definitions, outline.dialect.is_lkb());
    if result != text && !outline.survives_in(&result) {
        let name = sources.path(file).display();
        let error =
            Diagnostic::error(Code::Syntax, format!("formatting would change `{name}`'s meaning"));
        return Err(Refusal::Faults(vec![error.note("this is a bug in grammarc")]));
    }
    Ok(with_line_ends_of(sources.saved_text(file), &result))
}

/// What a file holds, if it only has the name of a TDL file.
fn other_notation(text: &str) -> Option<&'static str> {
    if blank(text).starts_with("QC_SIZE") {
        Some("quick-check paths")
    } else if is_path_notation(text) {
        Some("the LKB's path notation")
    } else if is_settings(text) {
        Some("ACE's settings")
    } else {
        None
    }
}

/// Settings look like definitions, and a type may well be called `version`. So most names decide.
fn is_settings(text: &str) -> bool {
    /// More than any configuration has.
    const ENOUGH: usize = 200;
    let mut keys = Vec::new();
    let mut last_name = "";
    for token in tokens(0, text, false) {
        match token.kind {
            TdlTokenKind::Name => last_name = token.text,
            TdlTokenKind::Operator if keys.len() == ENOUGH => break,
            TdlTokenKind::Operator => keys.push(SettingKey::named(&last_name.to_lowercase())),
            _ => {}
        }
    }
    keys.contains(&Some(SettingKey::GrammarTop)) || 2 * keys.iter().flatten().count() > keys.len()
}

/// Gives `text` the byte-order mark and the line ends of `saved`, which has the same lines.
fn with_line_ends_of(saved: &str, text: &str) -> String {
    let mut rest = saved.trim_start_matches('\u{feff}');
    let mut result = saved[..saved.len() - rest.len()].to_owned();
    let mut line_end = "\n";
    for line in text.split_terminator('\n') {
        if let Some(at) = rest.find(['\r', '\n']) {
            let length = if rest[at..].starts_with("\r\n") { 2 } else { 1 };
            (line_end, rest) = rest[at..].split_at(length);
        }
        result.push_str(line);
        result.push_str(line_end);
    }
    result
}
