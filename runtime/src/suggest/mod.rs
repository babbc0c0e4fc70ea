//! What may come next: suggestions, and what was expected where a sentence went wrong.
//!
//! Take "are the", in a grammar in which only plural nouns can follow that.
//!
//! 1. Once for the grammar, `relevance` finds the features that rules can fail on. A sign with no
//!    others is a *category*. `stems` gives "lights" and "lamps" one category and "fan" another,
//!    `wordbook` spells every word, and `phrases` finds all that can be made of any words.
//! 2. `prefix` parses the two words, over categories. Meanwhile `wants` predicts a plural noun.
//! 3. `candidates` holds that want against all the categories of words at once. "Fan" drops out.
//! 4. For each that is left, `completion` looks for phrases that would finish the sentence.
//! 5. `offers` gives the spellings of the categories that are left, and `openings` the patterns.
//!
//! Every step errs only by letting too much through, and so may be cut short. That is what happens
//! when its allowance of work runs out, and the answer is then *loose*.

mod blame;
mod candidates;
mod categories;
mod completion;
mod diagnosis;
mod generalisation;
mod guide;
mod offers;
mod openings;
mod outline;
mod paradigms;
mod phrases;
mod prefix;
mod rejection;
mod relevance;
mod rules;
mod setup;
mod shapes;
mod stems;
mod wants;
mod wordbook;

pub(crate) use completion::ANY_LENGTH;
pub(crate) use guide::{Allowance, Guide, GuideParts};
pub use rejection::{Rejection, RejectionReason, ValueClash};
