//! The tutorial shows this project's files, and what they print.

#[test]
fn the_tutorial_is_this_project() {
    let tutorial = include_str!("../../../docs/tutorial.md").replace('\r', "");
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pets")).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    for text in [
        include_str!("../pets.tdl"),
        include_str!("../build.rs"),
        include_str!("../src/main.rs"),
        &printed,
    ] {
        assert!(
            !text.is_empty() && tutorial.contains(&format!("\n{}```", text.replace('\r', ""))),
            "{text}"
        );
    }
}
