//! Seeded property tests on random hierarchies, graphs and grammars.

mod naive;
mod passes;
mod random;
mod unifier;
