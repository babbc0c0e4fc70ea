//! The features that rules and entries have at their top level, though their types lack them.
//!
//! These are all that an instance can change about the types; `features` says how.

use grammarc_core::hierarchy::Hierarchy;
use grammarc_core::id::Type;
use rustc_hash::FxHashMap;

use super::features::{Introduction, at_or_below, top_features};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::ast::{Definition, TdlTerm};

/// The types as they are before any has been made up for a feature.
pub(super) struct StrayFinder {
    pub hierarchy: Hierarchy,
    pub types: FxHashMap<String, Type>,
    pub introductions: Vec<Introduction>,
    pub faulty: Vec<bool>,
    /// A feature that a subtype has is no fault: it gives the instance that subtype.
    pub infers: bool,
}

#[derive(Clone)]
pub(super) struct Strays {
    /// The types' features with their hosts, and then those that only instances have.
    pub introductions: Vec<Introduction>,
    /// The names of the signs that have a stray feature.
    pub signs: Vec<Span>,
}

impl Strays {
    /// Whether the same types are made up for both.
    pub fn has_effect_of(&self, other: &Self) -> bool {
        fn effect(feature: &Introduction) -> (&str, &[Type]) {
            (&feature.name.text, &feature.hosts)
        }
        self.introductions.iter().map(effect).eq(other.introductions.iter().map(effect))
    }
}

impl StrayFinder {
    pub fn find(&self, signs: &[&Definition], diagnostics: &mut Vec<Diagnostic>) -> Strays {
        let Self { hierarchy, types, infers, .. } = self;
        let is_cut_off = at_or_below(hierarchy, &self.faulty);
        let mut introductions = self.introductions.clone();
        let mut stray_signs = Vec::new();
        let mut numbers: FxHashMap<&str, usize> =
            self.introductions.iter().map(|feature| &*feature.name.text).zip(0..).collect();
        let glb = |a: Type, b: Type| {
            let mut below = hierarchy.descendants[a].iter().copied();
            if hierarchy.subsumes(b, a) {
                Some(a)
            } else {
                below.find(|&ty| hierarchy.subsumes(b, ty))
            }
        };
        for sign in signs.iter().filter(|sign| sign.damage.is_none()) {
            let mut named = sign.body.iter().filter_map(|term| match term {
                TdlTerm::Type(name) => Some(types.get(&name.text)),
                _ => None,
            });
            let ty = named.try_fold(Type::TOP, |ty, other| glb(*other?, ty));
            let Some(ty) = ty.filter(|&ty| ty != Type::TOP) else { continue };
            for name in top_features(sign) {
                let number = *numbers.entry(&name.text).or_insert_with(|| {
                    introductions.push(Introduction {
                        name: name.clone(),
                        introducer: None,
                        rivals: Vec::new(),
                        hosts: Vec::new(),
                    });
                    introductions.len() - 1
                });
                let feature = &mut introductions[number];
                let mut owners = feature.introducer.iter().chain(&feature.rivals);
                if owners.any(|&owner| hierarchy.subsumes(owner, ty))
                    || *infers && feature.introducer.is_some_and(|owner| glb(owner, ty).is_some())
                {
                    continue;
                }
                stray_signs.push(sign.name.span);
                if !feature.hosts.contains(&ty) {
                    feature.hosts.push(ty);
                }
                // What a type has lost to an error would look stray.
                if is_cut_off[ty.index()] {
                    continue;
                }
                let named = |ty: Type| &hierarchy.names[ty];
                let message = format!("feature `{}` does not belong on `{}`", name.text, named(ty));
                let warning = Diagnostic::warning(Code::StrayFeature, message)
                    .at(name.span, format!("as in ACE, `{}` has it all the same", sign.name.text));
                diagnostics.push(match feature.introducer {
                    Some(owner) => warning.note(format!("`{}` introduces it", named(owner))),
                    None => warning.note("no type introduces it"),
                });
            }
        }
        Strays { introductions, signs: stray_signs }
    }
}
