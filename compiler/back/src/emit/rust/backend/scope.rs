//! Rust's names for the grammar's.

use proc_macro2::Ident;
use quote::format_ident;
use rustc_hash::FxHashSet;

use crate::emit::rust::identifiers::{identifiers, unreserved};

/// A name without the marks that only set it apart, as in `*list*` and `--SIND`.
pub(super) fn bare(name: &str) -> &str {
    let inner = name.trim_matches('*').trim_start_matches("--");
    if inner.is_empty() { name } else { inner }
}

/// Identifiers that are all different, each as near to its name as can be.
#[derive(Default)]
pub(super) struct Scope(FxHashSet<String>);

impl Scope {
    /// A name in capitals.
    pub fn constant(&mut self, name: &str) -> Ident {
        self.distinct(identifiers(&[bare(name)]).concat())
    }

    /// A name in lower case.
    pub fn variable(&mut self, name: &str) -> Ident {
        let name = identifiers(&[bare(name)]).concat().to_ascii_lowercase();
        self.distinct(unreserved(name))
    }

    fn distinct(&mut self, name: String) -> Ident {
        // Other scripts could make rustc warn of look-alikes, which only a whole crate can allow.
        let escape = |c: char| match c.is_ascii() {
            true => c.to_string(),
            false if name.contains(|c: char| c.is_ascii_lowercase()) => format!("u{:x}", c as u32),
            false => format!("U{:X}", c as u32),
        };
        let name: String = name.chars().map(escape).collect();
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let mut names = std::iter::once(name.clone()).chain(numbered);
        format_ident!("{}", names.find(|name| self.0.insert(name.clone())).unwrap_or_default())
    }
}
