//! An entry's description, rewritten for a new word.

use grammarc_core::graph::{Node, Step, Unifier};
use grammarc_core::id::{Feature, Type};

use super::NewWord;
use crate::base::atoms;
use crate::base::names::EntryId;
use crate::image::Contents;
use crate::input::lexical::fold_case;
use crate::parse::goals::terms::{self, Shape, Term};
use crate::results::reading::nltk;

/// A value that a copy is to have.
struct Assignment {
    path: Vec<Feature>,
    value: Type,
}

/// Makes the descriptions of copies, and numbers the strings that are new in them.
pub(super) struct EntryCopier<'g> {
    grammar: &'g Contents,
    unifier: Unifier<'g>,
}

impl<'g> EntryCopier<'g> {
    pub fn new(grammar: &'g Contents) -> Self {
        Self { grammar, unifier: grammar.unifier() }
    }

    pub fn new_strings(&self) -> &[Box<str>] {
        self.unifier.types.new_strings()
    }

    /// The description of a copy, or why there is none.
    pub fn copy(&mut self, original: EntryId, word: &NewWord) -> Result<Vec<u32>, String> {
        let paths = word.values.iter().map(|(path, _)| self.path(path));
        let paths = paths.collect::<Result<Vec<_>, _>>()?;
        let (mut steps, mut assignments) = self.open(original, word.text.trim(), &paths);

        let name = self.grammar.entry_name(original);
        self.unifier.clear();
        let root = self.unifier.fresh(self.grammar.lexicon().entry(original).ty);
        let root = root.filter(|&root| self.unifier.describe(root, &steps).is_ok());
        let root = root.filter(|&root| assignments.iter().all(|it| self.assign(root, it)));
        let root = root.ok_or_else(|| format!("the type of `{name}` fixes its spelling"))?;
        for (path, (written, text)) in paths.into_iter().zip(&word.values) {
            let place = self.unifier.demand(root, &path);
            let place = place.ok_or_else(|| format!("`{name}` has no `{written}`"))?;
            let value = self.value(place, text);
            if !self.unifier.constrain(place, value) {
                return Err(format!("`{text}` does not fit at `{written}` in `{name}`"));
            }
            assignments.push(Assignment { path, value });
        }
        for Assignment { path, value } in assignments {
            steps.extend(path.iter().map(|&feature| Step::Enter(feature).encode()));
            steps.push(Step::Type(value).encode());
            steps.extend(path.iter().map(|_| Step::Leave.encode()));
        }
        Ok(steps)
    }

    fn path(&self, written: &str) -> Result<Vec<Feature>, String> {
        let feature = |name| {
            let feature = self.grammar.names().feature_named(name);
            feature.ok_or_else(|| format!("the grammar has no feature `{name}`"))
        };
        written.split('.').map(feature).collect()
    }

    /// An entry's steps without its spelling and its values at some paths, and where `text` goes.
    fn open(
        &mut self,
        original: EntryId,
        text: &str,
        paths: &[Vec<Feature>],
    ) -> (Vec<u32>, Vec<Assignment>) {
        let lexicon = self.grammar.lexicon();
        let entry = lexicon.entry(original);
        let words: Vec<_> = entry.words.iter().map(|&stem| lexicon.stems.get(stem)).collect();
        let spelling = fold_case(&words.join(" "));
        let orth = &self.grammar.sections.lexicon_settings.orth_path;
        let mut pieces = text.splitn(words.len(), ' ');
        let mut steps = Vec::new();
        let mut assignments = Vec::new();
        let mut path = Vec::new();
        for &step in entry.description {
            match Step::decode(step) {
                Step::Enter(feature) => path.push(feature),
                Step::Goal(_) => path.push(Feature::NONE),
                Step::Leave => _ = path.pop(),
                Step::Tag(_) => {}
                Step::Type(_) if paths.contains(&path) => continue,
                Step::Type(ty) => {
                    let old = self.text_of(ty, &path);
                    let is_word = old.is_some() && !orth.is_empty() && path.starts_with(orth);
                    let new = if is_word && words.len() > 1 {
                        Some(pieces.next().unwrap_or_default())
                    } else {
                        (is_word || old.is_some_and(|old| fold_case(&old) == spelling))
                            .then_some(text)
                    };
                    if let Some(new) = new {
                        assignments
                            .push(Assignment { path: path.clone(), value: self.string(new) });
                        continue;
                    }
                }
            }
            steps.push(step);
        }
        let pattern = self.grammar.patterns().iter().find(|pattern| pattern.entry == original);
        let mut places = pattern.iter().flat_map(|pattern| &pattern.words).map(|word| &word.place);
        if let Some(place) = places.find(|place| !place.is_empty() && !paths.contains(place)) {
            assignments.push(Assignment { path: place.clone(), value: self.string(text) });
        }
        (steps, assignments)
    }

    /// The text of a value at a path, if it is a string or one of NLTK's atoms.
    fn text_of(&self, ty: Type, path: &[Feature]) -> Option<String> {
        let types = &self.unifier.types;
        let is_defined = ty.0 < types.count() + types.tables.strings.count();
        if !is_defined || path.is_empty() || path.contains(&Feature::NONE) {
            return None;
        }
        if !self.grammar.is_nltk() {
            return types.is_string(ty).then(|| types.text(ty).to_owned());
        }
        let names_category = path.last().copied() == types.tables.feature(nltk::CATEGORY);
        let is_formula = types.text(ty).starts_with('<');
        (!names_category && !is_formula && !atoms::is_category(types, ty))
            .then(|| terms::plain(types.text(ty)))
    }

    fn string(&mut self, text: &str) -> Type {
        match self.grammar.is_nltk() {
            true => atoms::named(&mut self.unifier.types, &atoms::value_name(text)),
            false => self.unifier.types.intern(text),
        }
    }

    /// What a text that the program gives stands for at a place.
    fn value(&mut self, place: Node, text: &str) -> Type {
        if self.grammar.is_nltk() {
            let formula = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
            let term =
                |text: &str| Term { shape: Shape::Formula { text: text.into() }, parts: vec![] };
            return match formula.and_then(|formula| term(formula).make(&[])) {
                Some(formula) => self.unifier.types.intern(&formula),
                None if ["True", "False"].contains(&text) => {
                    atoms::named(&mut self.unifier.types, text)
                }
                None => self.string(text),
            };
        }
        let string = self.string(text);
        let fits = self.unifier.types.meet(self.unifier.type_of(place), string).is_some();
        self.grammar.names().type_named(text).filter(|_| !fits).unwrap_or(string)
    }

    fn assign(&mut self, root: Node, assignment: &Assignment) -> bool {
        let place = self.unifier.demand(root, &assignment.path);
        place.is_some_and(|place| self.unifier.constrain(place, assignment.value))
    }
}
