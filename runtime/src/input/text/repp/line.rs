//! A line under rewriting, with the place in the input that each character stands for.
//!
//! Places follow ACE's, since they end up in the MRS. A copied character keeps its place. Those
//! that a replacement spells out take the places of the ones it deletes, as [`Aligner`] says.

use std::ops::Range;

use super::ReplacementPiece;
use crate::input::text::pattern::{Captures, Pattern, Summary};
use crate::input::text::{MAX_INPUT_BYTES, TextError, Token, check_limit};

/// The most that rewriting may make of a line, in bytes.
const MAX_BYTES: usize = 8 * MAX_INPUT_BYTES;

/// The place of a character that has no bearing on its token's span.
const NOWHERE: i32 = -1;
/// The place of a character that found no deleted one. It becomes its token's `from`.
const UNALIGNED: i32 = -2;

#[derive(Clone, Copy, PartialEq)]
enum Mask {
    Clear,
    First,
    /// Masked together with the byte before it.
    Joined,
}

#[derive(Clone, Copy)]
struct Origin {
    place: i32,
    mask: Mask,
}

/// Text, with an origin for each byte.
#[derive(Default)]
struct Traced {
    text: String,
    origins: Vec<Origin>,
}

impl Traced {
    fn push(&mut self, c: char, place: i32) {
        self.text.push(c);
        self.origins.resize(self.text.len(), Origin { place, mask: Mask::Clear });
    }

    fn copy(&mut self, from: &Self, bytes: Range<usize>) {
        self.text.push_str(&from.text[bytes.clone()]);
        self.origins.extend_from_slice(&from.origins[bytes]);
    }

    fn clear(&mut self) {
        self.text.clear();
        self.origins.clear();
    }

    fn set_place(&mut self, bytes: Range<usize>, place: i32) {
        self.origins[bytes].iter_mut().for_each(|origin| origin.place = place);
    }
}

pub struct Line {
    now: Traced,
    /// The buffer that the next rewrite fills.
    next: Traced,
    summary: Summary,
    input_length: i32,
    masked: bool,
}

impl Line {
    pub fn new(input: &str) -> Self {
        let mut now = Traced::default();
        let mut input_length = 0;
        for c in input.chars() {
            now.push(c, input_length);
            input_length += 1;
        }
        let summary = Summary::of(input);
        Self { now, next: Traced::default(), summary, input_length, masked: false }
    }

    pub fn text(&self) -> &str {
        &self.now.text
    }

    #[inline]
    pub fn admits(&self, pattern: &Pattern) -> bool {
        pattern.admits(&self.now.text, &self.summary)
    }

    /// The next match from the byte `cursor`, which moves past it. The line starts at `origin`.
    fn find(
        &self,
        pattern: &Pattern,
        origin: usize,
        cursor: &mut usize,
    ) -> Result<Option<(Range<usize>, Captures)>, TextError> {
        let text = self.text();
        if *cursor > text.len() {
            return Ok(None);
        }
        let found = pattern.search(&text[origin..], *cursor - origin, self.summary.narrow)?;
        let mut captures = found.unwrap_or_default();
        for group in captures.iter_mut().flatten() {
            *group = group.start + origin..group.end + origin;
        }
        // Only a forged image holds a regex whose match starts behind the cursor.
        let found = captures.first().cloned().flatten().filter(|found| found.start >= *cursor);
        let Some(found) = found else { return Ok(None) };
        *cursor = found.end;
        if found.is_empty() {
            *cursor += text[found.end..].chars().next().map_or(1, char::len_utf8);
        }
        Ok(Some((found, captures)))
    }

    pub fn rewrite(
        &mut self,
        pattern: &Pattern,
        replacement: &[ReplacementPiece],
    ) -> Result<(), TextError> {
        let mut origin = 0;
        let mut cursor = 0;
        let mut copied = None;
        self.next.clear();
        while let Some((found, captures)) = self.find(pattern, origin, &mut cursor)? {
            if self.masked && !self.keeps_masks(&found, &captures, replacement) {
                continue;
            }
            self.next.copy(&self.now, copied.unwrap_or(0)..found.start);
            copied = Some(found.end);
            let mut aligner = Aligner::new(&self.now, &mut self.next, found);
            for piece in replacement {
                match piece {
                    ReplacementPiece::Literal { c } => aligner.insert(*c),
                    ReplacementPiece::Group { number } => aligner.copy(group(&captures, *number)),
                }
                check_limit(aligner.new.text.len(), MAX_BYTES, "bytes in a rewritten line")?;
            }
            aligner.finish();
            // As in ACE, once the start of the line is deleted, `^` matches what is left.
            if self.next.text.is_empty() {
                origin = copied.unwrap_or(0);
            }
        }
        if let Some(copied) = copied {
            self.next.copy(&self.now, copied..self.now.text.len());
            std::mem::swap(&mut self.now, &mut self.next);
            self.summary = Summary::of(self.text());
        }
        Ok(())
    }

    pub fn mask(&mut self, pattern: &Pattern) -> Result<(), TextError> {
        let mut cursor = 0;
        while let Some((found, _)) = self.find(pattern, 0, &mut cursor)? {
            if let Some((first, rest)) = self.now.origins[found].split_first_mut() {
                if first.mask == Mask::Clear {
                    first.mask = Mask::First;
                }
                rest.iter_mut().for_each(|origin| origin.mask = Mask::Joined);
                self.masked = true;
            }
        }
        Ok(())
    }

