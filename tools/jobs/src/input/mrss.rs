//! MRSs from a stream: plain SimpleMRS or SimpleDMRS, or what `parse` and `transfer` write as text, jsonl or ace.

use std::collections::VecDeque;
use std::io;

use grammarc_runtime::meaning::owned::{Piece, Splitter};
use grammarc_runtime::{Dmrs, MrsError, OwnedMrs};

use super::json;
use super::lines::Input;
use crate::terminal::note;

/// The longest line of MRSs. One of jsonl has all the readings of a sentence.
pub(super) const MAX_MRS_LINE: usize = 1 << 28;

/// How the lines of the ace format start that hold neither a sentence nor an MRS.
const REMARKS: [&str; 3] = ["NOTE: ", "probability = ", ";"];

impl Input {
    /// The MRS that it spells, or where and why it spells none.
    pub fn mrs(&self) -> Result<OwnedMrs, String> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        if starts_dmrs(&self.text) {
            return self.text.parse::<Dmrs>().map(|dmrs| (&dmrs).into()).map_err(|error| {
                let MrsError { line, column, message, .. } = error;
                let line = line + self.line_number.saturating_sub(1);
                format!("malformed DMRS at line {line}, column {column}: {message}")
            });
        }
        if self.line_number == 0 && self.text.trim_start().starts_with('{') {
            // It has not come through a stream, so it has not been searched.
            match json::mrss(&self.text).as_deref() {
                Ok([sole]) => return Self::new(sole).mrs(),
                Err(why) => return Err(format!("the JSON {why}")),
                Ok(_) => {}
            }
        }
        let text = self.text.clone();
        let piece = Piece { text, line: self.line_number, indent: self.indent, ..Piece::default() };
        piece.read().or_else(|error| {
            // A text that no stream has been searched for may be another command's whole answer.
            let inner = if self.line_number == 0 { sole_mrs(&self.text) } else { None };
            inner.ok_or_else(|| error.to_string())
        })
    }
}

/// The MRS in a text, if a command would find just that one there and pass over no answer.
fn sole_mrs(text: &str) -> Option<OwnedMrs> {
    let mut reader = MrsReader { is_quiet: true, ..MrsReader::default() };
    let mut lines = text.lines().zip(1..).map(|(text, number)| (Input::new(text), Some(number)));
    let mut next = || reader.next(|| Ok(lines.next())).ok().flatten();
    let mrs = next()?.mrs().ok()?;
    (next().is_none() && !reader.has_passed_over).then_some(mrs)
}

/// What the lines so far have left unfinished.
#[derive(Default)]
enum Within {
    #[default]
    Nothing,
    /// A reading or a result in the text format, which has one MRS.
    Result,
    /// The text format, past the line that counts an answer's results.
    Text,
    /// A fragment in the text format.
    Fragment,
    /// An object of JSON that is spread over lines.
    Json(Input),
    /// A DMRS that is spread over lines.
    Dmrs(Input),
}

#[derive(Default)]
pub(super) struct MrsReader {
    splitter: Splitter,
    ready: VecDeque<Input>,
    within: Within,
    /// The next line will tell whether this one is the sentence of an answer in the text format.
    held: Option<Input>,
    /// The line of the last answer, until an MRS is found in that.
    barren: Option<u64>,
    /// An answer has had no MRS.
    has_passed_over: bool,
    /// That gets no note.
    is_quiet: bool,
    as_ace: bool,
}

impl MrsReader {
    pub fn new(as_ace: bool) -> Self {
        Self { as_ace, ..Self::default() }
    }

    /// `read` gives the next line with its number, or the next argument.
    pub fn next(
        &mut self,
        mut read: impl FnMut() -> io::Result<Option<(Input, Option<u64>)>>,
    ) -> io::Result<Option<Input>> {
        while self.ready.is_empty() {
            let Some((line, number)) = read()? else {
                self.finish();
                break;
            };
            let line = Input { line_number: number.unwrap_or(1), ..line };
            if self.as_ace {
                self.take_as_ace(line);
            } else {
                self.take(line);
            }
            // An argument is whole in itself.
            if number.is_none() {
                self.finish();
            }
        }
        Ok(self.ready.pop_front())
    }

