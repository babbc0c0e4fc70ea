//! `word-cache`: what a rule or an entry makes of a structure is worked out once for all words.
//!
//! Tokens and lexemes differ mostly in their strings: forms, positions and predicates. So a step is
//! run on *stencils*, which have a numbered hole in the place of each string, and its result is one
//! too. A hole unifies with no other hole and no string. Where a step tries that, its outcomes are
//! kept apart by whether the two were equal after all.

use std::ops::Range;

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Store, Stored};
use grammarc_core::id::{Feature, Type};
use grammarc_core::map::Map;
use grammarc_core::word::Word;

/// A structure, as a stencil and the strings for its holes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
        let strings = self.strings(store).to_vec();
        fill(store, self.stencil, &strings)
    }

    /// Whether it is spelled as another is.
    pub fn is_like(self, other: Self, store: &Store) -> bool {
        store.get(self.stencil) == store.get(other.stencil)
            && self.strings(store) == other.strings(store)
    }
}

/// A stencil with these in its holes.
pub fn fill(store: &mut Store, stencil: Stored, strings: &[Type]) -> Stored {
    if (0..).zip(strings).all(|(hole, &string)| string == Word::hole(hole).ty()) {
        return stencil;
    }
    store.fill(stencil, &holes(store.get(stencil)), strings)
}

/// What a step takes, with a hole for each string unless the result is not to be kept.
pub struct Disguised<'a> {
    /// Its structures.
    pub graphs: &'a [Stored],
    /// Its other strings.
    pub strings: &'a [Type],
    is_kept: bool,
}

impl Disguised<'_> {
    /// For a step that is taken outside any cache.
    pub const NOTHING: Self = Self { graphs: &[], strings: &[], is_kept: false };

    /// Takes a graph that the step has made.
    pub fn result(&self, store: &mut Store, graph: Stored) -> Stencil {
        if !self.is_kept {
            return Stencil { graph, sources: Box::default() };
        }
        // Holes are numbered as they occur, so that equal structures share a stencil.
        let mut words = store.get(graph).to_vec();
        let mut sources = holes(&words);
        for (hole, place) in sources.iter_mut().enumerate() {
            let word = std::mem::replace(&mut words[*place as usize], Word::hole(hole).0);
            *place = word - Word::hole(0).0;
        }
        let graph = store.add(&words);
        Stencil { graph: store.keep(graph), sources: sources.into() }
    }
}

/// The places of a graph's holes.
pub fn holes(graph: &[u32]) -> Vec<u32> {
    let is_hole = |word: &u32| Word(*word).as_hole().is_some();
    let mut places = Vec::with_capacity(16);
    for (first, chunk) in (0..).step_by(32).zip(graph.chunks(32)) {
        // Holes are few, and this test compiles to vector code.
        if chunk.iter().fold(false, |any, word| any | is_hole(word)) {
            for (place, _) in (first..).zip(chunk).filter(|it| is_hole(it.1)) {
                places.push(place);
            }
        }
    }
    places
}

/// A graph that a step makes.
pub struct Stencil {
    graph: Stored,
    /// For each hole, which of the step's strings it stands for.
    sources: Box<[u32]>,
}

impl Stencil {
    /// The structure, for the strings that the step was given.
    #[inline]
    pub fn with(&self, store: &mut Store, strings: &[Type]) -> Stencilled {
        let strings = store.add_all(self.sources.iter().map(|&source| strings[source as usize].0));
        Stencilled { stencil: self.graph, strings }
    }
}

#[derive(Clone, Copy)]
enum Verdict {
    Unknown,
    /// A place in [`StepCache::results`], or one beyond them all if the step fails.
    Known(u32),
    /// The verdict at this place holds if two holes, or a string and a hole, stand for different
    /// strings. Otherwise the one after it does.
    Depends([Type; 2], u32),
}

/// What a step is asked. All caches share this code.
#[derive(Default)]
struct Question {
    /// The step, and its first stencil. With each further one, the key so far becomes a number.
    key: [u32; 3],
    /// All its strings: those of the graphs, and the others.
    strings: Vec<Type>,
    /// Each stencil, with its places in `strings`.
    graphs: Vec<(Stored, Range<usize>)>,
    others: Range<usize>,
    /// It has a graph that will not outlast the sentence.
    is_passing: bool,
}

impl Question {
    #[inline]
    fn are_equal(&self, pair: [Type; 2]) -> bool {
        let value = |ty: Type| Word(ty.0).as_hole().map_or(ty, |hole| self.strings[hole]);
        value(pair[0]) == value(pair[1])
    }

