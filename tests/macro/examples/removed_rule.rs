//! Names a rule that the grammar has, and one that it has not.

mod tiny {
    grammarc_macros::grammar!("../grammars/tiny.tdl");
}

fn main() {
    assert_ne!(tiny::rules::SUBJECT_VERB, tiny::rules::VERB_OBJECT);
}
