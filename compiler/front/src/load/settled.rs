//! Definitions that need not be read again after an edit.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::source::TextChange;
use crate::syntax::ast::{Definition, Status};
use crate::syntax::tdl::Environment;

/// Definitions about which there is nothing to say. The loader steps over one if it comes to its
/// very start, in the same environment; one that an edit has put into a comment is never reached.
#[derive(Default)]
pub(crate) struct Settled {
    /// For each file, in order.
    by_file: FxHashMap<u32, Vec<SettledDefinition>>,
}

struct SettledDefinition {
    place: Range<u32>,
    environment: Environment,
    name_hash: u64,
}

fn name_hash(definition: &Definition) -> u64 {
    FxBuildHasher.hash_one(&definition.name.text)
}

impl Settled {
    pub fn add<'a>(&mut self, definitions: impl Iterator<Item = (Environment, &'a Definition)>) {
        let mut files = FxHashSet::default();
        for (environment, definition) in definitions {
            let span = definition.span;
            files.insert(span.file);
            self.by_file.entry(span.file).or_default().push(SettledDefinition {
                place: span.start..span.end,
                environment,
                name_hash: name_hash(definition),
            });
        }
        for (_, settled) in self.by_file.iter_mut().filter(|pair| files.contains(pair.0)) {
            settled.sort_by_key(|definition| definition.place.start);
            settled.dedup_by_key(|definition| definition.place.start);
        }
    }

    /// The end of the definition that starts at an offset, if it is settled.
    pub fn end_of(&self, file: u32, start: u32, environment: Environment) -> Option<u32> {
        let settled = self.by_file.get(&file)?;
        let found = &settled[settled.binary_search_by_key(&start, |it| it.place.start).ok()?];
        (found.environment == environment).then_some(found.place.end)
    }

    pub fn has(&self, environment: Environment, definition: &Definition) -> bool {
        self.end_of(definition.span.file, definition.span.start, environment).is_some()
    }

    /// Whether anything but rules and entries is settled in a file.
    pub fn has_frame_in(&self, file: u32) -> bool {
        let is_sign = |it| matches!(it, Environment::Instance(status) if status.is_sign());
        self.by_file.get(&file).into_iter().flatten().any(|it| !is_sign(it.environment))
    }

    /// Forgets the definitions that a change touches, and moves those after it.
    pub fn follow(&mut self, file: u32, change: &TextChange) {
        let Some(settled) = self.by_file.get_mut(&file) else { return };
        settled.retain_mut(|definition| {
            change.moved(definition.place.clone()).map(|place| definition.place = place).is_some()
        });
    }

    /// Forgets the instances that have the status and the name of one of these, and says whether
    /// there were any. Definitions of one name replace or add to each other.
    pub fn forget_namesakes<'a>(
        &mut self,
        others: impl Iterator<Item = &'a (Status, Definition)>,
    ) -> bool {
        let names: FxHashSet<_> = others.map(|it| (it.0 as u8, name_hash(&it.1))).collect();
        let mut has_found = false;
        for settled in self.by_file.values_mut() {
            let before = settled.len();
            settled.retain(|it| match it.environment {
                Environment::Instance(status) => !names.contains(&(status as u8, it.name_hash)),
                _ => true,
            });
            has_found |= settled.len() < before;
        }
        has_found
    }
}
