//! Spells a parsed regex for the engine, and compiles it.

use std::fmt::Write;

use fancy_regex::{Regex, RegexBuilder};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::class;
use super::syntax::PatternNode;

/// The most backtracking steps in one search.
pub const MAX_BACKTRACKS: usize = 1_000_000;

/// ASCII, with the dashes, quotes and ellipsis that tokenisers write. Cut down to these, a class
/// such as `[[:alpha:]]` compiles many times faster, and most subjects hold nothing else.
const NARROW: [(char, char); 2] = [('\0', '\x7F'), ('\u{2010}', '\u{2027}')];

const NOTHING: &str = r"[^\x00-\x{10FFFF}]";

pub fn is_narrow(c: char) -> bool {
    NARROW.iter().any(|&(first, last)| (first..=last).contains(&c))
}

/// What is known of the subjects that a compiled regex will meet.
#[derive(Clone, Copy)]
pub struct Variant {
    /// They hold only characters for which [`is_narrow`] is true.
    pub narrow: bool,
    /// They are the remainders of lines, so `^` never matches.
    pub remainder: bool,
}

impl Variant {
    pub fn spell(self, node: &PatternNode) -> String {
        let mut out = String::new();
        self.write(node, &mut out);
        out
    }

    fn write(self, node: &PatternNode, out: &mut String) {
        let mut group = |open: &str, body: &PatternNode| {
            out.push_str(open);
            self.write(body, out);
            out.push(')');
        };
        match node {
            PatternNode::Class(class) => self.write_class(class, out),
            PatternNode::Sequence(items) => items.iter().for_each(|item| self.write(item, out)),
            PatternNode::Choice(choices) => {
                for (index, choice) in choices.iter().enumerate() {
                    out.push_str(if index == 0 { "(?:" } else { "|" });
                    self.write(choice, out);
                }
                out.push(')');
            }
            PatternNode::Capture(body) => group("(", body),
            PatternNode::Atomic(body) => group("(?>", body),
            PatternNode::LookAround { kind, body } => group(&format!("(?{kind}"), body),
            PatternNode::Repeat { body, min, max, lazy } => {
                group("(?:", body);
                let max = max.map_or(String::new(), |max| max.to_string());
                _ = write!(out, "{{{min},{max}}}{}", if *lazy { "?" } else { "" });
            }
            PatternNode::Start => out.push_str(if self.remainder { NOTHING } else { "^" }),
            PatternNode::End => out.push('$'),
            PatternNode::WordEdge(name) => out.extend(['\\', *name]),
            PatternNode::BackReference { group, ignore_case } => {
                _ = write!(out, r"(?{}:\{group})", if *ignore_case { "i" } else { "" });
            }
        }
    }

    fn write_class(self, class: &ClassUnicode, out: &mut String) {
        let mut class = class.clone();
        if self.narrow {
            class.intersect(&ClassUnicode::new(NARROW.map(|(a, z)| ClassUnicodeRange::new(a, z))));
        }
        if let Some(c) = class::only(&class) {
            write_char(c, out);
        } else if class.ranges().is_empty() {
            out.push_str(NOTHING);
        } else {
            out.push('[');
            for range in class.ranges() {
                write_char(range.start(), out);
                if range.start() != range.end() {
                    out.push('-');
                    write_char(range.end(), out);
                }
            }
            out.push(']');
        }
    }
}

fn write_char(c: char, out: &mut String) {
    if regex_syntax::is_meta_character(c) {
        out.push('\\');
    }
    out.push(c);
}

pub fn compile(spelling: &str) -> Result<Regex, String> {
    // A full DFA costs more to build than it saves over the lazy one on texts this short.
    let built = RegexBuilder::new(spelling)
        .backtrack_limit(MAX_BACKTRACKS)
        .delegate_dfa_size_limit(0)
        .build();
    built.map_err(|error| match error {
        // Its position is in our spelling, which the grammar's writer never sees.
        fancy_regex::Error::ParseError(_, cause) => cause.to_string(),
        error => error.to_string(),
    })
}
