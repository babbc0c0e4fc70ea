//! The keyword arguments of Python's methods, as the runtime's options.

use std::time::Duration;

use grammarc_runtime::Options;
use pyo3::prelude::*;

use crate::interrupt::should_stop;

/// _options.py's `Settings`.
#[derive(FromPyObject)]
pub struct Keywords {
    roots: Vec<String>,
    yy: bool,
    labels: bool,
    structures: bool,
    unknown_words: bool,
    final_test: bool,
    robust: bool,
    boldness: Option<f64>,
    timeout: Option<f64>,
    max_words: Option<usize>,
    max_chart_megabytes: Option<usize>,
    max_unpack_megabytes: Option<usize>,
}

impl From<Keywords> for Options {
    fn from(keywords: Keywords) -> Self {
        let mut options = Self::default();
        options.roots = keywords.roots;
        options.yy = keywords.yy;
        options.labels = keywords.labels;
        options.structures = keywords.structures;
        options.unknown_words = keywords.unknown_words;
        options.subsumption_test = keywords.final_test;
        options.robust = keywords.robust;
        options.boldness = keywords.boldness.unwrap_or(options.boldness);
        let limits = &mut options.limits;
        limits.should_stop = Some(should_stop);
        limits.time = keywords.timeout.and_then(|time| Duration::try_from_secs_f64(time).ok());
        limits.words = keywords.max_words.unwrap_or(limits.words);
        limits.chart_megabytes = keywords.max_chart_megabytes.unwrap_or(limits.chart_megabytes);
        limits.unpack_megabytes = keywords.max_unpack_megabytes.unwrap_or(limits.unpack_megabytes);
        options
    }
}
