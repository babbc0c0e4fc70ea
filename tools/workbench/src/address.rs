//! The addresses of pages.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::str::FromStr;

/// A path and a query. It displays as it goes into a link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// Without the first slash. It is one of our own, and so needs no escapes.
    path: String,
    fields: Fields,
}

/// The names and values of a query or a form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fields(Vec<(String, String)>);

impl Fields {
    /// Reads `a=1&b=2`.
    pub fn decode(text: &[u8]) -> Self {
        Self(form_urlencoded::parse(text).into_owned().collect())
    }

    /// The first value with a name, unless it is empty.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|field| field.0 == name).map(|field| field.1).filter(|it| !it.is_empty())
    }

    /// All the values with a name.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.iter().filter(move |field| field.0 == name).map(|field| field.1)
    }

    /// The value with a name, such as a number. It is an error if that cannot be read.
    pub fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        let read = |text: &str| text.parse().map_err(|_| format!("`{name}` cannot be `{text}`"));
        self.get(name).map(read).transpose()
    }

    /// Likewise for a number that counts from 1, and is 1 if it is not given.
    pub fn ordinal(&self, name: &str) -> Result<usize, String> {
        Ok(self.parsed(name)?.map_or(1, NonZeroUsize::get))
    }

    /// Likewise for two vertices, as in `0-2`.
    pub fn span(&self, name: &str) -> Result<Option<Range<usize>>, String> {
        let Some(text) = self.get(name) else { return Ok(None) };
        let read = |(start, end): (&str, &str)| Some(start.parse().ok()?..end.parse().ok()?);
        let span = text.split_once('-').and_then(read).filter(|span| span.start <= span.end);
        span.map(Some).ok_or_else(|| format!("`{text}` is no span; write two vertices, as in 0-2"))
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl Address {
    /// That of a view, such as `parse`, or of something below one.
    pub fn new(path: &str) -> Self {
        Self { path: path.to_owned(), fields: Fields::default() }
    }

    /// Reads the target of a request.
    pub fn decode(target: &str) -> Self {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        // A redirect to two slashes, or to a backslash, would lead to another host.
        let path = path.trim_start_matches(['/', '\\']).to_owned();
        Self { path, fields: Fields::decode(query.as_bytes()) }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn fields(&self) -> &Fields {
        &self.fields
    }

    /// The same fields, at another path.
    pub fn moved(&self, path: &str) -> Self {
        Self { path: path.to_owned(), fields: self.fields.clone() }
    }

    /// The same with a field set.
    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        self.without(&[name]).and(name, value)
    }

    /// The same with a further value, beside any that the field has.
    pub fn and(mut self, name: &str, value: impl ToString) -> Self {
        self.fields.0.push((name.to_owned(), value.to_string()));
        self
    }

    /// The same without some fields.
    pub fn without(&self, names: &[&str]) -> Self {
        let mut address = self.clone();
        address.fields.0.retain(|field| !names.contains(&field.0.as_str()));
        address
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut query = form_urlencoded::Serializer::new(String::new());
        let query = query.extend_pairs(self.fields.iter()).finish();
        write!(f, "/{}{}{query}", self.path, if query.is_empty() { "" } else { "?" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_from_an_address() {
        let text = "a&b=c #\"<犬>+%\r\n";
        let written = Address::new("parse").with("s", "old").with("s", text).to_string();
        assert!(written.bytes().all(|byte| byte.is_ascii_graphic() && !b"\"<#".contains(&byte)));
        assert_eq!(Address::decode(&written).fields().all("s").collect::<Vec<_>>(), [text]);
    }

    #[test]
    fn an_address_never_names_a_host() {
        assert_eq!(Address::decode("/\\/other/page").to_string(), "/other/page");
    }
}
