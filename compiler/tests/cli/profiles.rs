//! [incr tsdb()] profiles, as they are published.

use std::fs;

use crate::training::{TREEBANK, copy_treebank, train};
use crate::{ENGLISH, Ran, Run, grammarc, scratch};

fn test(profile: &str) -> Ran {
    grammarc(&["test", ENGLISH, profile]).run()
}

fn count_items() -> usize {
    fs::read_to_string(format!("{TREEBANK}/item")).unwrap().lines().count()
}

#[test]
fn a_virtual_profile_stands_for_those_that_it_names() {
    let (_folder, home) = scratch("gold");
    fs::create_dir(&home).unwrap();
    for name in ["a", "b", "c"] {
        copy_treebank(&format!("{home}/{name}"), |_, text| text);
    }
    let write = |name: &str, file: &str, text: &str| {
        fs::create_dir_all(format!("{home}/{name}")).unwrap();
        fs::write(format!("{home}/{name}/{file}"), text).unwrap();
    };
    write("inner", "virtual", "\u{feff}; One profile\r\n  \"gold/b\" \"outer\"\r\n");
    write("outer", "virtual", "\"a\"\n\"inner\"\n\"a\"\n\"absent\"\n");
    write("broken", "item", "1@I sleep@1\n");
    let coverage = |profiles| format!("coverage: {0} of {0} ", profiles * count_items());

    let outer = test(&format!("{home}/outer"));
    assert!(outer.err.contains("there is no profile `absent`"), "{}", outer.err);
    assert!(outer.ok().starts_with(&coverage(2)));
    let all = test(&home);
    assert!(all.err.contains("broken` is passed over: it has no file `relations`"), "{}", all.err);
    assert!(all.ok().starts_with(&coverage(3)));

    write("inner", "virtual", "\"a\"\nb\n");
    test(&format!("{home}/inner")).fails(1, "virtual:2: expected the name of a profile in double");
    write("inner", "virtual", "\"inner\"");
    test(&format!("{home}/inner")).fails(1, "names no profile that exists");
}

#[test]
fn yy_tokens_are_read_from_either_column() {
    let (_folder, profile) = scratch("profile");
    fs::create_dir(&profile).unwrap();
    let schema = "item:\n i-id :integer\n i-input :string\n i-tokens :string\n";
    let tokens = r#"(1, 0, 1, 1, "Kim", 0, "null") (2, 1, 2, 1, "sleeps", 0, "null")"#;
    fs::write(format!("{profile}/relations"), schema).unwrap();
    fs::write(format!("{profile}/item"), format!("1@Lee sleeps@{tokens}\n2@{tokens}@\n")).unwrap();
    let summary = grammarc(&["test", ENGLISH, &profile, "--yy"]).run().ok();
    assert!(summary.starts_with("coverage: 2 of 2"), "{summary}");
    assert!(test(&profile).out.contains("coverage: 1 of 2"));
}

#[test]
fn a_gold_tree_that_has_lost_its_sentence_is_counted() {
    for lossy in ["parse", "item"] {
        let (_folder, profile) = scratch("profile");
        copy_treebank(&profile, |table, text| match text.split_once('\n') {
            Some((_, rest)) if table == lossy => rest.to_owned(),
            _ => text,
        });
        let cause = format!("the table `{lossy}` has no {lossy} ");
        test(&profile).fails(0, &cause);
        let report = train(&profile, &format!("{profile}.mem"), &["--hold-out", "0"]).ok();
        let share = format!("from: {} of {}", count_items() - 1, count_items());
        assert!(report.contains(&share) && report.contains(&cause), "{report}");
    }
}

#[test]
fn a_carriage_return_ends_a_row_unless_it_is_in_a_field() {
    let expected = test(TREEBANK).ok();
    for (old, new) in [("\n", "\r"), (" the ", "\rthe ")] {
        let (_folder, profile) = scratch("profile");
        copy_treebank(&profile, |_, text| text.replace(old, new));
        assert_eq!(test(&profile).ok(), expected);
    }
}
