//! Replacing one item's rows, in a way that can be taken back.

use std::path::Path;

use super::item::version;
use crate::profile::{ProfileWriter, TableRow};

/// The rows that an item had before a save.
#[derive(Clone, Debug)]
pub struct Receipt {
    item_id: i64,
    parse_id: i64,
    /// The `t-version` that the save wrote.
    version: i64,
    tables: Vec<(&'static str, Vec<TableRow>)>,
}

impl Receipt {
    pub(super) fn new(item_id: i64, parse_id: i64, version: i64) -> Self {
        Self { item_id, parse_id, version, tables: Vec::new() }
    }

    /// Copies a table, but of the item's own rows only those that pass a test.
    pub(super) fn rewrite(
        &mut self,
        writer: &mut ProfileWriter,
        table: &'static str,
        mut keeps: impl FnMut(&TableRow) -> Result<bool, String>,
    ) -> Result<(), String> {
        let before = writer.profile().clone();
        let mut own = Vec::new();
        writer.copy(&before, table, |row| {
            if row.integer("parse-id")? != self.parse_id {
                return Ok(true);
            }
            own.push(row.clone());
            keeps(row)
        })?;
        self.tables.push((table, own));
        Ok(())
    }

    /// Fails unless the item's latest row of `tree` was the one that is `expected`.
    pub(super) fn check_version(&self, expected: Option<i64>) -> Result<(), String> {
        let trees = self.tables.iter().filter(|table| table.0 == "tree").flat_map(|table| &table.1);
        if trees.map(|row| version(row).max(0)).max() != expected {
            return Err(format!("item {} has been saved since it was read", self.item_id));
        }
        Ok(())
    }

    /// Gives the item its old rows again, and returns once they are on the disk. It is refused if
    /// the save is no longer the item's latest.
    pub fn undo(&self, folder: &Path) -> Result<(), String> {
        let mut writer = ProfileWriter::edit(folder)?;
        let mut dropped = Self::new(self.item_id, self.parse_id, self.version);
        for (table, rows) in &self.tables {
            dropped.rewrite(&mut writer, table, |_| Ok(false))?;
            rows.iter().try_for_each(|row| writer.push(table, row))?;
        }
        dropped.check_version(Some(self.version))?;
        writer.commit()
    }
}