    fn finish(&mut self) {
        if let Some(held) = self.held.take() {
            self.take_other(held);
        }
        match std::mem::take(&mut self.within) {
            Within::Json(object) => self.take_json(object),
            Within::Dmrs(unfinished) => self.ready.push_back(unfinished),
            _ => {}
        }
        self.splitter.end();
        self.collect();
        self.start_answer(None);
    }

    fn push(&mut self, number: u64, text: &str) {
        self.barren = None;
        self.splitter.push(number, without_tree(text));
        self.collect();
    }

    fn collect(&mut self) {
        while let Some(mut piece) = self.splitter.pop() {
            if let Some(end) = piece.text.rfind(']').filter(|_| self.as_ace) {
                piece.text.truncate(end + 1);
            }
            let fault = piece.limit().map(|limit| format!("line {} {limit}", piece.line));
            let Piece { text, line, indent, .. } = piece;
            self.ready.push_back(Input { fault, line_number: line, indent, ..Input::new(text) });
        }
    }

    fn take_faulty(&mut self, line: Input) {
        self.splitter.end();
        self.collect();
        self.ready.push_back(line);
    }

    /// ACE starts an MRS at any `[`, and its callers count on one answer for each.
    fn take_as_ace(&mut self, line: Input) {
        let text = &*line.text;
        let number = line.line_number;
        let is_open = self.splitter.is_open();
        let bracket = text.find('[');
        if line.fault.is_some() && (is_open || bracket.is_some()) {
            self.take_faulty(line);
        } else if is_open {
            self.push(number, text);
        } else if let Some(at) = bracket {
            // Blanks in place of what comes before keep the columns of errors right.
            self.push(number, &(" ".repeat(text[..at].chars().count()) + &text[at..]));
        } else if !text.trim().is_empty() && !is_remark(text) && !is_ace_sentence(text) {
            note(format_args!("NOTE: line {number} has no MRS, and is passed over"));
        }
    }

    fn take(&mut self, line: Input) {
        if line.text.trim().is_empty() && !self.splitter.is_open() {
            return;
        }
        let heading = heading(&line.text);
        match (self.held.take(), &heading) {
            (Some(sentence), Some(_)) => self.start_answer(Some(sentence.line_number)),
            (Some(held), None) => self.take_other(held),
            (None, _) => {}
        }
        if line.fault.is_some() {
            return self.take_faulty(line);
        }
        if self.splitter.is_open() {
            return self.push(line.line_number, &line.text);
        }
        if let Some(within) = heading {
            self.within = within;
            return;
        }
        let is_indented = line.text.starts_with("  ");
        match std::mem::take(&mut self.within) {
            Within::Json(object) => self.continue_json(object, line),
            Within::Dmrs(unfinished) if starts_dmrs(&line.text) => {
                self.ready.push_back(unfinished);
                self.take_dmrs(line);
            }
            Within::Dmrs(mut dmrs) => {
                dmrs.text.extend(["\n", &line.text]);
                self.take_dmrs(dmrs);
            }
            Within::Nothing if starts_dmrs(&line.text) => self.take_dmrs(line),
            Within::Result if is_indented => {
                self.within = Within::Result;
                // An included DMRS has `[top=`, and an MRS a blank after its bracket.
                if line.text.trim_start().starts_with("[ ") {
                    self.push(line.line_number, &line.text);
                }
            }
            Within::Fragment if is_indented => self.within = Within::Fragment,
            // Whoever drives us through a pipe waits for the answer to such a line.
            Within::Nothing if starts_mrs(&line.text) || line.text.starts_with("{\"") => {
                self.take_other(line);
            }
            _ => self.held = Some(line),
        }
    }

