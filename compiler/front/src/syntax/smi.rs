//! Semantic interface (SEM-I) files: the hierarchies of variables, properties and predicates.

use std::path::{Path, PathBuf};

use grammarc_runtime::meaning::extract::normalise;
use rustc_hash::FxHashMap;

use super::ast::Name;

use super::scan::{ErrorBudget, FileText, is_space};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, Sources};

/// The hierarchies, each in the order of first mention. Roles and synopses are passed over.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Semi {
    /// Variable types.
    pub variables: Vec<SemiEntry>,
    /// Property values.
    pub properties: Vec<SemiEntry>,
    /// Predicates.
    pub predicates: Vec<SemiEntry>,
}

/// `name < parent & parent.` A name has one entry, with the parents from the last line that gives any.
#[derive(Clone, Debug, PartialEq)]
pub struct SemiEntry {
    /// In lower case, without quotes.
    pub name: Name,
    /// None for an entry directly under the top.
    pub parents: Vec<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SemiSection {
    Variables,
    Properties,
    Roles,
    Predicates,
}

/// Reads SEM-I files and those they include, as if they were one.
pub fn read(files: &[u32], sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Semi {
    let mut reader = SemiReader::default();
    files.iter().for_each(|&file| reader.file(file, sources, diagnostics));
    reader.semi
}

#[derive(Default)]
struct SemiReader {
    semi: Semi,
    /// As in ACE, it stays open from one file to the next.
    section: Option<SemiSection>,
    index: FxHashMap<(SemiSection, String), usize>,
    open_files: Vec<PathBuf>,
    includes: usize,
}

impl SemiReader {
    fn file(&mut self, file: u32, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) {
        let all = sources.shared_text(file);
        let text = FileText { file, all: &all };
        self.open_files.push(sources.file_system().real_path(sources.path(file)));
        let mut budget = ErrorBudget::default();
        // The words of entries, which may run over several lines.
        let mut pending: Vec<&str> = Vec::new();
        let mut lines = all.lines().map(without_comment).filter(|line| !line.is_empty()).peekable();
        while let Some(line) = lines.next() {
            let command = line.split_once(':').filter(|_| pending.is_empty());
            let command = command.map(|(name, rest)| (name.trim_end(), rest.trim_start()));
            let done = match command {
                Some((name, file)) if name.eq_ignore_ascii_case("include") && !file.is_empty() => {
                    self.include(text.name(file), sources, diagnostics)
                }
                Some((name, "")) if is_heading(line, name) => {
                    // The entries of an unknown section are passed over.
                    self.section = Some(SemiSection::Roles);
                    section_named(text, name).map(|named| self.section = Some(named))
                }
                _ if self.section == Some(SemiSection::Roles) => Ok(()),
                _ => {
                    pending.extend(line.split(is_space).filter(|word| !word.is_empty()));
                    if lines.peek().is_some_and(|next| continues(line, next)) {
                        continue;
                    }
                    let ends = |word: &&str, next: &&str| word.ends_with('.') && !is_link(next);
                    let mut entries = pending.chunk_by(|word, next| !ends(word, next));
                    entries.try_for_each(|words| self.entry(text, words))
                }
            };
            pending.clear();
            if done.is_err_and(|error| !budget.report(error, diagnostics)) {
                break;
            }
        }
        self.open_files.pop();
    }

    fn include(
        &mut self,
        name: Name,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let folder = sources.path(name.span.file).parent().unwrap_or(Path::new(""));
        let mut path = folder.join(name.text.trim_matches('"'));
        let longer = PathBuf::from(format!("{}.smi", path.display()));
        if !sources.is_file(&path) && (path.extension().is_none() || sources.is_file(&longer)) {
            path = longer;
        }
        let real = sources.file_system().real_path(&path);
        let error =
            |code, message| Err(Diagnostic::error(code, message).at(name.span, "included here"));
        if self.open_files.contains(&real) {
            return error(Code::IncludeCycle, format!("`{}` includes itself", name.text));
        }
        if self.open_files.len() > MAX_INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}");
            return error(Code::TooManyIncludes, message);
        }
        self.includes += 1;
        if self.includes <= MAX_INCLUDES {
            self.file(sources.read_named(&path, name.span)?, sources, diagnostics);
        } else if self.includes == MAX_INCLUDES + 1 {
            let message = format!("the SEM-I has more includes than the limit of {MAX_INCLUDES}");
            return error(Code::TooManyIncludes, message);
        }
        Ok(())
    }

    fn entry(&mut self, text: FileText, words: &[&str]) -> Result<(), Diagnostic> {
        let Some(section) = self.section else {
            return Err(text.expected(words[0], "a heading such as `predicates:`"));
        };
        let key = |name: &str| match section {
            SemiSection::Predicates => (section, normalise(name)),
            _ => (section, name.to_lowercase()),
        };
        let entry = entry(text, words, |word| self.index.contains_key(&key(word)))?;
        let entries = match section {
            SemiSection::Variables => &mut self.semi.variables,
            SemiSection::Properties => &mut self.semi.properties,
            SemiSection::Predicates | SemiSection::Roles => &mut self.semi.predicates,
        };
        let at = *self.index.entry(key(&entry.name.text)).or_insert(entries.len());
        match entries.get_mut(at) {
            None => entries.push(entry),
            Some(old) if !entry.parents.is_empty() => old.parents = entry.parents,
            Some(_) => {}
        }
        Ok(())
    }
}

