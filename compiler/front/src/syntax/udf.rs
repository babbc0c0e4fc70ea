//! Derivations in [incr tsdb()]'s UDF format, and in UDX, which adds heads and types to the names.

use nom::bytes::complete::take_till1;
use nom::character::complete::multispace0;
use nom::multi::many0;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::scan::{find_unescaped, unescape};

/// A derivation is at most so deep. Everything that walks one recurses.
const MAX_DEPTH: usize = 1000;

/// A derivation, cut down to what a model can see.
#[derive(Clone, Debug, Default)]
pub struct UdfTree {
    /// Its rule or entry.
    pub name: String,
    /// For an entry, its tokens' forms with spaces between.
    pub words: Option<String>,
    /// For a rule, its daughters.
    pub daughters: Vec<UdfTree>,
}

/// Where reading stopped, and what should have stood there.
type UdfError<'a> = (&'a str, &'static str);

/// Reads a derivation. Any start symbol above it is dropped.
pub fn read(text: &str) -> Result<UdfTree, String> {
    let whole = node(text.trim_start(), 0).and_then(|(rest, tree)| match rest.trim_start() {
        "" => Ok(tree),
        rest => Err((rest, "the end of the derivation")),
    });
    whole.map_err(|(rest, wanted)| {
        let place = text[..text.len() - rest.len()].chars().count() + 1;
        format!("expected {wanted} at character {place}")
    })
}

/// A name, a number or a string.
fn atom(input: &str) -> IResult<&str, &str, ()> {
    let Some(inside) = input.strip_prefix('"') else {
        return take_till1(|c: char| c.is_ascii_whitespace() || c == '(' || c == ')')(input);
    };
    let length = find_unescaped(inside, b"\"").ok_or(nom::Err::Error(()))? + 2;
    Ok((&input[length..], &input[..length]))
}

/// What follows an opening bracket, up to the next bracket.
fn head(input: &str) -> Result<(&str, Vec<&str>), UdfError<'_>> {
    let inside = input.strip_prefix('(').ok_or((input, "`(`"))?;
    let (rest, atoms) = many0(preceded(multispace0, atom)).parse(inside).unwrap_or_default();
    Ok((rest.trim_start(), atoms))
}

fn unquoted(atom: &str) -> Option<String> {
    Some(unescape(atom.strip_prefix('"')?.strip_suffix('"')?))
}

fn close(input: &str) -> Result<&str, UdfError<'_>> {
    input.strip_prefix(')').map(str::trim_start).ok_or((input, "`)`"))
}

fn node(input: &str, depth: usize) -> Result<(&str, UdfTree), UdfError<'_>> {
    if depth > MAX_DEPTH {
        return Err((input, "at most 1000 levels"));
    }
    let (mut rest, atoms) = head(input)?;
    let name = match atoms[..] {
        [_root] if depth == 0 => {
            let (rest, tree) = node(rest, 1)?;
            return Ok((close(rest)?, tree));
        }
        [_, name, _, _, _] => name,
        _ => return Err((input, "a node such as `(1 name 0.0 0 1`")),
    };
    let bare = || name.trim_start_matches('^').split('@').next().unwrap_or(name).to_owned();
    let mut tree = UdfTree { name: unquoted(name).unwrap_or_else(bare), ..UdfTree::default() };
    while rest.starts_with('(') {
        if rest[1..].trim_start().starts_with('"') {
            let (after, atoms) = head(rest)?;
            let form = atoms.first().and_then(|form| unquoted(form)).ok_or((rest, "a word"))?;
            tree.words = Some(tree.words.map(|before| before + " ").unwrap_or_default() + &form);
            rest = close(after)?;
        } else {
            let daughter;
            (rest, daughter) = node(rest, depth + 1)?;
            tree.daughters.push(daughter);
        }
    }
    if tree.words.is_some() && !tree.daughters.is_empty() {
        return Err((input, "words or daughters, and not both,"));
    }
    Ok((close(rest)?, tree))
}
