//! Transfer: from an MRS to those that a grammar's rules make of it.

use std::fmt;

use grammarc_core::engine::MAX_STRINGS;
use grammarc_core::graph::Unifier;
use rustc_hash::FxHashSet;

use crate::base::error::Limit;
use crate::base::limits::Limits;
use crate::meaning::extract::Vpm;
use crate::meaning::owned::OwnedMrs;
use crate::meaning::rewrite::{InternalMrs, Inward, RewriteError, Rewriter, RuleSet};

/// A transfer grammar's section of the image.
#[derive(Clone, Debug)]
pub struct TransferSetup {
    /// The rules.
    pub rules: RuleSet,
    /// The mapping before them.
    pub inward: Inward,
    /// The mapping after them, if there is one.
    pub outward: Option<Vpm>,
}

/// How to transfer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TransferOptions {
    /// The limits on one MRS. Those on time and on the chart's memory apply.
    pub limits: Limits,
    /// The names of the only rules to use. By default all are used.
    pub rules: Option<Vec<String>>,
}

/// Why an MRS was not transferred.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransferError {
    /// The grammar is not a transfer grammar.
    NoRules,
    /// [`TransferOptions::rules`] has this name, and the grammar no such rule.
    UnknownRule(String),
    /// The MRS has a role, a sort or a property that the grammar has no room for, as described.
    Input(String),
    /// The named rule matches its own output without end.
    Loop(String),
    /// The named rule reached a limit.
    Limit(String, Limit),
}

impl fmt::Display for TransferError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoRules => f.write_str(
                "this is not a transfer grammar: it lacks the setting `transfer := yes.`",
            ),
            Self::UnknownRule(name) => write!(f, "no transfer rule is named `{name}`"),
            Self::Input(reason) => f.write_str(reason),
            Self::Loop(rule) => RewriteError { rule: rule.clone(), limit: None }.fmt(f),
            Self::Limit(rule, limit) => {
                RewriteError { rule: rule.clone(), limit: Some(*limit) }.fmt(f)
            }
        }
    }
}

impl std::error::Error for TransferError {}

/// One thread's means of rewriting MRSs with a transfer grammar.
///
/// ```no_run
/// # let grammar = grammarc::Compiler::new("../grammars/english-japanese").compile()?.into_grammar();
/// let mrs = "[ TOP: h0 RELS: < [ _dog_n_1 LBL: h1 ARG0: x2 ] > ]".parse()?;
/// let mut transferer = grammar.transferer()?;
/// let result = transferer.transfer(&mrs)?.next().unwrap();
/// assert!(result.predications[0].predicate.starts_with("_inu_n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Transferer<'g> {
    setup: &'g TransferSetup,
    unifier: Unifier<'g>,
    rewriter: Rewriter<'g>,
    /// The only rules to apply, in lower case.
    named: Option<FxHashSet<String>>,
    limits: Limits,
}

/// The results for one MRS, in ACE's order. There is at least one: an MRS that no rule matches is
/// its own result.
pub struct Transfers<'t> {
    results: std::vec::IntoIter<InternalMrs>,
    /// The borrow is exclusive so that the results can be sent to another thread.
    transferer: &'t mut (dyn Externalise + Send),
}

/// A [`Transferer`] without its grammar's lifetime.
trait Externalise {
    fn externalise(&self, mrs: &InternalMrs) -> OwnedMrs;
}

impl Externalise for Transferer<'_> {
    fn externalise(&self, mrs: &InternalMrs) -> OwnedMrs {
        let TransferSetup { rules, outward, .. } = self.setup;
        mrs.externalise(&rules.layout, outward.as_ref(), &self.unifier.types)
    }
}

impl<'g> Transferer<'g> {
    pub(crate) fn new(
        setup: &'g TransferSetup,
        unifier: Unifier<'g>,
        options: &TransferOptions,
    ) -> Result<Self, TransferError> {
        let lower = |names: &Vec<String>| names.iter().map(|name| name.to_lowercase()).collect();
        let named: Option<FxHashSet<String>> = options.rules.as_ref().map(lower);
        if let Some(names) = &options.rules {
            let known: FxHashSet<_> = setup.rules.rules.iter().map(|rule| &*rule.name).collect();
            if let Some(name) = names.iter().find(|name| !known.contains(&*name.to_lowercase())) {
                return Err(TransferError::UnknownRule(name.clone()));
            }
        }
        let rewriter = rewriter(setup, &unifier, named.as_ref());
        Ok(Self { setup, unifier, rewriter, named, limits: options.limits.clone() })
    }

    /// Runs the rules over an MRS.
    pub fn transfer(&mut self, mrs: &OwnedMrs) -> Result<Transfers<'_>, TransferError> {
        if self.unifier.types.new_strings().len() > MAX_STRINGS {
            // The rewriter's caches refer to those strings, so both are replaced together.
            self.unifier = self.unifier.renewed();
            self.rewriter = rewriter(self.setup, &self.unifier, self.named.as_ref());
        }
        let setup = self.setup;
        let unifier = &mut self.unifier;
        let inner = setup.inward.internalise(mrs, &setup.rules.layout, unifier);
        let mut inner = inner.map_err(TransferError::Input)?;
        self.rewriter.respell(&mut inner, unifier, |place| !mrs.predications[place].quoted);
        let results = self.rewriter.rewrite(inner, unifier, &self.limits);
        let results = results.map_err(|RewriteError { rule, limit }| match limit {
            Some(limit) => TransferError::Limit(rule, limit),
            None => TransferError::Loop(rule),
        })?;
        Ok(Transfers { results: results.into_iter(), transferer: self })
    }
}

fn rewriter<'g>(
    setup: &'g TransferSetup,
    unifier: &Unifier<'g>,
    named: Option<&FxHashSet<String>>,
) -> Rewriter<'g> {
    Rewriter::with_only(&setup.rules, unifier, |rule| {
        named.is_none_or(|it| it.contains(&rule.name))
    })
}

impl Iterator for Transfers<'_> {
    type Item = OwnedMrs;

    fn next(&mut self) -> Option<OwnedMrs> {
        Some(self.transferer.externalise(&self.results.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.results.size_hint()
    }
}

impl ExactSizeIterator for Transfers<'_> {}

impl fmt::Debug for Transferer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transferer").finish_non_exhaustive()
    }
}

impl fmt::Debug for Transfers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transfers").field("left", &self.len()).finish_non_exhaustive()
    }
}
