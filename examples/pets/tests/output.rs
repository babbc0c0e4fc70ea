//! Runs the program.

#[test]
fn only_sentences_that_agree_have_a_meaning() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pets")).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed, "Rex sleeps: sleep(dog)\ncats sleep: sleep(cat)\n");
}
