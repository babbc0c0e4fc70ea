//! Users' text inside LaTeX, where it must stay text.

use std::fmt::{self, Write};

use super::super::common::visible;

/// Text, as LaTeX in text mode.
pub struct Latex<'a>(pub &'a str);

impl fmt::Display for Latex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        visible(self.0).try_for_each(|c| match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => write!(f, "\\{c}"),
            '\\' => f.write_str("\\textbackslash{}"),
            '^' => f.write_str("\\textasciicircum{}"),
            '~' => f.write_str("\\textasciitilde{}"),
            '<' => f.write_str("\\textless{}"),
            '>' => f.write_str("\\textgreater{}"),
            '|' => f.write_str("\\textbar{}"),
            // These would be taken for an option of a line break before them.
            '[' | ']' | '*' => write!(f, "{{{c}}}"),
            _ => f.write_char(c),
        })
    }
}
