//! Indentation, and the blanks between tokens.
//!
//! ```text
//! name := supertype &
//!   [ FEATURE value &
//!             [ INNER value ],
//!     LIST < first,
//!            second > ].
//! ```

use unicode_width::UnicodeWidthStr;

use super::outline::DefinitionPlace;
use crate::syntax::tdl::{TdlToken, TdlTokenKind as Kind, tokens};

/// The indentation of a line that has nothing to stand under.
const STEP: usize = 2;

/// Lays out the `definitions`. The rest only loses the blanks that end its lines.
pub fn file(text: &str, definitions: &[DefinitionPlace], is_lkb: bool) -> String {
    let mut page = Page::default();
    let mut done = 0;
    for DefinitionPlace { range, has_slip } in definitions {
        page.copy(&text[done..range.start], is_lkb);
        page.drop_indentation();
        let written = &text[range.clone()];
        let all: Vec<_> = tokens(0, written, is_lkb).collect();
        if !has_slip && all.iter().all(is_plain) {
            DefinitionLayout::new(&mut page).write(&all);
        } else {
            page.push(written);
        }
        done = range.end;
    }
    // The last line gets a line end, unless it is blank.
    page.copy(&format!("{}\n", &text[done..]), is_lkb);
    if page.text == "\n" || page.text.ends_with("\n\n") {
        page.text.pop();
    }
    page.text
}

/// Whether ACE and the LKB agree on where the token ends, and on what a blank beside it means.
fn is_plain(token: &TdlToken<'_>) -> bool {
    match token.kind {
        Kind::Unknown => false,
        Kind::Name | Kind::Tag | Kind::String => !token.text.ends_with('\\'),
        _ => token.text != "!",
    }
}

/// The text so far.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    /// The indentation of the last line that was laid out.
    margin: usize,
}

impl Page {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + text.width(),
        };
    }

    /// Writes the line ends in a `blank`, and gives what follows the last.
    fn push_line_ends<'a>(&mut self, blank: &'a str) -> &'a str {
        let Some((lines, rest)) = blank.rsplit_once('\n') else { return blank };
        // A form feed divides a file into pages for Emacs.
        self.text.extend(lines.matches(['\n', '\x0c']));
        self.push("\n");
        rest
    }

    fn indent(&mut self, column: usize) {
        self.push(&" ".repeat(column));
        self.margin = column;
    }

    /// Clears the last line, if it is blank.
    fn drop_indentation(&mut self) {
        let before = self.text.trim_end_matches([' ', '\t']);
        if before.is_empty() || before.ends_with('\n') {
            self.text.truncate(before.len());
            self.column = 0;
        }
        self.margin = 0;
    }

    fn copy(&mut self, text: &str, is_lkb: bool) {
        for token in tokens(0, text, is_lkb) {
            let is_blank = token.kind == Kind::Blank;
            let rest = if is_blank { self.push_line_ends(token.text) } else { token.text };
            self.push(rest);
        }
    }
}

/// A bracket that is not yet closed, and the columns of what it holds.
struct OpenBracket {
    has_features: bool,
    /// Where a closing bracket or a comma stands if it starts a line.
    edge: usize,
    /// The first feature or item.
    first: Option<usize>,
    /// The path since the last comma.
    path: Option<usize>,
    /// The value or item since the last comma.
    value: Option<usize>,
}

struct DefinitionLayout<'a> {
    page: &'a mut Page,
    open: Vec<OpenBracket>,
    /// The last token that is no blank, comment or docstring.
    last: Option<TdlToken<'a>>,
}

impl<'a> DefinitionLayout<'a> {
    fn new(page: &'a mut Page) -> Self {
        Self { page, open: Vec::new(), last: None }
    }

    fn write(mut self, all: &[TdlToken<'a>]) {
        let mut blank = "";
        let mut previous = None;
        for &token in all {
            if token.kind == Kind::Blank {
                blank = token.text;
                continue;
            }
            if blank.contains('\n') {
                let indentation = self.page.push_line_ends(blank);
                self.start_line(token, indentation);
            } else if let Some(previous) = previous {
                self.page.push(self.gap(previous, blank, token));
            }
            if !matches!(token.kind, Kind::Comment | Kind::Docstring) {
                self.note(token);
            }
            self.page.push(token.text);
            blank = "";
            previous = Some(token);
        }
    }

    /// What stands between two tokens of one line, where the writer put `blank`.
    fn gap(&self, left: TdlToken<'_>, blank: &'a str, right: TdlToken<'_>) -> &'a str {
        let is_in_list = self.open.last().is_some_and(|bracket| !bracket.has_features);
        match (left.text, right.text) {
            // Comments are often set in a column.
            _ if right.kind == Kind::Comment && !blank.is_empty() => blank,
            _ if left.kind == Kind::Comment || right.kind == Kind::Comment => " ",
            (_, ",") => "",
            (".", _) | (_, ".") if !is_in_list => "",
            // Whether a blank follows tells the LKB if a default has a persistence.
            ("/", _) if blank.is_empty() => "",
            _ => " ",
        }
    }

    fn start_line(&mut self, token: TdlToken<'_>, written: &str) {
        // Their further lines cannot move. A comment in the first column is mostly code put aside.
        let stays = match token.kind {
            Kind::Docstring => true,
            Kind::Comment => written.is_empty() || token.text.contains('\n'),
            _ => token.text.contains('\n'),
        };
        if stays {
            return self.page.push(written);
        }
        let Some(bracket) = self.open.last_mut() else {
            // A spelling rule's pattern and its type are flush left by custom.
            let follows_affix = self.last.is_some_and(|last| last.kind == Kind::Spelling);
            let is_flush = token.kind == Kind::Spelling || follows_affix || token.text == ".";
            return self.page.indent(if is_flush { 0 } else { STEP });
        };
        if bracket.first.is_none() {
            // A bracket that ends its line opens a block, as in C.
            bracket.edge = self.page.margin;
            bracket.first = Some(bracket.edge + STEP);
        }
        let column = match token.text {
            "]" | ">" | "!>" | ")" | "," | "|" => Some(bracket.edge),
            _ => bracket.value.or(bracket.path.map(|path| path + STEP)).or(bracket.first),
        };
        self.page.indent(column.unwrap_or_default());
    }

    /// Takes note of a token that is about to be written.
    fn note(&mut self, token: TdlToken<'a>) {
        let column = self.page.column;
        let follows_dot = self.last.replace(token).is_some_and(|last| last.text == ".");
        if let Some(bracket) = self.open.last_mut() {
            bracket.first.get_or_insert(column);
            match token.text {
                "." if bracket.has_features => {}
                "," | "|" | "." => {
                    bracket.path = None;
                    bracket.value = None;
                }
                _ if bracket.has_features && (bracket.path.is_none() || follows_dot) => {
                    bracket.path.get_or_insert(column);
                }
                _ => bracket.value = bracket.value.or(Some(column)),
            }
        }
        match token.text {
            "[" | "<" | "<!" | "(" => self.open.push(OpenBracket {
                has_features: token.text == "[",
                edge: column,
                first: None,
                path: None,
                value: None,
            }),
            "]" | ">" | "!>" | ")" => drop(self.open.pop()),
            _ => {}
        }
    }
}
