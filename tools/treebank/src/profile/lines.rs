//! The lines of a profile's files.

use std::fs::File;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use grammarc_jobs::Inputs;

/// Whether a file's name says that it is gzipped.
pub fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

/// Streams a file, as a table of results can take gigabytes. An error gets its place. A carriage
/// return may stand in a field, so it ends a line only where that is not whole with it.
pub fn each_line(
    path: &Path,
    is_whole: impl Fn(&str) -> bool,
    mut each: impl FnMut(&str, usize) -> Result<(), String>,
) -> Result<(), String> {
    let unreadable = |why| format!("cannot read `{}`: {why}", path.display());
    let file = File::open(path).map_err(unreadable)?;
    let is_packed = is_gzipped(path) && file.metadata().is_ok_and(|about| about.len() > 0);
    let lines = match is_packed {
        true => Inputs::from_reader(MultiGzDecoder::new(file)),
        false => Inputs::from_reader(file),
    };
    let mut lines = lines.with_long_lines().with_every_line();
    let mut number = 0;
    while let Some(line) = lines.next(&mut || Ok(())).map_err(unreadable)? {
        let is_one = !line.text.contains('\r') || is_whole(&line.text);
        for text in line.text.splitn(if is_one { 1 } else { usize::MAX }, '\r') {
            number += 1;
            let read = match line.fault {
                Some(_) => Err("the line is not valid UTF-8, or is far too long".to_owned()),
                None => each(text, number),
            };
            read.map_err(|why| format!("{}:{number}: {why}", path.display()))?;
        }
    }
    Ok(())
}
