//! Grammars that come with a script for the LKB, and no configuration for ACE.
//!
//! No Lisp is run. `script` follows the forms that load files and set parameters, with `value`
//! working out their arguments, and `settings` restates the `parameters` as ACE's settings. From
//! there on the grammar is like any other in TDL.

mod generation;
mod parameters;
mod restater;
mod script;
mod settings;
mod unified;
mod value;
mod vocabulary;

use std::path::{Path, PathBuf};

use crate::diagnostics::Diagnostic;
use crate::load::tdl;
use crate::load::written::WrittenGrammar;
use crate::source::Sources;
use crate::syntax::ast::Loss;
use crate::syntax::{SettingKey, lisp};

/// The script that a path stands for: the file itself, or that of a folder with nothing for ACE.
pub fn find_script(path: &Path, sources: &mut Sources) -> Option<PathBuf> {
    if !sources.file_system().is_folder(path) {
        let name = path.file_name()?.to_str()?.to_lowercase();
        let is_other = [".tdl", ".gz"].iter().any(|end| name.ends_with(end));
        let is_named = name.split(['.', '-', '_']).any(|part| part == "script");
        let is_lisp = name.ends_with(".lsp") || name.ends_with(".lisp");
        let is_lisp = is_lisp
            || !is_other && sources.read(path).is_ok_and(|file| lisp::is_lisp(sources.text(file)));
        return (is_lisp || is_named && !is_other).then(|| path.to_owned());
    }
    let mut first =
        |names: [&str; 2]| names.iter().map(|name| path.join(name)).find(|p| sources.is_file(p));
    first(["lkb/script", "script"]).filter(|_| first(["config.tdl", "ace/config.tdl"]).is_none())
}

/// Reads a script and all that it loads.
pub fn load(
    path: &Path,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let mut script = script::follow(path, sources, diagnostics);
    let is_script_faulty = diagnostics.iter().any(Diagnostic::is_error);
    let mut loaded = tdl::load_listed(&script.tdl, sources, diagnostics);
    loaded.has_config = true;
    if is_script_faulty {
        loaded.losses.push(Loss::Definitions);
    }
    settings::add_defaults(&mut script, &mut loaded);
    settings::restate(&script, &mut loaded, sources, diagnostics);
    loaded
}

/// Restates the LKB's keys in a configuration that is not ACE's, since it has no `grammar-top`.
pub fn adopt_settings(loaded: &mut WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    if loaded.config.get(SettingKey::GrammarTop).is_none() {
        let script = unified::take_parameters(&mut loaded.config);
        if !script.variables.is_empty() {
            settings::restate_parameters(&script, loaded, diagnostics);
        }
    }
}
