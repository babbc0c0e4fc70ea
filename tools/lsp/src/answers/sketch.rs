//! The definition at the cursor, as far as it has been typed, and its structure.

use std::ops::Range;

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_front::expand::{Description, inherited};
use grammarc_front::syntax::tdl::TdlTokenKind;
use grammarc_inspect::provenance::TraceSubject;
use rustc_hash::FxHashMap;

use super::question::Cursor;
use crate::snapshot::{Expanded, FileContents, Snapshot};
use crate::text::walk::{TokenRole, definition_around, walk};

/// The most tokens of a definition that are looked at. Each may cost a copy of the structure.
const MAX_TERMS: usize = 1000;
/// Those at a longer path are passed over.
const MAX_PATH: usize = 100;

pub struct SketchedTerm {
    pub role: TokenRole,
    pub text: String,
    /// In upper case.
    pub path: Vec<String>,
    /// Its bytes in the document.
    pub place: Range<u32>,
    is_optional: bool,
}

pub struct Sketch {
    /// The first is the definition's name.
    pub terms: Vec<SketchedTerm>,
    /// Which of them the cursor is in, or just after.
    pub at_cursor: usize,
    /// What the snapshot has of this name.
    pub subject: Option<TraceSubject>,
    pub is_type: bool,
    is_addendum: bool,
    file: Option<u32>,
    folds_tags: bool,
}

/// A sketch in the side table.
pub struct BuiltSketch {
    root: Node,
    /// The values of the features that a type introduces only since the snapshot.
    new_features: FxHashMap<String, Node>,
    is_type: bool,
}

impl Sketch {
    /// With `insertion` typed at the cursor, which gives even an empty place a role.
    pub fn at(snapshot: &Snapshot, cursor: Cursor<'_>, insertion: &str) -> Option<Self> {
        let Cursor { document, offset } = cursor;
        let contents = snapshot.contents(&document.path);
        if !document.has_tdl_extension() || contents == FileContents::Settings {
            return None;
        }
        let text = document.text();
        let Range { start, end } = definition_around(text, offset as usize);
        let text = [&text[start..offset as usize], insertion, &text[offset as usize..end]].concat();
        let mut terms = Vec::new();
        let mut is_addendum = false;
        let mut is_over = false;
        walk(&text, snapshot.is_lkb, |walked| {
            let span = walked.token.span;
            let place = start as u32 + span.start..start as u32 + span.end;
            if walked.role == TokenRole::Head && place.start <= offset {
                terms.clear();
            } else if walked.role == TokenRole::Head {
                is_over = true;
            }
            if is_over || terms.len() == MAX_TERMS || walked.path.len() > MAX_PATH {
                return;
            }
            if walked.token.kind == TdlTokenKind::Operator {
                is_addendum = walked.token.text == ":+";
            }
            if !matches!(walked.role, TokenRole::Other | TokenRole::End) {
                terms.push(SketchedTerm {
                    role: walked.role,
                    text: walked.token.text.to_owned(),
                    path: walked.path.iter().map(|name| name.to_uppercase()).collect(),
                    place,
                    is_optional: walked.is_optional,
                });
            }
        });
        let is_at_cursor = |term: &SketchedTerm| {
            use TokenRole::{Feature, Head, Tag, Text, Type};
            matches!(term.role, Head | Feature | Type | Text | Tag)
                && term.place.start <= offset
                && offset + insertion.len() as u32 <= term.place.end
        };
        let at_cursor = terms.iter().rposition(is_at_cursor)?;

        let expanded = snapshot.expanded.as_ref()?;
        let file = snapshot.sources.find(&document.path);
        let name = &terms[0].text;
        let instances = expanded.instances_named(name).map(TraceSubject::Instance);
        let is_here = |subject: &TraceSubject| {
            expanded.texts(subject).iter().any(|text| Some(text.name.file) == file)
        };
        let ty = expanded.type_named(name).filter(|_| contents == FileContents::Types);
        let subject = { instances }.find(is_here).or(ty.map(TraceSubject::Type));
        let is_type = match subject {
            Some(TraceSubject::Instance(_)) => false,
            _ => contents == FileContents::Types,
        };
        let folds_tags = snapshot.folds_tags;
        Some(Self { terms, at_cursor, subject, is_type, is_addendum, file, folds_tags })
    }

