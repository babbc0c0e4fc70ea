//! Doc comments, in which a grammar's text means nothing to rustc or to rustdoc.

use proc_macro2::TokenStream;
use quote::quote;

/// What would start code, a link, HTML, a heading or a quotation in Markdown.
const MARKUP: &str = "\\`~*_[]<>&#|";

/// A doc comment. Of the grammar's own text, only what cannot end or disguise a comment is kept.
pub(super) fn doc(text: &str) -> TokenStream {
    let plain = |c: char| if c.is_alphanumeric() || " _-+*.,:'`".contains(c) { c } else { '?' };
    let text: String = std::iter::once(' ').chain(text.chars().map(plain)).collect();
    quote!(#[doc = #text])
}

/// A name as code: on one line, and inside one pair of backticks.
pub(super) fn quoted(name: &str) -> String {
    format!("`{}`", name.escape_debug().to_string().replace('`', "\\u{60}"))
}

/// A doc comment of a docstring, if there is one, and then a paragraph of our own Markdown.
pub(super) fn docstring(text: Option<&str>, ours: &str) -> TokenStream {
    let mut lines: Vec<_> = text.unwrap_or_default().trim().lines().map(escaped).collect();
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(format!(" {ours}"));
    quote!(#(#[doc = #lines])*)
}

/// A line with one blank before each word. More would make it code, which rustdoc would run.
fn escaped(line: &str) -> String {
    let mut text = String::new();
    for word in line.split_whitespace() {
        text.push(' ');
        for c in word.chars() {
            if MARKUP.contains(c) {
                text.push('\\');
            }
            // rustc refuses a comment that changes the direction of text.
            let is_directional = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || is_directional {
                text.extend(c.escape_unicode());
            } else {
                text.push(c);
            }
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::escaped;

    #[test]
    fn a_line_has_no_markup_left() {
        assert_eq!(escaped("    let x = 1;"), " let x = 1;");
        assert_eq!(escaped("``` <b>[a]</b> */"), r" \`\`\` \<b\>\[a\]\</b\> \*/");
        assert_eq!(escaped("a\u{202e}\0b\rc"), r" a\u{202e}\u{0}b c");
    }
}
