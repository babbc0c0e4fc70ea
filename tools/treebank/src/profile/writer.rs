//! Making and changing profiles, all at once or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use super::journal::{Journal, sync_folder};
use super::lines::is_gzipped;
use super::reader::Profile;
use super::row::TableRow;
use super::schema::{SCHEMA, Schema};

/// A new profile, or new contents for some tables of an old one.
///
/// A table starts empty when it is first written to. Nothing shows until [`commit`](Self::commit),
/// and a kill or a full disk at any moment leaves every table whole.
pub struct ProfileWriter {
    before: Profile,
    schema: Schema,
    // These are closed before their folder is removed, as Windows requires.
    tables: BTreeMap<String, TableFile>,
    staging: Staging,
}

enum Staging {
    /// A hidden folder beside the new profile's place.
    Beside(TempDir),
    Within(Journal),
}

enum TableFile {
    Plain(BufWriter<File>),
    Gzipped(GzEncoder<File>),
}

impl TableFile {
    fn write(&mut self, text: &str) -> io::Result<()> {
        match self {
            Self::Plain(file) => file.write_all(text.as_bytes()),
            Self::Gzipped(file) => file.write_all(text.as_bytes()),
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Plain(file) => file.into_inner()?.sync_all(),
            Self::Gzipped(file) => file.finish()?.sync_all(),
        }
    }
}

fn unwritable(path: &Path, why: impl std::fmt::Display) -> String {
    format!("cannot write `{}`: {why}", path.display())
}

fn parent(folder: &Path) -> &Path {
    folder.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."))
}

impl ProfileWriter {
    /// Whether [`create`](Self::create) would take this folder: it must be absent or empty.
    pub fn check_vacant(folder: &Path) -> Result<(), String> {
        if folder.exists() && !folder.read_dir().is_ok_and(|mut files| files.next().is_none()) {
            return Err(unwritable(folder, "it exists already, and is left as it is"));
        }
        if !parent(folder).is_dir() {
            let why = format!("there is no folder `{}`", parent(folder).display());
            return Err(unwritable(folder, why));
        }
        Ok(())
    }

    /// Starts a new profile.
    pub fn create(folder: &Path, schema: Schema) -> Result<Self, String> {
        Self::check_vacant(folder)?;
        // An empty folder may be given as `.`, or through a link.
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let hidden = tempfile::Builder::new().prefix(".grammarc").tempdir_in(parent(&folder));
        let staging = Staging::Beside(hidden.map_err(|why| unwritable(&folder, why))?);
        let before = Profile { folder, schema: Schema::default() };
        Ok(Self { before, schema, tables: BTreeMap::new(), staging })
    }

    /// Starts to change a profile, once any other writer has done. The tables that are not written
    /// to stay as they are.
    pub fn edit(folder: &Path) -> Result<Self, String> {
        // What is no profile must not get a lock file.
        Profile::open(folder)?;
        let journal = Journal::begin(folder).map_err(|why| unwritable(folder, why))?;
        let before = Profile::open(folder)?;
        let schema = before.schema.clone();
        Ok(Self { before, schema, tables: BTreeMap::new(), staging: Staging::Within(journal) })
    }

    /// The profile as it was before, which no other writer can change meanwhile.
    pub fn profile(&self) -> &Profile {
        &self.before
    }

    /// Adds a row to a table.
    pub fn push(&mut self, table: &str, row: &TableRow) -> Result<(), String> {
        self.start(table, false)?;
        let line = row.encode(self.schema.columns(table).expect("it has been started"));
        let file = self.tables.get_mut(table).expect("it has been started");
        file.write(&line).map_err(|why| unwritable(&self.before.folder.join(table), why))
    }

    /// Empties a table.
    pub fn clear(&mut self, table: &str) -> Result<(), String> {
        match self.tables.remove(table) {
            Some(old) => self.start(table, matches!(old, TableFile::Gzipped(_))),
            None => self.start(table, false),
        }
    }

    /// Adds those rows of a profile's table that pass a test. A new table is gzipped if that is.
    pub fn copy(
        &mut self,
        from: &Profile,
        table: &str,
        mut keeps: impl FnMut(&TableRow) -> Result<bool, String>,
    ) -> Result<(), String> {
        self.start(table, from.file(table).is_some_and(|file| is_gzipped(&file)))?;
        from.each_row(table, |row| if keeps(&row)? { self.push(table, &row) } else { Ok(()) })
    }

    /// Puts all that was written in place, and waits until it is on the disk.
    pub fn commit(mut self) -> Result<(), String> {
        // PyDelphin wants a file for every table.
        for table in self.schema.clone().tables() {
            if self.before.file(table).is_none() {
                self.start(table, false)?;
            }
        }
        let folder = self.before.folder.clone();
        self.finish().map_err(|why| unwritable(&folder, why))
    }

    fn finish(mut self) -> io::Result<()> {
        std::mem::take(&mut self.tables).into_values().try_for_each(TableFile::finish)?;
        if self.schema != self.before.schema {
            let mut file = self.create_file(SCHEMA)?;
            file.write_all(self.schema.text().as_bytes())?;
            file.sync_all()?;
        }
        let folder = &self.before.folder;
        match self.staging {
            Staging::Within(journal) => journal.commit(),
            Staging::Beside(mut hidden) => {
                sync_folder(hidden.path())?;
                // This fails if anything has been put there since.
                if let Ok(empty) = folder.metadata() {
                    fs::set_permissions(hidden.path(), empty.permissions())?;
                    fs::remove_dir(folder)?;
                }
                fs::rename(hidden.path(), folder)?;
                hidden.disable_cleanup(true);
                sync_folder(parent(folder))
            }
        }
    }

    fn start(&mut self, table: &str, prefers_gzip: bool) -> Result<(), String> {
        if self.tables.contains_key(table) {
            return Ok(());
        }
        let failed = |why| unwritable(&self.before.folder.join(table), why);
        self.schema
            .require(table)
            .ok_or_else(|| failed(format!("`{SCHEMA}` has no such table")))?;
        // A table keeps its file's name, so that one rename replaces it.
        let gzips = self.before.file(table).map_or(prefers_gzip, |old| is_gzipped(&old));
        let file = if gzips {
            let file = self.create_file(&format!("{table}.gz"));
            file.map(|file| TableFile::Gzipped(GzEncoder::new(file, Compression::new(3))))
        } else {
            self.create_file(table).map(|file| TableFile::Plain(BufWriter::new(file)))
        };
        self.tables.insert(table.to_owned(), file.map_err(|why| failed(why.to_string()))?);
        Ok(())
    }

    /// A file of the draft, which has the permissions of the one that it will replace.
    fn create_file(&self, name: &str) -> io::Result<File> {
        let draft: PathBuf = match &self.staging {
            Staging::Beside(hidden) => hidden.path().to_owned(),
            Staging::Within(journal) => journal.draft(),
        };
        let file = File::create(draft.join(name))?;
        if let Ok(old) = self.before.folder.join(name).metadata() {
            if old.permissions().readonly() {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            // Some file systems have one mode for all files, and refuse to be told it.
            if file.metadata()?.permissions() != old.permissions() {
                file.set_permissions(old.permissions())?;
            }
        }
        Ok(file)
    }
}
