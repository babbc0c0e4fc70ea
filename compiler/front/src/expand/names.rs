//! Numbers the types that are defined, and links each to its supertypes.

use grammarc_core::hierarchy::{DECLARED_TOP, Declared, Hierarchy, MAX_GLB_TYPES, TooManyTypes};
use grammarc_core::id::Type;
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic, Span, nearest};
use crate::syntax::ast::{Damage, Definition, Name, TdlTerm};

fn at(diagnostic: Diagnostic, span: Option<Span>, label: &str) -> Diagnostic {
    match span {
        Some(span) => diagnostic.at(span, label),
        None => diagnostic,
    }
}

/// The declared types, by name.
pub(super) struct DeclaredNames {
    pub declared: Declared,
    pub numbers: FxHashMap<String, u32>,
    pub spans: Vec<Option<Span>>,
    /// Those that may have lost a supertype to an error.
    pub unplaced: Vec<u32>,
}

impl DeclaredNames {
    pub fn new(top: &str) -> Self {
        let declared = Declared::new(top);
        let numbers = FxHashMap::from_iter([(top.to_owned(), DECLARED_TOP)]);
        Self { spans: vec![None; declared.names.len()], declared, numbers, unplaced: Vec::new() }
    }

    pub fn add(&mut self, name: &str, span: Option<Span>) -> u32 {
        let number = self.declared.add(name, Vec::new());
        self.numbers.insert(name.to_owned(), number);
        self.spans.push(span);
        number
    }

    /// Numbers the types. As in ACE, a second definition replaces the first with its addenda.
    pub fn collect<'a>(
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
                Some(&DECLARED_TOP) if definition.damage.is_some() => {}
                Some(&DECLARED_TOP)
                    if definition.body.iter().any(|t| !matches!(t, TdlTerm::Type(_))) =>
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
                    if !*replaced {
                        bodies.push((ty, definition));
                    }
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

    /// Fills in the parents.
    pub fn link(&mut self, bodies: &[(u32, &Definition)], diagnostics: &mut Vec<Diagnostic>) {
        for &(ty, definition) in bodies.iter().filter(|body| body.0 != DECLARED_TOP) {
            let is_doubtful = definition.damage == Some(Damage::Supertypes);
            if is_doubtful {
                self.unplaced.push(ty);
            }
            for term in &definition.body {
                let TdlTerm::Type(name) = term else { continue };
                if is_doubtful
                    && (name.text == definition.name.text || !self.numbers.contains_key(&name.text))
                {
                    continue;
                }
                match self.numbers.get(&name.text) {
                    Some(parent) if self.declared.parents[ty as usize].contains(parent) => {}
                    Some(&parent) => self.declared.parents[ty as usize].push(parent),
                    None => {
                        diagnostics.push(self.unknown(name));
                        self.unplaced.push(ty);
                    }
                }
            }
        }
        let orphans = self.declared.parents.iter_mut().skip(1).filter(|parents| parents.is_empty());
        orphans.for_each(|parents| parents.push(DECLARED_TOP));
    }

    /// The closed hierarchy, and its types by name.
    pub fn close(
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
            self.unplaced.push(cycle[0]);
            let next = cycle[1 % cycle.len()];
            let parents = &mut self.declared.parents[cycle[0] as usize];
            parents.retain(|&parent| parent != next);
            if parents.is_empty() {
                parents.push(DECLARED_TOP);
            }
        }
    }
}

pub(super) fn unknown_type<'a>(name: &Name, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(Code::UnknownType, format!("unknown type `{}`", name.text))
        .at(name.span, "not defined in this grammar");
    match nearest(&name.text, known) {
        Some(other) => error.suggest(&name.text, other),
        None => error,
    }
}
