//! The configuration that DELPH-IN's `GrammarConfigurationRfc` proposes for all processors.
//!
//! It is TDL with a `:config` environment, and includes the grammar instead of naming a
//! `grammar-top`. Most of its keys are ACE's; the others are named after the LKB's parameters.

use super::script::Script;
use crate::syntax::Config;
use crate::syntax::ast::Name;
use crate::syntax::lisp::{Datum, LispForm};

/// The keys that ACE lacks, each with the parameter that it stands for.
const KEYS: [(&str, &str); 13] = [
    ("start-symbol", "*start-symbol*"),
    ("string-type", "*string-type*"),
    ("empty-list-type", "*empty-list-type*"),
    ("list-head", "*list-head*"),
    ("list-tail", "*list-tail*"),
    ("diff-list-list", "*diff-list-list*"),
    ("diff-list-last", "*diff-list-last*"),
    ("sc-arg-feature", "*sc-arg-feature*"),
    ("outscpd-feature", "*outscpd-feature*"),
    ("mrs-rel-label-path", "*rel-handel-path*"),
    ("ignored-sem-features", "*ignored-sem-features*"),
    ("local-path", "*local-path*"),
    ("recursive-path", "*recursive-path*"),
];

/// Takes those settings out of a configuration, as the script that would set their parameters.
pub(super) fn take_parameters(config: &mut Config) -> Script {
    let mut script = Script::default();
    for (key, parameter) in KEYS {
        let Some(setting) = config.remove(key) else { continue };
        let symbol = |name: &Name| LispForm {
            datum: Datum::Symbol(name.text.to_lowercase()),
            span: name.span,
        };
        let datum = Datum::List(setting.values.iter().map(symbol).collect());
        let span = setting.key.span;
        script.variables.insert(parameter.to_owned(), (Some(LispForm { datum, span }), span));
        script.span = span;
    }
    script
}
