//! Says of each token of TDL what it does, and at which path.
//!
//! The parser keeps nothing of a faulty definition's body, and that is the state of the one in which
//! someone is typing. This walk takes any tokens in any order.

use std::ops::Range;

use grammarc_front::syntax::tdl::{TdlToken, TdlTokenKind, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    /// The name before `:=` or `:+`.
    Head,
    Feature,
    Type,
    /// A string or a regular expression.
    Text,
    Tag,
    /// The `>` of a list that ends at this path.
    ListEnd,
    DiffListStart,
    /// The `!>` of a list that ends at this path, and began after so many of its features.
    DiffListEnd(usize),
    /// The last dot of a definition.
    End,
    Other,
}

pub struct WalkedToken<'a, 'p> {
    pub token: TdlToken<'a>,
    pub role: TokenRole,
    /// From the top of the definition. That of a feature ends with it.
    pub path: &'p [&'a str],
    /// It stands in a disjunction or a default, and so need not hold.
    pub is_optional: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum BracketKind {
    Avm,
    List,
    Disjunction,
}

struct OpenBracket {
    kind: BracketKind,
    /// The length of the path at which it stands.
    depth: usize,
    /// A list has had no item yet.
    is_empty: bool,
    /// A list has had `...` or a dot.
    has_tail: bool,
    /// The present value has had a `/`.
    has_default: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Expecting {
    #[default]
    Definition,
    Feature,
    ValueOrDot,
    Value,
}

#[derive(Default)]
struct Walker<'a> {
    brackets: Vec<OpenBracket>,
    path: Vec<&'a str>,
    expecting: Expecting,
}

fn is_significant(token: &TdlToken<'_>) -> bool {
    !matches!(token.kind, TdlTokenKind::Blank | TdlTokenKind::Comment | TdlTokenKind::Docstring)
}

/// Visits all the tokens of a text, in order.
pub fn walk<'a>(text: &'a str, is_lkb: bool, mut visit: impl FnMut(WalkedToken<'a, '_>)) {
    let all: Vec<_> = tokens(0, text, is_lkb).collect();
    let mut walker = Walker::default();
    for (index, &token) in all.iter().enumerate() {
        let next = || all[index + 1..].iter().find(|next| is_significant(next));
        let is_head = token.kind == TdlTokenKind::Name
            && next().is_some_and(|next| next.kind == TdlTokenKind::Operator);
        let role = if is_head {
            walker = Walker { expecting: Expecting::Value, ..Walker::default() };
            TokenRole::Head
        } else if is_significant(&token) {
            walker.take(token)
        } else {
            TokenRole::Other
        };
        let is_optional = (walker.brackets.iter())
            .any(|bracket| bracket.has_default || bracket.kind == BracketKind::Disjunction);
        visit(WalkedToken { token, role, path: &walker.path, is_optional });
        walker.finish(token);
    }
}

/// The lines around an offset, from the last that starts a definition to the next.
pub fn definition_around(text: &str, offset: usize) -> Range<usize> {
    let starts_definition = |&start: &usize| {
        let line = text[start..].lines().next().unwrap_or_default();
        let kinds = tokens(0, line, false).filter(is_significant).map(|token| token.kind);
        kinds.take(2).eq([TdlTokenKind::Name, TdlTokenKind::Operator])
    };
    let mut before = text[..offset].rmatch_indices('\n').map(|(at, _)| at + 1);
    let mut after = text[offset..].match_indices('\n').map(|(at, _)| offset + at + 1);
    before.find(starts_definition).unwrap_or(0)..after.find(starts_definition).unwrap_or(text.len())
}

/// Brackets beyond this depth are passed over. The parser takes no more.
const MAX_BRACKETS: usize = 200;

impl<'a> Walker<'a> {
    fn take(&mut self, token: TdlToken<'a>) -> TokenRole {
        if token.kind == TdlTokenKind::Keyword {
            *self = Self::default();
        }
        let expecting = self.expecting;
        if expecting == Expecting::Definition {
            return TokenRole::Other;
        }
        self.expecting = Expecting::Value;
        if let Some(bracket) = self.brackets.last_mut().filter(|_| !token.text.ends_with('>')) {
            bracket.is_empty = false;
        }
        match token.kind {
            TdlTokenKind::Name if expecting == Expecting::Feature => {
                self.path.push(token.text);
                self.expecting = Expecting::ValueOrDot;
                TokenRole::Feature
            }
            TdlTokenKind::Name => TokenRole::Type,
            TdlTokenKind::String | TdlTokenKind::Regex => TokenRole::Text,
            TdlTokenKind::Tag => TokenRole::Tag,
            TdlTokenKind::Punctuation if token.text == "." && expecting != Expecting::Value => {
                self.expecting = Expecting::Feature;
                TokenRole::Other
            }
            TdlTokenKind::Punctuation => self.punctuation(token.text),
            _ => TokenRole::Other,
        }
    }

    fn punctuation(&mut self, mark: &str) -> TokenRole {
        let Some(bracket) = self.brackets.last_mut() else {
            return match mark {
                "." => TokenRole::End,
                "<!" => TokenRole::DiffListStart,
                _ => TokenRole::Other,
            };
        };
        let is_in_item = bracket.kind == BracketKind::List && !bracket.has_tail;
        match mark {
            "<!" => return TokenRole::DiffListStart,
            "/" => bracket.has_default = true,
            "," if bracket.kind == BracketKind::Avm => {
                bracket.has_default = false;
                self.path.truncate(bracket.depth);
                self.expecting = Expecting::Feature;
            }
            "," | "." | "..." | ">" | "!>" if is_in_item => {
                // From the item to its list, and on to the rest unless there was none.
                self.path.pop();
                if mark != "..." && !bracket.is_empty {
                    self.path.push("REST");
                }
                bracket.has_default = false;
                bracket.has_tail = mark != ",";
                match mark {
                    "," => self.path.push("FIRST"),
                    ">" => return TokenRole::ListEnd,
                    "!>" => return TokenRole::DiffListEnd(bracket.depth),
                    _ => {}
                }
            }
            _ => {}
        }
        TokenRole::Other
    }

    /// Opens or closes a bracket, once its token has been visited.
    fn finish(&mut self, token: TdlToken<'a>) {
        if token.kind != TdlTokenKind::Punctuation || self.expecting == Expecting::Definition {
            return;
        }
        match token.text {
            "[" => {
                self.open(BracketKind::Avm, &[]);
                self.expecting = Expecting::Feature;
            }
            "<" => self.open(BracketKind::List, &["FIRST"]),
            "<!" => self.open(BracketKind::List, &["LIST", "FIRST"]),
            "(" => self.open(BracketKind::Disjunction, &[]),
            "]" => self.close(BracketKind::Avm),
            ">" | "!>" => self.close(BracketKind::List),
            ")" => self.close(BracketKind::Disjunction),
            "." if self.brackets.is_empty() => *self = Self::default(),
            _ => {}
        }
    }

    fn open(&mut self, kind: BracketKind, features: &[&'a str]) {
        if self.brackets.len() < MAX_BRACKETS {
            self.brackets.push(OpenBracket {
                kind,
                depth: self.path.len(),
                is_empty: true,
                has_tail: false,
                has_default: false,
            });
            self.path.extend(features);
        }
    }

    /// This closes the brackets inside it too.
    fn close(&mut self, kind: BracketKind) {
        if let Some(index) = self.brackets.iter().rposition(|bracket| bracket.kind == kind) {
            self.path.truncate(self.brackets[index].depth);
            self.brackets.truncate(index);
        }
    }
}
