//! Reads REPP files.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use super::{MAX_DEPTH, ReplacementPiece, Repp, ReppRule};
use crate::input::text::{Pattern, nfc};

/// The most files to read, counting each time that one is included.
const MAX_FILES: usize = 1_000;

/// A fault in a REPP file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReppError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1; 0 if the file could not be opened.
    pub line: usize,
    /// What is wrong.
    pub message: String,
}

impl fmt::Display for ReppError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.path.display(), self.line, self.message)
    }
}

impl std::error::Error for ReppError {}

type Open<'a> = dyn FnMut(&Path) -> Result<String, String> + 'a;

impl Repp {
    /// Reads the main module, and the `modules` that it may call by their files' stems. A call to
    /// any other does nothing. `open` gives a file's text, or says why it cannot.
    pub fn read(
        main: &Path,
        modules: &[PathBuf],
        open: &mut Open<'_>,
    ) -> Result<Self, Vec<ReppError>> {
        let mut loader = ReppLoader {
            repp: Self { blocks: vec![Vec::new(); 1 + modules.len()], ..Self::default() },
            open,
            modules,
            files: 0,
            groups: BTreeMap::new(),
            open_groups: Vec::new(),
            module: 0,
            calls: Vec::new(),
            errors: Vec::new(),
        };
        loader.module(0, main);
        (1..).zip(modules).for_each(|(block, path)| loader.module(block, path));
        loader.check_recursion();
        if loader.errors.is_empty() { Ok(loader.repp) } else { Err(loader.errors) }
    }
}

#[derive(Clone, Copy)]
struct ReppPlace<'a> {
    path: &'a Path,
    line: usize,
}

impl ReppPlace<'_> {
    fn error(self, message: impl Into<String>) -> ReppError {
        ReppError { path: self.path.to_owned(), line: self.line, message: message.into() }
    }
}

struct ReppGroup {
    block: u32,
    defined: bool,
}

struct Call {
    caller: u32,
    callee: u32,
    if_recursive: ReppError,
}

struct ReppLoader<'a, 'b> {
    repp: Repp,
    open: &'a mut Open<'b>,
    modules: &'a [PathBuf],
    files: usize,
    /// The block of the module being read.
    module: u32,
    /// That module's groups by number.
    groups: BTreeMap<u32, ReppGroup>,
    /// The block of each group not yet closed, with what to say if it never is.
    open_groups: Vec<(u32, ReppError)>,
    calls: Vec<Call>,
    errors: Vec<ReppError>,
}

impl ReppLoader<'_, '_> {
    fn module(&mut self, block: u32, path: &Path) {
        self.module = block;
        self.groups.clear();
        if let Err(message) = self.file(path, 0) {
            self.errors.push(ReppPlace { path, line: 0 }.error(message));
        }
        self.errors.extend(self.open_groups.drain(..).map(|(_, error)| error));
    }

    fn file(&mut self, path: &Path, depth: usize) -> Result<(), String> {
        self.files += 1;
        if depth > MAX_DEPTH {
            return Err(format!("over the limit of {MAX_DEPTH} nested includes"));
        } else if self.files > MAX_FILES {
            return Err(format!("over the limit of {MAX_FILES} REPP files"));
        }
        let text = (self.open)(path)?;
        // Input is normalised, so rules must be too if they are to match it.
        for (line, text) in (1..).zip(nfc(text.trim_start_matches('\u{FEFF}')).lines()) {
            let place = ReppPlace { path, line };
            if let Err(message) = self.line(text, place, depth) {
                self.errors.push(place.error(message));
            }
            if self.files > MAX_FILES {
                break;
            }
        }
        Ok(())
    }

