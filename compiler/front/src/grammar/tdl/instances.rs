//! Which definitions of instances count.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Definition, Status, Tdl};

/// An instance that counts.
pub(super) struct ResolvedInstance<'a> {
    pub status: Status,
    /// With the terms of its addenda.
    pub definition: Cow<'a, Definition>,
    pub addenda: Vec<&'a Definition>,
}

/// The instances, each with its addenda. As in ACE, each status has names of its own, and a second
/// definition of a name replaces the first.
pub(super) fn resolve<'a>(
    tdl: &'a Tdl,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ResolvedInstance<'a>> {
    let mut found: Vec<ResolvedInstance<'a>> = Vec::new();
    let mut places = FxHashMap::default();
    let used = tdl.instances.iter().filter(|pair| pair.0 != Status::Unused);
    for (count, &(status, ref definition)) in used.enumerate() {
        let name = &definition.name;
        let key = (status as u8, &name.text);
        let new =
            ResolvedInstance { status, definition: Cow::Borrowed(definition), addenda: Vec::new() };
        match places.get(&key).map(|&place: &usize| &mut found[place]) {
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
                found.push(new);
            }
            Some(first) if definition.addendum => {
                first.addenda.push(definition);
                // No tag has a space in its name, so these are no other definition's.
                let suffix = format!(" {count}");
                let first = first.definition.to_mut();
                for mut term in definition.body.iter().cloned() {
                    term.extend_tags(&suffix);
                    first.body.push(term);
                }
                first.affix = first.affix.take().or_else(|| definition.affix.clone());
                first.damage = first.damage.or(definition.damage);
            }
            Some(first) => {
                let first = std::mem::replace(first, new).definition;
                // Labels are often read twice, once as plain instances.
                if status != Status::Label {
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

/// The rules and the entries among them.
pub(super) fn signs<'a>(instances: &'a [ResolvedInstance<'_>]) -> Vec<&'a Definition> {
    let signs = instances.iter().filter(|instance| instance.status.is_sign());
    signs.map(|instance| &*instance.definition).collect()
}
