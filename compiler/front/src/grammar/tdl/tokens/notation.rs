//! The two small languages inside a mapping rule's strings: positions, and references to captures.

use grammarc_runtime::input::tokens::mapping::{Case, Position, PositionRelation};

/// How many inputs, context items and outputs a rule has.
#[derive(Clone, Copy)]
pub(super) struct Counts(pub [usize; 3]);

impl Counts {
    /// The number of the item that `I1`, `C2` or `O3` names.
    fn item(self, name: &str) -> Result<u32, String> {
        let kind = ["I", "C", "O"].iter().position(|kind| name.to_uppercase().starts_with(kind));
        let index = name.get(1..).and_then(|digits| digits.parse::<usize>().ok());
        match kind.zip(index) {
            Some((kind, index)) if (1..=self.0[kind]).contains(&index) => {
                Ok((self.0[..kind].iter().sum::<usize>() + index - 1) as u32)
            }
            Some(_) => Err(format!("the rule has no item `{name}`")),
            None => Err(format!("`{name}` is not an item such as `I1`, `C1` or `O1`")),
        }
    }
}

/// Reads constraints such as `I1<I2<I3, O1@I1`.
pub(super) fn positions(text: &str, counts: Counts) -> Result<Vec<Position>, String> {
    let is_operator = |c| matches!(c, '<' | '>' | '@');
    let item = |name: &str| match name.trim() {
        "^" => Ok(Position::START),
        "$" => Ok(Position::END),
        name => counts.item(name),
    };
    let mut found = Vec::new();
    for chain in text.split(',').filter(|chain| !chain.trim().is_empty()) {
        let split = |text: &'_ str| text.find(is_operator).unwrap_or(text.len());
        let (name, mut rest) = chain.split_at(split(chain));
        let mut left = item(name)?;
        while !rest.is_empty() {
            let after = rest.trim_start_matches(is_operator);
            let operator = &rest[..rest.len() - after.len()];
            let right = item(&after[..split(after)])?;
            found.push(match operator {
                "<" => Position { left, relation: PositionRelation::Next, right },
                "<<" => Position { left, relation: PositionRelation::Before, right },
                ">" => Position { left: right, relation: PositionRelation::Next, right: left },
                ">>" => Position { left: right, relation: PositionRelation::Before, right: left },
                "@" => Position { left, relation: PositionRelation::Over, right },
                _ => {
                    return Err(format!("`{operator}` is not one of `<`, `<<`, `>`, `>>` and `@`"));
                }
            });
            left = right;
            rest = &after[split(after)..];
        }
    }
    Ok(found)
}

/// Part of an output's string.
pub(super) enum OutputPart<'a> {
    Text(&'a str),
    /// `${I1:+FORM:2}`, or the same inside `lc(…)` or `uc(…)`.
    Reference {
        item: u32,
        path: &'a str,
        group: u32,
        case: Case,
    },
}

/// Reads a string with references to captures.
pub(super) fn parts(mut text: &str, counts: Counts) -> Result<Vec<OutputPart<'_>>, String> {
    let mut parts = Vec::new();
    while let Some((before, rest)) = text.split_once("${") {
        let (reference, after) = rest.split_once('}').ok_or("a `${` has no `}`")?;
        let inside = |function| reference.strip_prefix(function)?.strip_suffix(')');
        let (case, bare) = match (inside("lc("), inside("uc(")) {
            (Some(bare), _) => (Case::Lower, bare),
            (_, Some(bare)) => (Case::Upper, bare),
            _ => (Case::Same, reference),
        };
        let fault = || format!("`${{{reference}}}` is not of the form `${{I1:PATH:1}}`");
        let [item, path, group] = bare.split(':').collect::<Vec<_>>()[..] else {
            return Err(fault());
        };
        let item = counts.item(item)?;
        let group = group.parse().map_err(|_| fault())?;
        parts.extend([OutputPart::Text(before), OutputPart::Reference { item, path, group, case }]);
        text = after;
    }
    parts.push(OutputPart::Text(text));
    parts.retain(|part| !matches!(part, OutputPart::Text("")));
    Ok(parts)
}
