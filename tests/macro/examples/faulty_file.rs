//! Names a grammar with an error.

grammarc_macros::grammar!("../grammars/faulty.tdl");

fn main() {}
