//! What the compiler learns by parsing has a budget.

use std::fs;

/// Each of many rules records its name and its daughters. So every tree is an edge of its own,
/// which no other subsumes and which no vector tells from the rest.
fn endlessly_ambiguous() -> String {
    let rule = |name| {
        format!(
            "r{name} := sign & [ TREE [ NAME \"{name}\", LEFT #l, RIGHT #r ],
                                 ARGS < sign & [ TREE #l, OPEN yes ], sign & [ TREE #r ] > ].\n"
        )
    };
    let rules: String = (0..60).map(rule).collect();
    format!(
        "string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
         tree := *top*. fork := tree & [ NAME string, LEFT tree, RIGHT tree ]. leaf := tree.
         bool := *top*. yes := bool. no := bool.
         sign := *top* & [ OPEN bool, ORTH list, ARGS list, TREE tree ].
         :begin :instance :status rule. {rules} :end :instance.
         :begin :instance :status lex-entry. a := sign & [ ORTH < \"a\" >, TREE leaf ].
         b := sign & [ OPEN no, ORTH < \"b\" >, TREE leaf ]. :end :instance.
         :begin :instance. root := sign. :end :instance."
    )
}

#[test]
#[cfg(target_os = "linux")]
fn an_endlessly_ambiguous_grammar_compiles_in_little_memory_and_always_alike() {
    let folder = tempfile::tempdir().unwrap();
    let config = "grammar-top := \"g.tdl\". orth-path := ORTH. parsing-roots := root.
                  deleted-daughters := ARGS.";
    fs::write(folder.path().join("config.tdl"), config).unwrap();
    fs::write(folder.path().join("g.tdl"), endlessly_ambiguous()).unwrap();
    let run = |arguments: &str| {
        let mut shell = crate::piped("sh", &[]);
        let script = format!("ulimit -v 400000 && exec \"$0\" {arguments}");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_grammarc")]).current_dir(&folder);
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let images = ["one", "two"].map(|name| {
        run(&format!("compile config.tdl -o {name}"));
        fs::read(folder.path().join(name)).unwrap()
    });
    assert!(images[0] == images[1]);
    assert!(run("parse one --count --format jsonl 'a a'").contains("\"readings\":60"));
}
