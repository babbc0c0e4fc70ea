//! Tables of relations: tab-separated values under a line that names the features.

use super::ast::Name;
use super::scan::FileText;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Sources;

/// A table. Each row is as long as the heading.
#[derive(Default)]
pub struct RelationTable<'a> {
    /// The heading.
    pub columns: Vec<Name>,
    /// The cells, without the blanks around them.
    pub rows: Vec<Vec<&'a str>>,
}

/// Reads a table. Lines that start with `;` are comments.
pub fn read<'a>(
    file: u32,
    sources: &'a Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> RelationTable<'a> {
    let text = FileText::new(file, sources);
    let mut table = RelationTable::default();
    text.each_line(diagnostics, |line| {
        let cells: Vec<_> = line.split('\t').map(str::trim).collect();
        match table.columns.len() {
            _ if line.starts_with(';') => {}
            0 => table.columns = cells.iter().map(|cell| text.name(cell)).collect(),
            wanted if wanted == cells.len() => table.rows.push(cells),
            wanted => {
                let message =
                    format!("this row has {} cells, and the heading {wanted}", cells.len());
                let error = Diagnostic::error(Code::BadTable, message).at(text.span(line), "");
                return Err(error.hint("put one tab between cells"));
            }
        }
        Ok(())
    });
    table
}
