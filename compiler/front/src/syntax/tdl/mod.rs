//! The TDL parser: one file to a run of statements.
//!
//! Every parser here starts on a token and skips the white space after what it reads. The next
//! character always decides which parser applies, so nothing is read twice.

mod affix;
mod faults;
mod lkb;
mod lossless;
mod salvage;
mod slips;
mod statement;
mod term;
mod token;

use std::cell::{Cell, RefCell};

pub(crate) use lkb::is_path_notation;
pub use lossless::{TdlToken, TdlTokenKind, tokens};
pub(crate) use salvage::is_in_capitals;

use super::ast::{Definition, LetterSet, Loss, Name, Status};
use super::config::WrittenSetting;
use super::scan::{ErrorBudget, FileText};
use crate::diagnostics::{Diagnostic, Span};

/// What `name := ...` defines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Environment {
    Config,
    Type,
    Instance(Status),
}

impl Environment {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Config => ":config",
            Self::Type => ":type",
            Self::Instance(_) => ":instance",
        }
    }
}

pub(crate) enum TdlStatement {
    Definition(Definition),
    LetterSet(LetterSet),
    Setting(WrittenSetting),
    Include(Name),
    Begin(Environment, Span),
    /// With the kind of environment, if that can be read.
    End(Option<Environment>, Span),
    /// One that has no effect.
    Nothing,
}

struct TdlParser<'a> {
    text: FileText<'a>,
    /// The file is loaded by a script for the LKB.
    is_lkb: bool,
    /// The end of the last token, where missing punctuation belongs.
    token_end: Cell<&'a str>,
    /// The docstrings since the last definition, each with its opening quotes.
    docstrings: RefCell<Vec<&'a str>>,
    /// The text of this definition's docstring in plain quotes.
    plain_docstring: Cell<Option<&'a str>>,
    /// What is wrong with this statement, though it can be read.
    remarks: RefCell<Vec<Diagnostic>>,
}

impl<'a> TdlParser<'a> {
    fn new(text: FileText<'a>, is_lkb: bool) -> Self {
        Self {
            text,
            is_lkb,
            token_end: Cell::new(text.all),
            docstrings: RefCell::default(),
            plain_docstring: Cell::default(),
            remarks: RefCell::default(),
        }
    }
}

/// Gives one statement at a time, since the environment decides how the next is read.
pub(crate) struct Statements<'a> {
    tdl: TdlParser<'a>,
    rest: &'a str,
    budget: ErrorBudget,
    faultless: bool,
    /// What the errors so far have cost.
    pub losses: Vec<Loss>,
}

impl<'a> Statements<'a> {
    pub fn new(text: FileText<'a>, is_lkb: bool) -> Self {
        let tdl = TdlParser::new(text, is_lkb);
        Self {
            rest: tdl.skip(text.all),
            tdl,
            budget: ErrorBudget::default(),
            faultless: true,
            losses: Vec::new(),
        }
    }

    /// The next statement. A faulty one is reported, and gives what can be saved of it.
    pub fn next(&mut self, within: Environment, out: &mut Vec<Diagnostic>) -> Option<TdlStatement> {
        let start = self.rest;
        if start.is_empty() {
            return None;
        }
        let parsed = self.tdl.statement(start, within);
        out.append(self.tdl.remarks.get_mut());
        let (rest, error) = match parsed {
            Ok((rest, statement)) => {
                self.rest = rest;
                return Some(statement);
            }
            Err(stop) => self.tdl.recover(start, stop),
        };
        if let Some((rest, warning)) = self.tdl.excuse(start, within, &error) {
            self.budget.report(warning, out);
            self.rest = rest;
            return Some(TdlStatement::Nothing);
        }
        let salvage = self.tdl.salvage(start, rest, within, &error);
        self.faultless = false;
        self.losses.extend(salvage.loss);
        self.rest = salvage.rest;
        if !self.budget.report(error, out) {
            self.losses.push(Loss::Definitions);
            self.rest = "";
        }
        Some(salvage.statement)
    }

    /// Where the next statement starts.
    pub fn offset(&self) -> u32 {
        (self.tdl.text.all.len() - self.rest.len()) as u32
    }

    /// Steps over that statement, which is known to be a sound definition with this end.
    pub fn skip_definition(&mut self, end: u32) {
        self.tdl.docstrings.get_mut().clear();
        self.tdl.plain_docstring.set(None);
        self.rest = self.tdl.skip(&self.tdl.text.all[end as usize..]);
    }

    /// Whether no statement had an error.
    pub fn all_read(&self) -> bool {
        self.faultless
    }
}
