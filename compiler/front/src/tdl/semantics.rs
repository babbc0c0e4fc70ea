//! Where signs have their MRSs.

use grammarc_core::id::Feature;
use grammarc_core::plan::Root;
use grammarc_runtime::meaning::extract::{ConstraintList, Semantics, Variables};
use grammarc_runtime::meaning::rewrite::ReadingRules;

use super::{Context, rewrite, vpm};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::Status;
use crate::syntax::smi;

/// Returns what it has written, and the SEM-I.
pub(super) fn compile(
    cx: &mut Context<'_>,
    roots: &[Root],
) -> Option<(Semantics, Option<smi::Semi>)> {
    let path = match cx.config.get("semantics-path") {
        Some(_) => cx.path("semantics-path"),
        None => cx.path_of(["SYNSEM", "LOCAL", "CONT"]),
    };
    let path = path?;
    let feature = |name: &str| cx.expander.feature(name).unwrap_or(Feature::NONE);
    let [first, rest, last, predicate, label, constant, from, to, high, low] =
        ["FIRST", "REST", "LAST", "PRED", "LBL", "CARG", "CFROM", "CTO", "HARG", "LARG"]
            .map(feature);
    let [top, index, external] = ["LTOP", "INDEX", "XARG"].map(feature);
    let hook = cx.path_or("hook-path", "HOOK");
    let [top, index, external] =
        [top, index, external].map(|feature| [&hook[..], &[feature]].concat());
    let individuals = cx.config.flag("enable-icons").then(|| ConstraintList {
        path: cx.path_or("mrs-icons-list", "ICONS LIST"),
        left: *cx.path_or("icons-left", "IC-LEFT").first().unwrap_or(&Feature::NONE),
        right: *cx.path_or("icons-right", "IC-RIGHT").first().unwrap_or(&Feature::NONE),
    });
    let invents = cx.config.get("invent-ltop").is_none() || cx.config.flag("invent-ltop");
    let handle = cx.config.words("handle-type").first().map_or("h", |name| &name.text);
    let files = cx.read_files("semantic-interface-2016");
    let interface = (!files.is_empty()).then(|| smi::read(&files, cx.sources, cx.diagnostics));

    // A grammar with no configuration cannot say what ACE would need to hear, so gets what is usual.
    let is_configured = cx.config.get("grammar-top").is_some();
    let mut hidden = [cx.features("mrs-deleted-roles"), vec![predicate]].concat();
    hidden.extend([from, to].into_iter().filter(|_| !is_configured));
    // ACE reads spans only under token mapping, even if the grammar writes them itself.
    let has_spans = !is_configured || cx.config.flag("token-mapping");
    let [from, to] = if has_spans { [from, to] } else { [Feature::NONE; 2] };
    let vpm = vpm::compile(cx).or_else(|| (!is_configured).then(|| vpm::conventional(cx)));
    let variables = Variables {
        ty: variable_type(cx),
        top_relation: top_relation(cx),
        unmapped: vpm.is_none(),
    };
    cx.sections.value("variables", &variables);

    let semantics = Semantics {
        path,
        top,
        index,
        external,
        predications: cx.path_or("mrs-rels-list", "RELS LIST"),
        handles: ConstraintList {
            path: cx.path_or("mrs-hcons-list", "HCONS LIST"),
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
    cx.sections.value("mrs", &semantics);
    let [idioms, cleanup] =
        [Status::Idiom, Status::Cleanup].map(|status| rewrite::compile(cx, &cx.instances(status)));
    let rules = ReadingRules { idioms, non_idiom: non_idiom_root(cx, roots), cleanup };
    cx.sections.value("mrs rules", &rules);
    Some((semantics, interface))
}

fn top_relation(cx: &mut Context<'_>) -> Option<String> {
    let Some(name) = cx.config.words("top-hcons-type").first() else {
        return Variables::default().top_relation;
    };
    match &*name.text {
        "qeq" | "leq" => return Some(name.text.clone()),
        "none" => {}
        _ => cx.diagnostics.push(
            Diagnostic::warning("bad-setting", "`top-hcons-type` takes `qeq`, `leq` or `none`")
                .at(name.span, "this is taken as `none`"),
        ),
    }
    None
}

fn non_idiom_root(cx: &mut Context<'_>, roots: &[Root]) -> Option<Root> {
    let name = cx.config.words("non-idiom-root").first()?;
    let root = roots.iter().find(|root| root.name == name.text.to_lowercase());
    if root.is_none() {
        let message = format!("no instance is named `{}`", name.text);
        cx.diagnostics
            .push(Diagnostic::warning("missing-root", message).at(name.span, "named here"));
    }
    root.cloned()
}

/// The type of variables and handles.
pub(super) fn variable_type(cx: &Context<'_>) -> Option<grammarc_core::Type> {
    cx.expander
        .type_named(cx.config.words("semarg-type").first().map_or("semarg", |name| &name.text))
}
