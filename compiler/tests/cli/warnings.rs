//! What every command says of a grammar that has warnings.

use crate::{Run, TINY, grammarc, scratch};

#[test]
fn a_part_that_is_passed_over_is_named_and_can_be_denied() {
    let (folder, grammar) = scratch("g.tdl");
    std::fs::write(&grammar, format!(":include \"absent\".\n:include {TINY:?}.\n")).unwrap();
    let [image, sentences] =
        ["g.image", "s.txt"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&sentences, "*zzz\n").unwrap();
    for command in [
        &["parse", &grammar, "zzz"][..],
        &["explain", &grammar, "zzz"],
        &["show", &grammar, "root"],
        &["test", &grammar, &sentences],
        &["tune", &grammar, &sentences],
        &["compile", &grammar, "-o", &image],
    ] {
        let notice = format!("warning: a part of the grammar is passed over: {grammar}:1: cannot");
        grammarc(command).run().fails(0, &notice);
        grammarc(command).args(["--message-format", "json"]).run().fails(0, "\"missing-file\"");
        grammarc(command).arg("--deny-warnings").run().fails(1, "error[missing-file]");
    }
    grammarc(&["check", &grammar]).run().fails(0, "warning[missing-file]");
    grammarc(&["check", &grammar, "--deny-warnings"]).run().fails(1, "error[missing-file]");
    assert_eq!(grammarc(&["parse", TINY, "zzz", "--deny-warnings"]).run().code, Some(0));
}

#[test]
fn a_pass_that_cannot_apply_says_so() {
    let (folder, grammar) = scratch("g.fcfg");
    std::fs::write(&grammar, "S[SEM=<?v(kim)>] -> V[SEM=?v]\nV[SEM=<bark>] -> 'barks'\n").unwrap();
    let image = folder.path().join("g.image").to_str().unwrap().to_owned();
    let forced = ["--with", "packed-lexicon"];
    let warning = "`packed-lexicon` stays off";
    grammarc(&["compile", &grammar, "-o", &image]).args(forced).run().fails(0, warning);
    for grammar in [&grammar, &image] {
        let parse =
            |more: &[&str]| grammarc(&["parse", grammar, "barks"]).args(forced).args(more).run();
        parse(&[]).fails(0, warning);
        parse(&["--message-format", "json"]).fails(0, "\"pass-cannot-apply\"");
        parse(&["--deny-warnings"]).fails(1, "error[pass-cannot-apply]");
        assert_eq!(parse(&["--without", "packed-lexicon", "--deny-warnings"]).code, Some(0));
    }
    let cached = grammarc(&["parse", &grammar, "barks", "--with", "word-cache"]).run();
    cached.fails(0, "`word-cache` stays off");
    let tiny = grammarc(&["parse", TINY, "zzz", "--deny-warnings"]).args(forced).run();
    assert_eq!(tiny.code, Some(0));
}