/// A comment starts with a `;` that is not inside a name.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        line[..at]
            .chars()
            .next_back()
            .is_none_or(|before| is_space(before) || ".:".contains(before))
    };
    let end = line.match_indices(';').map(|pair| pair.0).find(starts_comment);
    line[..end.unwrap_or(line.len())].trim_matches(is_space)
}

const HEADINGS: [(&str, SemiSection); 4] = [
    ("variables", SemiSection::Variables),
    ("properties", SemiSection::Properties),
    ("roles", SemiSection::Roles),
    ("predicates", SemiSection::Predicates),
];

/// Whether a line that ends in its first colon is a heading, and not an entry that goes on.
fn is_heading(line: &str, name: &str) -> bool {
    !line.contains(is_space) || HEADINGS.iter().any(|known| known.0.eq_ignore_ascii_case(name))
}

fn section_named(text: FileText, name: &str) -> Result<SemiSection, Diagnostic> {
    let known = HEADINGS.iter().find(|known| known.0.eq_ignore_ascii_case(name));
    known.map(|known| known.1).ok_or_else(|| {
        text.expected(
            name,
            "`variables:`, `properties:`, `roles:`, `predicates:` or `include: FILE`",
        )
    })
}

/// Whether some text starts with a mark that cannot start an entry.
fn is_link(text: &str) -> bool {
    text.starts_with([',', '&', '<', ':', '{', '}', ']', '.'])
}

/// Whether the line `next` belongs to the entry so far, and is not a new one after a missing dot.
fn continues(line: &str, next: &str) -> bool {
    line.ends_with([',', '&', '<', ':', '{', '[']) || !line.ends_with('.') && is_link(next)
}

/// The names and marks of an entry, up to its colon.
///
/// A name may hold any punctuation, and yet marks need no space around them. So a word is taken
/// apart unless it is a known name, or what stands around it shows it to be one.
fn head<'a>(words: &[&'a str], is_known: impl Fn(&str) -> bool) -> Vec<&'a str> {
    let mut parts = Vec::new();
    for (number, &word) in words.iter().enumerate() {
        let next = words.get(number + 1);
        let is_last = word.contains(':') && next.is_some_and(|next| !is_link(next));
        let before_colon = word.rsplit_once(':').filter(|_| is_last && !word.ends_with(['<', '&']));
        let mut rest = before_colon.map_or(word, |pair| pair.0);
        let is_name =
            is_known(rest) || parts.is_empty() && next.is_some_and(|next| next.starts_with('<'));
        while !rest.is_empty() {
            let mark = if parts.len() < 2 { '<' } else { '&' };
            // No lemma is empty, so `_<_p` is a name.
            let is_mark = |&at: &usize| !is_name && &rest[..at] != "_";
            let at = rest.match_indices(mark).map(|pair| pair.0).find(is_mark);
            parts.extend(rest.get(..at.map_or(rest.len(), |at| at.max(1))));
            rest = &rest[parts[parts.len() - 1].len()..];
        }
        if before_colon.is_some() || word.starts_with(':') {
            break;
        }
    }
    parts.pop_if(|last| last.starts_with(':'));
    parts
}

fn entry(
    text: FileText,
    words: &[&str],
    is_known: impl Fn(&str) -> bool,
) -> Result<SemiEntry, Diagnostic> {
    let last = words[words.len() - 1];
    let Some(undotted) = last.strip_suffix('.') else {
        let message = format!("`{}` does not end with a dot", words[0]);
        let gap = text.span(&last[last.len()..]);
        return Err(Diagnostic::error(Code::MissingDot, message).at(gap, "add `.` here"));
    };
    let mut words = words[..words.len() - 1].to_vec();
    if !undotted.is_empty() {
        words.push(undotted);
    }
    let mut head = head(&words, is_known).into_iter();
    let name = |word: Option<&str>| match word {
        None | Some("<" | "&") => {
            Err(text.expected(word.unwrap_or(&last[undotted.len()..]), "a name"))
        }
        Some(word) => {
            Ok(Name { text: word.trim_matches('"').to_lowercase(), span: text.span(word) })
        }
    };
    let mut entry = SemiEntry { name: name(head.next())?, parents: Vec::new() };
    while let Some(mark) = head.next() {
        let wanted = if entry.parents.is_empty() { "<" } else { "&" };
        if mark != wanted {
            return Err(text.expected(mark, &format!("`{wanted}`, `:` or `.`")));
        }
        entry.parents.push(name(head.next())?);
    }
    Ok(entry)
}
