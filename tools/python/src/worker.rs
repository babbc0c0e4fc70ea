//! A parser, a generator and a transferer behind one interface.

use grammarc_runtime::{
    Generation, Generator, Grammar, Options, OwnedMrs, Parse, Parser, TransferOptions, Transferer,
};

use crate::fault::Fault;
use crate::record::{Record, Recorder, lines};

/// What to do with each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Parse,
    /// Parse, and give only the lines of each tree's productions.
    Lines,
    Generate,
    Transfer,
}

/// One thread's means of doing a task. It keeps its caches from one input to the next.
pub enum Worker<'g> {
    Parser(Box<Parser<'g>>, Verb),
    Generator(Box<Generator<'g>>),
    Transferer(Box<Transferer<'g>>),
}

/// The results for one input, each made when it is taken.
pub trait Source: Send {
    fn next(&mut self, recorder: &mut Recorder) -> Option<Record>;

    /// Why the results ended early, or there are none.
    fn fault(&self) -> Option<Fault> {
        None
    }

    /// The best pieces of a sentence that has no reading, if the parser is robust.
    fn fragments(&self) -> Vec<Record> {
        Vec::new()
    }

    /// The number of results that are left.
    fn count(&mut self) -> u128 {
        let mut recorder = Recorder::default();
        std::iter::from_fn(|| self.next(&mut recorder)).count() as u128
    }
}

impl<'g> Worker<'g> {
    pub fn new(grammar: &'g Grammar, verb: Verb, options: &Options) -> Result<Self, Fault> {
        if verb == Verb::Transfer {
            let mut transfer = TransferOptions::default();
            transfer.limits = options.limits.clone();
            return Ok(Self::Transferer(grammar.transferer_with(&transfer)?.into()));
        }
        if grammar.is_transfer() {
            let message = "this is a transfer grammar, which rewrites MRSs; use `transfer`";
            return Err(Fault::grammar(message));
        }
        grammarc_jobs::check_roots(grammar, &options.roots)
            .map_err(|error| Fault::Option(error.to_string()))?;
        Ok(match verb {
            Verb::Generate => {
                let generator = grammar.generator_with(options);
                Self::Generator(generator.map_err(|error| Fault::from(&error))?.into())
            }
            _ => Self::Parser(grammar.parser_with(options).into(), verb),
        })
    }

    /// Builds an input's forest, or does all the work where there is none.
    pub fn start<'w>(&'w mut self, input: &str) -> Box<dyn Source + 'w> {
        self.try_start(input).unwrap_or_else(|fault| Box::new(fault))
    }

    fn try_start<'w>(&'w mut self, input: &str) -> Result<Box<dyn Source + 'w>, Fault> {
        Ok(match self {
            Self::Parser(parser, verb) => Box::new((parser.parse(input), *verb)),
            Self::Generator(generator) => Box::new(generator.generate(&read_mrs(input)?)),
            Self::Transferer(transferer) => {
                let results = transferer.transfer(&read_mrs(input)?)?;
                let records = results.map(|mrs| Record::Mrs(mrs.to_string()));
                Box::new(records.collect::<Vec<_>>().into_iter())
            }
        })
    }
}

/// Plain SimpleMRS, or one MRS as the commands read it.
fn read_mrs(input: &str) -> Result<OwnedMrs, Fault> {
    Ok(input.parse().or_else(|error| grammarc_jobs::sole_mrs(input).ok_or(error))?)
}

impl Source for (Parse<'_, '_>, Verb) {
    fn next(&mut self, recorder: &mut Recorder) -> Option<Record> {
        let reading = self.0.next()?;
        Some(match self.1 {
            Verb::Lines => lines(reading.derivation().root()),
            _ => recorder.reading(&reading, None),
        })
    }

    fn fault(&self) -> Option<Fault> {
        self.0.error().map(Fault::from)
    }

    fn fragments(&self) -> Vec<Record> {
        let mut recorder = Recorder::default();
        self.0.fragments().iter().map(|piece| recorder.reading(piece, None)).collect()
    }

    fn count(&mut self) -> u128 {
        self.0.count_readings()
    }
}

impl Source for Generation<'_, '_> {
    fn next(&mut self, recorder: &mut Recorder) -> Option<Record> {
        Iterator::next(self).map(|found| recorder.reading(found.reading(), Some(found.surface())))
    }

    fn fault(&self) -> Option<Fault> {
        self.error().or(self.warning().as_ref()).map(Fault::from)
    }
}

impl Source for std::vec::IntoIter<Record> {
    fn next(&mut self, _: &mut Recorder) -> Option<Record> {
        Iterator::next(self)
    }
}

impl Source for Fault {
    fn next(&mut self, _: &mut Recorder) -> Option<Record> {
        None
    }

    fn fault(&self) -> Option<Fault> {
        Some(self.clone())
    }
}
