//! Which enums and structs there are, and what they hold.
//!
//! A variant stands for a type with no subtypes, so a value has one variant however many ways its
//! type inherits. Its fields depend on its type alone, so it is the same in every enum that has it.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::id::{Feature, Type};
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_runtime::Grammar;

use super::request::{AstRequest, Wanted};
use super::shapes::{Shaper, ValueShape};

/// The most variants and fields in all. The signs of a large grammar have millions.
const MAX_PARTS: usize = 20_000;
/// The most paths of a start symbol at which a value is looked for.
const MAX_PATHS: usize = 10_000;

/// The Rust types for a request.
#[derive(Debug, Default)]
pub(super) struct AstOutline {
    pub items: BTreeMap<Type, AstItem>,
    /// The fields of each type that is a variant or a struct.
    pub fields: BTreeMap<Type, Vec<AstField>>,
}

/// An enum or a struct.
#[derive(Debug)]
pub(super) struct AstItem {
    /// The types that its values can have. A struct has only its own.
    pub variants: Vec<Type>,
    pub is_struct: bool,
    /// The other items whose values are all values of this one.
    pub narrower: Vec<Type>,
    /// Where every reading has one, if it was named and the start symbols say so.
    pub home: Option<Vec<Feature>>,
}

#[derive(Debug)]
pub(super) struct AstField {
    pub feature: Feature,
    pub shape: ValueShape,
    /// It can hold its own owner.
    pub is_boxed: bool,
    /// If it is an `Option`: the types in a value of which nothing was said, in pre-order, with
    /// `None` for a string.
    pub blank: Option<Vec<Option<Type>>>,
}

impl AstOutline {
    pub fn new(
        grammar: &Grammar,
        request: &AstRequest,
        deleted: &[Feature],
    ) -> Result<Self, Diagnostic> {
        let wanted = request.resolve(grammar)?;
        let shaper = Shaper::new(grammar.unifier());
        if let Some(&ty) =
            wanted.types.iter().find(|&&ty| shaper.of_type(ty) != ValueShape::Item(ty))
        {
            let message = format!("`{}` cannot be an enum or a struct", grammar.type_name(ty));
            return Err(Diagnostic::error(Code::BadAst, message)
                .note("strings and lists are among its values")
                .hint("name the type that has it as the value of a feature"));
        }
        let mut outline = Self::reach(&shaper, &wanted, deleted)?;
        outline.box_recursion();
        let types: Vec<_> = outline.items.keys().copied().collect();
        for (&ty, item) in &mut outline.items {
            let is_narrower = |&other: &Type| other != ty && shaper.is_below(other, ty);
            item.narrower = types.iter().copied().filter(is_narrower).collect();
            if wanted.types.contains(&ty) {
                item.home = home(grammar, &shaper, ty, deleted);
            }
        }
        Ok(outline)
    }

    /// The named types, and all that their features lead to.
    fn reach(
        shaper: &Shaper<'_>,
        wanted: &Wanted,
        deleted: &[Feature],
    ) -> Result<Self, Diagnostic> {
        let tables = &shaper.unifier.types.tables;
        let is_leaf = |ty: Type| tables.subtypes(ty).len() == 1;
        let mut outline = Self::default();
        let mut waiting = wanted.types.clone();
        let mut parts = 0;
        while let Some(ty) = waiting.pop() {
            if outline.items.contains_key(&ty) {
                continue;
            }
            let mut variants = tables.subtypes(ty).to_vec();
            variants.retain(|&subtype| is_leaf(subtype) || wanted.open_types.contains(&subtype));
            for &variant in &variants {
                let fields = outline.fields.entry(variant).or_insert_with(|| {
                    let kept =
                        shaper.features(variant).into_iter().filter(|it| !deleted.contains(it));
                    kept.map(|feature| field(shaper, wanted, variant, feature)).collect()
                });
                waiting.extend(fields.iter().filter_map(|field| field.shape.item()));
                parts += 1 + fields.len();
            }
            if parts > MAX_PARTS {
                let message = format!("the named types need over {MAX_PARTS} variants and fields");
                return Err(Diagnostic::error(Code::BadAst, message)
                    .note(format!("the limit was reached at `{}`", tables.names.get(ty.0)))
                    .hint("name the types of meanings, rather than those of whole signs"));
            }
            let item =
                AstItem { variants, is_struct: is_leaf(ty), narrower: Vec::new(), home: None };
            outline.items.insert(ty, item);
        }
        Ok(outline)
    }

    /// Boxes each field that could hold its owner with no `Vec` between them.
    fn box_recursion(&mut self) {
        let held: BTreeMap<_, _> = self.items.keys().map(|&ty| (ty, self.held_by(ty))).collect();
        for (owner, fields) in &mut self.fields {
            for field in fields {
                field.is_boxed =
                    matches!(field.shape, ValueShape::Item(ty) if held[&ty].contains(owner));
            }
        }
    }

    /// The variants that a value of an item can be, or hold in place.
    fn held_by(&self, item: Type) -> BTreeSet<Type> {
        let mut held = BTreeSet::new();
        let mut seen = BTreeSet::from([item]);
        let mut waiting = vec![item];
        while let Some(item) = waiting.pop() {
            let new = self.items[&item].variants.iter().filter(|&&variant| held.insert(variant));
            for field in new.flat_map(|variant| &self.fields[variant]) {
                if let ValueShape::Item(ty) = field.shape
                    && seen.insert(ty)
                {
                    waiting.push(ty);
                }
            }
        }
        held
    }
}

fn field(shaper: &Shaper<'_>, wanted: &Wanted, owner: Type, feature: Feature) -> AstField {
    let blank = wanted.open_features.contains(&feature).then(|| {
        let mut types = Vec::new();
        let mut waiting = vec![vec![feature]];
        // If it is cut short it matches nothing, and so leaves an error in place of a `None`.
        while let Some(path) = waiting.pop().filter(|_| types.len() < MAX_PATHS) {
            let ty = shaper.value(owner, &path);
            types.push(Some(ty).filter(|&ty| !shaper.unifier.types.is_string(ty)));
            waiting.extend(shaper.features(ty).into_iter().rev().map(|next| extended(&path, next)));
        }
        types
    });
    AstField { feature, shape: shaper.of_feature(owner, feature), is_boxed: false, blank }
}

fn extended(path: &[Feature], feature: Feature) -> Vec<Feature> {
    [path, &[feature]].concat()
}

/// The shortest path at which every start symbol has a type, unless another is as short.
fn home(
    grammar: &Grammar,
    shaper: &Shaper<'_>,
    ty: Type,
    deleted: &[Feature],
) -> Option<Vec<Feature>> {
    let roots: Vec<_> = grammar.plan().roots.iter().filter(|root| root.default).collect();
    let first = roots.first()?;
    let is_home = |path: &&Vec<Feature>| {
        let mut types = roots.iter().map(|root| shaper.unifier.type_in(&root.graph, path));
        types.all(|found| found.is_some_and(|found| shaper.is_below(found, ty)))
    };
    let mut level = vec![Vec::new()];
    while (1..MAX_PATHS).contains(&level.len()) {
        match level.iter().filter(is_home).collect::<Vec<_>>()[..] {
            [] => {}
            [path] => return Some(path.clone()),
            _ => return None,
        }
        let mut below = Vec::new();
        for path in &level {
            let features = shaper.features(shaper.unifier.type_in(&first.graph, path)?);
            let kept = features.into_iter().filter(|feature| !deleted.contains(feature));
            below.extend(kept.map(|feature| extended(path, feature)));
        }
        level = below;
    }
    None
}
