//! Reading a profile, which never changes it.

use std::path::{Path, PathBuf};

use super::journal;
use super::lines::each_line;
use super::row::TableRow;
use super::schema::{SCHEMA, Schema};

/// A profile whose schema has been read. Its tables are read when they are asked for.
#[derive(Clone, Debug)]
pub struct Profile {
    pub(super) folder: PathBuf,
    pub(super) schema: Schema,
}

impl Profile {
    /// Opens the profile in a folder.
    pub fn open(folder: &Path) -> Result<Self, String> {
        let schema = Schema::read(&journal::current(folder, SCHEMA))?;
        Ok(Self { folder: folder.to_owned(), schema })
    }

    /// Its folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Its tables and their columns.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// A table's file. Of a plain one and a gzipped one it is the newer, as in PyDelphin.
    pub fn file(&self, table: &str) -> Option<PathBuf> {
        let names = [format!("{table}.gz"), table.to_owned()];
        let files = names.map(|name| journal::current(&self.folder, &name));
        let dated = |path: PathBuf| Some((path.metadata().ok()?.modified().ok(), path));
        files.into_iter().filter_map(dated).max_by_key(|pair| pair.0).map(|pair| pair.1)
    }

    /// Gives the rows of a table one at a time, and adds the place to any error. A table with no
    /// file has no rows.
    pub fn each_row(
        &self,
        table: &str,
        mut each: impl FnMut(TableRow) -> Result<(), String>,
    ) -> Result<(), String> {
        let Some(path) = self.file(table) else { return Ok(()) };
        let columns = self.schema.columns(table);
        let is_row = |line: &str| columns.is_some_and(|it| line.split('@').count() == it.len());
        each_line(&path, is_row, |line, number| {
            if line.trim().is_empty() {
                return Ok(());
            }
            let columns = columns.ok_or_else(|| format!("`{SCHEMA}` has no table `{table}`"))?;
            each(TableRow::decode(line, columns, number)?)
        })
    }

    /// All the rows of a table.
    pub fn rows(&self, table: &str) -> Result<Vec<TableRow>, String> {
        let mut rows = Vec::new();
        self.each_row(table, |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(rows)
    }
}
