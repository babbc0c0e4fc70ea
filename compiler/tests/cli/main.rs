//! The binaries, run as users run them.

mod ace;
mod cache;
mod changes;
mod commands;
mod explain;
mod formatting;
mod graphs;
mod inputs;
mod inspect;
mod learning;
mod limits;
mod meanings;
mod outputs;
mod plans;
mod profiles;
mod show;
mod suggestions;
mod training;
mod treebanks;
mod warnings;

use std::io::Write;
use std::process::{Command, Stdio};

const TINY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/tiny.tdl");
const FAULTY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/faulty.tdl");
const ENGLISH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/english");

struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Ran {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    fn fails(self, code: i32, message: &str) {
        assert!(
            self.code == Some(code) && self.err.contains(message),
            "{:?} {}",
            self.code,
            self.err
        );
    }

    #[track_caller]
    fn json(self) -> Vec<serde_json::Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn piped(program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.env("GRAMMARC_CACHE", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"));
    command
}

fn grammarc(arguments: &[&str]) -> Command {
    piped(env!("CARGO_BIN_EXE_grammarc"), arguments)
}

trait Run {
    fn given(&mut self, input: impl AsRef<[u8]>) -> Ran;

    fn run(&mut self) -> Ran {
        self.given("")
    }
}

impl Run for Command {
    fn given(&mut self, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.spawn().unwrap();
        let input = input.as_ref();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// Sends each line only once the last is answered, and returns the answers, which end in `end`.
fn converse(command: &mut Command, lines: &[&str], end: &str) -> Vec<String> {
    let mut child = command.spawn().unwrap();
    let mut answers = std::io::BufReader::new(child.stdout.take().unwrap());
    let ask = |line| {
        writeln!(child.stdin.as_mut().unwrap(), "{line}").unwrap();
        let mut answer = String::new();
        while !answer.ends_with(end) {
            assert!(std::io::BufRead::read_line(&mut answers, &mut answer).unwrap() > 0);
        }
        answer
    };
    let answers = lines.iter().map(ask).collect();
    assert!(child.wait().unwrap().success());
    answers
}

/// A folder for a test's files, and the path of one in it.
fn scratch(name: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::Builder::new().prefix("a 文法 ").tempdir().unwrap();
    let path = folder.path().join(name).to_str().unwrap().to_owned();
    (folder, path)
}
