//! The files of an [incr tsdb()] profile: a schema, and a file of rows for each table.

use std::fs::File;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use grammarc_jobs::Inputs;

/// The file that makes a folder a profile.
pub const SCHEMA: &str = "relations";

/// A profile whose schema has been read.
pub struct Profile<'a> {
    folder: &'a Path,
    /// Each table with its columns.
    schema: Vec<(String, Vec<String>)>,
}

impl<'a> Profile<'a> {
    pub fn open(folder: &'a Path) -> Result<Self, String> {
        let mut schema: Vec<(String, Vec<String>)> = Vec::new();
        each_line(
            &folder.join(SCHEMA),
            |_| false,
            |line, _| {
                let line = line.split('#').next().unwrap_or(line).trim();
                match (line.strip_suffix(':'), line.split_whitespace().next(), schema.last_mut()) {
                    (_, None, _) => {}
                    (Some(table), ..) => schema.push((table.to_owned(), Vec::new())),
                    (_, Some(column), Some((_, columns))) => columns.push(column.to_owned()),
                    _ => return Err("expected the name of a table, such as `item:`".to_owned()),
                }
                Ok(())
            },
        )?;
        Ok(Self { folder, schema })
    }

    /// A table's file. Of a plain one and a gzipped one it is the newer, as in PyDelphin.
    pub fn file(&self, table: &str) -> Option<PathBuf> {
        let files = [format!("{table}.gz"), table.to_owned()].map(|name| self.folder.join(name));
        let dated = |path: PathBuf| Some((path.metadata().ok()?.modified().ok(), path));
        files.into_iter().filter_map(dated).max_by_key(|pair| pair.0).map(|pair| pair.1)
    }

    /// Gives some fields of each row, and its line. A table with no file has no rows. The first
    /// `needed` columns must be in the schema; the fields of any others that are not are empty.
    pub fn select<const N: usize>(
        &self,
        table: &str,
        columns: [&str; N],
        needed: usize,
        mut each: impl FnMut([&str; N], usize) -> Result<(), String>,
    ) -> Result<(), String> {
        let Some(path) = self.file(table) else { return Ok(()) };
        let known = self.schema.iter().find(|pair| pair.0 == table).map_or(&[][..], |pair| &pair.1);
        let places = columns.map(|column| known.iter().position(|name| name == column));
        let is_row = |line: &str| line.split('@').count() == known.len();
        each_line(&path, is_row, |line, number| {
            if line.trim().is_empty() {
                return Ok(());
            }
            if let Some(absent) = places[..needed].iter().position(Option::is_none) {
                return Err(format!("`{SCHEMA}` gives `{table}` no column `{}`", columns[absent]));
            }
            let fields: Vec<_> = line.split('@').collect();
            if fields.len() != known.len() {
                let (found, wanted) = (fields.len(), known.len());
                return Err(format!("the row has {found} fields, and `{SCHEMA}` has {wanted}"));
            }
            each(places.map(|place| place.map_or("", |place| fields[place].trim())), number)
        })
    }
}

/// The text of a field. A line break becomes a space, as a sentence is one line.
pub fn unescape(field: &str) -> String {
    let parts = field.split("\\\\").map(|part| part.replace("\\s", "@").replace("\\n", " "));
    parts.collect::<Vec<_>>().join("\\")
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
    let is_packed = path.extension().is_some_and(|extension| extension == "gz")
        && file.metadata().is_ok_and(|about| about.len() > 0);
    let lines = match is_packed {
        true => Inputs::from_reader(MultiGzDecoder::new(file)),
        false => Inputs::from_reader(file),
    };
    let (mut lines, mut number) = (lines.with_long_lines().with_every_line(), 0);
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
