use std::fs;
use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;

use super::journal::COMMITTED;
use super::{Profile, ProfileWriter, Schema, TableRow};

/// A profile with a table and a column of its own, and a gzipped table.
fn odd_profile() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let file = |name| folder.path().join(name);
    let schema = "item:\n  i-id :integer :key\n  mood :string # ours\n\nnotes:\n  note :string\n";
    fs::write(file("relations"), schema).unwrap();
    fs::write(file("notes"), "a\\sb\n").unwrap();
    let mut items = GzEncoder::new(fs::File::create(file("item.gz")).unwrap(), Default::default());
    items.write_all(b"1@ glad \n2@sad\n").unwrap();
    items.finish().unwrap();
    folder
}

fn column(folder: &Path, table: &str, column: &str) -> Vec<String> {
    let rows = Profile::open(folder).unwrap().rows(table).unwrap();
    rows.iter().map(|row| row.get(column).to_owned()).collect()
}

#[test]
fn fields_are_escaped_and_those_left_out_are_blank() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("new");
    let text = "a@b\\s\\\nc\\";
    let mut writer = ProfileWriter::create(&folder, Schema::standard()).unwrap();
    writer.push("item", &TableRow::new().with("i-id", 7).with("i-input", text)).unwrap();
    assert!(!folder.exists());
    writer.commit().unwrap();
    let line = "7@@@@1@@a\\sb\\\\s\\\\\\nc\\\\@@@@1@-1@@@\n";
    assert_eq!(fs::read_to_string(folder.join("item")).unwrap(), line);
    assert_eq!(column(&folder, "item", "i-input"), [text]);
    assert_eq!(Profile::open(&folder).unwrap().schema(), &Schema::standard());
    assert!(Schema::standard().tables().all(|table| folder.join(table).is_file()));
    assert_eq!(home.path().read_dir().unwrap().count(), 1);
    assert!(ProfileWriter::check_vacant(&folder).unwrap_err().contains("exists already"));
}

#[test]
fn a_copy_keeps_unknown_tables_and_columns() {
    let (old, new) = (odd_profile(), tempfile::tempdir().unwrap());
    let old = Profile::open(old.path()).unwrap();
    let mut writer = ProfileWriter::create(new.path(), old.schema().completed()).unwrap();
    old.schema().tables().for_each(|table| writer.copy(&old, table, |_| Ok(true)).unwrap());
    writer.commit().unwrap();
    assert_eq!(column(new.path(), "item", "mood"), [" glad ", "sad"]);
    assert_eq!(column(new.path(), "item", "i-wf"), ["1", "1"]);
    assert_eq!(column(new.path(), "notes", "note"), ["a@b"]);
    assert!(new.path().join("item.gz").exists() && !new.path().join("item").exists());
    assert!(fs::read_to_string(new.path().join("relations")).unwrap().contains(":string # ours"));
}

#[test]
fn an_edit_shows_only_once_it_is_committed() {
    let folder = odd_profile();
    let edit = || {
        let mut writer = ProfileWriter::edit(folder.path()).unwrap();
        let before = writer.profile().clone();
        writer.copy(&before, "item", |row| Ok(row.integer("i-id")? != 1)).unwrap();
        writer.push("tree", &TableRow::new().with("parse-id", 2)).unwrap();
        writer
    };
    drop(edit());
    assert_eq!(column(folder.path(), "item", "i-id"), ["1", "2"]);
    edit().commit().unwrap();
    assert_eq!(column(folder.path(), "item", "mood"), ["sad"]);
    assert_eq!(column(folder.path(), "tree", "parse-id"), ["2"]);
    assert_eq!(column(folder.path(), "notes", "note"), ["a@b"]);
}

#[test]
fn a_commit_that_was_cut_short_is_read_and_then_finished() {
    let folder = odd_profile();
    let committed = folder.path().join(COMMITTED);
    fs::create_dir(&committed).unwrap();
    fs::write(committed.join("notes"), "later\n").unwrap();
    assert_eq!(column(folder.path(), "notes", "note"), ["later"]);
    assert!(committed.exists());
    drop(ProfileWriter::edit(folder.path()).unwrap());
    assert_eq!(fs::read_to_string(folder.path().join("notes")).unwrap(), "later\n");
    assert!(!committed.exists());
}

#[test]
fn writers_take_turns() {
    let folder = odd_profile();
    let append = || {
        let mut writer = ProfileWriter::edit(folder.path()).unwrap();
        let before = writer.profile().clone();
        writer.copy(&before, "notes", |_| Ok(true)).unwrap();
        writer.push("notes", &TableRow::new().with("note", "more")).unwrap();
        writer.commit().unwrap();
    };
    std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(append))));
    assert_eq!(column(folder.path(), "notes", "note").len(), 5);
}

#[test]
fn a_table_cannot_lie_outside_its_profile() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("relations"), "item:\n i-id\n\n../other:\n a\n").unwrap();
    let error = Profile::open(folder.path()).unwrap_err();
    assert!(error.ends_with("relations:4: `../other` cannot be the name of a table"), "{error}");
}
