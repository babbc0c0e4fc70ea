//! One row of a table, and how it stands in a file.

use std::fmt::Display;
use std::sync::Arc;

use super::schema::{ColumnSchema, SCHEMA};

/// A row of a table: a text for each of some columns.
#[derive(Clone, Debug, Default)]
pub struct TableRow {
    fields: Vec<(Arc<str>, String)>,
    line: usize,
}

impl TableRow {
    /// A row with no fields. When it is written, each column gets [incr tsdb()]'s default.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same with a field set.
    #[must_use]
    pub fn with(mut self, column: &str, value: impl Display) -> Self {
        self.set(column, value);
        self
    }

    /// Sets a field. It is written only to a table that has the column.
    pub fn set(&mut self, column: &str, value: impl Display) {
        match self.fields.iter_mut().find(|(name, _)| **name == *column) {
            Some((_, old)) => *old = value.to_string(),
            None => self.fields.push((column.into(), value.to_string())),
        }
    }

    /// Leaves a field to its column's default.
    pub fn unset(&mut self, column: &str) {
        self.fields.retain(|(name, _)| **name != *column);
    }

    /// A field, which is empty if there is no such column.
    pub fn get(&self, column: &str) -> &str {
        self.find(column).unwrap_or_default()
    }

    /// A field whose column must exist.
    pub fn text(&self, column: &str) -> Result<&str, String> {
        self.find(column).ok_or_else(|| format!("`{SCHEMA}` gives this table no column `{column}`"))
    }

    /// A field that must be a whole number.
    pub fn integer(&self, column: &str) -> Result<i64, String> {
        let field = self.text(column)?.trim();
        field.parse().map_err(|_| format!("expected a number as `{column}`, found `{field:.40}`"))
    }

    /// The line that it was read from, or 0.
    pub fn line(&self) -> usize {
        self.line
    }

    fn find(&self, column: &str) -> Option<&str> {
        self.fields.iter().find(|(name, _)| **name == *column).map(|(_, value)| value.as_str())
    }

    pub(super) fn decode(
        text: &str,
        columns: &[ColumnSchema],
        line: usize,
    ) -> Result<Self, String> {
        let fields: Vec<_> = text.split('@').collect();
        if fields.len() != columns.len() {
            let found = fields.len();
            let wanted = columns.len();
            return Err(format!("the row has {found} fields, and `{SCHEMA}` has {wanted}"));
        }
        let names = columns.iter().map(|column| column.name.clone());
        Ok(Self { fields: names.zip(fields.into_iter().map(unescape)).collect(), line })
    }

    pub(super) fn encode(&self, columns: &[ColumnSchema]) -> String {
        let field =
            |column: &ColumnSchema| escape(self.find(&column.name).unwrap_or(column.blank()));
        columns.iter().map(field).collect::<Vec<_>>().join("@") + "\n"
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('@', "\\s").replace('\n', "\\n")
}

/// A backslash that starts no escape stands for itself.
fn unescape(field: &str) -> String {
    let mut text = String::with_capacity(field.len());
    let mut rest = field;
    while let Some((before, after)) = rest.split_once('\\') {
        let (meant, length) = match after.bytes().next() {
            Some(b's') => ('@', 1),
            Some(b'n') => ('\n', 1),
            Some(b'\\') => ('\\', 1),
            _ => ('\\', 0),
        };
        text.push_str(before);
        text.push(meant);
        rest = &after[length..];
    }
    text + rest
}

/// The present time in UTC, as a field of the type `:date`.
pub fn timestamp() -> String {
    jiff::Timestamp::now().strftime("%d-%m-%Y %H:%M:%S").to_string()
}
