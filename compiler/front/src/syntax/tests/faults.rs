//! What the user is told about faulty TDL.

use insta::assert_snapshot;

use super::tdl;

/// Each fault gives one message, alone and among the others, and costs no sound definition.
fn messages(faults: &[&str]) -> String {
    let with_sequel = |fault: &&str| format!("{fault}\nsound := x & [ F \"s\" ].\n");
    let count = |text: &str| {
        text.lines().filter(|l| l.starts_with("error[") || l.starts_with("warning[")).count()
    };
    let together: String = faults.iter().map(with_sequel).collect();
    let (loaded, all) = tdl(&together);
    assert_eq!(count(&all), faults.len(), "{all}");
    let instances = loaded.tdl.instances.iter().map(|(_, instance)| instance);
    let sound = loaded.tdl.types.iter().chain(instances).filter(|d| d.name.text == "sound");
    assert_eq!(sound.count(), faults.len());
    for fault in faults {
        assert_eq!(count(&tdl(&with_sequel(fault)).1), 1, "{fault}");
    }
    all
}

#[test]
fn missing_punctuation() {
    assert_snapshot!(messages(&[
        "a := b & [ F c ] ; no dot",
        "a := b\n  [ F c ].",
        "a := b & [ F c\n           G d ].",
        "a := b & [ F c [ G d ] ].",
        "a := b & [ F < c d > ].",
        "a := b & [ F, G d ].",
        "a := b &",
        "a = b.",
    ]));
}

#[test]
fn unclosed_things() {
    assert_snapshot!(messages(&[
        "a := b & [ F [ G c ],\n           H d .",
        "a := b & [ F < c ].",
        "a := b & [ F <! c > ].",
        "a := b & < c.",
        "a := b & ( c | d",
        "a := b & [ F \"c ].",
        "a := b & [ F ^c ].",
        "a := b \"\"\"Doc.",
    ]));
}

#[test]
fn stray_things() {
    assert_snapshot!(messages(&[
        "a := b & [ F c ] ].",
        "a := b & [ F c ], G d ].",
        "a := b & [ F: c ].",
        "a := b & [ F c | d ].",
        "a := b & [ F /l c ].",
        "a := b & [ F < c, > ].",
        "a := b // a comment.",
        "a := %sufix (* s) b.",
        "a := %suffix (s) b.",
        "%(letter-set (!c bdf)",
    ]));
}

#[test]
fn environments() {
    assert_snapshot!(messages(&[
        ":end :type.",
        ":begin :type.\n:end :instance.",
        ":begin :type\n:end :type.",
        ":begin :instance :status lex-entyr.\n:end :instance.",
        ":inculde \"x\".",
        ":include x.",
        ":begin :config.\nroots := a b\northography := C.\n:end :config.",
    ]));
}

#[test]
fn faults_that_reach_far() {
    let texts = [
        "a := b.\n#| one #| two |#\nc := d.\n",
        ":begin :type.\na := b.\n",
        "a := b \"\"\"One.\nc := d \"\"\"Two.\"\"\".\ne := f \"\"\"Three.\"\"\".\n",
        "a := b \"\"\"As in\nx := y.\n\"\"\" & [ F ].\n",
        &format!("a := {}", "[ F ".repeat(900)),
        &format!("a := < {} >.", "x, ".repeat(1100)),
    ];
    assert_snapshot!(texts.map(|text| tdl(text).1).concat());
}
