//! Derivations as text: [incr tsdb()]'s UDF format, and bracketed trees of labels.

use std::fmt::{self, Write};

use super::derivation::{Derivation, DerivationNode};
use crate::base::print::{push_integer, push_quoted};

/// Which nodes show their types, as in ACE's `--udx`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Typed {
    /// None.
    #[default]
    Nothing,
    /// The entries.
    Entries,
    /// All.
    Everything,
}

/// Appends a name, in quotes if it could otherwise be taken for syntax.
fn push_name(out: &mut String, name: &str) {
    let is_syntax = |byte| byte <= b')' && matches!(byte, 0..=b' ' | b'"' | b'(' | b')');
    if name.is_empty() || name.bytes().any(is_syntax) {
        push_quoted(out, name);
    } else {
        out.push_str(name);
    }
}

impl Derivation<'_> {
    /// Appends the nodes in brackets, with `head` writing what stands before a node's daughters.
    fn bracket(&self, out: &mut String, head: impl Fn(&mut String, usize, &DerivationNode<'_>)) {
        let mut ends = Vec::with_capacity(32);
        for (index, node) in self.nodes.iter().enumerate() {
            out.push_str(if index == 0 { "(" } else { " (" });
            head(out, index, node);
            ends.push(index + node.size as usize);
            while ends.pop_if(|end| *end == index + 1).is_some() {
                out.push(')');
            }
        }
    }

    /// Appends UDF.
    #[doc(hidden)]
    pub fn write_to(&self, out: &mut String, typed: Typed) {
        self.bracket(out, |out, index, node| {
            push_integer(out, index as i64 + 1);
            out.push(' ');
            push_name(out, node.name);
            if typed == Typed::Everything || typed == Typed::Entries && node.rule.is_none() {
                out.push('@');
                push_name(out, self.names.ty(node.ty));
            }
            if node.score == 0.0 {
                out.push_str(" 0.000000 ");
            } else {
                let _ = write!(out, " {:.6} ", node.score);
            }
            push_integer(out, node.start.into());
            out.push(' ');
            push_integer(out, node.end.into());
            if let Some(leaf) = &node.leaf {
                out.push_str(&leaf.printed);
            }
        });
    }

    /// Appends the tree of labels.
    #[doc(hidden)]
    pub fn write_labels(&self, out: &mut String) {
        self.bracket(out, |out, _, node| {
            push_quoted(out, node.label.as_deref().unwrap_or("?"));
            if let Some(leaf) = &node.leaf {
                out.push_str(" (");
                push_quoted(out, &leaf.words);
                out.push(')');
            }
        });
    }
}

impl fmt::Display for Derivation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_to(&mut text, Typed::Nothing);
        f.write_str(&text)
    }
}
