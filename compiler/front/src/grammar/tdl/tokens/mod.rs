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

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::CheckedEntry;
use crate::grammar::stages::TokenStage;
use crate::syntax::SettingKey;
use crate::syntax::ast::Status;

pub(super) fn compile(cx: &mut TdlContext<'_>, entries: &[CheckedEntry]) -> TokenStage {
    let mut stage = TokenStage::default();
    let mut jumps = Jumps::default();
    let mut setup = TokenSetup { repp: preprocessor(cx), ..TokenSetup::default() };
    if cx.config.flag(SettingKey::TokenMapping) {
        setup.paths = token_paths(cx);
        (setup.token_rules, jumps.token_rules) = mapping::compile(cx, Status::TokenMapping);
        stage.tagger = tagger(cx);
    }
    (setup.filter_rules, jumps.filter_rules) = mapping::compile(cx, Status::LexicalFiltering);
    if !setup.filter_rules.rules.is_empty() {
        stage.entry_ranks = Some(order::ranks(entries));
    }
    if !jumps.token_rules.is_empty() || !jumps.filter_rules.is_empty() {
        stage.jumps = Some(jumps);
    }
    if setup.repp.is_some() || setup.paths.is_some() || !setup.filter_rules.rules.is_empty() {
        stage.setup = Some(setup);
    }
    stage
}

fn preprocessor(cx: &mut TdlContext<'_>) -> Option<Repp> {
    let (main, named_at) = cx.config.files(SettingKey::Preprocessor).into_iter().next()?;
    let modules = cx.config.files(SettingKey::PreprocessorModules);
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
        let error = Diagnostic::error(Code::BadRepp, fault.message);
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

fn tagger(cx: &mut TdlContext<'_>) -> Option<Vec<u32>> {
    if !cx.config.flag(SettingKey::EnglishPosTagger) {
        return None;
    }
    let file = *cx.read_files(SettingKey::PostModelPath).first()?;
    match Tagger::compile(cx.sources.text(file)) {
        Ok(table) => Some(table),
        Err((line, cause)) => {
            let error = Diagnostic::error(Code::BadTaggerModel, cause);
            cx.diagnostics.push(error.at(cx.sources.line_span(file, line), "in this line"));
            None
        }
    }
}

/// Reports a setting that `needed_by`, which is another, cannot do without.
fn require(cx: &mut TdlContext<'_>, setting: SettingKey, needed_by: SettingKey) -> Option<()> {
    if !cx.config.words(setting).is_empty() {
        return Some(());
    }
    let error = Diagnostic::error(Code::MissingSetting, format!("`{setting}` is not set"));
    cx.diagnostics.push(error.at(cx.config.get(needed_by)?.key.span, "this needs it"));
    None
}

fn token_paths(cx: &mut TdlContext<'_>) -> Option<TokenPaths> {
    require(cx, SettingKey::TokenFormPath, SettingKey::TokenMapping)?;
    let ty = match (cx.config.words(SettingKey::TokenType).first(), cx.expander.type_named("token"))
    {
        (Some(name), _) => cx.expander.require_type(name),
        (None, Some(ty)) => Ok(ty),
        (None, None) => {
            return require(cx, SettingKey::TokenType, SettingKey::TokenMapping).and(None);
        }
    };
    let ty = ty.map_err(|error| cx.diagnostics.push(error)).ok()?;
    let id = cx.path(SettingKey::TokenIdPath);
    let in_id = |name| Some([id.as_deref()?, &[cx.expander.feature(name)?]].concat());
    let (ids, ids_end) = in_id("LIST").zip(in_id("LAST")).unwrap_or_default();
    Some(TokenPaths {
        ty,
        form: cx.path(SettingKey::TokenFormPath)?,
        from: cx.path(SettingKey::TokenFromPath).unwrap_or_default(),
        to: cx.path(SettingKey::TokenToPath).unwrap_or_default(),
        ids,
        ids_end,
        tags: cx.path(SettingKey::TokenPostagsPath).unwrap_or_default(),
        probabilities: cx.path(SettingKey::TokenPosprobsPath).unwrap_or_default(),
        first: cx.expander.feature("FIRST").unwrap_or(Feature::NONE),
        rest: cx.expander.feature("REST").unwrap_or(Feature::NONE),
        null: cx.null_type().unwrap_or_default(),
    })
}
