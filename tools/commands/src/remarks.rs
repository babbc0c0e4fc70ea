//! What a command says of a grammar's errors and warnings.

use std::io::{self, IsTerminal};

use grammarc_front::report::{self, Report};
use grammarc_jobs::terminal::counted;
use serde::{Deserialize, Serialize};

/// How much is said.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Everything.
    All,
    /// The errors, and the warnings that may be their cause.
    Grave,
    /// How many warnings there are, and whether a part of the grammar is passed over.
    Count,
}

/// How it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MessageStyle {
    Plain,
    Coloured,
    Json,
}

impl MessageStyle {
    /// The style for standard error.
    pub fn new(is_json: bool) -> Self {
        let is_coloured = io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        match (is_json, is_coloured) {
            (true, _) => Self::Json,
            (false, true) => Self::Coloured,
            (false, false) => Self::Plain,
        }
    }

    /// The text of a report.
    pub fn word(self, report: &Report, detail: Detail) -> String {
        let shown = if detail == Detail::All { report } else { &report::grave(report) };
        let options = report::about_options(report);
        match (self, report.len() - options.len()) {
            (Self::Json, _) => shown.json(),
            (_, hidden @ 1..) if detail == Detail::Count => {
                let warnings = counted(hidden, "warning");
                let notice = report::notice(report).map(|notice| format!("warning: {notice}\n"));
                let note =
                    format!("note: the grammar has {warnings}, which `grammarc check` shows\n");
                options.to_string() + &notice.unwrap_or_default() + &note
            }
            (Self::Coloured, _) => shown.coloured(),
            (Self::Plain, _) => shown.to_string(),
        }
    }
}

/// A report in every style, for a later run that does not have the sources.
#[derive(Serialize, Deserialize)]
pub struct Remarks {
    plain: String,
    coloured: String,
    json: String,
}

impl Remarks {
    pub fn new(report: &Report, detail: Detail) -> Self {
        Self {
            plain: MessageStyle::Plain.word(report, detail),
            coloured: MessageStyle::Coloured.word(report, detail),
            json: MessageStyle::Json.word(report, detail),
        }
    }

    pub fn text(&self, style: MessageStyle) -> &str {
        match style {
            MessageStyle::Plain => &self.plain,
            MessageStyle::Coloured => &self.coloured,
            MessageStyle::Json => &self.json,
        }
    }
}
