//! Grammars that the build script compiled. Every lint of rustc and clippy sees their code.

use grammarc_runtime::include_grammar;

include_grammar! {
    /// A grammar whose types are Rust's.
    pub mod drawing
}

include_grammar! {
    /// The English grammar.
    pub mod english
}

include_grammar! {
    /// The grammar with hostile names.
    pub mod hostile
}

include_grammar! {
    /// A grammar with a ranking model from a file.
    pub mod ranked
}

include_grammar! {
    /// The grammar that calls procedures.
    pub mod sums
}

include_grammar! {
    /// The grammar with a rule that is left to the interpreter.
    pub mod wide
}

macro_rules! random_grammars {
    ($($name:ident)*) => {
        $(include_grammar!(mod $name);)*

        /// Grammars like those of the property tests.
        #[must_use]
        pub fn random() -> Vec<&'static grammarc_runtime::Grammar> {
            vec![$($name::grammar()),*]
        }
    };
}

random_grammars!(random_0 random_1 random_2 random_3 random_4 random_5 random_6 random_7);
