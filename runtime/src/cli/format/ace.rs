//! ACE's plain output.

use std::io;

use super::{Format, Readings, Wanted};
use crate::Parser;
use crate::cli::{Input, Output, note};

/// `SENT:` and a line for each reading, or `SKIP:`; then two empty lines.
#[derive(Default)]
pub struct Ace {
    /// Which readings to write.
    pub wanted: Wanted,
}

impl Format for Ace {
    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let mut readings = Readings::new(parser, input, self.wanted);
        let first = readings.next();
        write!(out, "{}: {}\n", if readings.total > 0 { "SENT" } else { "SKIP" }, input.text);
        for reading in first.into_iter().chain(&mut readings) {
            out.push(" ;  ");
            write!(out, "{}", reading.derivation());
            out.push("\n");
            out.spill()?;
        }
        if let Some(error) = readings.error() {
            note(format_args!("NOTE: {error}"));
        }
        out.push("\n\n");
        Ok(readings.total)
    }
}
