//! Gives a type, a feature, an instance or a tag another name, wherever it stands.

use std::collections::HashMap;

use grammarc_front::diagnostics::Span;
use grammarc_front::query::{Mention, MentionRole, Referent};
use grammarc_front::syntax::mem::{self, ModelSymbol};
use grammarc_front::syntax::tdl::{TdlTokenKind, tokens};
use lsp_types::{Range, TextEdit, WorkspaceEdit};

use super::navigation::distinct;
use super::question::{Cursor, Question};
use crate::snapshot::Snapshot;
use crate::text::document::range_of;

/// Lists, rules and MRSs are found by these names, which no setting can change.
const FIXED_FEATURES: &str =
    "FIRST REST LIST LAST ARGS PRED LBL CARG CFROM CTO HARG LARG LTOP INDEX XARG";

/// The text that would be replaced, or else why the name at the cursor must stay.
pub fn prepare(question: &Question<'_>, cursor: Cursor<'_>) -> Result<Range, String> {
    let mention = renamable(question, cursor)?;
    Ok(range_of(&question.snapshot.sources, bare(question.snapshot, mention)))
}

pub fn rename(
    question: &Question<'_>,
    cursor: Cursor<'_>,
    name: &str,
) -> Result<WorkspaceEdit, String> {
    let snapshot = &*question.snapshot;
    let old = &renamable(question, cursor)?.referent;
    let is_tag = matches!(old, Referent::Tag { .. });
    let name = name.strip_prefix('#').filter(|_| is_tag).unwrap_or(name);
    if !tokens(0, name, snapshot.is_lkb).map(|token| token.kind).eq([TdlTokenKind::Name]) {
        return Err(format!("`{name}` cannot be a name in TDL"));
    }
    let new = match old {
        Referent::Type(_) => Referent::Type(name.to_lowercase()),
        Referent::Feature(_) => Referent::Feature(name.to_uppercase()),
        &Referent::Tag { scope, .. } if snapshot.folds_tags => {
            Referent::Tag { name: name.to_lowercase(), scope }
        }
        &Referent::Tag { scope, .. } => Referent::Tag { name: name.to_owned(), scope },
        _ => Referent::Instance(name.to_lowercase()),
    };
    let is_built_in = matches!(new, Referent::Type(_))
        && snapshot.expanded.as_ref().is_some_and(|it| it.type_named(name).is_some());
    if new != *old && (is_built_in || is_defined(snapshot, &new)) {
        return Err(format!("the name `{name}` is taken"));
    }

    let mut edits = Vec::new();
    let mentions = distinct(snapshot, snapshot.index.of(old));
    for span in mentions.map(|mention| bare(snapshot, mention)).chain(in_model(snapshot, old)) {
        let path = snapshot.sources.path(span.file);
        if path.extension().is_some_and(|extension| extension == "gz") {
            return Err(format!("`{}` has this name too, and is compressed", path.display()));
        }
        let Some(written) = spelling(snapshot, old, span, name)? else { continue };
        let Some(place) = question.location(span) else { continue };
        edits.push((place.uri, TextEdit::new(place.range, written.to_owned())));
    }
    let by_file = edits.chunk_by(|one, other| one.0 == other.0).map(|edits| {
        (edits[0].0.clone(), edits.iter().map(|(_, edit)| edit.clone()).collect::<Vec<_>>())
    });
    Ok(WorkspaceEdit::new(HashMap::from_iter(by_file)))
}

/// Where the ranking model names a rule or a lexical type.
fn in_model(snapshot: &Snapshot, referent: &Referent) -> Vec<Span> {
    let mut spans = Vec::new();
    let (Some(file), Referent::Type(name) | Referent::Instance(name)) = (snapshot.model, referent)
    else {
        return spans;
    };
    let text = snapshot.sources.text(file);
    mem::read(file, &snapshot.sources, &mut Vec::new(), |feature| {
        for symbol in &feature.symbols {
            if let ModelSymbol::Name(written) = symbol
                && written.to_lowercase() == *name
            {
                let start = (written.as_ptr().addr() - text.as_ptr().addr()) as u32;
                spans.push(Span { file, start, end: start + written.len() as u32 });
            }
        }
    });
    spans
}

fn is_defined(snapshot: &Snapshot, referent: &Referent) -> bool {
    snapshot.index.of(referent).any(|mention| mention.role == MentionRole::Definition)
}

fn renamable<'a>(question: &'a Question<'_>, cursor: Cursor<'_>) -> Result<&'a Mention, String> {
    if question.snapshot.is_nltk {
        return Err("only names in TDL can be changed".to_owned());
    }
    let none = "there is no type, feature, instance or tag here";
    let mention = question.mention(cursor).ok_or(none)?;
    let fixed = |name| Err(format!("the compiler knows `{name}` by its name"));
    match &mention.referent {
        Referent::Value(_) | Referent::File(_) => Err(none.to_owned()),
        Referent::Type(name) if name == "string" => fixed(name),
        Referent::Feature(name) if FIXED_FEATURES.split(' ').any(|it| it == name) => fixed(name),
        referent if is_defined(question.snapshot, referent) => Ok(mention),
        _ => Err("this name is not defined in the grammar".to_owned()),
    }
}

/// A mention without its quotes or its `#`.
fn bare(snapshot: &Snapshot, mention: &Mention) -> Span {
    let span = mention.span;
    match snapshot.sources.text_at(span).as_bytes() {
        [b'"', .., b'"'] => Span { start: span.start + 1, end: span.end - 1, ..span },
        [b'#' | b'\'', ..] => Span { start: span.start + 1, ..span },
        _ => span,
    }
}

/// What to write at one place. It is nothing if the name is only implied there.
fn spelling<'a>(
    snapshot: &Snapshot,
    old: &Referent,
    span: Span,
    name: &'a str,
) -> Result<Option<&'a str>, String> {
    let (Referent::Type(old) | Referent::Feature(old) | Referent::Instance(old)) = old else {
        return Ok(Some(name));
    };
    let old = old.to_lowercase();
    let written = snapshot.sources.text_at(span).to_lowercase();
    let suffix = &snapshot.irregular_suffix;
    if written == old {
        return Ok(Some(name));
    } else if written + suffix != old {
        return Ok(None);
    }
    let stem = name.len().checked_sub(suffix.len()).and_then(|at| name.split_at_checked(at));
    match stem.filter(|(stem, end)| !stem.is_empty() && end.to_lowercase() == *suffix) {
        Some((stem, _)) => Ok(Some(stem)),
        None => Err(format!("irregular forms name this rule, so it must end in `{suffix}`")),
    }
}
