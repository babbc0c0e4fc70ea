//! REPP, the tagger and chart mapping.

mod mapping;
mod notation;
mod order;

use std::path::Path;

use grammarc_core::id::Feature;
use grammarc_runtime::input::text::{Repp, Tagger, nfc};
use grammarc_runtime::input::tokens::mapping::Jumps;
use grammarc_runtime::input::tokens::{TokenPaths, TokenSetup};

pub(super) use mapping::compile as mapping_rules;

use super::Context;
use crate::diagnostics::Diagnostic;
use crate::grammar::Entry;
use crate::syntax::ast::Status;

pub(super) fn compile(cx: &mut Context<'_>, entries: &[Entry]) {
    let mut jumps = Jumps::default();
    let mut setup = TokenSetup { repp: preprocessor(cx), ..TokenSetup::default() };
    if cx.config.flag("token-mapping") {
        setup.paths = token_paths(cx);
        (setup.token_rules, jumps.token_rules) = mapping::compile(cx, Status::TokenMapping);
        tagger(cx);
    }
    (setup.filter_rules, jumps.filter_rules) = mapping::compile(cx, Status::LexicalFiltering);
    if !setup.filter_rules.rules.is_empty() {
        cx.sections.words("entry ranks", &order::ranks(entries));
    }
    if !jumps.token_rules.is_empty() || !jumps.filter_rules.is_empty() {
        cx.sections.value("jumps", &jumps);
    }
    if setup.repp.is_some() || setup.paths.is_some() || !setup.filter_rules.rules.is_empty() {
        cx.sections.value("tokens", &setup);
    }
}

fn preprocessor(cx: &mut Context<'_>) -> Option<Repp> {
    let (main, named_at) = cx.config.files("preprocessor").into_iter().next()?;
    let modules = cx.config.files("preprocessor-modules");
    let paths: Vec<_> = modules.iter().map(|(path, _)| path.clone()).collect();
    let sources = &mut *cx.sources;
    let mut open = |path: &Path| match sources.read(path) {
        Ok(file) => Ok(nfc(sources.text(file)).into_owned()),
        Err(error) => Err(error.message().to_owned()),
    };
    let faults = match Repp::read(&main, &paths, &mut open) {
        Ok(repp) => return Some(repp),
        Err(faults) => faults,
    };
    for fault in faults {
        let error = Diagnostic::error("bad-repp", fault.message);
        let setting = modules.iter().find(|(path, _)| *path == fault.path);
        cx.diagnostics.push(match cx.sources.read(&fault.path) {
            Ok(file) if fault.line > 0 => {
                error.at(cx.sources.line_span(file, fault.line), "in this rule")
            }
            _ => error.at(setting.map_or(named_at, |module| module.1), "named here"),
        });
    }
    None
}

fn tagger(cx: &mut Context<'_>) {
    if !cx.config.flag("english-pos-tagger") {
        return;
    }
    let Some(&file) = cx.read_files("post-model-path").first() else { return };
    match Tagger::compile(cx.sources.text(file)) {
        Ok(table) => cx.sections.words("tagger", &table),
        Err((line, cause)) => cx.diagnostics.push(
            Diagnostic::error("bad-tagger-model", cause)
                .at(cx.sources.line_span(file, line), "in this line"),
        ),
    }
}

/// Reports a setting that `needed_by`, which is another, cannot do without.
fn require(cx: &mut Context<'_>, setting: &str, needed_by: &str) -> Option<()> {
    if !cx.config.words(setting).is_empty() {
        return Some(());
    }
    let error = Diagnostic::error("missing-setting", format!("`{setting}` is not set"));
    cx.diagnostics.push(error.at(cx.config.get(needed_by)?.key.span, "this needs it"));
    None
}

fn token_paths(cx: &mut Context<'_>) -> Option<TokenPaths> {
    require(cx, "token-form-path", "token-mapping")?;
    let ty = match (cx.config.words("token-type").first(), cx.expander.type_named("token")) {
        (Some(name), _) => cx.expander.require_type(name),
        (None, Some(ty)) => Ok(ty),
        (None, None) => return require(cx, "token-type", "token-mapping").and(None),
    };
    let ty = ty.map_err(|error| cx.diagnostics.push(error)).ok()?;
    let id = cx.path("token-id-path");
    let in_id = |name| Some([id.as_deref()?, &[cx.expander.feature(name)?]].concat());
    let (ids, ids_end) = in_id("LIST").zip(in_id("LAST")).unwrap_or_default();
    Some(TokenPaths {
        ty,
        form: cx.path("token-form-path")?,
        from: cx.path("token-from-path").unwrap_or_default(),
        to: cx.path("token-to-path").unwrap_or_default(),
        ids,
        ids_end,
        tags: cx.path("token-postags-path").unwrap_or_default(),
        probabilities: cx.path("token-posprobs-path").unwrap_or_default(),
        first: cx.expander.feature("FIRST").unwrap_or(Feature::NONE),
        rest: cx.expander.feature("REST").unwrap_or(Feature::NONE),
        null: cx.null_type().unwrap_or_default(),
    })
}
