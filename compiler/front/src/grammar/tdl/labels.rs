//! Node labels.

use grammarc_core::graph::Copying;
use grammarc_core::id::Feature;
use grammarc_runtime::results::reading::{Label, Labels};

use super::TdlContext;
use crate::syntax::SettingKey;
use crate::syntax::ast::Status;

pub(super) fn compile(cx: &mut TdlContext<'_>) -> Option<Labels> {
    let name = cx.path_or(SettingKey::LabelPath, "LNAME");
    let [prefix, suffix] = ["META-PREFIX", "META-SUFFIX"]
        .map(|name| cx.path_of([name]).unwrap_or(vec![Feature::NONE]));
    let mut labels = Labels {
        in_sign: cx.path_or(SettingKey::RecursiveLabelPathInSign, "SYNSEM NONLOC SLASH LIST FIRST"),
        in_label: cx.path_or(SettingKey::RecursiveLabelPathInLabel, "SYNSEM LOCAL"),
        ..Labels::default()
    };
    for definition in cx.instances(Status::Label) {
        let Some((root, _)) = cx.dispensable(definition, TdlContext::expand_pattern) else {
            continue;
        };
        let unifier = &mut cx.expander.unifier;
        let Some(graph) = unifier.canonical(&[root], Copying::default()) else { continue };
        let types = &unifier.types;
        let string = |path: &[Feature]| {
            let ty = unifier.type_in(&graph, path).filter(|&ty| types.is_string(ty));
            ty.map(|ty| types.text(ty).to_owned())
        };
        let (list, text) = match (string(&name), string(&prefix)) {
            (Some(text), _) => (&mut labels.plain, text),
            (None, Some(text)) => (&mut labels.meta, text),
            (None, None) => continue,
        };
        let mut features =
            unifier.type_in(&graph, &[]).map_or(&[][..], |ty| types.features(ty)).to_vec();
        features.retain(|&feature| feature != Feature::NONE);
        list.push(Label { text, suffix: string(&suffix).unwrap_or_default(), features, graph });
    }
    (!labels.plain.is_empty()).then_some(labels)
}
