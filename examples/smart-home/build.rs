//! Compiles the grammar.

fn main() -> Result<(), grammarc::Report> {
    grammarc::Compiler::new("home.tdl").ast(&["command"]).open(&["ROOM"]).generate("home")
}
