//! Holds a grammar with an error, in line 6.

grammarc_macros::grammar!(
    fcfg = "
    S -> N
    N[NUM=sg -> 'owl'
    "
);

fn main() {}
