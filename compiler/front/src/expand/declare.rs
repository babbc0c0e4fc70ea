//! Reads the hierarchy and the features off the type definitions.

use std::collections::BTreeSet;
use std::sync::Arc;

use grammarc_core::graph::{Clash, Unifier};
use grammarc_core::hierarchy::{DECLARED_TOP, DeclaredFeature, TooManyFeatures};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::MAX_SLOTS;
use rustc_hash::FxHashMap;

use super::features::{Bodies, Introduction, finishing_order, introduce};
use super::lower::ListTypes;
use super::names::DeclaredNames;
use super::strays::StrayFinder;
use super::{Definitions, Expander, copy_of};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::SettingKey;

/// An expander with no constraints yet, and the definitions that count. With `is_strict`, a
/// feature that two types introduce is an error.
pub(super) fn declare<'a>(
    Definitions { types: definitions, signs, config, for_ace, .. }: Definitions<'a>,
    is_strict: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Expander, Bodies<'a>)> {
    let top = config
        .words(SettingKey::TopType)
        .first()
        .map_or("*top*".into(), |name| name.text.to_lowercase());
    let mut names = DeclaredNames::new(&top);
    let bodies = names.collect(definitions, diagnostics);
    let string = names.numbers.get("string").copied();
    let string = string.unwrap_or_else(|| names.add("string", None));
    names.link(&bodies, diagnostics);

    let (mut hierarchy, mut types) = names.close(diagnostics)?;
    let mut is_faulty = vec![false; hierarchy.names.len()];
    let damaged = bodies.iter().filter(|body| body.1.damage.is_some()).map(|body| body.0);
    for ty in damaged.chain(names.unplaced.iter().copied()) {
        is_faulty[hierarchy.of_declared[ty as usize].index()] = true;
    }
    let closed = |(ty, body): (u32, _)| (hierarchy.of_declared[ty as usize], body);
    let mut bodies: Bodies<'a> = bodies.into_iter().map(closed).collect();
    let finished = (!is_strict).then(|| finishing_order(&hierarchy, &types, &bodies));
    let introductions =
        introduce(&hierarchy, &bodies, finished.as_deref(), &mut is_faulty, diagnostics);
    let stray_finder = StrayFinder {
        hierarchy: copy_of(&hierarchy),
        types: types.clone(),
        introductions,
        faulty: is_faulty.clone(),
        infers: !for_ace,
    };
    let strays = stray_finder.find(signs, diagnostics);
    let mut introductions = strays.introductions.clone();

    let mut supertypes = FxHashMap::default();
    if introductions.iter().any(Introduction::is_shared) {
        let declared: FxHashMap<Type, u32> =
            hierarchy.of_declared.iter().copied().zip(0..).collect();
        for (feature, shared) in
            Feature::all().zip(&introductions).filter(|pair| pair.1.is_shared())
        {
            let supertype = names.add(&format!("(with {})", shared.name.text), None);
            names.declared.parents[supertype as usize].push(DECLARED_TOP);
            supertypes.insert(feature, supertype);
            let below = shared.carriers().flat_map(|ty| &hierarchy.descendants[ty]);
            let below: BTreeSet<_> = below.filter_map(|ty| declared.get(ty)).collect();
            for &&ty in &below {
                let parents = &mut names.declared.parents[ty as usize];
                if !parents.iter().any(|parent| below.contains(parent)) {
                    parents.push(supertype);
                }
            }
        }
        let old = hierarchy;
        (hierarchy, types) = names.close(diagnostics)?;
        let renumber = |ty: &mut Type| *ty = hierarchy.of_declared[declared[ty] as usize];
        bodies.iter_mut().for_each(|body| renumber(&mut body.0));
        for feature in &mut introductions {
            feature.introducer.iter_mut().chain(&mut feature.rivals).for_each(renumber);
        }
        let was_faulty = std::mem::replace(&mut is_faulty, vec![false; hierarchy.names.len()]);
        for (&old, &new) in old.of_declared.iter().zip(&hierarchy.of_declared) {
            is_faulty[new.index()] = was_faulty[old.index()];
        }
    }

    let number = |declared: u32| hierarchy.of_declared[declared as usize];
    let count = hierarchy.names.len();
    let mut spans = vec![None; count];
    (0..).zip(names.spans).for_each(|(ty, span)| spans[number(ty).index()] = span);
    let declare = |(number_here, feature): (Feature, &Introduction)| {
        let made_up = supertypes.get(&number_here).map(|&ty| number(ty));
        let introducer = made_up.or(feature.introducer).unwrap_or_default();
        let carriers = &hierarchy.descendants[introducer];
        DeclaredFeature { name: feature.name.text.clone(), introducer, carriers }
    };
    let features: Vec<_> = Feature::all().zip(&introductions).map(declare).collect();
    let tables = hierarchy.tables(&features, number(string)).map_err(|TooManyFeatures(feature)| {
        let message = format!("a type has more than {MAX_SLOTS} features");
        let span = introductions[feature.index()].name.span;
        diagnostics.push(
            Diagnostic::error(Code::TooManyFeatures, message).at(span, "no room for this one"),
        );
    });
    let mut unifier = Unifier::new(tables.ok()?, &[]);
    unifier.clash = Some(Clash::default());

    let rivals = introductions.iter().flat_map(|feature| {
        feature.rivals.iter().filter_map(|&rival| Some((rival, feature.introducer?)))
    });
    let implied = |&feature: &Feature| (feature, introductions[feature.index()].introducer);
    let expander = Expander {
        unifier,
        spans,
        descriptions: vec![Vec::new(); count],
        texts: vec![Vec::new(); count],
        feature_spans: introductions.iter().map(|feature| feature.name.span).collect(),
        described: FxHashMap::default(),
        lists: ListTypes::new(config, |name| types.get(name).copied()),
        tags_have_case: for_ace,
        disjunctions: Vec::new(),
        defaults: Vec::new(),
        types,
        features: features.into_iter().map(|feature| feature.name).zip(Feature::all()).collect(),
        implied: supertypes.keys().map(implied).collect(),
        rivals: rivals.collect(),
        faulty: is_faulty,
        unplaced: names.unplaced.iter().map(|&ty| number(ty)).collect(),
        resting_on_faults: FxHashMap::default(),
        stray_finder: Arc::new(stray_finder),
        strays,
        hierarchy,
    };
    Some((expander, bodies))
}