    /// Runs a step with a stand-in for each string.
    fn put<'g>(
        &self,
        engine: &mut Engine<'g>,
        stand_ins: &[Type],
        is_kept: bool,
        step: &mut Step<'_, 'g, ()>,
    ) {
        let mut graphs = Vec::with_capacity(self.graphs.len());
        for (stencil, places) in &self.graphs {
            graphs.push(fill(&mut engine.store, *stencil, &stand_ins[places.clone()]));
        }
        let strings = &stand_ins[self.others.clone()];
        engine.unifier.has_holes = is_kept;
        step(engine, &Disguised { graphs: &graphs, strings, is_kept });
        engine.unifier.has_holes = false;
    }

    /// Runs a step until its outcome holds for these strings, and extends the verdicts below `at`.
    /// Returns the place for the outcome, unless it is not to be kept.
    #[cold]
    fn work_out<'g>(
        &self,
        engine: &mut Engine<'g>,
        verdicts: &mut Vec<Verdict>,
        mut at: usize,
        step: &mut Step<'_, 'g, ()>,
    ) -> Option<usize> {
        let mut stand_ins: Vec<_> = (0..self.strings.len()).map(|it| Word::hole(it).ty()).collect();
        let mut compared = Vec::new();
        // What the step compared, if it has run on the stand-ins as they are now.
        let mut met = None;
        loop {
            if let Verdict::Depends(pair @ [kept, hole], next) = verdicts[at] {
                let are_equal = self.are_equal(pair);
                if are_equal {
                    stand_ins.iter_mut().filter(|it| **it == hole).for_each(|it| *it = kept);
                    met = None;
                }
                compared.push(pair);
                at = next as usize + usize::from(are_equal);
                continue;
            }
            let met = met.get_or_insert_with(|| {
                self.put(engine, &stand_ins, true, step);
                engine.unifier.types.met_by_holes.take()
            });
            // A fault ends the sentence, and must end the next one that meets it too.
            if engine.unifier.fault.is_some() {
                return None;
            }
            let Some(&pair) = met.iter().find(|pair| !compared.contains(*pair)) else {
                return Some(at);
            };
            verdicts[at] = Verdict::Depends(pair, verdicts.len() as u32);
            verdicts.extend([Verdict::Unknown; 2]);
        }
    }
}

type Step<'s, 'g, T> = dyn FnMut(&mut Engine<'g>, &Disguised<'_>) -> T + 's;

/// Remembers the results of steps. A question is put piece by piece, and then answered.
pub struct StepCache<T> {
    /// For each key, a place in `verdicts`.
    firsts: Map<[u32; 3], u32>,
    verdicts: Vec<Verdict>,
    results: Vec<T>,
    question: Question,
    /// The last result that could not be remembered.
    passing: Option<T>,
}

impl<T> Default for StepCache<T> {
    fn default() -> Self {
        let (firsts, verdicts, results, question) = Default::default();
        Self { firsts, verdicts, results, question, passing: None }
    }
}

impl<T> StepCache<T> {
    /// About the memory in use, apart from graphs.
    pub fn bytes(&self) -> usize {
        64 * self.verdicts.len() + 160 * self.results.len()
    }

    /// Starts a question about the step that these numbers name. The first is not `u32::MAX`.
    #[inline]
    pub fn ask(&mut self, step: [u32; 2]) {
        let question = &mut self.question;
        question.key = [step[0], step[1], 0];
        question.strings.clear();
        question.graphs.clear();
        question.others = 0..0;
        question.is_passing = false;
    }

    /// Adds a structure that the step takes.
    #[inline]
    pub fn graph(&mut self, store: &Store, graph: Stencilled) {
        self.question.is_passing |= !graph.stencil.is_kept();
        if !self.question.graphs.is_empty() && !self.question.is_passing {
            self.question.key = [u32::MAX, self.first(), 0];
        }
        let question = &mut self.question;
        let start = question.strings.len();
        question.key[2] = graph.stencil.number();
        question.strings.extend_from_slice(graph.strings(store));
        question.graphs.push((graph.stencil, start..question.strings.len()));
    }

    /// The place of the first verdict on the question as it stands.
    #[inline]
    fn first(&mut self) -> u32 {
        *self.firsts.get_or_add(self.question.key, || {
            self.verdicts.push(Verdict::Unknown);
            self.verdicts.len() as u32 - 1
        })
    }

    /// Adds all the other strings that the step takes. Its numbers must imply how many they are.
    #[inline]
    pub fn strings(&mut self, strings: impl IntoIterator<Item = Type>) {
        let question = &mut self.question;
        let start = question.strings.len();
        question.strings.extend(strings);
        question.others = start..question.strings.len();
    }

    /// The result, unless the step fails, and the strings for its stencils. The step is run only
    /// if that is not known.
    #[inline]
    pub fn answer<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        step: &mut Step<'_, 'g, Option<T>>,
    ) -> (Option<&T>, &[Type]) {
        let is_kept = engine.passes.word_cache && !self.question.is_passing;
        let first = is_kept.then(|| self.first());
        let Self { verdicts, results, question, passing, .. } = self;
        let mut step = |engine: &mut Engine<'g>, given: &Disguised<'_>| {
            *passing = step(engine, given);
        };
        let Some(first) = first else {
            question.put(engine, &question.strings, false, &mut step);
            return (passing.as_ref(), &[]);
        };
        let mut at = first;
        loop {
            match verdicts[at as usize] {
                Verdict::Known(place) => {
                    engine.counters.word_cache_hits += 1;
                    return (results.get(place as usize), &question.strings);
                }
                Verdict::Depends(pair, next) => at = next + u32::from(question.are_equal(pair)),
                Verdict::Unknown => break,
            }
        }
        let Some(at) = question.work_out(engine, verdicts, first as usize, &mut step) else {
            return (passing.as_ref(), &question.strings);
        };
        let place = if passing.is_some() { results.len() as u32 } else { u32::MAX };
        verdicts[at] = Verdict::Known(place);
        results.extend(passing.take());
        (results.get(place as usize), &question.strings)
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
        graph.value(&engine.store, self.in_stencil(engine, graph.stencil, place, path))
    }

    /// Likewise, but a hole is left as it is.
    #[inline]
    pub fn in_stencil(
        &mut self,
        engine: &Engine<'_>,
        stencil: Stored,
        place: u32,
        path: &[Feature],
    ) -> Type {
        let value = &mut self.values[place as usize];
        if *value == UNREAD {
            let found = engine.unifier.type_in(engine.store.get(stencil), path);
            *value = found.unwrap_or(Type::NONE);
        }
        *value
    }
}
