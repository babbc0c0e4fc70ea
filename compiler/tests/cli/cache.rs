//! The cache of images: a command says the same with it as without it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Run, TINY, grammarc, scratch};

/// A grammar that includes a file that is not there, and a cache of its own.
struct Project {
    folder: tempfile::TempDir,
}

impl Project {
    fn new() -> Self {
        let project = Self { folder: scratch("").0 };
        // The hint for a missing file depends on its neighbours, so new files go elsewhere.
        fs::create_dir(project.path("out")).unwrap();
        fs::copy(TINY, project.path("tiny.tdl")).unwrap();
        fs::write(project.path("g.tdl"), ":include \"tiny\".\n:include \"extra\".\n").unwrap();
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn enter(&self, mut command: Command) -> Command {
        command.current_dir(&self.folder).env("GRAMMARC_CACHE", self.path("out/cache"));
        command.env_remove("GRAMMARC_IMAGE_CACHE_MB");
        command
    }

    /// Runs a command, which must do just as it does with no cache, and gives all that it wrote.
    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        let plain = self.enter(grammarc(arguments)).env("GRAMMARC_IMAGE_CACHE_MB", "0").run();
        let cached = self.enter(grammarc(arguments)).run();
        assert_eq!((cached.code, &cached.out, &cached.err), (plain.code, &plain.out, &plain.err));
        cached.out + &cached.err
    }

    fn parses(&self, sentence: &str) -> bool {
        self.run(&["parse", "g.tdl", sentence]).contains("1 reading")
    }

    fn entries(&self) -> Vec<PathBuf> {
        let entries = self.path("out/cache/grammarc-images").read_dir().into_iter().flatten();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

/// Changes a file so that neither its size nor its time shows it.
fn edit(path: &Path, from: &str, to: &str) {
    let time = path.metadata().unwrap().modified().unwrap();
    fs::write(path, fs::read_to_string(path).unwrap().replace(from, to)).unwrap();
    fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
}

#[test]
fn an_unchanged_grammar_is_not_compiled_again() {
    let project = Project::new();
    assert!(project.parses("Kim sleeps"));
    let [entry] = &project.entries()[..] else { panic!("there is not just one entry") };
    // To see that the entry is used, it is given the image of another grammar.
    edit(&project.path("tiny.tdl"), "\"Kim\"", "\"Tim\"");
    let compile = ["compile", "g.tdl", "-o", "out/tim.image"];
    project.enter(grammarc(&compile)).env("GRAMMARC_IMAGE_CACHE_MB", "0").run().ok();
    edit(&project.path("tiny.tdl"), "\"Tim\"", "\"Kim\"");
    let mut bytes = fs::read(entry).unwrap();
    let image = fs::read(project.path("out/tim.image")).unwrap();
    let start = 16 + u64::from_le_bytes(bytes[..8].try_into().unwrap()) as usize;
    bytes[start..][..image.len()].copy_from_slice(&image);
    fs::write(entry, bytes).unwrap();
    assert!(project.enter(grammarc(&["show", "g.tdl", "kim"])).run().ok().contains("ORTH \"Tim\""));
    let parsed = project.enter(grammarc(&["parse", "g.tdl", "Tim sleeps"])).run().ok();
    assert!(parsed.contains("1 reading"), "{parsed}");
}

#[test]
fn an_edit_or_a_file_that_appears_is_seen() {
    let project = Project::new();
    assert!(project.parses("Kim sleeps"));
    edit(&project.path("tiny.tdl"), "\"Kim\"", "\"Tim\"");
    assert!(project.parses("Tim sleeps") && !project.parses("Kim sleeps"));
    edit(&project.path("tiny.tdl"), "\"Tim\"", "\"Kim\"");
    assert!(project.parses("Kim sleeps"));
    assert_eq!(project.entries().len(), 2);
    assert!(project.run(&["parse", "g.tdl", "Kim sleeps"]).contains("passed over"));
    fs::write(project.path("extra.tdl"), "; here now\n").unwrap();
    assert!(!project.run(&["parse", "g.tdl", "Kim sleeps"]).contains("passed over"));
    fs::remove_file(project.path("tiny.tdl")).unwrap();
    assert!(!project.parses("Kim sleeps"));
}

#[test]
fn warnings_and_options_count_the_second_time_too() {
    let project = Project::new();
    for _ in 0..2 {
        assert!(project.run(&["parse", "g.tdl", "x"]).contains("the grammar has 1 warning"));
        assert!(project.run(&["show", "g.tdl", "noun"]).contains("the grammar has 1 warning"));
        assert!(project.run(&["check", "g.tdl"]).contains("warning[missing-file]"));
        let json = project.run(&["parse", "g.tdl", "x", "--message-format", "json"]);
        assert!(json.contains("\"missing-file\""));
        assert!(project.run(&["parse", "g.tdl", "--deny-warnings"]).contains("error[missing-"));
        let refusal = project.run(&["compile", "g.tdl", "-o", "tiny.tdl"]);
        assert!(refusal.contains("a file of the grammar itself"));
        project.run(&["compile", "g.tdl", "-o", "out/with.image"]);
        project.run(&["compile", "g.tdl", "-o", "out/without.image", "--without", "all"]);
        let image = |name| fs::read(project.path(name)).unwrap();
        assert!(image("out/with.image") != image("out/without.image"));
    }
}

#[test]
fn a_damaged_entry_is_made_again() {
    let project = Project::new();
    assert!(project.parses("Kim sleeps"));
    let entry = project.entries().remove(0);
    let sound = fs::read(&entry).unwrap();
    let flipped = [0, 7, 8, 100, sound.len() / 3, sound.len() - 8].map(|place| {
        let mut bytes = sound.clone();
        bytes[place] ^= 0x40;
        bytes
    });
    let cut = [0, 10, 100, sound.len() - 4].map(|length| sound[..length].to_vec());
    for damaged in flipped.into_iter().chain(cut) {
        fs::write(&entry, damaged).unwrap();
        assert!(project.parses("Kim sleeps"));
        assert!(project.run(&["show", "g.tdl", "kim"]).contains("tiny.tdl:23"));
        assert!(fs::read(&entry).unwrap() == sound);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let project = Project::new();
    fs::write(project.path("out/cache"), "a file, where the folder should be").unwrap();
    assert!(project.parses("Kim sleeps"));
}

#[cfg(unix)]
#[test]
fn neither_what_is_too_large_nor_a_pipe_is_cached() {
    let project = Project::new();
    let script = "ulimit -f 1 && exec \"$0\" parse g.tdl 'Kim sleeps'";
    let shell = crate::piped("sh", &["-c", script, env!("CARGO_BIN_EXE_grammarc")]);
    assert!(project.enter(shell).run().ok().contains("1 reading"));
    let mut piped = project.enter(grammarc(&["parse", "/dev/stdin", "Kim sleeps"]));
    assert!(piped.given(fs::read(TINY).unwrap()).ok().contains("1 reading"));
    assert_eq!(project.entries(), Vec::<PathBuf>::new());
}

#[test]
fn runs_at_the_same_time_share_one_entry() {
    let project = Project::new();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert!(project.parses("Kim sleeps")));
        }
    });
    assert_eq!(project.entries().len(), 1);
}
