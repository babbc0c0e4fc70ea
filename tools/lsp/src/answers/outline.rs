//! A file's definitions, and the parts of it that can be folded.

use std::ops::Range;

use grammarc_front::syntax::tdl::TdlTokenKind;
use lsp_types::{DocumentSymbol, FoldingRange, FoldingRangeKind, SymbolKind};

use super::question::TextQuestion;
use crate::snapshot::FileContents;
use crate::text::walk::TokenRole;

struct OutlinedDefinition<'a> {
    name: &'a str,
    name_place: Range<u32>,
    /// After its last dot, or its last token if it is not finished.
    end: u32,
    contents: FileContents,
    /// Its operator and its supertypes.
    heading: Vec<&'a str>,
}

fn definitions(question: &TextQuestion) -> Vec<OutlinedDefinition<'_>> {
    let mut found = Vec::new();
    let mut is_open = false;
    question.walk(|walked, contents| {
        let token = walked.token;
        if walked.role == TokenRole::Head {
            is_open = true;
            found.push(OutlinedDefinition {
                name: token.text,
                name_place: token.span.start..token.span.end,
                end: token.span.end,
                contents,
                heading: Vec::new(),
            });
        }
        is_open &= token.kind != TdlTokenKind::Keyword;
        let is_blank = matches!(token.kind, TdlTokenKind::Blank | TdlTokenKind::Comment);
        let Some(definition) = found.last_mut().filter(|_| is_open && !is_blank) else { return };
        definition.end = token.span.end;
        // A setting's value may have dots in it.
        if contents != FileContents::Settings {
            is_open = walked.role != TokenRole::End;
            let is_parent = walked.role == TokenRole::Type && walked.path.is_empty();
            if is_parent || token.kind == TdlTokenKind::Operator {
                definition.heading.push(token.text);
            }
        }
    });
    found
}

pub fn symbols(question: &TextQuestion) -> Vec<DocumentSymbol> {
    let document = &question.document;
    let symbol = |definition: OutlinedDefinition<'_>| {
        let Range { start, end } = definition.name_place;
        let heading = definition.heading.split_first();
        #[expect(deprecated, reason = "the struct cannot be made without its field `deprecated`")]
        DocumentSymbol {
            name: definition.name.to_owned(),
            detail: heading
                .map(|(operator, parents)| format!("{operator} {}", parents.join(" & "))),
            kind: match definition.contents {
                FileContents::Settings => SymbolKind::PROPERTY,
                FileContents::Types => SymbolKind::CLASS,
                FileContents::Instances => SymbolKind::OBJECT,
            },
            range: document.range(start, definition.end),
            selection_range: document.range(start, end),
            tags: None,
            deprecated: None,
            children: None,
        }
    };
    definitions(question).into_iter().map(symbol).collect()
}

/// Definitions, environments, docstrings, and runs of comments.
pub fn folds(question: &TextQuestion) -> Vec<FoldingRange> {
    let text = question.document.text();
    let mut comments: Vec<Range<u32>> = Vec::new();
    let mut environments = Vec::new();
    let mut begun = Vec::new();
    question.walk(|walked, _| {
        let span = walked.token.span;
        match walked.token.kind {
            TdlTokenKind::Docstring => comments.push(span.start..span.end),
            TdlTokenKind::Comment => {
                let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
                let starts_line = before.is_empty() || before.ends_with('\n');
                match comments.last_mut() {
                    _ if !starts_line => {}
                    Some(run) if run.end as usize + 1 == before.len() => run.end = span.end,
                    _ => comments.push(span.start..span.end),
                }
            }
            TdlTokenKind::Keyword => match walked.token.text.to_ascii_lowercase().as_str() {
                ":begin" => begun.push(span.start),
                ":end" => environments.extend(begun.pop().map(|start| start..span.end)),
                _ => {}
            },
            _ => {}
        }
    });
    let fold = |place: Range<u32>, kind| {
        let range = question.document.range(place.start, place.end);
        FoldingRange {
            start_line: range.start.line,
            end_line: range.end.line,
            kind,
            ..Default::default()
        }
    };
    let definitions = definitions(question).into_iter();
    let mut folds: Vec<_> = definitions.map(|it| fold(it.name_place.start..it.end, None)).collect();
    folds.extend(comments.into_iter().map(|it| fold(it, Some(FoldingRangeKind::Comment))));
    folds.extend(environments.into_iter().map(|it| fold(it, Some(FoldingRangeKind::Region))));
    folds.retain(|fold| fold.start_line < fold.end_line);
    folds.sort_by_key(|fold| fold.start_line);
    folds
}
