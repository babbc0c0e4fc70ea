//! `word-cache`: what a rule or an entry makes of a structure is worked out once for all words.
//!
//! Tokens and lexemes differ mostly in their strings: forms, positions and predicates. So a step is
//! run on *stencils*, which have a numbered hole for each string, and its result is one too. Equal
//! strings get one hole, so holes unify just as their strings would. A hole may meet a string of the
//! grammar's own, and then the outcome is kept apart by which hole holds that string, if any.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Store, Stored};
use grammarc_core::id::{Feature, Type};
use grammarc_core::map::Map;
use grammarc_core::word::Word;

/// A structure, as a stencil and the distinct strings for its holes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stencilled {
    /// It is kept, unless it has no holes.
    pub stencil: Stored,
    strings: Stored,
}

impl Stencilled {
    /// A graph with no holes.
    pub fn plain(graph: Stored) -> Self {
        Self { stencil: graph, strings: Stored::default() }
    }

    /// What goes into each hole.
    #[inline]
    pub fn strings(self, store: &Store) -> &[Type] {
        bytemuck::cast_slice(store.get(self.strings))
    }

    /// What a type in its stencil stands for.
    #[inline]
    pub fn value(self, store: &Store, ty: Type) -> Type {
        Word(ty.0).as_hole().map_or(ty, |hole| self.strings(store)[hole])
    }

    /// Its graph, with the strings in it.
    pub fn filled(self, store: &mut Store) -> Stored {
        Disguise::NONE.graph(store, self)
    }

    /// Whether it is spelled as another is.
    pub fn is_like(self, other: Self, store: &Store) -> bool {
        store.get(self.stencil) == store.get(other.stencil)
            && self.strings(store) == other.strings(store)
    }
}

/// What a step is given in place of each string.
pub struct Disguise<'a> {
    /// Each becomes the hole with its number. `None` if the result is not to be kept.
    hidden: Option<&'a [Type]>,
    /// These stay as they are, since the step looks for them.
    sought: &'a [Type],
}

impl Disguise<'_> {
    /// Leaves every string as it is.
    pub const NONE: Self = Self { hidden: None, sought: &[] };

    /// A hole, or the string itself.
    pub fn string(&self, string: Type) -> Type {
        let hole = self.hidden.and_then(|all| all.iter().position(|&it| it == string));
        hole.filter(|_| !self.sought.contains(&string)).map_or(string, |hole| Word::hole(hole).ty())
    }

    /// A graph with each of its strings disguised.
    pub fn graph(&self, store: &mut Store, graph: Stencilled) -> Stored {
        let strings: Vec<_> = graph.strings(store).iter().map(|&it| self.string(it)).collect();
        if strings.is_empty() {
            return graph.stencil;
        }
        store.fill(graph.stencil, &holes(store.get(graph.stencil)), &strings)
    }

    /// Takes a graph that the step has made.
    pub fn result(&self, store: &mut Store, graph: Stored) -> Stencil {
        if self.hidden.is_none() {
            return Stencil { graph, holes: Box::default(), sources: Box::default() };
        }
        // Holes are numbered as they occur, so that equal structures share a stencil.
        let mut words = store.get(graph).to_vec();
        let holes = holes(&words);
        let mut sources = Vec::new();
        for &place in &holes {
            let word = &mut words[place as usize];
            let source = Word(*word).as_hole().unwrap_or_default();
            *word = Word::hole(number(&mut sources, source)).0;
        }
        let graph = store.add(&words);
        Stencil { graph: store.keep(graph), holes: holes.into(), sources: sources.into() }
    }
}

/// The places of a graph's holes.
pub fn holes(graph: &[u32]) -> Vec<u32> {
    let is_hole = |word: &u32| Word(*word).as_hole().is_some();
    let mut places = Vec::new();
    for (first, chunk) in (0..).step_by(32).zip(graph.chunks(32)) {
        // Holes are few, and this test compiles to vector code.
        if chunk.iter().fold(false, |any, word| any | is_hole(word)) {
            places.extend((first..).zip(chunk).filter(|it| is_hole(it.1)).map(|it| it.0));
        }
    }
    places
}

/// A thing's place in a list, which gets it if need be.
#[inline]
fn number<T: PartialEq>(list: &mut Vec<T>, thing: T) -> usize {
    list.iter().position(|known| *known == thing).unwrap_or_else(|| {
        list.push(thing);
        list.len() - 1
    })
}

/// A graph that a step makes.
pub struct Stencil {
    graph: Stored,
    holes: Box<[u32]>,
    /// For each hole's number, which of the step's strings it stands for.
    sources: Box<[usize]>,
}

impl Stencil {
    /// The structure, for the strings that the step was given.
    #[inline]
    pub fn with(&self, store: &mut Store, strings: &[Type]) -> Stencilled {
        let strings = store.add_all(self.sources.iter().map(|&source| strings[source].0));
        Stencilled { stencil: self.graph, strings }
    }

    /// Like [`Stencilled::filled`], for what [`with`](Self::with) gave, and quicker.
    #[inline]
    pub fn fill(&self, store: &mut Store, structure: Stencilled) -> Stored {
        if self.holes.is_empty() {
            return self.graph;
        }
        store.fill_from(self.graph, &self.holes, structure.strings)
    }
}

