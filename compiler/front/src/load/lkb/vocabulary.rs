//! The names that a grammar's definitions use, and changing them.

use rustc_hash::FxHashSet;

use crate::syntax::ast::{Name, Tail, Tdl, TdlTerm};

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum NameKind {
    Type,
    Feature,
}

/// The types that a grammar defines or mentions, and its features.
pub(super) fn collect(tdl: &mut Tdl) -> FxHashSet<(NameKind, String)> {
    let mut names = FxHashSet::default();
    visit(tdl, &mut |kind, name| _ = names.insert((kind, name.text.clone())));
    names
}

pub(super) fn rename(tdl: &mut Tdl, kind: NameKind, from: &str, to: &str) {
    visit(tdl, &mut |own, name| {
        if own == kind && name.text == from {
            to.clone_into(&mut name.text);
        }
    });
}

fn visit(tdl: &mut Tdl, see: &mut impl FnMut(NameKind, &mut Name)) {
    tdl.types.iter_mut().for_each(|definition| see(NameKind::Type, &mut definition.name));
    each_term(tdl, &mut |term| match term {
        TdlTerm::Type(name) => see(NameKind::Type, name),
        TdlTerm::Avm(pairs, _) => {
            pairs
                .iter_mut()
                .flat_map(|pair| &mut pair.0)
                .for_each(|name| see(NameKind::Feature, name));
        }
        _ => {}
    });
}

/// Visits every term of a grammar, each before those in it.
pub(super) fn each_term(tdl: &mut Tdl, see: &mut impl FnMut(&mut TdlTerm)) {
    let instances = tdl.instances.iter_mut().map(|pair| &mut pair.1);
    for definition in tdl.types.iter_mut().chain(instances) {
        terms(&mut definition.body, see);
    }
}

fn terms(conjunction: &mut [TdlTerm], see: &mut impl FnMut(&mut TdlTerm)) {
    for term in conjunction {
        see(term);
        if let TdlTerm::List(_, Tail::Dotted(rest), _) | TdlTerm::Default(_, rest) = term {
            terms(rest, see);
        }
        match term {
            TdlTerm::Avm(pairs, _) => pairs.iter_mut().for_each(|pair| terms(&mut pair.1, see)),
            TdlTerm::List(items, ..)
            | TdlTerm::DiffList(items, _)
            | TdlTerm::Disjunction(items, _) => {
                items.iter_mut().for_each(|item| terms(item, see));
            }
            _ => {}
        }
    }
}
