//! The names in a grammar's files that are neither TDL nor settings.

use super::referent::Referent;
use crate::diagnostics::Span;
use crate::load::WrittenGrammar;
use crate::source::Sources;
use crate::syntax::SettingKey;
use crate::syntax::scan::FileText;
use crate::syntax::vpm::{self, VpmPattern};

/// What the variable property mapping, the quick-check paths and generation's lists name.
pub(super) fn names(written: &WrittenGrammar, sources: &Sources) -> Vec<(Referent, Span)> {
    let files = |key| {
        let named = written.config.files(key).into_iter();
        named.filter_map(|(path, _)| Some(FileText::new(sources.find(&path)?, sources)))
    };
    let mut names = Vec::new();
    for text in files(SettingKey::VariablePropertyMapping) {
        let mapping = vpm::read(text.file, sources, &mut Vec::new());
        let features = mapping.sections.iter().flat_map(|section| section.left.iter().flatten());
        names.extend(features.map(|name| (Referent::Feature(name.text.clone()), name.span)));
        let rules = mapping.sections.iter().flat_map(|section| &section.rules);
        for pattern in rules.chain(&mapping.types).flat_map(|rule| &rule.left) {
            if let VpmPattern::Value(name) | VpmPattern::OnSort(name) = pattern {
                names.push((Referent::Type(name.text.clone()), name.span));
            }
        }
    }
    for text in files(SettingKey::QuickcheckCode) {
        let pushed = text.all.split("PUSH").skip(1).filter_map(|rest| {
            Some(rest.trim_start().strip_prefix('(')?.split_once(')')?.0.trim())
        });
        names.extend(pushed.map(|name| (Referent::Feature(name.to_uppercase()), text.span(name))));
    }
    let lists = [
        SettingKey::GenerationIgnoreSigns,
        SettingKey::GenerationIgnoreLexemes,
        SettingKey::GenerationIgnoreRules,
    ];
    for text in lists.into_iter().flat_map(files) {
        let listed = crate::syntax::listed_names(text.all);
        names.extend(listed.map(|name| (Referent::Instance(name.to_lowercase()), text.span(name))));
    }
    names
}
