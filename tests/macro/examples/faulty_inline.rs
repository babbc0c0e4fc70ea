//! Holds a grammar with an error, in line 7.

grammarc_macros::grammar!(
    tdl = "
    string := *top*.
    sign := *top*.
    word := sing.
    "
);

fn main() {}
