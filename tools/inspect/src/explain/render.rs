//! An explanation as text, and as HTML.

use std::fmt::Write;

use grammarc_jobs::format::html::Escaped;
use grammarc_jobs::format::{html, visible};
use grammarc_jobs::terminal::counted;

use super::{Explanation, Miss, Word};

/// Readings are counted up to this.
pub(super) const MAX_COUNTED: usize = 1000;
/// The most analyses that are listed for a word.
const MAX_ANALYSES: usize = 12;

const WORDS: &str = "Tokens and their analyses";
const LARGEST: &str = "Largest constituents";

impl Word {
    fn summary(&self) -> String {
        let mut text = self
            .advice
            .clone()
            .unwrap_or_else(|| self.analyses[..self.analyses.len().min(MAX_ANALYSES)].join("; "));
        if let Some(more @ 1..) = self.analyses.len().checked_sub(MAX_ANALYSES) {
            text += &format!("; and {more} more");
        }
        text
    }
}

impl Explanation<'_> {
    fn verdict(&self) -> String {
        let verdict = match self.readings as usize {
            0 => "no readings".to_owned(),
            MAX_COUNTED => format!("{MAX_COUNTED} readings or more"),
            count => counted(count, "reading"),
        };
        self.error.as_ref().map_or(verdict.clone(), |error| format!("{verdict}: {error}"))
    }

    fn sections(&self) -> impl Iterator<Item = (&str, &[Miss])> {
        let sections = [
            ("Why nothing across the whole input is a reading", &self.refusals[..]),
            ("Near misses", &self.misses[..]),
        ];
        sections.into_iter().filter(|section| !section.1.is_empty())
    }

    /// For a terminal.
    pub fn text(&self) -> String {
        let mut lines = vec![
            self.input.clone(),
            format!("  {}", self.verdict()),
            String::new(),
            WORDS.to_owned(),
        ];
        for word in &self.words {
            lines.push(format!(
                "  {}-{} \"{}\": {}",
                word.span.start,
                word.span.end,
                word.form,
                word.summary()
            ));
        }
        lines.extend(
            [String::new(), LARGEST.to_owned()].into_iter().filter(|_| !self.fragments.is_empty()),
        );
        for root in self.fragments.iter().map(|piece| piece.derivation().root()) {
            let (mut words, mut stack) = (Vec::new(), vec![root]);
            while let Some(node) = stack.pop() {
                words.extend(node.words());
                stack.extend(node.children().collect::<Vec<_>>().into_iter().rev());
            }
            let (span, label) =
                (root.span(), root.label().map(|label| format!("{label}, ")).unwrap_or_default());
            lines.push(format!(
                "  {}-{} \"{}\" ({label}{})",
                span.start,
                span.end,
                words.join(" "),
                root.name()
            ));
        }
        for (heading, misses) in self.sections() {
            lines.extend([String::new(), heading.to_owned()]);
            for miss in misses {
                lines.push(format!("  {} over {}", miss.name, miss.daughters.join(" and ")));
                lines.extend(
                    miss.faults
                        .iter()
                        .map(String::as_str)
                        .chain(miss.remark)
                        .map(|line| format!("    {line}")),
                );
            }
        }
        lines.iter().flat_map(|line| visible(line).chain(['\n'])).collect()
    }

    /// One section of a page, to go between [`html::HEADER`] and [`html::FOOTER`].
    pub fn html(&self) -> String {
        let mut page = String::new();
        let _ = write!(
            page,
            "<section><h1>{}</h1><p>{}</p><h2>{WORDS}</h2><table>",
            Escaped(&self.input),
            Escaped(&self.verdict())
        );
        for word in &self.words {
            let (class, span) =
                (if word.advice.is_some() { " class=fault" } else { "" }, &word.span);
            let _ = write!(
                page,
                "<tr><td>{}-{}<th>{}<td{class}>{}",
                span.start,
                span.end,
                Escaped(&word.form),
                Escaped(&word.summary())
            );
        }
        page += "</table>";
        if !self.fragments.is_empty() {
            let _ = write!(page, "<h2>{LARGEST}</h2><div class=trees>");
            self.fragments
                .iter()
                .for_each(|piece| html::tree(piece.derivation().root(), &mut page));
            page += "</div>";
        }
        for (heading, misses) in self.sections() {
            let _ = write!(page, "<h2>{heading}</h2>");
            for miss in misses {
                let _ = write!(
                    page,
                    "<p><b>{}</b> over {}</p><ul>",
                    Escaped(&miss.name),
                    Escaped(&miss.daughters.join(" and "))
                );
                miss.faults
                    .iter()
                    .for_each(|fault| _ = write!(page, "<li class=fault>{}", Escaped(fault)));
                page.extend(
                    miss.remark.into_iter().flat_map(|remark| ["<li>", remark]).chain(["</ul>"]),
                );
            }
        }
        page + "</section>\n"
    }
}
