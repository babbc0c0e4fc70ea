//! The choices that tell a sentence's readings apart, worked out on its packed forest.
//!
//! As in FFTB, a tree is seen as a *chain* for each of its spans: the unary rules over that span
//! from the top down, ending in a branching rule or a lexical type. `split` gives each chain of
//! each edge a node of its own. A decision then only rules out arcs, so `counts` finds the trees
//! that are left, and how many have each chain, in one pass up and one down. `survey` rebuilds some
//! of those trees, since a forest can hold trees that are no readings.

mod annotator;
mod chains;
mod counts;
mod decision;
mod listing;
mod split;
mod survey;

pub use annotator::{Annotator, DecisionError};
pub use decision::{Decision, Property, PropertyKind};
pub use listing::{Discriminant, DiscriminantList, RemainingReading};
