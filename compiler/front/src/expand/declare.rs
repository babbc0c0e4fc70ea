//! Reads the hierarchy and the features off the type definitions.

use std::collections::BTreeSet;

use grammarc_core::graph::{Clash, Unifier};
use grammarc_core::hierarchy::{
    DECLARED_TOP, Declared, DeclaredFeature, Hierarchy, MAX_GLB_TYPES, TooManyFeatures,
    TooManyTypes,
};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::MAX_SLOTS;
use rustc_hash::FxHashMap;

use super::features::{Bodies, Introduction, add_strays, finishing_order, introduce};
use super::lower::ListTypes;
use super::{Definitions, Expander, unknown_type};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::SettingKey;
use crate::syntax::ast::{Definition, Name, Term};

/// An expander with no constraints yet, and the definitions that count. With `is_strict`, a
/// feature that two types introduce is an error.
pub(super) fn declare<'a>(
    Definitions { types: definitions, signs, config, for_ace }: Definitions<'a>,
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
    let faulty = names.link(&bodies, diagnostics);

    let (mut hierarchy, mut types) = names.close(diagnostics)?;
    let mut is_faulty = vec![false; hierarchy.names.len()];
    faulty.iter().for_each(|&ty| is_faulty[hierarchy.of_declared[ty as usize].index()] = true);
    let closed = |(ty, body): (u32, _)| (hierarchy.of_declared[ty as usize], body);
    let mut bodies: Bodies<'a> = bodies.into_iter().map(closed).collect();
    let finished = (!is_strict).then(|| finishing_order(&hierarchy, &types, &bodies));
    let mut introductions =
        introduce(&hierarchy, &bodies, finished.as_deref(), &mut is_faulty, diagnostics);
    // What a type has lost to an error would look stray.
    if !is_faulty.contains(&true) {
        add_strays(&mut introductions, signs, !for_ace, &hierarchy, &types, diagnostics);
    }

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
    let declare = |(number_here, feature): (Feature, &Introduction<'_>)| {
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
        lists: ListTypes::new(config, &types),
        tags_have_case: for_ace,
        disjunctions: Vec::new(),
        defaults: Vec::new(),
        types,
        features: features.into_iter().map(|feature| feature.name).zip(Feature::all()).collect(),
        implied: supertypes.keys().map(implied).collect(),
        rivals: rivals.collect(),
        faulty: is_faulty,
        hierarchy,
    };
    Some((expander, bodies))
}

fn at(diagnostic: Diagnostic, span: Option<Span>, label: &str) -> Diagnostic {
    match span {
        Some(span) => diagnostic.at(span, label),
        None => diagnostic,
    }
}

/// The declared types, by name.
struct DeclaredNames {
    declared: Declared,
    numbers: FxHashMap<String, u32>,
    spans: Vec<Option<Span>>,
}

impl DeclaredNames {
    fn new(top: &str) -> Self {
        let declared = Declared::new(top);
        let numbers = FxHashMap::from_iter([(top.to_owned(), DECLARED_TOP)]);
        Self { spans: vec![None; declared.names.len()], declared, numbers }
    }

    fn add(&mut self, name: &str, span: Option<Span>) -> u32 {
        let number = self.declared.add(name, Vec::new());
        self.numbers.insert(name.to_owned(), number);
        self.spans.push(span);
        number
    }

