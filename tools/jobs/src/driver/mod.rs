//! The one driver of parsing, generation and transfer: a [`Job`] makes a [`Worker`], which turns
//! each input into an [`Answer`].

mod answer;
mod failure;
mod job;
mod rejections;
mod worker;

pub use answer::{Answer, Product, Wanted};
pub use failure::Failure;
pub use job::{Job, Verb, check_roots};
pub use worker::Worker;
