//! Semantic interface (SEM-I) files: the hierarchies of variables, properties and predicates.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::Name;
use super::load::{MAX_INCLUDE_DEPTH, real_path};
use super::scan::{Budget, Text, words};
use crate::diagnostics::Diagnostic;
use crate::source::Sources;

/// The hierarchies, each in the order of first mention. Roles and synopses are passed over.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Semi {
    /// Variable types.
    pub variables: Vec<Entry>,
    /// Property values.
    pub properties: Vec<Entry>,
    /// Predicates.
    pub predicates: Vec<Entry>,
}

/// `name < parent & parent.` A name has one entry, with the parents from all its lines.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// In lower case, without quotes.
    pub name: Name,
    /// None for an entry directly under the top.
    pub parents: Vec<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Section {
    Variables,
    Properties,
    Roles,
    Predicates,
}

/// Reads a SEM-I file and those it includes.
pub fn read(file: u32, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Semi {
    let mut reader = Reader::default();
    reader.file(file, sources, diagnostics);
    reader.semi
}

#[derive(Default)]
struct Reader {
    semi: Semi,
    index: FxHashMap<(Section, String), usize>,
    open_files: Vec<PathBuf>,
    /// Entries merge, so a second reading of a file would add nothing.
    finished_files: FxHashSet<PathBuf>,
}

impl Reader {
    fn file(&mut self, file: u32, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) {
        let all = sources.shared_text(file);
        let text = Text { file, all: &all };
        self.open_files.push(real_path(sources.path(file)));
        let (mut section, mut budget) = (None, Budget::default());
        // The words of an entry, which may run over several lines.
        let mut entry: Vec<&str> = Vec::new();
        let mut lines = all.lines().filter(|line| words(line).next().is_some()).peekable();
        while let Some(line) = lines.next() {
            entry.extend(words(line));
            let done = match entry[..] {
                [heading] if heading.ends_with(':') => {
                    section = Some(Section::Roles);
                    section_named(text, heading).map(|named| section = Some(named))
                }
                ["include:", first, ..] => {
                    let (from, to) = (text.offset(first), text.span(entry[entry.len() - 1]).end);
                    self.include(text.name(&all[from..to as usize]), sources, diagnostics)
                }
                _ if lines.peek().is_some_and(|next| continues(&entry, next)) => continue,
                _ => self.entry(text, section, &entry),
            };
            entry.clear();
            if done.is_err_and(|error| !budget.report(error, diagnostics)) {
                break;
            }
        }
        self.finished_files.extend(self.open_files.pop());
    }

    fn include(
        &mut self,
        name: Name,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let folder = sources.path(name.span.file).parent().unwrap_or(Path::new(""));
        let path = folder.join(name.text.trim_matches('"'));
        let real = real_path(&path);
        let error =
            |code, message| Err(Diagnostic::error(code, message).at(name.span, "included here"));
        if self.open_files.contains(&real) {
            return error("include-cycle", format!("`{}` includes itself", name.text));
        }
        if self.open_files.len() > MAX_INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}");
            return error("too-many-includes", message);
        }
        if !self.finished_files.contains(&real) {
            self.file(sources.read_named(&path, name.span)?, sources, diagnostics);
        }
        Ok(())
    }

    fn entry(
        &mut self,
        text: Text,
        section: Option<Section>,
        words: &[&str],
    ) -> Result<(), Diagnostic> {
        let Some(section) = section else {
            return Err(text.expected(words[0], "a heading such as `predicates:`"));
        };
        let Entry { name, parents } = entry(text, words)?;
        let entries = match section {
            Section::Variables => &mut self.semi.variables,
            Section::Properties => &mut self.semi.properties,
            Section::Predicates => &mut self.semi.predicates,
            Section::Roles => return Ok(()),
        };
        let at = *self.index.entry((section, name.text.clone())).or_insert(entries.len());
        if at == entries.len() {
            entries.push(Entry { name, parents: Vec::new() });
        }
        for parent in parents {
            if entries[at].parents.iter().all(|known| known.text != parent.text) {
                entries[at].parents.push(parent);
            }
        }
        Ok(())
    }
}

fn section_named(text: Text, heading: &str) -> Result<Section, Diagnostic> {
    match heading {
        "variables:" => Ok(Section::Variables),
        "properties:" => Ok(Section::Properties),
        "roles:" => Ok(Section::Roles),
        "predicates:" => Ok(Section::Predicates),
        _ => Err(text.expected(
            heading,
            "`variables:`, `properties:`, `roles:`, `predicates:` or `include: FILE`",
        )),
    }
}

/// Whether the line `next` belongs to the entry so far, and is not a new one after a missing dot.
fn continues(entry: &[&str], next: &str) -> bool {
    let last = entry[entry.len() - 1];
    last.ends_with([',', '&', '<', ':', '{', '['])
        || !last.ends_with('.')
            && words(next)
                .next()
                .is_some_and(|word| word.starts_with([',', '&', '<', ':', '{', '}', '.']))
}

/// Predicates may hold any punctuation, so only white space parts the words.
fn entry(text: Text, words: &[&str]) -> Result<Entry, Diagnostic> {
    let last = words[words.len() - 1];
    let Some(undotted) = last.strip_suffix('.') else {
        let message = format!("`{}` does not end with a dot", words[0]);
        let gap = text.span(&last[last.len()..]);
        return Err(Diagnostic::error("missing-dot", message).at(gap, "add `.` here"));
    };
    let words = words[..words.len() - 1].iter().copied().chain([undotted]);
    let mut head = words.take_while(|word| !word.is_empty() && *word != ":");
    let name = |word: Option<&str>| match word {
        None | Some("<" | "&") => {
            Err(text.expected(word.unwrap_or(&last[undotted.len()..]), "a name"))
        }
        Some(word) => {
            Ok(Name { text: word.trim_matches('"').to_lowercase(), span: text.span(word) })
        }
    };
    let mut entry = Entry { name: name(head.next())?, parents: Vec::new() };
    while let Some(mark) = head.next() {
        let wanted = if entry.parents.is_empty() { "<" } else { "&" };
        if mark != wanted {
            return Err(text.expected(mark, &format!("`{wanted}`, `:` or `.`")));
        }
        entry.parents.push(name(head.next())?);
    }
    Ok(entry)
}
