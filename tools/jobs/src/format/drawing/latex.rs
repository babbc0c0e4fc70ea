//! Users' text inside LaTeX, where it must stay text.

use std::fmt::{self, Write};

use super::super::common::visible;

/// Text, as LaTeX in text mode.
pub struct Latex<'a>(pub &'a str);

impl fmt::Display for Latex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last = ' ';
        visible(self.0).try_for_each(|c| match c {
            // Two hyphens, as in the ERG's `--MIN`, would join into a dash.
            _ if std::mem::replace(&mut last, c) == '-' && c == '-' => f.write_str("{}-"),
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

#[cfg(test)]
mod tests {
    use super::Latex;

    #[test]
    fn text_stays_text() {
        assert_eq!(Latex(r"--a-b \x{50%}").to_string(), r"-{}-a-b \textbackslash{}x\{50\%\}");
    }
}