    /// Numbers the types. As in ACE, a second definition replaces the first with its addenda.
    fn collect<'a>(
        &mut self,
        definitions: &'a [Definition],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(u32, &'a Definition)> {
        for Definition { name, .. } in definitions.iter().filter(|definition| !definition.addendum)
        {
            let Some(&ty) = self.numbers.get(&name.text) else {
                self.add(&name.text, Some(name.span));
                continue;
            };
            if let Some(first) = self.spans[ty as usize].replace(name.span) {
                diagnostics.push(
                    Diagnostic::warning(
                        Code::TypeDefinedTwice,
                        format!("type `{}` is defined twice", name.text),
                    )
                    .at(name.span, "this definition replaces the first")
                    .also(first, "first defined here")
                    .hint("to add constraints to a type, write `:+` for `:=`"),
                );
            }
        }
        let mut bodies = Vec::new();
        let mut replaced = vec![false; self.spans.len()];
        for definition in definitions {
            match self.numbers.get(&definition.name.text) {
                Some(&DECLARED_TOP)
                    if definition.body.iter().any(|t| !matches!(t, Term::Type(_))) =>
                {
                    let error =
                        Diagnostic::error(Code::ConstrainedTop, "the top type has a constraint");
                    diagnostics
                        .push(error.at(definition.name.span, "it would hold of every value"));
                }
                Some(&ty) => {
                    let replaced = &mut replaced[ty as usize];
                    if !definition.addendum {
                        *replaced = self.spans[ty as usize] != Some(definition.name.span);
                    }
                    bodies.extend((!*replaced).then_some((ty, definition)));
                }
                None => diagnostics.push(
                    self.unknown(&definition.name)
                        .note("`:+` adds to a type that `:=` has defined"),
                ),
            }
        }
        bodies
    }

    fn unknown(&self, name: &Name) -> Diagnostic {
        unknown_type(name, self.declared.names.iter().map(String::as_str))
    }

    /// Fills in the parents, and returns the types that name an unknown one.
    fn link(
        &mut self,
        bodies: &[(u32, &Definition)],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<u32> {
        let mut faulty = Vec::new();
        for &(ty, definition) in bodies.iter().filter(|body| body.0 != DECLARED_TOP) {
            for term in &definition.body {
                let Term::Type(name) = term else { continue };
                match self.numbers.get(&name.text) {
                    Some(parent) if self.declared.parents[ty as usize].contains(parent) => {}
                    Some(&parent) => self.declared.parents[ty as usize].push(parent),
                    None => {
                        diagnostics.push(self.unknown(name));
                        faulty.push(ty);
                    }
                }
            }
        }
        let orphans = self.declared.parents.iter_mut().skip(1).filter(|parents| parents.is_empty());
        orphans.for_each(|parents| parents.push(DECLARED_TOP));
        faulty
    }

    /// The closed hierarchy, and its types by name.
    fn close(
        &mut self,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<(Hierarchy, FxHashMap<String, Type>)> {
        let order = self.sort(diagnostics);
        let hierarchy = self.declared.clone().close(&order).map_err(|TooManyTypes(ty)| {
            let error = Diagnostic::error(
                Code::HierarchyTooLarge,
                "the type hierarchy is too large to close",
            )
            .note(format!("closing it under glb may add at most {MAX_GLB_TYPES} types"))
            .hint("look for many types that each inherit from most of the same set of supertypes");
            diagnostics.push(at(error, self.spans[ty as usize], "the limit was reached here"));
        });
        let hierarchy = hierarchy.ok()?;
        // A type of the grammar's wins over a made-up one of the same name.
        let mut types: FxHashMap<_, _> = hierarchy.names.iter().cloned().zip(Type::all()).collect();
        let named = |&ty: &Type| (hierarchy.names[ty].clone(), ty);
        types.extend(hierarchy.of_declared.iter().map(named));
        Some((hierarchy, types))
    }

    /// Sorts the types, reporting and cutting each cycle.
    fn sort(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<u32> {
        loop {
            let cycle = match self.declared.sorted() {
                Ok(order) => return order,
                Err(cycle) => cycle,
            };
            let name = |ty: u32| &self.declared.names[ty as usize];
            let label =
                |index: usize| format!("a subtype of `{}`", name(cycle[(index + 1) % cycle.len()]));
            let error = Diagnostic::error(
                Code::HierarchyCycle,
                format!("type `{}` is its own supertype", name(cycle[0])),
            );
            let mut error = at(error, self.spans[cycle[0] as usize], &label(0));
            for (index, &ty) in cycle.iter().enumerate().skip(1).take(8) {
                if let Some(span) = self.spans[ty as usize] {
                    error = error.also(span, label(index));
                }
            }
            diagnostics.push(error.hint("remove one of these supertypes"));
            // The types of the cycle keep their other supertypes.
            let next = cycle[1 % cycle.len()];
            let parents = &mut self.declared.parents[cycle[0] as usize];
            parents.retain(|&parent| parent != next);
            if parents.is_empty() {
                parents.push(DECLARED_TOP);
            }
        }
    }
}
