//! The file `relations`, which names a profile's tables and their columns.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use super::lines::each_line;
use super::standard::TABLES;

/// The file that makes a folder a profile.
pub const SCHEMA: &str = "relations";

/// A profile's tables and their columns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schema {
    tables: Vec<TableSchema>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct TableSchema {
    name: String,
    columns: Vec<ColumnSchema>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ColumnSchema {
    pub name: Arc<str>,
    /// Its type, flags and comment, as they were written.
    description: String,
}

impl ColumnSchema {
    fn standard(text: &str) -> Self {
        let mut words = text.split(':');
        let name = words.next().unwrap_or_default().into();
        let is_typed = text.contains(":string") || text.contains(":date");
        let flags = (!is_typed).then_some("integer").into_iter().chain(words);
        Self { name, description: flags.map(|flag| format!(" :{flag}")).collect() }
    }

    /// What stands for no value.
    pub fn blank(&self) -> &'static str {
        match &*self.name {
            "i-wf" | "i-difficulty" => "1",
            _ if self.description.trim_start().starts_with(":integer") => "-1",
            _ => "",
        }
    }
}

impl Schema {
    /// The one that [incr tsdb()], FFTB and PyDelphin use.
    pub fn standard() -> Self {
        let table = |text: &&str| {
            let (name, columns) = text.split_once(' ').expect("each has columns");
            let columns = columns.split(' ').map(ColumnSchema::standard).collect();
            TableSchema { name: name.to_owned(), columns }
        };
        Self { tables: TABLES.iter().map(table).collect() }
    }

    /// This one, followed by the standard tables and columns that it lacks.
    #[must_use]
    pub fn completed(&self) -> Self {
        let mut schema = self.clone();
        for standard in Self::standard().tables {
            let Some(own) = schema.tables.iter_mut().find(|own| own.name == standard.name) else {
                schema.tables.push(standard);
                continue;
            };
            for column in standard.columns {
                if own.columns.iter().all(|known| known.name != column.name) {
                    own.columns.push(column);
                }
            }
        }
        schema
    }

    /// The names of its tables.
    pub fn tables(&self) -> impl Iterator<Item = &str> {
        self.tables.iter().map(|table| table.name.as_str())
    }

    /// The names of a table's columns.
    pub fn column_names(&self, table: &str) -> impl Iterator<Item = &str> {
        self.columns(table).unwrap_or_default().iter().map(|column| &*column.name)
    }

    pub(super) fn columns(&self, table: &str) -> Option<&[ColumnSchema]> {
        self.tables.iter().find(|known| known.name == table).map(|known| &known.columns[..])
    }

    /// A table's columns. A standard table that is missing is added.
    pub(super) fn require(&mut self, table: &str) -> Option<&[ColumnSchema]> {
        if self.columns(table).is_none() {
            self.tables.extend(Self::standard().tables.into_iter().find(|it| it.name == table));
        }
        self.columns(table)
    }

    pub(super) fn read(path: &Path) -> Result<Self, String> {
        let mut schema = Self::default();
        each_line(path, |_| false, |line, _| schema.read_line(line.trim()))?;
        Ok(schema)
    }

    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let bare = line.split('#').next().unwrap_or(line).trim_end();
        match (bare.strip_suffix(':'), bare.split_whitespace().next(), self.tables.last_mut()) {
            (_, None, _) => {}
            // A table's name becomes a file's, which must lie in the profile.
            (Some(name), ..) if !is_table_name(name) => {
                return Err(format!("`{name}` cannot be the name of a table"));
            }
            (Some(name), ..) => {
                self.tables.push(TableSchema { name: name.to_owned(), columns: Vec::new() });
            }
            (_, Some(name), Some(table)) => {
                let description = line[name.len()..].to_owned();
                table.columns.push(ColumnSchema { name: name.into(), description });
            }
            _ => return Err("expected the name of a table, such as `item:`".to_owned()),
        }
        Ok(())
    }

    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for table in &self.tables {
            let _ = writeln!(text, "{}:", table.name);
            for ColumnSchema { name, description } in &table.columns {
                // PyDelphin needs a type.
                let ty = if description.trim_start().starts_with(':') { "" } else { " :string" };
                let _ = writeln!(text, "  {name}{ty}{description}");
            }
            text.push('\n');
        }
        text
    }
}

fn is_table_name(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric) && !name.contains(['/', '\\', ':']) && name != SCHEMA
}
