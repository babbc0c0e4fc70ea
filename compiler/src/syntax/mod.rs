//! Readers for the files of a grammar.

pub mod ast;