    /// Takes a line that is no part of the text format.
    fn take_other(&mut self, line: Input) {
        let bare = line.text.trim();
        let number = line.line_number;
        if bare.starts_with('[') {
            self.push(number, &line.text);
        } else if bare == "{" {
            self.within = Within::Json(line);
        } else if bare.starts_with('{') {
            self.take_json(line);
        } else if is_ace_sentence(bare) {
            self.start_answer(Some(number));
        } else if !is_remark(bare) && !bare.starts_with("FRAGMENT: ") {
            self.ready.push_back(line);
        }
    }

    /// Takes the lines of a DMRS so far.
    fn take_dmrs(&mut self, dmrs: Input) {
        if dmrs.text.trim_end().ends_with('}') || dmrs.text.len() > MAX_MRS_LINE {
            self.ready.push_back(dmrs);
        } else {
            self.within = Within::Dmrs(dmrs);
        }
    }

    fn continue_json(&mut self, mut object: Input, line: Input) {
        if line.text.starts_with(['{', '[']) {
            self.take_json(object);
            return self.take_other(line);
        }
        object.text.extend(["\n", &line.text]);
        if line.text.starts_with('}') || object.text.len() > MAX_MRS_LINE {
            self.take_json(object);
        } else {
            self.within = Within::Json(object);
        }
    }

    fn take_json(&mut self, object: Input) {
        let line = object.line_number;
        match json::mrss(&object.text) {
            Ok(found) if found.is_empty() => self.pass_over(line),
            Ok(found) => {
                self.ready.extend(
                    found.into_iter().map(|text| Input { line_number: line, ..Input::new(text) }),
                );
            }
            Err(why) => {
                let fault = Some(format!("the JSON at line {line} {why}"));
                self.ready.push_back(Input { fault, ..object });
            }
        }
    }

    fn start_answer(&mut self, line: Option<u64>) {
        if let Some(last) = std::mem::replace(&mut self.barren, line) {
            self.pass_over(last);
        }
    }

    fn pass_over(&mut self, line: u64) {
        self.has_passed_over = true;
        if !self.is_quiet {
            note(format_args!("note: the answer at line {line} has no MRS, and is passed over"));
        }
    }
}

fn is_ace_sentence(line: &str) -> bool {
    line.starts_with("SENT:") || line.starts_with("SKIP:")
}

fn is_remark(line: &str) -> bool {
    REMARKS.iter().any(|mark| line.starts_with(mark))
}

/// Whether a line starts as an MRS does, and hardly any sentence.
fn starts_mrs(line: &str) -> bool {
    let is_key = |before: &str| {
        let word = before.rsplit([' ', '[']).next().unwrap_or(before);
        ["LTOP", "TOP", "INDEX", "RELS"].iter().any(|key| word.eq_ignore_ascii_case(key))
    };
    line.trim_start().starts_with('[') && line.rsplit(':').skip(1).any(is_key)
}

/// Whether a text starts as SimpleDMRS does: with `dmrs`, perhaps a name, and `{`.
fn starts_dmrs(text: &str) -> bool {
    let head = text.trim_start().strip_prefix("dmrs").and_then(|rest| rest.split_once('{'));
    head.is_some_and(|(name, _)| !name.trim().contains(char::is_whitespace))
}

/// What follows a line of the text format such as `  reading 1` or `  no results`, if it is one.
fn heading(line: &str) -> Option<Within> {
    let mut words = line.strip_prefix("  ")?.split([' ', ':', ',']);
    let is_number = |word: &str| word.parse::<u128>().is_ok();
    match (words.next()?, words.next()?) {
        ("reading" | "result", number) if is_number(number) => Some(Within::Result),
        ("fragment", number) if is_number(number) => Some(Within::Fragment),
        ("at", "least") => Some(Within::Text),
        (count, "reading" | "readings" | "result" | "results") => {
            (count == "no" || is_number(count)).then_some(Within::Text)
        }
        _ => None,
    }
}

/// A line of the ace format, less the tree that follows its MRS.
fn without_tree(line: &str) -> &str {
    line.find("> ] ;  (").map_or(line, |end| &line[..end + "> ]".len()])
}
