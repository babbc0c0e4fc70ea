//! Treebanks and test suites, as [incr tsdb()] profiles.
//!
//! A [`Profile`] is read, and a [`ProfileWriter`] writes one. An [`Annotator`] holds a sentence's
//! forest and a treebanker's [`Decision`]s about it. An [`AnnotatedItem`] has those that a profile
//! stores, and saves a new [`Ruling`]. An [`Updater`] carries them all over to another grammar.
//!
//! This crate serves grammarc alone. Its items may change in any release.

mod annotations;
mod discriminants;
mod folders;
pub mod gold;
mod items;
mod profile;

pub use annotations::{
    AnnotatedItem, Fate, ItemUpdate, Provisional, Receipt, Ruling, Standing, Updater, WordedNode,
    read_annotations, user_name,
};
pub use discriminants::{
    Annotator, Decision, DecisionError, Discriminant, DiscriminantList, Property, PropertyKind,
    RemainingReading,
};
pub use folders::Treebank;
pub use items::{Item, is_named};
pub use profile::{Profile, ProfileWriter, Schema, TableRow, timestamp};