    fn line(&mut self, text: &str, place: ReppPlace<'_>, depth: usize) -> Result<(), String> {
        let mut chars = text.chars();
        let operator = chars.next().unwrap_or(';');
        let operand = chars.as_str();
        let name = operand.trim();
        match operator {
            '!' => self.add(rewrite_rule(operand)?),
            '=' => self.add(ReppRule::Mask { pattern: regex(operand)? }),
            ':' if self.module == 0 => self.repp.separator = regex(operand)?,
            '<' => self.file(&place.path.parent().unwrap_or(place.path).join(name), depth + 1)?,
            '>' => self.call(name, place),
            '#' if name.is_empty() => _ = self.open_groups.pop().ok_or("`#` closes no group")?,
            '#' => {
                let number = name.parse().map_err(|_| format!("`{name}` is not a group number"))?;
                let group = self.group(number);
                let block = group.block;
                let repeated = std::mem::replace(&mut group.defined, true);
                self.open_groups.push((block, place.error(format!("group {name} is not closed"))));
                if repeated {
                    return Err(format!("group {name} is defined twice"));
                }
            }
            ';' | '@' | ':' => {}
            // ACE passes over indented lines.
            c if c.is_whitespace() => {}
            c => return Err(format!("`{c}` is not a REPP operator; expected one of `!=:<>#@;`")),
        }
        Ok(())
    }

    fn current_block(&self) -> u32 {
        self.open_groups.last().map_or(self.module, |group| group.0)
    }

    fn add(&mut self, rule: ReppRule) {
        let block = self.current_block();
        self.repp.blocks[block as usize].push(rule);
    }

    /// A group gets its block when first named, since a call may come before the definition.
    fn group(&mut self, number: u32) -> &mut ReppGroup {
        self.groups.entry(number).or_insert_with(|| {
            self.repp.blocks.push(Vec::new());
            ReppGroup { block: self.repp.blocks.len() as u32 - 1, defined: false }
        })
    }

    fn call(&mut self, name: &str, place: ReppPlace<'_>) {
        let named = |path: &PathBuf| path.file_stem().is_some_and(|stem| stem == name);
        let block;
        if let Ok(number) = name.parse() {
            block = self.group(number).block;
            self.add(ReppRule::Iterate { block });
        } else if let Some(index) = self.modules.iter().position(named) {
            block = index as u32 + 1;
            self.add(ReppRule::Call { block });
        } else {
            return;
        }
        let if_recursive = place.error(format!(
            "`>{name}` leads back to itself, or past the limit of {MAX_DEPTH} nested calls"
        ));
        self.calls.push(Call { caller: self.current_block(), callee: block, if_recursive });
    }

    /// Follows all chains of calls from the main module at once, a level at a time.
    fn check_recursion(&mut self) {
        let mut reached = vec![false; self.repp.blocks.len()];
        reached[0] = true;
        let mut deepest = None;
        for _ in 0..=MAX_DEPTH {
            let mut next = vec![false; reached.len()];
            deepest = None;
            for call in self.calls.iter().filter(|call| reached[call.caller as usize]) {
                next[call.callee as usize] = true;
                deepest.get_or_insert(call);
            }
            reached = next;
        }
        self.errors.extend(deepest.map(|call| call.if_recursive.clone()));
    }
}

fn regex(source: &str) -> Result<Pattern, String> {
    Pattern::new(source).map_err(|cause| format!("bad regex: {cause}"))
}

fn rewrite_rule(operand: &str) -> Result<ReppRule, String> {
    let (source, text) =
        operand.split_once('\t').ok_or("a tab must separate the regex from its replacement")?;
    let pattern = regex(source)?;
    let mut chars = text.trim_start_matches('\t').chars();
    let mut replacement = Vec::new();
    while let Some(c) = chars.next() {
        replacement.push(match (c == '\\').then(|| chars.next()).flatten() {
            Some(digit @ '0'..='9') => {
                let number = digit as u32 - '0' as u32;
                if number as usize > pattern.groups() {
                    return Err(format!("the regex has no group for `\\{number}`"));
                }
                ReplacementPiece::Group { number }
            }
            Some('t') => ReplacementPiece::Literal { c: '\t' },
            escaped => ReplacementPiece::Literal { c: escaped.unwrap_or(c) },
        });
    }
    Ok(ReppRule::Rewrite { pattern, replacement })
}
