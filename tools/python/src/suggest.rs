//! Suggestions, rejections and a grammar's sentences, as the plain values that _suggest.py takes.

use std::sync::{Arc, Mutex};

use grammarc_runtime::{Grammar, Options, OwnedSuggester, Rejection, RejectionReason, Sentences};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::exception::Exception;
use crate::interrupt::released;
use crate::pool::{Pool, lock};

#[derive(IntoPyObject)]
struct SuggestionFields {
    words: Vec<String>,
    kinds: Vec<String>,
    start: usize,
    complete: bool,
    loose: bool,
    truncated: bool,
}

#[derive(IntoPyObject)]
struct RejectionFields {
    message: String,
    reason: &'static str,
    span: (usize, usize),
    byte_range: (usize, usize),
    found: String,
    expected: Vec<String>,
    expected_kinds: Vec<String>,
    could_end: bool,
    near_spellings: Vec<String>,
    clash: Option<(Vec<String>, String, String)>,
    loose: bool,
}

impl RejectionFields {
    fn new(sentence: &str, rejection: Rejection) -> Self {
        let characters = |bytes: usize| sentence[..bytes].chars().count();
        Self {
            message: rejection.to_string(),
            reason: match rejection.reason {
                RejectionReason::UnknownWord => "unknown word",
                RejectionReason::UnexpectedWord => "unexpected word",
                RejectionReason::UnexpectedEnd => "unexpected end",
                RejectionReason::Stopped(_) => "stopped",
                _ => "no reading",
            },
            span: (characters(rejection.range.start), characters(rejection.range.end)),
            byte_range: (rejection.range.start, rejection.range.end),
            found: rejection.found,
            expected: rejection.expected,
            expected_kinds: rejection.expected_kinds,
            could_end: rejection.could_end,
            near_spellings: rejection.near_spellings,
            clash: rejection.clash.map(|clash| (clash.path, clash.found, clash.wanted)),
            loose: rejection.loose,
        }
    }
}

/// The suggesters for a pool's grammar and options that are not in use.
#[pyclass(frozen, module = "grammarc._native")]
pub struct Suggesters {
    grammar: Arc<Grammar>,
    options: Options,
    idle: Mutex<Vec<OwnedSuggester>>,
}

impl Suggesters {
    /// Lends one to some work. One that was interrupted, or that panicked, is dropped.
    fn lend<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut OwnedSuggester) -> T + Send,
    ) -> PyResult<T> {
        let known = lock(py, &self.idle).pop();
        let new = || Ok(OwnedSuggester::with_options(self.grammar.clone(), &self.options));
        let mut suggester = known.map_or_else(|| released(py, None, new), Ok)?;
        let result = released(py, None, || Ok(work(&mut suggester)))?;
        lock(py, &self.idle).push(suggester);
        Ok(result)
    }
}

#[pymethods]
impl Suggesters {
    #[new]
    fn new(pool: &Pool) -> Self {
        Self {
            grammar: pool.grammar.clone(),
            options: pool.job.options.clone(),
            idle: Mutex::default(),
        }
    }

    fn suggest(&self, py: Python<'_>, prefix: &str) -> PyResult<SuggestionFields> {
        let found = self.lend(py, |suggester| suggester.suggest(prefix))?;
        let found = found.map_err(|error| Exception::from(&error))?;
        Ok(SuggestionFields {
            words: found.words,
            kinds: found.kinds,
            start: prefix[..found.start].chars().count(),
            complete: found.complete,
            loose: found.loose,
            truncated: found.truncated,
        })
    }

    fn diagnose(&self, py: Python<'_>, sentence: &str) -> PyResult<Option<RejectionFields>> {
        let rejection = self.lend(py, |suggester| suggester.diagnose(sentence))?;
        Ok(rejection.map(|rejection| RejectionFields::new(sentence, rejection)))
    }
}

self_cell! {
    struct SentencesCell {
        owner: Arc<Grammar>,
        #[not_covariant]
        dependent: Sentences,
    }
}

/// The sentences of a pool's grammar: in order, or with a seed at random.
#[pyclass(frozen, module = "grammarc._native")]
pub struct SentenceSource {
    /// Absent while it works, and for good once that is interrupted.
    sentences: Mutex<Option<SentencesCell>>,
}

#[pymethods]
impl SentenceSource {
    #[new]
    fn new(py: Python<'_>, pool: &Pool, max_words: usize, seed: Option<u64>) -> PyResult<Self> {
        let cell = released(py, None, || {
            Ok(SentencesCell::new(pool.grammar.clone(), |grammar| {
                let suggester = grammar.suggester_with(&pool.job.options);
                match seed {
                    Some(seed) => suggester.samples(max_words, seed),
                    None => suggester.sentences(max_words),
                }
            }))
        })?;
        Ok(Self { sentences: Mutex::new(Some(cell)) })
    }

    /// The next sentence, if there is one.
    fn take(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let cell = lock(py, &self.sentences).take();
        let mut cell =
            cell.ok_or_else(|| PyValueError::new_err("these sentences were interrupted"))?;
        let next = released(py, None, || {
            let next = cell.with_dependent_mut(|_, all| all.next());
            next.transpose().map_err(|error| Exception::from(&error))
        })?;
        *lock(py, &self.sentences) = Some(cell);
        Ok(next)
    }
}
