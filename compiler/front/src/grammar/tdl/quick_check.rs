//! The grammar's own quick-check paths, from ACE's code or from an instance in PET's style.

use grammarc_core::id::Feature;

use super::TdlContext;
use crate::syntax::ast::{Definition, Name, Status, TdlTerm};
use crate::syntax::{SettingKey, qc};

/// The paths that the grammar has, best first.
pub(super) fn paths(cx: &mut TdlContext<'_>) -> Vec<Vec<Feature>> {
    let files = cx.read_files(SettingKey::QuickcheckCode);
    let mut paths: Vec<_> =
        files.iter().flat_map(|&file| qc::read(file, cx.sources, cx.diagnostics)).collect();
    if let ([], [name]) = (&files[..], cx.config.words(SettingKey::QuickcheckInstance)) {
        let mut instances = cx.instances(Status::Plain).into_iter();
        let named = instances.find(|instance| instance.name.text == name.text.to_lowercase());
        let mut ranked = named.and_then(ranked_paths).unwrap_or_default();
        ranked.sort_by_key(|pair| pair.0);
        let spelled = |path: Vec<&Name>| path[1..].iter().map(|name| name.text.clone()).collect();
        paths.extend(ranked.into_iter().map(|pair| spelled(pair.1)));
    }
    paths.iter().filter_map(|path| cx.path_of(path)).collect()
}

/// Whether an instance is no structure but a list such as `[ ARGS.SYNSEM.LOCAL "0", ... ]`.
pub(super) fn is_list_of_paths(definition: &Definition) -> bool {
    ranked_paths(definition).is_some_and(|paths| !paths.is_empty())
}

fn ranked_paths(definition: &Definition) -> Option<Vec<(u32, Vec<&Name>)>> {
    let mut ranked = Vec::new();
    collect(&definition.body, &[], &mut ranked)?;
    ranked.iter().all(|pair| pair.1.first().is_some_and(|top| top.text == "ARGS")).then_some(ranked)
}

fn collect<'a>(
    terms: &'a [TdlTerm],
    path: &[&'a Name],
    ranked: &mut Vec<(u32, Vec<&'a Name>)>,
) -> Option<()> {
    terms.iter().try_for_each(|term| match term {
        TdlTerm::Type(_) if path.is_empty() => Some(()),
        TdlTerm::Str(rank) => rank.text.parse().ok().map(|rank| ranked.push((rank, path.to_vec()))),
        TdlTerm::Avm(pairs, _) => pairs.iter().try_for_each(|(more, value)| {
            collect(value, &path.iter().copied().chain(more).collect::<Vec<_>>(), ranked)
        }),
        _ => None,
    })
}
