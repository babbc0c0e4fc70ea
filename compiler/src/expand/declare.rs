//! Reads the hierarchy and the features off the type definitions.

use grammarc_runtime::graph::word::MAX_SLOTS;
use grammarc_runtime::graph::{Clash, Type, Unifier};
use rustc_hash::FxHashMap;

use super::{Expander, lower::ListTypes, unknown_type};
use crate::diagnostics::Diagnostic;
use crate::hierarchy::{
    DECLARED_TOP, Declared, DeclaredFeature, Hierarchy, MAX_GLB_TYPES, TooManyFeatures,
    TooManyTypes,
};
use crate::source::Span;
use crate::syntax::Config;
use crate::syntax::ast::{Definition, Name, Term};

/// Definitions and addenda, each with its type.
type Bodies<'a> = Vec<(Type, &'a Definition)>;

/// An expander with no constraints yet, and the definitions that count.
pub(super) fn declare<'a>(
    definitions: &'a [Definition],
    config: &Config,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Expander, Bodies<'a>)> {
    let top =
        config.words("top-type").first().map_or("*top*".into(), |name| name.text.to_lowercase());
    let mut names = Names::new(&top);
    let bodies = names.collect(definitions, diagnostics);
    let string = names.numbers.get("string").copied();
    let string = string.unwrap_or_else(|| names.add("string", None));
    let faulty = names.link(&bodies, diagnostics);

    let order = names.sort(diagnostics);
    let Names { declared, spans: declared_spans, .. } = names;
    let hierarchy = declared.close(&order).map_err(|TooManyTypes(ty)| {
        let error =
            Diagnostic::error("hierarchy-too-large", "the type hierarchy is too large to close")
                .note(format!("closing it under glb may add at most {MAX_GLB_TYPES} types"))
                .hint(
                    "look for many types that each inherit from most of the same set of supertypes",
                );
        diagnostics.push(at(error, declared_spans[ty as usize], "the limit was reached here"));
    });
    let hierarchy = hierarchy.ok()?;
    let number = |declared: u32| hierarchy.of_declared[declared as usize];
    let bodies: Bodies<'_> = bodies.into_iter().map(|(ty, body)| (number(ty), body)).collect();
    let count = hierarchy.names.len();
    let (mut spans, mut is_faulty) = (vec![None; count], vec![false; count]);
    (0..).zip(declared_spans).for_each(|(ty, span)| spans[number(ty) as usize] = span);
    faulty.into_iter().for_each(|ty| is_faulty[number(ty) as usize] = true);

    let introductions = introduce(&hierarchy, &bodies, &mut is_faulty, diagnostics);
    let declare = |&(name, introducer): &(&Name, Type)| DeclaredFeature {
        name: name.text.clone(),
        introducer,
        carriers: &hierarchy.descendants[introducer as usize],
    };
    let features: Vec<_> = introductions.iter().map(declare).collect();
    let tables = hierarchy.tables(&features, number(string)).map_err(|TooManyFeatures(feature)| {
        let message = format!("a type has more than {MAX_SLOTS} features");
        let span = introductions[feature as usize].0.span;
        diagnostics
            .push(Diagnostic::error("too-many-features", message).at(span, "no room for this one"));
    });
    let mut unifier = Unifier::new(tables.ok()?, &[]);
    unifier.clash = Some(Clash::default());

    // A type of the grammar's wins over a made-up one of the same name.
    let mut types: FxHashMap<_, _> = hierarchy.names.iter().cloned().zip(0..).collect();
    types
        .extend(hierarchy.of_declared.iter().map(|&ty| (hierarchy.names[ty as usize].clone(), ty)));
    let expander = Expander {
        unifier,
        spans,
        descriptions: vec![Vec::new(); count],
        lists: ListTypes::new(config, &types),
        disjunctions: Vec::new(),
        types,
        features: features.into_iter().map(|feature| feature.name).zip(0..).collect(),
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
struct Names {
    declared: Declared,
    numbers: FxHashMap<String, u32>,
    spans: Vec<Option<Span>>,
}

impl Names {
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

    /// Numbers the types. As in ACE, a second definition replaces the first.
    fn collect<'a>(
        &mut self,
        definitions: &'a [Definition],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Bodies<'a> {
        for Definition { name, .. } in definitions.iter().filter(|definition| !definition.addendum)
        {
            let Some(&ty) = self.numbers.get(&name.text) else {
                self.add(&name.text, Some(name.span));
                continue;
            };
            if let Some(first) = self.spans[ty as usize].replace(name.span) {
                diagnostics.push(
                    Diagnostic::warning(
                        "type-defined-twice",
                        format!("type `{}` is defined twice", name.text),
                    )
                    .at(name.span, "this definition replaces the first")
                    .also(first, "first defined here")
                    .hint("to add constraints to a type, write `:+` for `:=`"),
                );
            }
        }
        let mut bodies = Vec::new();
        for definition in definitions {
            match self.numbers.get(&definition.name.text) {
                Some(&ty)
                    if definition.addendum
                        || self.spans[ty as usize] == Some(definition.name.span) =>
                {
                    bodies.push((ty, definition));
                }
                Some(_) => {}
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
    fn link(&mut self, bodies: &Bodies<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<u32> {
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
                "hierarchy-cycle",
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

/// Each feature, where it first stands in the most general type that has it at the top level.
fn introduce<'a>(
    hierarchy: &Hierarchy,
    bodies: &Bodies<'a>,
    faulty: &mut [bool],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(&'a Name, Type)> {
    let mut numbers = FxHashMap::default();
    let mut uses: Vec<Vec<(&Name, Type)>> = Vec::new();
    for &(ty, definition) in bodies {
        for term in &definition.body {
            let Term::Avm(pairs) = term else { continue };
            for name in pairs.iter().filter_map(|(path, _)| path.first()) {
                let number = *numbers.entry(&name.text).or_insert(uses.len());
                uses.resize_with(uses.len().max(number + 1), Vec::new);
                uses[number].push((name, ty));
            }
        }
    }
    // A type that lost a supertype to an error may have lost its features' introducers with it.
    let cut_off: Vec<_> = (0..).zip(&*faulty).filter(|pair| *pair.1).map(|pair| pair.0).collect();
    let is_cut_off = |ty| cut_off.iter().any(|&faulty| hierarchy.subsumes(faulty, ty));
    let mut introductions = Vec::new();
    for mut uses in uses {
        uses.sort_by_key(|&(_, ty)| ty);
        // Where several types claim a feature, the one with the most uses below it is taken as meant.
        let mut claims: Vec<((&Name, Type), usize)> = Vec::new();
        for &(name, ty) in &uses {
            match claims.iter_mut().find(|claim| hierarchy.subsumes(claim.0.1, ty)) {
                Some(claim) => claim.1 += 1,
                None => claims.push(((name, ty), 0)),
            }
        }
        claims.sort_by_key(|&((name, ty), below)| {
            (is_cut_off(ty), std::cmp::Reverse(below), name.span)
        });
        let (first, introducer) = claims[0].0;
        for &((name, ty), _) in &claims[1..] {
            faulty[ty as usize] = true;
            if is_cut_off(ty) {
                continue;
            }
            let [this, other] = [ty, introducer].map(|ty| &hierarchy.names[ty as usize]);
            diagnostics.push(
                Diagnostic::error("feature-introduced-twice", format!("feature `{}` is introduced twice", name.text))
                    .at(name.span, format!("`{this}` is not a subtype of `{other}`"))
                    .also(first.span, format!("`{other}` introduces it here"))
                    .hint(format!("make `{this}` a subtype of `{other}`, give the whole path to the feature, or introduce it on a common supertype")),
            );
        }
        introductions.push((first, introducer));
    }
    introductions
}
