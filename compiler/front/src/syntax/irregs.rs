//! Tables of irregular forms (`irregs.tab`).

use super::ast::Name;
use super::scan::{FileText, words};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Sources;

/// One line: `ate past_rule eat`.
#[derive(Clone, Debug, PartialEq)]
pub struct IrregularLine {
    /// The inflected form, as written.
    pub form: Name,
    /// The spelling rule, in lower case.
    pub rule: Name,
    /// The stem, as written.
    pub stem: Name,
}

/// Reads the table, in the order of its lines.
pub fn read(file: u32, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Vec<IrregularLine> {
    let text = FileText::new(file, sources);
    let mut table = Vec::new();
    // The LKB reads the table as one Lisp string, so there may be quotes around it.
    let mut in_quotes = None;
    text.each_line(diagnostics, |mut line| {
        if line.starts_with(';') {
            return Ok(());
        }
        if *in_quotes.get_or_insert(line.starts_with('"')) && table.is_empty() {
            line = line.trim_start_matches('"');
        }
        if in_quotes == Some(true)
            && text.all[text.span(line).end as usize..].trim_start().is_empty()
        {
            line = line.trim_end_matches('"');
        }
        let odd = |count: usize, label| {
            let message = format!("an irregular form takes 3 words, not {count}");
            Diagnostic::warning(Code::BadIrregularForm, message)
                .at(text.span(line), label)
                .hint("write the form, the rule and the stem: `ate past_rule eat`")
        };
        match words(line).collect::<Vec<_>>()[..] {
            [] | ["\"" | "\"\""] => {}
            [form, rule, stem, ref more @ ..] => {
                table.push(IrregularLine {
                    form: text.name(form),
                    rule: Name { text: rule.to_lowercase(), span: text.span(rule) },
                    stem: text.name(stem),
                });
                if !more.is_empty() {
                    return Err(odd(3 + more.len(), "only the first three are read"));
                }
            }
            ref found => return Err(odd(found.len(), "this line is passed over")),
        }
        Ok(())
    });
    table
}