#[derive(Clone, Copy)]
enum Verdict {
    /// A place in [`StepCache::results`].
    Known(usize),
    /// It depends on which hole has this string.
    Seeks(Type),
}

/// Remembers the results of steps. A question is put piece by piece, and then answered.
pub struct StepCache<T> {
    verdicts: Map<Box<[u32]>, Verdict>,
    results: Vec<T>,
    /// The question: the step, its stencils, and which of its strings are equal.
    key: Vec<u32>,
    strings: Vec<Type>,
    /// It has a graph that will not outlast the sentence.
    is_passing: bool,
    /// The last result that could not be remembered.
    passing: Option<T>,
}

impl<T> Default for StepCache<T> {
    fn default() -> Self {
        let (verdicts, results, key, strings) = Default::default();
        Self { verdicts, results, key, strings, is_passing: false, passing: None }
    }
}

impl<T> StepCache<T> {
    /// About the memory in use, apart from graphs.
    pub fn bytes(&self) -> usize {
        256 * self.verdicts.len()
    }

    /// Starts a question about the step that these numbers name.
    #[inline]
    pub fn ask(&mut self, step: [u32; 2]) {
        self.key.clear();
        self.key.extend(step);
        self.strings.clear();
        self.is_passing = false;
    }

    /// Adds a structure that the step takes.
    #[inline]
    pub fn graph(&mut self, store: &Store, graph: Stencilled) {
        self.is_passing |= !graph.stencil.is_kept();
        self.key.push(graph.stencil.number());
        if self.strings.is_empty() {
            self.strings.extend_from_slice(graph.strings(store));
        } else {
            graph.strings(store).iter().for_each(|&string| self.string(string));
        }
    }

    /// Adds a string that the step takes.
    #[inline]
    pub fn string(&mut self, string: Type) {
        self.key.push(number(&mut self.strings, string) as u32);
    }

    /// The result, and the strings for its stencils. If it is not known, `step` is run.
    #[inline]
    pub fn answer<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        step: &mut dyn FnMut(&mut Engine<'g>, &Disguise<'_>) -> T,
    ) -> (&T, &[Type]) {
        if self.is_passing || !engine.passes.word_cache {
            return (self.passing.insert(step(engine, &Disguise::NONE)), &[]);
        }
        let mut sought = Vec::new();
        loop {
            match self.verdicts.get(&*self.key).copied() {
                Some(Verdict::Known(place)) => {
                    engine.counters.word_cache_hits += 1;
                    return (&self.results[place], &self.strings);
                }
                Some(Verdict::Seeks(string)) => {
                    let hole = self.strings.iter().position(|&it| it == string);
                    self.key.push(hole.map_or(u32::MAX, |hole| hole as u32));
                    sought.push(string);
                }
                None => {
                    engine.unifier.has_holes = true;
                    let result =
                        step(engine, &Disguise { hidden: Some(&self.strings), sought: &sought });
                    engine.unifier.has_holes = false;
                    let met = engine.unifier.types.met_by_holes.take();
                    // A fault ends the sentence, and must end the next one that meets it too.
                    if engine.unifier.fault.is_some() {
                        return (self.passing.insert(result), &self.strings);
                    }
                    if let Some(&string) = met.iter().find(|string| !sought.contains(string)) {
                        self.verdicts.add(self.key[..].into(), Verdict::Seeks(string));
                        continue;
                    }
                    self.verdicts.add(self.key[..].into(), Verdict::Known(self.results.len()));
                    self.results.push(result);
                    return (&self.results[self.results.len() - 1], &self.strings);
                }
            }
        }
    }
}

/// In the table of values: not looked up yet.
const UNREAD: Type = Type(u32::MAX - 1);

/// The types at some paths of structures, which are read once for each stencil.
#[derive(Default)]
pub struct PathValues {
    rows: Map<Stored, u32>,
    values: Vec<Type>,
    /// Some row is for a graph that does not outlast the sentence.
    has_passing: bool,
}

impl PathValues {
    /// Starts on a new sentence.
    pub fn start(&mut self) {
        if std::mem::take(&mut self.has_passing) {
            self.rows.clear();
            self.values.clear();
        }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + size_of_val(&*self.values)
    }

    /// Where a structure's values start, of which there are so many.
    #[inline]
    pub fn row(&mut self, graph: Stencilled, paths: usize) -> u32 {
        *self.rows.get_or_add(graph.stencil, || {
            self.has_passing |= !graph.stencil.is_kept();
            self.values.resize(self.values.len() + paths, UNREAD);
            (self.values.len() - paths) as u32
        })
    }

    /// The type at a path, or `NONE` if there is no such path. `place` is the structure's row plus
    /// the path's number.
    #[inline]
    pub fn get(
        &mut self,
        engine: &Engine<'_>,
        graph: Stencilled,
        place: u32,
        path: &[Feature],
    ) -> Type {
        let value = &mut self.values[place as usize];
        if *value == UNREAD {
            let found = engine.unifier.type_in(engine.store.get(graph.stencil), path);
            *value = found.unwrap_or(Type::NONE);
        }
        graph.value(&engine.store, *value)
    }
}
