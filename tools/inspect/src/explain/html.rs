//! An explanation as a part of a page.

use std::fmt::Write;

use grammarc_jobs::format::html::Escaped;

use super::answer::{Explanation, TreeRow};
use super::text::{LARGEST, TOKENS, joined};

impl Explanation {
    /// One section of a page, to go between the header and the footer of the `html` format.
    pub fn html(&self) -> String {
        let mut page = String::new();
        let _ = write!(
            page,
            "<section><h1>{}</h1><p>{}</p><h2>{TOKENS}</h2><table>",
            Escaped(&self.input),
            Escaped(&self.verdict())
        );
        for token in &self.tokens {
            let class = if token.failure.is_some() { " class=fault" } else { "" };
            let _ = write!(
                page,
                "<tr><td>{}-{}<th>{}<td{class}>{}",
                token.span.start,
                token.span.end,
                Escaped(&token.form),
                Escaped(&token.summary())
            );
        }
        page += "</table>";
        if !self.largest.is_empty() {
            let _ = write!(page, "<h2>{LARGEST}</h2><div class=trees>");
            self.largest.iter().for_each(|tree| draw(tree, &mut page));
            page += "</div>";
        }
        for (heading, lines) in self.findings().iter().filter(|section| !section.1.is_empty()) {
            let _ = write!(
                page,
                "<h2>{}</h2><pre style=white-space:pre-wrap>{}</pre>",
                Escaped(heading),
                Escaped(&joined(lines))
            );
        }
        page + "</section>\n"
    }
}

fn draw(tree: &[TreeRow], page: &mut String) {
    for (index, TreeRow { depth, label, phrase }) in tree.iter().enumerate() {
        let _ = match label {
            Some(label) => write!(
                page,
                "<div class=tree><span><b>{}</b><small>{}</small></span><div>",
                Escaped(label),
                Escaped(&phrase.name)
            ),
            None => {
                write!(page, "<div class=tree><span><b>{}</b></span><div>", Escaped(&phrase.name))
            }
        };
        let next = tree.get(index + 1).map_or(0, |row| row.depth);
        if next <= *depth {
            let _ = write!(page, "<div class=tree><i>{}</i></div>", Escaped(&phrase.words));
            *page += &"</div></div>".repeat(depth + 1 - next);
        }
    }
}
