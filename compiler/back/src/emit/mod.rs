//! The two back ends: tables, and Rust.

pub mod files;
pub mod rust;
pub mod tables;
