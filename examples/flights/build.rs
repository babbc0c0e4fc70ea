//! Compiles the grammar.

fn main() -> Result<(), grammarc::Report> {
    grammarc::Compiler::new("../../grammars/flights").ast(&["query"]).generate("travel")
}
