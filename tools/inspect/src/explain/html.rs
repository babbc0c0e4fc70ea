//! An explanation as a part of a page.

use std::fmt::Write;

use grammarc_jobs::format::drawing::{DrawnNode, DrawnTree};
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
            page.extend(self.largest.iter().map(|tree| drawn_tree(tree).svg()));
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

/// The nodes of a tree, to be drawn.
pub fn drawn_tree(rows: &[TreeRow]) -> DrawnTree {
    let node = |(index, row): (usize, &TreeRow)| {
        let is_entry = rows.get(index + 1).is_none_or(|next| next.depth <= row.depth);
        DrawnNode {
            words: Some(row.phrase.words.clone()).filter(|words| is_entry && !words.is_empty()),
            ..DrawnNode::new(row.depth, &row.phrase.name, row.label.as_deref())
        }
    };
    DrawnTree(rows.iter().enumerate().map(node).collect())
}
