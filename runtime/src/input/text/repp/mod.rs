//! REPP, the regular-expression preprocessor: rewrites a line, then splits it into tokens.

mod line;
mod read;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use line::Line;
pub use read::ReppError;

use super::{Pattern, TextError, Token, check_length, check_limit, nfc, normalize};

/// The most passes that a group may take to settle.
const MAX_PASSES: usize = 1_000;
/// The deepest nesting of calls, and of included files.
const MAX_DEPTH: usize = 64;
/// The most work on one line. A step is a rule tried, or a byte that a rule searches.
const MAX_STEPS: usize = 20_000_000;

/// A tokeniser. The default one splits at spaces and tabs.
#[derive(Clone, Debug)]
pub struct Repp {
    // The bodies of modules and groups, with the main module first.
    pub(crate) blocks: Vec<Vec<ReppRule>>,
    pub(crate) separator: Pattern,
}

#[derive(Clone, Debug)]
pub(crate) enum ReppRule {
    Rewrite { pattern: Pattern, replacement: Vec<ReplacementPiece> },
    Mask { pattern: Pattern },
    Call { block: u32 },
    Iterate { block: u32 },
}

#[derive(Clone, Debug)]
pub(crate) enum ReplacementPiece {
    Literal { c: char },
    Group { number: u32 },
}

impl Default for Repp {
    fn default() -> Self {
        Self { blocks: Vec::new(), separator: Pattern::new(r"[ \t]+").expect("a valid regex") }
    }
}

impl Repp {
    /// The tokens of one line, which is normalised first. Spans count characters of `input`.
    pub fn tokenize(&self, input: &str) -> Result<Vec<Token>, TextError> {
        check_length(input)?;
        let input = input.trim_end_matches(['\r', '\n']);
        let normal = nfc(input);
        let mut line = Line::new(&normal);
        self.run(0, &mut line, 0, &mut 0)?;
        let mut tokens = line.split(&self.separator)?;
        if let Cow::Owned(_) = normal {
            let sources = normalize::sources(input);
            let source = |at: i32| sources.get(usize::try_from(at).ok()?);
            let length = input.chars().count() as i32;
            for Token { from, to, .. } in &mut tokens {
                if *from >= 0 {
                    *from = source(*from).map_or(length, |source| source.start);
                }
                *to = source(*to - 1).map_or(*to, |source| source.end);
            }
        }
        Ok(tokens)
    }

    fn run(
        &self,
        block: u32,
        line: &mut Line,
        depth: usize,
        steps: &mut usize,
    ) -> Result<(), TextError> {
        check_limit(depth, MAX_DEPTH, "nested REPP calls")?;
        for rule in self.blocks.get(block as usize).into_iter().flatten() {
            *steps += 1;
            match rule {
                ReppRule::Rewrite { pattern, .. } | ReppRule::Mask { pattern }
                    if !line.admits(pattern) => {}
                ReppRule::Rewrite { pattern, replacement } => {
                    *steps += line.text().len();
                    line.rewrite(pattern, replacement)?;
                }
                ReppRule::Mask { pattern } => {
                    *steps += line.text().len();
                    line.mask(pattern)?;
                }
                ReppRule::Call { block } => self.run(*block, line, depth + 1, steps)?,
                ReppRule::Iterate { block } => {
                    for pass in 1.. {
                        check_limit(pass, MAX_PASSES, "passes of a REPP group")?;
                        let before = line.text().to_owned();
                        *steps += before.len();
                        self.run(*block, line, depth + 1, steps)?;
                        if line.text() == before {
                            break;
                        }
                    }
                }
            }
            check_limit(*steps, MAX_STEPS, "REPP steps on a line")?;
        }
        Ok(())
    }
}