    /// Whether a replacement would copy each masked stretch once, and in one piece. As in PyDelphin,
    /// only the groups that are copied in the order `\1`, `\2`, … may hold any.
    fn keeps_masks(
        &self,
        found: &Range<usize>,
        captures: &Captures,
        pieces: &[ReplacementPiece],
    ) -> bool {
        let origins = &self.now.origins;
        let joined = |at: usize| origins.get(at).is_some_and(|origin| origin.mask == Mask::Joined);
        let masked = |bytes: Range<usize>| bytes.filter(|&at| origins[at].mask != Mask::Clear);
        let mut kept = Vec::new();
        // The old byte that would come next, if what was written last is a copy.
        let mut follower = Some(found.start);
        let whole_across = |follower: Option<usize>, next: Option<usize>| {
            follower == next || !(follower.is_some_and(joined) || next.is_some_and(joined))
        };
        let groups = pieces.iter().filter_map(|piece| match *piece {
            ReplacementPiece::Group { number } => Some(number),
            ReplacementPiece::Literal { .. } => None,
        });
        let mut moved = groups.zip(1..).skip_while(|(number, place)| number == place);
        if moved.any(|(number, _)| masked(group(captures, number)).next().is_some()) {
            return false;
        }
        for piece in pieces {
            let bytes = match piece {
                ReplacementPiece::Literal { .. } => None,
                ReplacementPiece::Group { number } => Some(group(captures, *number)),
            };
            if bytes.as_ref().is_some_and(Range::is_empty) {
                continue;
            }
            if !whole_across(follower, bytes.as_ref().map(|b| b.start)) || kept.len() > found.len()
            {
                return false;
            }
            follower = bytes.as_ref().map(|bytes| bytes.end);
            kept.extend(masked(bytes.unwrap_or_default()));
        }
        kept.sort_unstable();
        whole_across(follower, Some(found.end)) && kept.into_iter().eq(masked(found.clone()))
    }

    pub fn split(&self, separator: &Pattern) -> Result<Vec<Token>, TextError> {
        let mut tokens = Vec::new();
        let mut add = |bytes: Range<usize>| {
            if bytes.is_empty() {
                return;
            }
            let places = self.now.origins[bytes.clone()].iter().map(|origin| origin.place);
            let places = places.filter(|&place| place != NOWHERE);
            let start = tokens.len() as u32;
            tokens.push(Token {
                form: self.text()[bytes].to_owned(),
                from: places.clone().fold(self.input_length, i32::min),
                to: places.fold(-1, i32::max) + 1,
                start,
                end: start + 1,
                id: start + 1,
                ..Token::default()
            });
        };
        let mut cursor = 0;
        let mut start = 0;
        while let Some((found, _)) = self.find(separator, 0, &mut cursor)? {
            add(start..found.start);
            start = found.end;
        }
        add(start..self.text().len());
        Ok(tokens)
    }
}

/// Empty for a group that took no part in the match.
fn group(captures: &Captures, number: u32) -> Range<usize> {
    captures.get(number as usize).cloned().flatten().unwrap_or_default()
}

/// Writes the replacement of one match, and gives places to the characters that it spells out.
///
/// White space takes no part. A deleted character gives its place to the whole of the last
/// inserted word if that has none yet, or else to the next inserted character.
struct Aligner<'a> {
    old: &'a Traced,
    new: &'a mut Traced,
    /// The part of the match that is neither copied nor deleted yet.
    unread: Range<usize>,
    /// The bytes of the inserted word that waits for a place.
    waiting: Range<usize>,
    /// The place that waits for an inserted character.
    spare: i32,
}

impl<'a> Aligner<'a> {
    fn new(old: &'a Traced, new: &'a mut Traced, found: Range<usize>) -> Self {
        Self { old, new, unread: found, waiting: 0..0, spare: NOWHERE }
    }

    fn insert(&mut self, c: char) {
        if c.is_ascii_whitespace() {
            self.new.push(c, NOWHERE);
        } else if self.spare != NOWHERE {
            self.new.push(c, std::mem::replace(&mut self.spare, NOWHERE));
        } else {
            if self.waiting.end != self.new.text.len() {
                self.waiting.start = self.new.text.len();
            }
            self.new.push(c, UNALIGNED);
            self.waiting.end = self.new.text.len();
        }
    }

    fn copy(&mut self, bytes: Range<usize>) {
        self.delete_until(bytes.start);
        self.unread.start = if self.unread.start == bytes.start {
            bytes.end
        } else {
            // A group that is copied out of order still uses up its length of the match.
            let length = self.old.text[bytes.clone()].chars().count();
            let used = self.old.text[self.unread.start..].chars().take(length);
            self.unread.start + used.map(char::len_utf8).sum::<usize>()
        };
        self.new.copy(self.old, bytes);
    }

    fn delete_until(&mut self, end: usize) {
        let start = self.unread.start;
        self.unread.start = start.max(end);
        for (offset, c) in self.old.text[start..self.unread.start].char_indices() {
            let place = self.old.origins[start + offset].place;
            match (c.is_ascii_whitespace(), self.waiting.is_empty()) {
                (true, _) => {}
                (false, true) => self.spare = place,
                (false, false) => self.new.set_place(std::mem::take(&mut self.waiting), place),
            }
        }
    }

    fn finish(mut self) {
        self.delete_until(self.unread.end);
        if let Some(last) = self.new.text[self.waiting.clone()].chars().next_back() {
            self.new.set_place(self.waiting.end - last.len_utf8()..self.waiting.end, NOWHERE);
        }
    }
}
