//! The inputs of a batch: sentences or MRSs, from arguments or from a stream.

mod json;
mod lines;
mod mrss;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub use lines::Input;
use lines::Lines;
use mrss::{MAX_MRS_LINE, MrsReader};

use crate::terminal::Error;

/// The sentences of a batch.
pub struct Inputs(Supply);

enum Supply {
    Given(std::vec::IntoIter<Input>),
    Stream(Lines),
    Mrss(Box<Inputs>, Box<MrsReader>),
}

impl Inputs {
    /// Sentences from the command line.
    pub fn given<'a>(sentences: impl Iterator<Item = &'a OsString>) -> Self {
        let input = |sentence: &OsString| Input {
            // Formats count on a sentence being one line.
            text: sentence.to_string_lossy().replace(['\n', '\r'], " "),
            fault: sentence.to_str().is_none().then(|| "the argument is not valid Unicode".into()),
            ..Input::default()
        };
        Self::listed(sentences.map(input).collect())
    }

    /// Inputs that a program has made.
    pub fn listed(inputs: Vec<Input>) -> Self {
        Self(Supply::Given(inputs.into_iter()))
    }

    /// The lines of a file, or else of standard input.
    pub fn open(path: Option<&Path>) -> Result<Self, Error> {
        let Some(path) = path else {
            let mut lines = Lines::new(Box::new(io::stdin()));
            lines.typed = io::stdin().is_terminal();
            return Ok(Self(Supply::Stream(lines)));
        };
        let unreadable = |error: io::Error| format!("cannot read `{}`: {error}", path.display());
        let file = File::open(path).map_err(unreadable)?;
        let about = file.metadata().map_err(unreadable)?;
        if about.is_dir() {
            return Err(unreadable(io::ErrorKind::IsADirectory.into()).into());
        }
        let mut lines = Lines::new(Box::new(file));
        lines.size = about.is_file().then_some(about.len());
        Ok(Self(Supply::Stream(lines)))
    }

    /// The lines of any stream.
    pub fn from_reader(reader: impl Read + Send + 'static) -> Self {
        Self(Supply::Stream(Lines::new(Box::new(reader))))
    }

    /// Makes a first line that names an encoding an input too, and lets only a line feed end a
    /// line, for a reader who waits for one answer to each.
    #[must_use]
    pub fn with_every_line(mut self) -> Self {
        if let Supply::Stream(lines) = &mut self.0 {
            lines.every_line = true;
        }
        self
    }

    /// Allows lines far longer than a sentence may be.
    #[must_use]
    pub fn with_long_lines(mut self) -> Self {
        if let Supply::Stream(lines) = &mut self.0 {
            lines.longest = MAX_MRS_LINE;
        }
        self
    }

    /// The MRSs in these lines, which may be the output of another command. `as_ace` passes over
    /// all that is outside brackets, and reads no further line before it gives an MRS.
    #[must_use]
    pub fn mrss(self, as_ace: bool) -> Self {
        Self(Supply::Mrss(Box::new(self.with_long_lines()), Box::new(MrsReader::new(as_ace))))
    }

    /// The number of the line that was taken last, if they are lines.
    pub fn line_number(&self) -> Option<u64> {
        if let Supply::Stream(lines) = &self.0 { Some(lines.number) } else { None }
    }

    /// The next sentence. `idle` is called before each read, since that may wait.
    pub fn next(&mut self, idle: &mut dyn FnMut() -> io::Result<()>) -> io::Result<Option<Input>> {
        match &mut self.0 {
            Supply::Given(inputs) => Ok(inputs.next()),
            Supply::Stream(lines) => lines.next(idle),
            Supply::Mrss(lines, reader) => {
                reader.next(|| Ok(lines.next(idle)?.map(|line| (line, lines.line_number()))))
            }
        }
    }

    /// For a stream that nobody is typing, the bytes taken so far and the size if it is known.
    pub(crate) fn progress(&self) -> Option<(u64, Option<u64>)> {
        let lines = match &self.0 {
            Supply::Given(_) => return None,
            Supply::Stream(lines) => lines,
            Supply::Mrss(lines, _) => return lines.progress(),
        };
        (!lines.typed).then(|| (lines.taken(), lines.size))
    }
}
