//! Variable property mappings: from the grammar's own variable types and properties to an MRS's.

use super::ast::Name;
use super::scan::{FileText, words};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::source::Sources;

/// A VPM file. Left is the grammar's side, right is the MRS's.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VpmFile {
    /// The rules for variable types, with one pattern on each side.
    pub types: Vec<VpmRule>,
    /// The rules for properties.
    pub sections: Vec<VpmSection>,
}

/// `PNG.PN : PERS NUM` and the rules under it.
#[derive(Clone, Debug, PartialEq)]
pub struct VpmSection {
    /// Feature paths from the variable, in upper case.
    pub left: Vec<Vec<Name>>,
    /// Properties, as written.
    pub right: Vec<Name>,
    /// Each has one pattern for each path and each property. The first that matches applies.
    pub rules: Vec<VpmRule>,
}

/// `1sg <> 1 sg`.
#[derive(Clone, Debug, PartialEq)]
pub struct VpmRule {
    /// The grammar's values.
    pub left: Vec<VpmPattern>,
    /// The MRS's values.
    pub right: Vec<VpmPattern>,
    /// Applies from left to right, as in parsing: `<>`, `>>`, `==`, `=>`.
    pub forward: bool,
    /// Applies from right to left: `<>`, `<<`, `==`, `<=`.
    pub backward: bool,
    /// Matches by equality, not subsumption: `==`, `=>`, `<=`.
    pub equality: bool,
    /// Where it stands.
    pub span: Span,
}

/// One value in a rule.
#[derive(Clone, Debug, PartialEq)]
pub enum VpmPattern {
    /// A type or value: in lower case on the left, as written on the right.
    Value(Name),
    /// `*`: matches any value, or gives the value matched.
    Any,
    /// `!`: matches no value at all, or gives none.
    Absent,
    /// `[e]`: matches any variable of this type, with a value or without.
    OnSort(Name),
}

/// Each operator, and whether it is forward, backward and by equality.
const OPERATORS: [(&str, [bool; 3]); 6] = [
    ("<>", [true, true, false]),
    (">>", [true, false, false]),
    ("<<", [false, true, false]),
    ("==", [true, true, true]),
    ("=>", [true, false, true]),
    ("<=", [false, true, true]),
];

/// Reads a VPM file.
pub fn read(file: u32, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> VpmFile {
    let text = FileText::new(file, sources);
    let mut vpm = VpmFile::default();
    // The rules under a faulty heading are not measured against the heading before it.
    let mut heading_failed = false;
    text.each_line(diagnostics, |line| {
        let line = line.split(';').next().unwrap_or(line).trim_end();
        match rule(text, line) {
            Some(_) if heading_failed => Ok(()),
            Some(rule) => vpm.add(rule),
            None if line.is_empty() => Ok(()),
            None => {
                let section = heading(text, line);
                heading_failed |= line.contains(':');
                vpm.sections.push(section?);
                heading_failed = false;
                Ok(())
            }
        }
    });
    vpm
}

impl VpmFile {
    fn add(&mut self, rule: VpmRule) -> Result<(), Diagnostic> {
        let (wanted, heading, rules) = match self.sections.last_mut() {
            Some(VpmSection { left, right, rules }) => {
                ((left.len(), right.len()), Some(left[0][0].span), rules)
            }
            None => ((1, 1), None, &mut self.types),
        };
        let found = (rule.left.len(), rule.right.len());
        if found == wanted {
            rules.push(rule);
            return Ok(());
        }
        let message = format!(
            "this rule has {} and {} values on its two sides, but needs {} and {}",
            found.0, found.1, wanted.0, wanted.1
        );
        let error = Diagnostic::error(Code::BadVpmRule, message).at(rule.span, "");
        Err(match heading {
            Some(span) => error.also(span, "one for each name in this heading"),
            None => error.note("rules before the first heading map one variable type to another"),
        })
    }
}

fn rule(text: FileText, line: &str) -> Option<VpmRule> {
    let ((left, right), [forward, backward, equality]) =
        OPERATORS.iter().find_map(|&(operator, kind)| Some((line.split_once(operator)?, kind)))?;
    let side = |side, case: fn(&str) -> String| {
        let name = |word| Name { text: case(word), span: text.span(word) };
        let pattern = |word| match word {
            "*" => VpmPattern::Any,
            "!" => VpmPattern::Absent,
            _ => match word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                Some(sort) => VpmPattern::OnSort(name(sort)),
                None => VpmPattern::Value(name(word)),
            },
        };
        words(side).map(pattern).collect()
    };
    let left = side(left, str::to_lowercase);
    let right = side(right, str::to_owned);
    Some(VpmRule { left, right, forward, backward, equality, span: text.span(line) })
}

fn heading(text: FileText, line: &str) -> Result<VpmSection, Diagnostic> {
    let error = |message| Diagnostic::error(Code::Syntax, message).at(text.span(line), "");
    let Some((left, right)) = line.split_once(':') else {
        return Err(error("this line is neither a heading nor a rule")
            .hint("a heading is `PNG.PN : PERS NUM`; a rule has one of <> >> << == => <="));
    };
    let feature = |feature: &str| Name { text: feature.to_uppercase(), span: text.span(feature) };
    let left: Vec<Vec<_>> =
        words(left).map(|path| path.split('.').map(feature).collect()).collect();
    let right: Vec<_> = words(right).map(|property| text.name(property)).collect();
    if left.is_empty() || right.is_empty() || left.iter().flatten().any(|f| f.text.is_empty()) {
        return Err(error("a heading needs feature paths before its `:` and properties after it"));
    }
    Ok(VpmSection { left, right, rules: Vec::new() })
}
