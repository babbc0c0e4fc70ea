//! A parser, a generator and a transferer behind one interface.

use grammarc_runtime::{Generator, Grammar, Parser, Stats, TransferOptions, Transferer};

use super::answer::{Answer, Pending, Wanted};
use super::failure::Failure;
use super::job::{Job, Verb, check_roots};
use super::rejections::RejectionFinder;
use crate::input::Input;

/// One thread's means of doing a job. It keeps its memory and caches from one input to the next.
pub struct Worker<'g> {
    machine: Machine<'g>,
    verb: Verb,
    is_robust: bool,
    rejections: Option<Box<RejectionFinder<'g>>>,
}

enum Machine<'g> {
    Parser(Box<Parser<'g>>),
    Generator(Box<Generator<'g>>),
    Transferer(Box<Transferer<'g>>),
}

impl<'g> Machine<'g> {
    fn new(grammar: &'g Grammar, job: &Job) -> Result<Self, Failure> {
        match job.verb {
            Verb::Parse if grammar.is_transfer() => Err(Failure::Grammar(
                "this is a transfer grammar, which rewrites MRSs; use `transfer`".to_owned(),
            )),
            Verb::Parse => {
                check_roots(grammar, &job.options.roots)?;
                Ok(Self::Parser(grammar.parser_with(&job.options).into()))
            }
            Verb::Generate => {
                grammar.check_generation().map_err(Failure::Generate)?;
                check_roots(grammar, &job.options.roots)?;
                let generator = grammar.generator_with(&job.options).map_err(Failure::Generate)?;
                Ok(Self::Generator(generator.into()))
            }
            Verb::Transfer => {
                let mut options = TransferOptions::default();
                options.limits = job.options.limits.clone();
                options.rules = job.transfer_rules.clone();
                let transferer = grammar.transferer_with(&options).map_err(Failure::Transfer)?;
                Ok(Self::Transferer(transferer.into()))
            }
        }
    }

    fn start(&mut self, input: &Input) -> Result<Pending<'_, 'g>, Failure> {
        if let Some(fault) = &input.fault {
            return Err(Failure::Input(fault.clone()));
        }
        let mrs = || input.mrs().map_err(Failure::Input);
        Ok(match self {
            Self::Parser(parser) => Pending::Parse(match &input.tokens {
                Some(tokens) => parser.parse_tokens(tokens),
                None => parser.parse(&input.text),
            }),
            Self::Generator(generator) => Pending::Generation(generator.generate(&mrs()?)),
            Self::Transferer(transferer) => {
                Pending::Transfers(transferer.transfer(&mrs()?).map_err(Failure::Transfer)?)
            }
        })
    }
}

impl<'g> Worker<'g> {
    /// Fails if the grammar cannot do the job.
    pub fn new(grammar: &'g Grammar, job: &Job) -> Result<Self, Failure> {
        let is_robust = job.verb == Verb::Parse && job.options.robust;
        let finds_rejections = job.finds_rejections && job.verb == Verb::Parse && !job.options.yy;
        let rejections =
            finds_rejections.then(|| RejectionFinder::new(grammar, &job.options).into());
        Ok(Self { machine: Machine::new(grammar, job)?, verb: job.verb, is_robust, rejections })
    }

    /// Hands an input's answer to `take`. If it has no results, its error is the deepest cause
    /// that can be found.
    pub fn answer<T>(
        &mut self,
        input: &Input,
        wanted: Wanted,
        take: impl FnOnce(&mut Answer<'_, 'g>) -> T,
    ) -> T {
        let mut answer = self.start(input, wanted);
        let may_be_shallow = answer.verb() == Verb::Generate && wanted != Wanted::Best(0);
        if may_be_shallow
            && !answer.has_results()
            && let Some(error) = answer.error().filter(Failure::is_shallow)
        {
            let warning = answer.warning();
            drop(answer);
            let failed = Pending::Failed { error: self.diagnose(input, error), warning };
            return take(&mut Answer::new(self.verb, wanted, self.is_robust, failed));
        }
        take(&mut answer)
    }

    /// The first half of [`answer`](Self::answer), for a caller who must keep the answer. That
    /// holds the worker, so its error has not been through [`diagnose`](Self::diagnose).
    pub fn start(&mut self, input: &Input, wanted: Wanted) -> Answer<'_, 'g> {
        let started = self.machine.start(input);
        let pending = started.unwrap_or_else(|error| Pending::Failed { error, warning: None });
        let mut answer = Answer::new(self.verb, wanted, self.is_robust, pending);
        if let Some(rejections) = &mut self.rejections {
            answer.rejection = rejections.find(&input.text, &mut answer);
        }
        answer
    }

    /// The deepest cause of an input's failure: a missing trigger rule, or else the failure itself.
    pub fn diagnose(&mut self, input: &Input, failure: Failure) -> Failure {
        if failure.is_shallow()
            && let Machine::Generator(generator) = &mut self.machine
            && let Some(cause) = input.mrs().ok().and_then(|mrs| generator.missing_triggers(&mrs))
        {
            return Failure::Generate(cause);
        }
        failure
    }

    /// Its parser, with the tokens and the forest of the last sentence, if its job is to parse.
    pub fn parser(&mut self) -> Option<&mut Parser<'g>> {
        match &mut self.machine {
            Machine::Parser(parser) => Some(parser),
            _ => None,
        }
    }

    /// What it has done so far. Transfer counts nothing.
    pub fn stats(&self) -> Stats {
        match &self.machine {
            Machine::Parser(parser) => parser.stats().clone(),
            Machine::Generator(generator) => generator.stats().clone(),
            Machine::Transferer(_) => Stats::default(),
        }
    }
}
