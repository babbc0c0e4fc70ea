//! Which definitions of instances count.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Definition, Status, Tdl};

/// The instances, each with its addenda. As in ACE, each status has names of its own, and a second
/// definition of a name replaces the first.
pub(super) fn resolve<'a>(
    tdl: &'a Tdl,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Status, Cow<'a, Definition>)> {
    let mut found: Vec<(Status, Cow<'_, Definition>)> = Vec::new();
    let mut places = FxHashMap::default();
    let used = tdl.instances.iter().filter(|pair| pair.0 != Status::Unused);
    for (count, (status, definition)) in used.enumerate() {
        let name = &definition.name;
        let key = (*status as u8, &definition.name.text);
        match places.get(&key).map(|&place: &usize| &mut found[place].1) {
            None if definition.addendum => diagnostics.push(
                Diagnostic::error(
                    Code::UnknownInstance,
                    format!("unknown instance `{}`", name.text),
                )
                .at(name.span, "not defined before this")
                .note("`:+` adds to an instance of the same status that `:=` has defined"),
            ),
            None => {
                places.insert(key, found.len());
                found.push((*status, Cow::Borrowed(definition)));
            }
            Some(first) if definition.addendum => {
                // No tag has a space in its name, so these are no other definition's.
                let suffix = format!(" {count}");
                let first = first.to_mut();
                for mut term in definition.body.iter().cloned() {
                    term.extend_tags(&suffix);
                    first.body.push(term);
                }
                first.affix = first.affix.take().or_else(|| definition.affix.clone());
            }
            Some(first) => {
                let first = std::mem::replace(first, Cow::Borrowed(definition));
                // Labels are often read twice, once as plain instances.
                if *status != Status::Label {
                    let message = format!("`{}` is defined twice", name.text);
                    diagnostics.push(
                        Diagnostic::warning(Code::InstanceDefinedTwice, message)
                            .at(name.span, "this definition replaces the first")
                            .also(first.name.span, "first defined here"),
                    );
                }
            }
        }
    }
    found
}
