//! Going through a profile, and saving each item at once.

use std::fs;
use std::path::Path;

use grammarc_treebank::{
    AnnotatedItem, Annotator, Profile, Ruling, Standing, Treebank, read_annotations,
};

use crate::{attachment, no, yes};

/// A profile that has only sentences.
fn skeleton() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let schema = "item:\n  i-id :integer :key\n  i-input :string\n";
    fs::write(folder.path().join("relations"), schema).unwrap();
    fs::write(folder.path().join("item"), "1@bats see mice in hats\n2@mice see cats\n").unwrap();
    folder
}

fn items(folder: &Path) -> Vec<AnnotatedItem> {
    read_annotations(&Profile::open(folder).unwrap(), false).unwrap()
}

#[test]
fn each_ruling_is_read_back() {
    let grammar = attachment();
    let folder = skeleton();
    let folder = folder.path();
    let mut item = items(folder).remove(0);
    assert_eq!(item.standing, Standing::Unannotated);
    let mut annotator = Annotator::new(grammar.parser(), &item.input).unwrap();
    let gold = || Treebank::find(folder).unwrap().read(false).unwrap().remove(0).gold.len();
    let mut save = |ruling: Ruling, annotator: &mut Annotator<'_>| {
        item.save(folder, &ruling, "me").unwrap();
        let stored = items(folder).remove(0);
        assert_eq!(stored.decisions(&annotator.forest()), annotator.decisions());
        (stored.standing, gold(), stored.is_gold_left(annotator).unwrap())
    };

    annotator.decide(no("1-5:high")).unwrap();
    assert_eq!(
        save(Ruling::postpone(&mut annotator), &mut annotator),
        (Standing::Undecided, 0, None)
    );
    annotator.decide(yes("0-1:entry=flying-bats")).unwrap();
    assert!(Ruling::accept(&mut annotator, 1).is_none());
    for _ in 0..2 {
        let accept = Ruling::accept(&mut annotator, 0).unwrap();
        assert_eq!(save(accept, &mut annotator), (Standing::Accepted, 1, Some(true)));
    }
    assert_eq!(Profile::open(folder).unwrap().rows("result").unwrap().len(), 1);
    annotator.undo().unwrap();
    assert_eq!(save(Ruling::reject(&mut annotator), &mut annotator), (Standing::Rejected, 0, None));
    let open: Vec<_> = items(folder).iter().map(|item| item.standing.needs_person()).collect();
    assert_eq!(open, [false, true]);
}

#[test]
fn a_second_window_cannot_undo_the_work_of_the_first() {
    let folder = skeleton();
    let (mut first, mut second) = (items(folder.path()), items(folder.path()));
    let save =
        |item: &mut AnnotatedItem| item.save(folder.path(), &Ruling::reject_unparsed(), "me");
    save(&mut first[0]).unwrap();
    save(&mut second[1]).unwrap();
    assert!(save(&mut second[0]).unwrap_err().ends_with("item 1 has been saved since it was read"));
    assert!(items(folder.path()).iter().all(|item| item.standing == Standing::Rejected));
}

#[test]
fn a_save_is_undone_to_the_letter() {
    let grammar = attachment();
    let folder = skeleton();
    let folder = folder.path();
    let tables = || {
        let names = ["parse", "result", "tree", "decision", "preference"];
        names.map(|name| fs::read_to_string(folder.join(name)).unwrap_or_default())
    };
    let mut item = items(folder).remove(1);
    let mut annotator = Annotator::new(grammar.parser(), &item.input).unwrap();
    let unannotated = item.fingerprint();
    let accepting = item.save(folder, &Ruling::accept(&mut annotator, 0).unwrap(), "me").unwrap();
    assert_eq!(item.fingerprint(), items(folder)[1].fingerprint());
    assert_ne!(item.fingerprint(), unannotated);
    let accepted = tables();
    let rejecting = item.save(folder, &Ruling::reject(&mut annotator), "me").unwrap();

    assert_eq!(accepting.undo(folder).unwrap_err(), "item 2 has been saved since it was read");
    rejecting.undo(folder).unwrap();
    assert_eq!(tables(), accepted);
    assert!(item.save(folder, &Ruling::reject_unparsed(), "me").is_err());
    accepting.undo(folder).unwrap();
    assert_eq!(tables(), [""; 5]);
    assert_eq!(items(folder)[1].fingerprint(), unannotated);
}
