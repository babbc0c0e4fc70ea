//! Checks a grammar again after an edit to its rules or entries, at a small part of the cost.
//!
//! The same loader and the same checks run as in a whole analysis, with three savings. The loader
//! steps over the definitions that are settled. The types are not expanded again. And
//! what was said about the stages that no rule or entry bears on is repeated.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::analysis::{self, Analysis, GrammarInput, RawAnalysis, WrittenSyntax};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::grammar::tdl::Groundwork;
use crate::load::{self, Settled, WrittenGrammar};
use crate::source::{Cancellation, FileSystem, Sources, TextChange};
use crate::syntax::ast::{Definition, Status, TdlTerm};
use crate::syntax::tdl::Environment;
use crate::syntax::{Config, SettingKey};

/// What an analysis leaves for the next edit.
pub struct Rechecker {
    path: PathBuf,
    sources: Sources,
    /// The files of TDL that include no other. An edit elsewhere needs a whole analysis.
    leaves: FxHashSet<u32>,
    /// They are given only when a file is first read.
    encoding_warnings: Vec<Diagnostic>,
    frame: Frame,
    settled: Settled,
    groundwork: Groundwork,
}

/// All that the loader gives, but for rules, entries and letter sets. It must stay the same.
#[derive(PartialEq)]
struct Frame {
    config: Config,
    includes: Vec<(Span, u32)>,
    lkb_sorts: Option<Vec<(String, &'static str)>>,
    /// Those that are not settled.
    types: Vec<Definition>,
    instances: Vec<(Status, Definition)>,
}

impl Frame {
    fn of(written: &WrittenGrammar, settled: &Settled) -> Self {
        let types = written.tdl.types.iter().filter(|ty| !settled.has(Environment::Type, ty));
        Self {
            config: written.config.clone(),
            includes: written.includes.clone(),
            lkb_sorts: written.lkb_sorts.clone(),
            types: types.cloned().collect(),
            instances: unsettled_frame(written, settled).cloned().collect(),
        }
    }
}

fn unsettled_frame<'a>(
    written: &'a WrittenGrammar,
    settled: &Settled,
) -> impl Iterator<Item = &'a (Status, Definition)> {
    written.tdl.instances.iter().filter(|(status, instance)| {
        !status.is_sign() && !settled.has(Environment::Instance(*status), instance)
    })
}

impl Rechecker {
    /// As [`analyse`](super::analyse), unless it is cancelled. There is a rechecker too if the
    /// grammar is in TDL and its types could be made.
    pub fn analyse(
        path: PathBuf,
        files: impl FileSystem + 'static,
        cancellation: &Cancellation,
    ) -> Option<(Analysis, Option<Self>)> {
        let sources = Sources::new(files).cancelled_by(cancellation.clone());
        let mut groundwork = None;
        let mut raw = analysis::run(&GrammarInput::at(&path), sources, Some(&mut groundwork));
        if cancellation.is_cancelled() {
            return None;
        }
        raw.analysis.sources = raw.analysis.sources.cancelled_by(Cancellation::default());
        let rechecker =
            groundwork.and_then(|groundwork| Self::new(path, &raw.analysis, groundwork));
        Some((raw.finish(), rechecker))
    }

    fn new(path: PathBuf, analysis: &Analysis, groundwork: Groundwork) -> Option<Self> {
        let WrittenSyntax::Tdl(written) = &analysis.written else { return None };
        let signs = written.tdl.instances.iter().filter(|pair| pair.0.is_sign());
        let sign_files: FxHashSet<_> = signs.map(|pair| pair.1.span.file).collect();
        let mut leaves = sign_files.clone();
        leaves.extend(written.includes.iter().map(|include| include.1));
        leaves.retain(|&file| written.includes.iter().all(|include| include.0.file != file));

        let mut settled = Settled::default();
        if can_settle(written) {
            let mentioned = Mentioned::by(&analysis.diagnostics, &[]);
            let is_apart = |it: &Definition| !sign_files.contains(&it.span.file);
            // An entry may inherit a pattern, which is looked for in the types as they are written.
            let types = written.tdl.types.iter().filter(|ty| !has_regex(ty));
            // The settings' names are looked for among the plain instances.
            let instances = written.tdl.instances.iter().filter(|pair| pair.0 != Status::Plain);
            let all = (types.map(|ty| (Environment::Type, ty)))
                .chain(instances.map(|(status, it)| (Environment::Instance(*status), it)));
            settled.add(all.filter(|(_, it)| is_apart(it) && mentioned.spares(it)));
            let unsettled: Vec<_> = unsettled_frame(written, &settled).collect();
            settled.forget_namesakes(unsettled.into_iter());
        }
        let mut sources = analysis.sources.clone();
        let mut rechecker = Self {
            path,
            encoding_warnings: sources.take_warnings(),
            sources,
            leaves,
            frame: Frame::of(written, &settled),
            settled,
            groundwork,
        };
        rechecker.settle_entries(written, &analysis.diagnostics);
        Some(rechecker)
    }

