//! Compiles the grammar.

fn main() -> Result<(), grammarc::Report> {
    grammarc::Compiler::new("pets.tdl").generate("pets")
}
