//! The relations that the configuration declares: tables, taxonomies and procedures.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::id::{Feature, Type};
use grammarc_runtime::input::text::nfc;
use grammarc_runtime::parse::goals::Relation;

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::Name;
use crate::syntax::{SettingKey, table};

/// The most pairs of a kind and a kind at or above it.
const MAX_PAIRS: usize = 10_000_000;

/// Each type of call, with its relation.
pub(super) fn read(cx: &mut TdlContext<'_>) -> Vec<(Type, Relation)> {
    let mut relations = Vec::new();
    for setting in [SettingKey::RelationTables, SettingKey::Taxonomies] {
        let words = cx.config.words(setting);
        let files = cx.config.files(setting);
        for (pair, files) in words.chunks(2).zip(files.chunks(2)) {
            let relation = match files {
                [_, (path, span)] => cx
                    .sources
                    .read_named(path, *span)
                    .and_then(|file| from_file(cx, &pair[0], file, setting)),
                _ => Err(Diagnostic::error(
                    Code::BadSetting,
                    format!("`{setting}` takes pairs of a type and a file"),
                )
                .at(pair[0].span, "no file follows this")),
            };
            relations.extend(relation.map_err(|error| cx.diagnostics.push(error)));
        }
    }
    for declaration in cx.config.words(SettingKey::Procedures) {
        relations.extend(procedure(cx, declaration).map_err(|error| cx.diagnostics.push(error)));
    }
    relations
}

/// A feature that a type of call must carry.
fn argument(cx: &TdlContext<'_>, ty: Type, name: &Name) -> Result<Feature, Diagnostic> {
    let feature = cx.expander.require_feature(name)?;
    let types = &cx.expander.unifier.types;
    types.slot(ty, feature).map(|_| feature).ok_or_else(|| {
        let message = format!("`{}` has no feature `{}`", types.text(ty), name.text);
        Diagnostic::error(Code::MisplacedFeature, message)
            .at(name.span, "named as its argument here")
    })
}

fn from_file(
    cx: &mut TdlContext<'_>,
    name: &Name,
    file: u32,
    setting: SettingKey,
) -> Result<(Type, Relation), Diagnostic> {
    let ty = cx.expander.require_type(name)?;
    let table = table::read(file, cx.sources, cx.diagnostics);
    let columns = table.columns.iter().map(|column| argument(cx, ty, column));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let types = &mut cx.expander.unifier.types;
    let intern = |row: &Vec<&str>| row.iter().map(|cell| types.intern(&nfc(cell))).collect();
    let mut rows: BTreeSet<Vec<Type>> = table.rows.iter().map(intern).collect();
    let error = |message: String| {
        Diagnostic::error(Code::BadTable, message).at(name.span, "for this relation")
    };
    if columns.is_empty() {
        return Err(
            error("the table has no heading".to_owned()).hint("its first line names the features")
        );
    }
    if setting == SettingKey::Taxonomies {
        if columns.len() != 2 {
            return Err(error(
                "a taxonomy has two columns: a kind, and a kind just above it".to_owned(),
            ));
        }
        rows = closure(&rows)
            .ok_or_else(|| error(format!("the taxonomy relates over {MAX_PAIRS} pairs")))?;
    }
    Ok((ty, Relation::Table { columns, cells: rows.into_iter().flatten().collect() }))
}

/// Each kind with itself and with all that lie above it.
fn closure(links: &BTreeSet<Vec<Type>>) -> Option<BTreeSet<Vec<Type>>> {
    let mut parents: BTreeMap<Type, Vec<Type>> = BTreeMap::new();
    for link in links {
        parents.entry(link[0]).or_default().push(link[1]);
        parents.entry(link[1]).or_default();
    }
    let mut pairs = BTreeSet::new();
    for &kind in parents.keys() {
        let mut stack = vec![kind];
        while let Some(above) = stack.pop() {
            if pairs.insert(vec![kind, above]) {
                stack.extend(&parents[&above]);
            }
        }
        if pairs.len() > MAX_PAIRS {
            return None;
        }
    }
    Some(pairs)
}

/// From `"type INPUT INPUT"`. The type's other features are the outputs.
fn procedure(cx: &TdlContext<'_>, declaration: &Name) -> Result<(Type, Relation), Diagnostic> {
    let mut names = declaration
        .text
        .split_whitespace()
        .map(|text| Name { text: text.to_owned(), span: declaration.span });
    let ty = cx.expander.require_type(&names.next().unwrap_or_else(|| declaration.clone()))?;
    let inputs = names.map(|name| argument(cx, ty, &name)).collect::<Result<Vec<_>, _>>()?;
    let types = &cx.expander.unifier.types;
    let mut outputs = types.features(ty).to_vec();
    outputs.retain(|feature| *feature != Feature::NONE && !inputs.contains(feature));
    outputs.sort_by_key(|&feature| types.tables.feature_name(feature));
    Ok((ty, Relation::Procedure { name: types.text(ty).to_owned(), inputs, outputs }))
}
