//! From a line of text to tokens.
