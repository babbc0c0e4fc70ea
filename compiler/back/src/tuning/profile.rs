//! Tuning profiles, and their text.
//!
//! A profile names paths, types and rules, so it outlives changes to the grammar: a line about
//! something that is gone is passed over. No profile can change a result.

use std::fmt::Write;

use grammarc_core::id::Feature;
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::CheckedGrammar;
use grammarc_front::source::Sources;

use crate::plan::{Profile, Test};

/// The first line, before the format's number.
const MAGIC: &str = "grammarc profile";
/// The format that this release writes. It reads every earlier one too.
const FORMAT: u32 = 1;

/// A name as one word, with what would end it as `%` and two hexadecimal digits.
fn escape(name: &str) -> String {
    let escape = |c: char| {
        if c <= ' ' || "%.".contains(c) { format!("%{:02x}", c as u32) } else { c.to_string() }
    };
    name.chars().map(escape).collect()
}

fn unescape(word: &str) -> String {
    let mut pieces = word.split('%');
    let escaped = |piece: &str| {
        let code = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        code.map_or(piece.to_owned(), |code| format!("{}{}", char::from(code), &piece[2..]))
    };
    pieces.next().map(str::to_owned).into_iter().chain(pieces.map(escaped)).collect()
}

impl Profile {
    /// The text.
    pub fn write(&self, grammar: &grammarc_runtime::Grammar) -> String {
        let mut text = format!("{MAGIC} {FORMAT}\n\n; Passes.\n");
        self.passes.iter().for_each(|(pass, on)| {
            _ = writeln!(text, "{} {pass}", if *on { "with" } else { "without" })
        });
        text += "\n; The daughter of each rule that is matched first.\n";
        for (word, side) in [("first", 0), ("last", 1)] {
            let rules = self
                .keys
                .iter()
                .filter(|key| key.1 == side)
                .map(|key| escape(&grammar.plan().rules[key.0].name));
            rules
                .collect::<Vec<_>>()
                .chunks(6)
                .for_each(|names| _ = writeln!(text, "{word} {}", names.join(" ")));
        }
        text += "\n; Quick-check paths, with the types to tell from the rest: those that daughters want,\n";
        text +=
            "; those that edges have, and those whose glbs' constraints fail at a further path.\n";
        let path = |path: &[Feature]| {
            path.iter()
                .map(|&feature| format!(".{}", escape(grammar.feature_name(feature))))
                .collect::<String>()
        };
        let heading = |test: &Test| match (test.mirrored, &test.suffix[..]) {
            (true, _) => format!("has ^{}", path(&test.path)),
            (false, []) => format!("wants ^{}", path(&test.path)),
            (false, suffix) => format!("glb ^{} ^{}", path(&test.path), path(suffix)),
        };
        let mut lines: Vec<_> = self
            .tests
            .iter()
            .map(|test| (heading(test), escape(grammar.type_name(test.ty))))
            .collect();
        lines.sort_by(|a, b| a.0.split('^').nth(1).cmp(&b.0.split('^').nth(1)).then(a.cmp(b)));
        for run in lines.chunk_by(|a, b| a.0 == b.0) {
            let _ = writeln!(
                text,
                "{} {}",
                run[0].0,
                run.iter().map(|line| &*line.1).collect::<Vec<_>>().join(" ")
            );
        }
        text
    }

    /// Reads a profile for a grammar.
    pub fn read(
        file: u32,
        sources: &Sources,
        grammar: &CheckedGrammar,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut profile = Self::default();
        let mut stale = Vec::new();
        let tables = &grammar.unifier.types.tables;
        let error = |line, message: String| {
            Diagnostic::error(Code::BadProfile, message)
                .at(sources.line_span(file, line), "")
                .hint("run `grammarc tune` again")
        };
        let mut lines = (1..)
            .zip(sources.text(file).lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with(';'));
        match lines.next().and_then(|(_, line)| line.strip_prefix(MAGIC)?.trim().parse().ok()) {
            Some(1..=FORMAT) => {}
            format => {
                let other = |format| {
                    format!(
                        "the profile has format {format}, and this grammarc reads formats 1 to {FORMAT}"
                    )
                };
                diagnostics.push(error(1, format.map_or("not a tuning profile".to_owned(), other)));
                return profile;
            }
        }
        let path = |word: &str| {
            word.split('.')
                .skip(1)
                .map(|name| tables.feature(&unescape(name)))
                .collect::<Option<Vec<_>>>()
        };
        for (number, line) in lines {
            let words: Vec<_> = line.split_whitespace().collect();
            let mut tests = |at: &str, suffix: &str, mirrored, types: &[&str]| {
                let test = |name: &&str| {
                    Some(Test {
                        path: path(at)?,
                        suffix: path(suffix)?,
                        ty: tables.ty(&unescape(name))?,
                        mirrored,
                    })
                };
                let tests: Vec<_> = types.iter().filter_map(test).collect();
                profile.tests.extend_from_slice(&tests);
                tests.len() == types.len()
            };
            let is_current = match words[..] {
                [word @ ("with" | "without"), name] => {
                    name.parse().map(|pass| profile.passes.push((pass, word == "with"))).is_ok()
                }
                [word @ ("first" | "last"), ref names @ ..] => {
                    let names: Vec<_> = names.iter().map(|name| unescape(name)).collect();
                    let named = grammar
                        .rules
                        .iter_enumerated()
                        .filter(|(_, rule)| names.contains(&rule.name));
                    profile.keys.extend(named.map(|(rule, _)| (rule, usize::from(word == "last"))));
                    names.iter().all(|name| grammar.rules.iter().any(|rule| rule.name == *name))
                }
                [word @ ("wants" | "has"), at, ref types @ ..] => {
                    tests(at, "", word == "has", types)
                }
                ["glb", at, suffix, ref types @ ..] => tests(at, suffix, false, types),
                _ => {
                    diagnostics.push(error(number, "a profile has no such line".to_owned()));
                    break;
                }
            };
            stale.extend((!is_current).then_some(number));
        }
        diagnostics.extend(stale.first().map(|&line| {
            let message =
                format!("the grammar lacks what {} of the profile's lines name", stale.len());
            Diagnostic::warning(Code::StaleProfile, message)
                .at(sources.line_span(file, line), "the first of them")
                .hint("run `grammarc tune` again")
        }));
        profile
    }
}
