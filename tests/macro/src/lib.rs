//! Grammars that the macro compiled.

/// The English grammar.
pub mod english {
    grammarc_macros::grammar!("../../grammars/english");
}

/// The grammar with hostile names, by way of an inline one.
pub mod hostile {
    grammarc_macros::grammar!(tdl = r#":include "../../grammars/hostile"."#, ast = ["sign"]);
}

/// A grammar with a ranking model from a file.
pub mod ranked {
    grammarc_macros::grammar!("../grammars/ranked.cfg", model = "../grammars/ranked.mem");
}

/// The grammar that calls procedures.
pub mod sums {
    grammarc_macros::grammar!("../grammars/sums");
}
