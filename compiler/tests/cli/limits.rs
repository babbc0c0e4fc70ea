//! Grammars and sentences that would take for ever, or all the memory, are refused by name.

use std::fs;
use std::time::{Duration, Instant};

use crate::{Ran, Run, TINY, grammarc, scratch};

/// Far more than any of these takes, even unoptimised on a busy machine: it only ends a hang.
const PATIENCE: Duration = Duration::from_secs(120);

/// Parses with the first of some files, under a cap on time and, where there is a shell, on memory.
fn capped(files: &[(&str, &str)], input: &str) -> Ran {
    let (folder, _) = scratch("");
    files
        .iter()
        .chain(&[("input", input)])
        .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let program = env!("CARGO_BIN_EXE_grammarc");
    let mut command = crate::piped(if cfg!(target_os = "linux") { "sh" } else { program }, &[]);
    if cfg!(target_os = "linux") {
        command.args(["-c", "ulimit -v 2000000 && exec \"$0\" \"$@\"", program]);
    }
    let [out, err] = ["out", "err"].map(|name| folder.path().join(name));
    command
        .args(["parse", files[0].0, "--count", "--max-chart-megabytes", "50", "-i", "input"])
        .current_dir(&folder);
    let mut child = command
        .stdout(fs::File::create(&out).unwrap())
        .stderr(fs::File::create(&err).unwrap())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(10));
    }
    _ = child.kill();
    Ran {
        code: child.wait().unwrap().code(),
        out: fs::read_to_string(out).unwrap(),
        err: fs::read_to_string(err).unwrap(),
    }
}

fn tiny_with(more: &str) -> String {
    fs::read_to_string(TINY).unwrap() + more
}

#[test]
fn structures_too_deep_or_too_long() {
    let deep = format!("t := clause & [ ARGS {}{} ].", "< ".repeat(100_000), "> ".repeat(100_000));
    capped(&[("g.tdl", &tiny_with(&deep))], "").fails(1, "200");
    let long = format!("t := clause & [ ARGS < {}sg > ].", "sg, ".repeat(1_000_000));
    capped(&[("g.tdl", &tiny_with(&long))], "").fails(1, "1000");
    capped(&[("g.fcfg", &format!("S{} -> 'a'", "[f=".repeat(100_000)))], "").fails(1, "200");
    capped(&[("g.cfg", &format!("S -> {}", "S ".repeat(1_000_000)))], "").fails(1, "daughters");
}

#[test]
fn types_that_explode() {
    let parents = |skipped| {
        (0..24).filter(|&n| n != skipped).map(|n| format!("a{n}")).collect::<Vec<_>>().join(" & ")
    };
    let tangle: String =
        (0..24).map(|n| format!("a{n} := *top*. b{n} := {}.\n", parents(n))).collect();
    capped(&[("g.tdl", &tiny_with(&tangle))], "").fails(1, "too large to close");
    capped(&[("g.tdl", &tiny_with("t := *top* & [ NEXT t ]."))], "").fails(1, "expands for ever");
    // Each type holds the last twice over, so the first to be spelled out has 2^60 nodes.
    let doubling: String =
        (1..60).map(|n| format!("t{n} := *top* & [ L{n} t{0}, R{n} t{0} ].\n", n - 1)).collect();
    let used = "t0 := *top*. big := noun & [ BIG t59 ]. :begin :instance :status lex-entry. b := big & [ ORTH \"b\", NUM sg ]. :end :instance.";
    let ran = capped(&[("g.tdl", &tiny_with(&(doubling + used)))], "b sleeps");
    assert!(ran.ok().contains("1 reading"));
}

#[test]
fn rules_that_loop() {
    let rule =
        |body| tiny_with(&format!(":begin :instance :status rule. r := {body}. :end :instance."));
    assert!(
        capped(&[("g.tdl", &rule("clause & [ ARGS < clause > ]"))], "Kim sleeps")
            .ok()
            .contains("without end")
    );
    let growing = capped(&[("g.fcfg", "S[F=[G=?x]] -> S[F=?x]\nS[F=a] -> 'a'")], "a").ok();
    assert!(growing.contains("without end"), "{growing}");
    assert!(capped(&[("g.cfg", "S -> S | S S | 'a' |")], "a a").ok().contains("reading"));
    let doubling = capped(&[("g.fcfg", "S[F=(?x + ?x)] -> S[F=?x]\nS[F=a] -> 'a'")], "a").ok();
    assert!(doubling.contains("reached the limit"), "{doubling}");
}

#[test]
fn tokenisers_that_never_finish() {
    let run = |rules: &str, input: &str| {
        let config = "grammar-top := \"g.tdl\". preprocessor := \"t.rpp\".";
        capped(
            &[
                ("config.tdl", config),
                ("g.tdl", &tiny_with("")),
                ("t.rpp", &format!(":[ ]+\n{rules}")),
            ],
            &format!("{input}\nKim sleeps"),
        )
        .ok()
    };
    for (rules, input, reason) in [
        ("#1\n!^x(a*)$\txa\\1\n#\n>1\n", "x", "1000 passes"),
        ("!^(a*)*\\1(?=b)\tc\n", &"a".repeat(60), "backtrack"),
    ] {
        let out = run(rules, input);
        assert!(out.contains(reason) && out.ends_with("1 reading\n"), "{out}");
    }
}

#[test]
fn an_enormous_line_fails_alone() {
    let out =
        capped(&[("g.tdl", &tiny_with(""))], &("Kim ".repeat(25_000_000) + "\nKim sleeps")).ok();
    assert!(out.contains("65536 bytes") && out.ends_with("1 reading\n"));
}

#[test]
fn an_endless_time_is_no_limit() {
    let parse = |time| grammarc(&["parse", TINY, "--count", "Kim sleeps", time]).run();
    assert!(parse("--timeout=inf").ok().ends_with("1 reading\n"));
    parse("--timeout=nan").fails(2, "at least 0");
}