    /// The texts and the diagnostics that an analysis of `files` would give, though perhaps in
    /// another order. Only the files at the `edited` paths may differ from those that were
    /// analysed. There is no answer if the edits reach further than rules and entries.
    pub fn recheck(
        &mut self,
        files: impl FileSystem + 'static,
        edited: &[PathBuf],
    ) -> Option<(Sources, Vec<Diagnostic>)> {
        self.take_in(files, edited)?;
        let mut sources = self.sources.clone();
        let mut diagnostics = Vec::new();
        let written = loop {
            diagnostics.clear();
            let written =
                load::load(&self.path, None, &self.settled, &mut sources, &mut diagnostics);
            let entries = written.tdl.instances.iter().filter(|pair| is_entry(pair.0));
            if !self.settled.forget_namesakes(entries) {
                break written;
            }
        };
        if Frame::of(&written, &self.settled) != self.frame {
            return None;
        }
        let read = diagnostics.len();
        self.groundwork.check(&written, &mut sources, &mut diagnostics)?;
        self.settle_entries(&written, &diagnostics);
        let written = WrittenSyntax::Tdl(written);
        let analysis = Analysis { sources, diagnostics, written, grammar: None };
        let Analysis { sources, diagnostics, .. } = RawAnalysis { analysis, read }.finish();
        Some((sources, [self.encoding_warnings.clone(), diagnostics].concat()))
    }

    /// Reads the edited files, unless one of them is not for rules and entries.
    fn take_in(&mut self, files: impl FileSystem + 'static, edited: &[PathBuf]) -> Option<()> {
        let (sources, reread) = self.sources.reread(files, edited)?;
        let change = |&file: &u32| {
            Some((file, TextChange::between(self.sources.text(file), sources.text(file))?))
        };
        let changes: Vec<_> = reread.iter().filter_map(change).collect();
        let is_for_signs = |file| self.leaves.contains(&file) && !self.settled.has_frame_in(file);
        if !changes.iter().all(|change| is_for_signs(change.0)) {
            return None;
        }
        for (file, change) in &changes {
            self.settled.follow(*file, change);
        }
        let is_reread = |span: Span| reread.contains(&span.file);
        self.encoding_warnings.retain(|warning| !warning.span().is_some_and(is_reread));
        self.sources = sources;
        Some(())
    }

    fn settle_entries(&mut self, written: &WrittenGrammar, diagnostics: &[Diagnostic]) {
        if !can_settle(written) {
            return;
        }
        let mentioned = Mentioned::by(diagnostics, self.groundwork.expander.signs_with_strays());
        let entries = written.tdl.instances.iter().filter(|(status, entry)| {
            is_entry(*status) && !entry.addendum && mentioned.spares(entry)
        });
        self.settled.add(entries.map(|(status, entry)| (Environment::Instance(*status), entry)));
    }
}

/// The LKB's settings are restated with a look at every definition.
fn can_settle(written: &WrittenGrammar) -> bool {
    written.is_for_ace() && written.config.get(SettingKey::GrammarTop).is_some()
}

fn is_entry(status: Status) -> bool {
    status.is_sign() && !status.is_rule()
}

fn has_regex(definition: &Definition) -> bool {
    let mut has_any = false;
    for term in &definition.body {
        term.each_leaf(&mut |leaf| has_any |= matches!(leaf, TdlTerm::Regex(_)));
    }
    has_any
}

/// The places about which something has been said, in order.
struct Mentioned(Vec<Span>);

impl Mentioned {
    fn by(diagnostics: &[Diagnostic], others: &[Span]) -> Self {
        // The related places of a clash are in types that are sound.
        let related = diagnostics.iter().filter(|said| said.code() == Code::InstanceDefinedTwice);
        let related = related.flat_map(|said| &said.0.secondary).map(|place| place.0);
        let mut spans: Vec<_> = diagnostics.iter().filter_map(Diagnostic::span).collect();
        spans.extend(related.chain(others.iter().copied()));
        spans.sort_unstable();
        Self(spans)
    }

    /// Whether a definition is whole, and none of the places starts in it.
    fn spares(&self, definition: &Definition) -> bool {
        let Span { file, start, end } = definition.span;
        let first = self.0.partition_point(|span| (span.file, span.start) < (file, start));
        definition.damage.is_none()
            && self.0.get(first).is_none_or(|span| span.file != file || span.start > end)
    }
}
