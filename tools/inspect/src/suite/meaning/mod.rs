//! What a test asks of MRSs: whether two are the same, how they differ, and whether one is sound.

mod alignment;
mod contrast;
mod edm;
mod flaws;
mod isomorphism;
#[cfg(test)]
mod tests;

pub use contrast::mrs_differences;
pub use edm::{EdmScore, TripleCounts};
pub use flaws::{FlawKind, MrsFlaw, flaws};
pub use isomorphism::MrsOutline;