    /// Makes the structure from all the terms but one. What is unknown, or clashes, is left out.
    pub fn build(&self, expanded: &mut Expanded, except: Option<usize>) -> Option<BuiltSketch> {
        let root = self.start(expanded)?;
        let mut built =
            BuiltSketch { root, new_features: FxHashMap::default(), is_type: self.is_type };
        let mut tags = FxHashMap::default();
        for (index, term) in self.terms.iter().enumerate() {
            // A type has all that its parents say, and their glb may be itself.
            let is_inherited = term.role == TokenRole::Type
                && term.path.is_empty()
                && matches!(self.subject, Some(TraceSubject::Type(_)));
            if Some(index) == except || term.is_optional || is_inherited {
                continue;
            }
            let before = expanded.unifier.checkpoint();
            let known = built.new_features.clone();
            if self.apply(term, &mut built, &mut tags, expanded).is_none() {
                expanded.unifier.restore(&before);
                expanded.unifier.fault = None;
                built.new_features = known;
            }
        }
        Some(built)
    }

    /// What holds before the first term: what is inherited, and what the other texts of this name say.
    fn start(&self, expanded: &mut Expanded) -> Option<Node> {
        let Expanded { unifier, catalogue, .. } = expanded;
        unifier.clear();
        let (root, texts, descriptions) = match self.subject {
            Some(TraceSubject::Type(ty)) => {
                let written = &catalogue.types[ty.index()];
                let root = inherited(unifier, ty, &written.parents);
                let root = root.or_else(|| inherited(unifier, ty, &[]))?;
                (root, &written.texts, &written.descriptions[..])
            }
            Some(TraceSubject::Instance(number)) if self.is_addendum => {
                let written = &catalogue.instances[number];
                let root = unifier.fresh(Type::TOP)?;
                for &(ty, _) in &written.texts[0].supertypes {
                    attempt(unifier, |unifier| unifier.constrain(root, ty));
                }
                return Some(root);
            }
            _ => return unifier.fresh(Type::TOP),
        };
        let others = texts.iter().filter(|text| {
            text.is_addendum != self.is_addendum || Some(text.name.file) != self.file
        });
        for whole in others.map(|text| text.whole) {
            let is_its = |description: &&Description| {
                description.spans.first().is_some_and(|first| {
                    first.file == whole.file && (whole.start..whole.end).contains(&first.start)
                })
            };
            if let Some(description) = descriptions.iter().find(is_its) {
                attempt(unifier, |unifier| unifier.describe(root, &description.steps).is_ok());
            }
        }
        Some(root)
    }

    fn apply(
        &self,
        term: &SketchedTerm,
        built: &mut BuiltSketch,
        tags: &mut FxHashMap<String, Node>,
        expanded: &mut Expanded,
    ) -> Option<()> {
        let node = built.node(&mut expanded.unifier, &term.path)?;
        let ty = match term.role {
            TokenRole::Type => expanded.type_named(&term.text)?,
            TokenRole::Text => expanded.unifier.types.intern(&string_in(&term.text)),
            TokenRole::ListEnd => expanded.lists.null.ok()?,
            TokenRole::DiffListStart => expanded.lists.diff_list.ok()?,
            TokenRole::DiffListEnd(depth) => {
                let last = [&term.path[..depth], &["LAST".to_owned()]].concat();
                let last = built.node(&mut expanded.unifier, &last)?;
                return expanded.unifier.unify(node, last).then_some(());
            }
            TokenRole::Tag => {
                let name =
                    if self.folds_tags { term.text.to_lowercase() } else { term.text.clone() };
                let first = *tags.entry(name).or_insert(node);
                return expanded.unifier.unify(first, node).then_some(());
            }
            _ => return Some(()),
        };
        expanded.unifier.constrain(node, ty).then_some(())
    }
}

impl BuiltSketch {
    /// The value at a path, which is made to exist if it can.
    pub fn node(&mut self, unifier: &mut Unifier<'_>, path: &[String]) -> Option<Node> {
        let features = |unifier: &Unifier<'_>, names: &[String]| -> Option<Vec<Feature>> {
            names.iter().map(|name| unifier.types.tables.feature(name)).collect()
        };
        match path {
            [first, rest @ ..] if self.is_type && unifier.types.tables.feature(first).is_none() => {
                let value = unifier.fresh(Type::TOP)?;
                let value = *self.new_features.entry(first.clone()).or_insert(value);
                unifier.demand(value, &features(unifier, rest)?)
            }
            _ => unifier.demand(self.root, &features(unifier, path)?),
        }
    }
}

/// Does something to the side table, or if that fails, nothing.
fn attempt(unifier: &mut Unifier<'_>, work: impl FnOnce(&mut Unifier<'_>) -> bool) {
    let before = unifier.checkpoint();
    if !work(unifier) {
        unifier.restore(&before);
        unifier.fault = None;
    }
}

/// The string that a token stands for.
fn string_in(token: &str) -> String {
    match token.as_bytes() {
        [b'"', .., b'"'] => grammarc_front::syntax::unescape(&token[1..token.len() - 1]),
        [b'\'', ..] => token[1..].to_uppercase(),
        _ => token.to_owned(),
    }
}
