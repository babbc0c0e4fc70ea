//! Grammars that the build script compiled. Every lint of rustc and clippy sees their code.

/// The English grammar.
pub mod english {
    include!(concat!(env!("OUT_DIR"), "/english.rs"));
}

/// The grammar with hostile names.
pub mod hostile {
    include!(concat!(env!("OUT_DIR"), "/hostile.rs"));
}

/// A grammar with a ranking model from a file.
pub mod ranked {
    include!(concat!(env!("OUT_DIR"), "/ranked.rs"));
}

/// The grammar that calls procedures.
pub mod sums {
    include!(concat!(env!("OUT_DIR"), "/sums.rs"));
}

/// The grammar with a rule that is left to the interpreter.
pub mod wide {
    include!(concat!(env!("OUT_DIR"), "/wide.rs"));
}

macro_rules! random_grammars {
    ($($name:ident)*) => {
        $(mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        })*

        /// Grammars like those of the property tests.
        #[must_use]
        pub fn random() -> Vec<&'static grammarc_runtime::Grammar> {
            vec![$($name::grammar()),*]
        }
    };
}

random_grammars!(random_0 random_1 random_2 random_3 random_4 random_5 random_6 random_7);
