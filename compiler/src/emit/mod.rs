//! The two back ends: tables, and Rust.

pub mod tables;
