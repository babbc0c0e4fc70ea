//! The values of the forms that only put data together: quotations, lists and pathnames.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::diagnostics::Span;
use crate::source::FileSystem;
use crate::syntax::lisp::{Datum, LispForm};

/// The most items in a list. A form that appends a list to itself doubles it.
const MAX_ITEMS: usize = 10_000;

/// What the variables are set to, and where. The value is absent if it takes Lisp to find it.
pub(super) type LispVariables = FxHashMap<String, (Option<LispForm>, Span)>;

/// What a form's value depends on.
pub(super) struct LispScope<'a> {
    pub variables: &'a LispVariables,
    /// The file being loaded.
    pub file: &'a Path,
    pub files: &'a dyn FileSystem,
}

/// Whether a value is `nil`.
pub(super) fn is_nil(value: &LispForm) -> bool {
    value.symbol() == Some("nil") || value.datum == Datum::List(Vec::new())
}

/// The items of a list, or anything else alone.
pub(super) fn members(value: &LispForm) -> &[LispForm] {
    match &value.datum {
        Datum::List(items) => items,
        _ if is_nil(value) => &[],
        _ => std::slice::from_ref(value),
    }
}

/// A symbol's name or a string's text.
pub(super) fn text(value: &LispForm) -> Option<&str> {
    match &value.datum {
        Datum::Symbol(text) | Datum::Str(text) => Some(text),
        _ => None,
    }
}

fn size(value: &LispForm) -> usize {
    1 + text(value).map_or(0, |text| text.len() / 16)
        + value.items().iter().map(size).sum::<usize>()
}

fn pathname(path: &Path) -> Datum {
    Datum::Str(path.to_string_lossy().into_owned())
}

/// A folder's pathname, which ends in a separator unless it is the current one.
fn folder(path: &Path) -> Datum {
    pathname(&path.join(""))
}

fn folder_of(pathname: &str) -> &Path {
    Path::new(pathname.trim_end_matches(|c| !std::path::is_separator(c)))
}

/// A folder's name leads down from another even if it starts with `/`.
fn below(folder: &Path, names: &[LispForm]) -> Option<PathBuf> {
    let join = |path: PathBuf, name| Some(path.join(text(name)?.trim_start_matches('/')));
    names.iter().flat_map(members).try_fold(folder.to_owned(), join)
}

fn parent(folder: &Path, files: &dyn FileSystem) -> PathBuf {
    match (folder.components().next_back(), folder.parent()) {
        (Some(Component::Normal(_)), Some(parent)) if !files.is_link(folder) => parent.to_owned(),
        _ => folder.join(".."),
    }
}

impl LispScope<'_> {
    /// The value of a form, unless it takes Lisp to find it. A pathname is a string.
    pub fn value(&self, form: &LispForm) -> Option<LispForm> {
        let datum = match &form.datum {
            Datum::Symbol(name) => match self.variables.get(name) {
                Some((value, _)) => return value.clone(),
                None if matches!(&**name, "*load-truename*" | "*load-pathname*") => {
                    pathname(self.file)
                }
                // Keywords and numbers stand for themselves, and a parameter that is not set is
                // one of the LKB's own.
                None if name.starts_with('*') => return None,
                None => form.datum.clone(),
            },
            Datum::List(items) if !items.is_empty() => self.call(form)?,
            other => other.clone(),
        };
        Some(LispForm { datum, span: form.span }).filter(|value| size(value) <= MAX_ITEMS)
    }

    fn call(&self, form: &LispForm) -> Option<Datum> {
        let (operator, arguments) = form.call()?;
        match (operator, arguments) {
            ("quote", [quoted]) => return Some(quoted.datum.clone()),
            ("quasiquote", [template]) => return Some(self.fill(template)?.datum),
            ("make-pathname", _) => return self.make_pathname(arguments),
            _ => {}
        }
        // Adding to one of the LKB's own lists is taken as starting one.
        let joins = matches!(operator, "append" | "union" | "nconc");
        let is_unset = |name: &str| joins && !self.variables.contains_key(name);
        let given = arguments.iter().filter(|form| !form.symbol().is_some_and(is_unset));
        let values: Vec<_> = given.map(|form| self.value(form)).collect::<Option<_>>()?;
        let here = self.file.parent().unwrap_or(Path::new(""));
        let truth = |holds| Some(Datum::Symbol(if holds { "t" } else { "nil" }.to_owned()));
        match (operator, &values[..]) {
            ("list", _) => Some(Datum::List(values)),
            _ if joins => Some(Datum::List(values.iter().flat_map(members).cloned().collect())),
            ("cons", [first, rest]) => {
                Some(Datum::List([first].into_iter().chain(members(rest)).cloned().collect()))
            }
            ("vsym" | "intern", [name, ..]) => Some(Datum::Symbol(text(name)?.to_lowercase())),
            ("progn" | "namestring" | "pathname", [.., last]) => Some(last.datum.clone()),
            ("this-directory", names) => Some(folder(&below(here, names)?)),
            ("parent-directory", names) => Some(folder(&below(&parent(here, self.files), names)?)),
            ("pathname-directory" | "directory-namestring", [path]) => {
                Some(folder(folder_of(text(path)?)))
            }
            ("lkb-pathname", [base, name]) | ("merge-pathnames", [name, base]) => {
                let base = Path::new(text(base)?);
                let base = if self.files.is_file(base) { base.parent()? } else { base };
                Some(pathname(&base.join(text(name)?)))
            }
            ("concatenate", [kind, parts @ ..]) if kind.symbol() == Some("string") => {
                parts.iter().map(text).collect::<Option<_>>().map(Datum::Str)
            }
            ("probe-file", [path]) => truth(self.files.kind(Path::new(text(path)?)).is_some()),
            ("not" | "null", [value]) => truth(is_nil(value)),
            ("and", _) => truth(!values.iter().any(is_nil)),
            ("or", _) => truth(!values.iter().all(is_nil)),
            _ => None,
        }
    }

    fn make_pathname(&self, arguments: &[LispForm]) -> Option<Datum> {
        let mut path = PathBuf::new();
        let mut name = String::new();
        let mut extension = String::new();
        for pair in arguments.chunks(2) {
            let key = pair[0].symbol()?;
            if matches!(key, "host" | "device") {
                continue;
            }
            let value = self.value(pair.get(1)?)?;
            match (key, members(&value)) {
                ("name", _) => text(&value)?.clone_into(&mut name),
                ("type", _) => extension = format!(".{}", text(&value)?),
                ("directory", [start, names @ ..]) => {
                    let start = match start.symbol() {
                        Some("relative") => "",
                        Some("absolute") => "/",
                        _ => text(start)?,
                    };
                    path = below(Path::new(start), names)?;
                }
                _ => return None,
            }
        }
        Some(pathname(&path.join(name + &extension)))
    }

    /// A backquoted form, with the values that its commas ask for.
    fn fill(&self, template: &LispForm) -> Option<LispForm> {
        if let Some(("unquote", [form])) = template.call() {
            return self.value(form);
        }
        let Datum::List(items) = &template.datum else { return Some(template.clone()) };
        let mut filled = Vec::new();
        for item in items {
            match item.call() {
                Some(("unquote-splicing", [form])) => {
                    filled.extend_from_slice(members(&self.value(form)?));
                }
                _ => filled.push(self.fill(item)?),
            }
        }
        Some(LispForm { datum: Datum::List(filled), span: template.span })
    }
}
