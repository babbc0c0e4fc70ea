//! Where signs have their MRSs.

use grammarc_core::id::Feature;
use grammarc_core::plan::Root;
use grammarc_runtime::meaning::extract::{ConstraintList, Semantics, Variables};
use grammarc_runtime::meaning::rewrite::ReadingRules;

use super::{TdlContext, rewrite, vpm};
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::stages::MrsStage;
use crate::syntax::ast::Status;
use crate::syntax::{SettingKey, smi};

/// How MRSs are made, and the SEM-I.
pub(super) fn compile(
    cx: &mut TdlContext<'_>,
    roots: &[Root],
) -> Option<(MrsStage, Option<smi::Semi>)> {
    let path = match cx.config.get(SettingKey::SemanticsPath) {
        Some(_) => cx.path(SettingKey::SemanticsPath),
        None => cx.path_of(["SYNSEM", "LOCAL", "CONT"]),
    };
    let path = path?;
    let feature = |name: &str| cx.expander.feature(name).unwrap_or(Feature::NONE);
    let [first, rest, last, predicate, label, constant, from, to, high, low] =
        ["FIRST", "REST", "LAST", "PRED", "LBL", "CARG", "CFROM", "CTO", "HARG", "LARG"]
            .map(feature);
    let [top, index, external] = ["LTOP", "INDEX", "XARG"].map(feature);
    let hook = cx.path_or(SettingKey::HookPath, "HOOK");
    let [top, index, external] =
        [top, index, external].map(|feature| [&hook[..], &[feature]].concat());
    let individuals = cx.config.flag(SettingKey::EnableIcons).then(|| ConstraintList {
        path: cx.path_or(SettingKey::MrsIconsList, "ICONS LIST"),
        left: *cx.path_or(SettingKey::IconsLeft, "IC-LEFT").first().unwrap_or(&Feature::NONE),
        right: *cx.path_or(SettingKey::IconsRight, "IC-RIGHT").first().unwrap_or(&Feature::NONE),
    });
    let invents =
        cx.config.get(SettingKey::InventLtop).is_none() || cx.config.flag(SettingKey::InventLtop);
    let handle = cx.config.words(SettingKey::HandleType).first().map_or("h", |name| &name.text);
    let files = cx.read_files(SettingKey::SemanticInterface2016);
    let interface = (!files.is_empty()).then(|| smi::read(&files, cx.sources, cx.diagnostics));

    // A grammar with no configuration cannot say what ACE would need to hear, so gets what is usual.
    let is_configured = cx.config.get(SettingKey::GrammarTop).is_some();
    let mut hidden = [cx.features(SettingKey::MrsDeletedRoles), vec![predicate]].concat();
    hidden.extend([from, to].into_iter().filter(|_| !is_configured));
    // ACE reads spans only under token mapping, even if the grammar writes them itself.
    let has_spans = !is_configured || cx.config.flag(SettingKey::TokenMapping);
    let [from, to] = if has_spans { [from, to] } else { [Feature::NONE; 2] };
    let vpm = vpm::compile(cx).or_else(|| (!is_configured).then(|| vpm::conventional(cx)));
    let variables = Variables {
        ty: variable_type(cx),
        top_relation: top_relation(cx),
        unmapped: vpm.is_none(),
    };

    let semantics = Semantics {
        path,
        top,
        index,
        external,
        predications: cx.path_or(SettingKey::MrsRelsList, "RELS LIST"),
        handles: ConstraintList {
            path: cx.path_or(SettingKey::MrsHconsList, "HCONS LIST"),
            left: high,
            right: low,
        },
        individuals,
        first,
        rest,
        last,
        predicate,
        label,
        constant,
        from,
        to,
        hidden,
        invented_top: invents.then(|| handle.to_owned()),
        normalised: interface.is_some(),
        vpm: vpm.unwrap_or_default(),
    };

    let [idioms, cleanup] =
        [Status::Idiom, Status::Cleanup].map(|status| rewrite::compile(cx, &cx.instances(status)));
    let rules = ReadingRules { idioms, non_idiom: non_idiom_root(cx, roots), cleanup };

    Some((MrsStage { semantics, variables, rules }, interface))
}

fn top_relation(cx: &mut TdlContext<'_>) -> Option<String> {
    let Some(name) = cx.config.words(SettingKey::TopHconsType).first() else {
        return Variables::default().top_relation;
    };
    match &*name.text {
        "qeq" | "leq" => return Some(name.text.clone()),
        "none" => {}
        _ => cx.diagnostics.push(
            Diagnostic::warning(Code::BadSetting, "`top-hcons-type` takes `qeq`, `leq` or `none`")
                .at(name.span, "this is taken as `none`"),
        ),
    }
    None
}

fn non_idiom_root(cx: &mut TdlContext<'_>, roots: &[Root]) -> Option<Root> {
    let name = cx.config.words(SettingKey::NonIdiomRoot).first()?;
    let root = roots.iter().find(|root| root.name == name.text.to_lowercase());
    if root.is_none() && !cx.is_lost_root(&name.text.to_lowercase()) {
        let message = format!("no instance is named `{}`", name.text);
        cx.diagnostics
            .push(Diagnostic::warning(Code::MissingRoot, message).at(name.span, "named here"));
    }
    root.cloned()
}

/// The type of variables and handles.
pub(super) fn variable_type(cx: &TdlContext<'_>) -> Option<grammarc_core::Type> {
    cx.expander.type_named(
        cx.config.words(SettingKey::SemargType).first().map_or("semarg", |name| &name.text),
    )
}
