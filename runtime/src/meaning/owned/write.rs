//! Writing SimpleMRS, spaced as ACE spaces it.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue, sort_of};
use crate::base::print::{push_integer, push_quoted};

/// Appends a name, in quotes if it could otherwise be taken for syntax.
pub(crate) fn push_name(out: &mut String, name: &str) {
    let is_syntax = |c: char| c.is_whitespace() || matches!(c, '"' | '<' | '>' | '[' | ']' | ':');
    if name.is_empty() || name.contains(is_syntax) {
        push_quoted(out, name);
    } else {
        out.push_str(name);
    }
}

struct OwnedMrsPrinter<'a> {
    mrs: &'a OwnedMrs,
    out: &'a mut String,
    /// The variables that have been shown with their properties.
    shown: FxHashSet<&'a str>,
}

impl<'a> OwnedMrsPrinter<'a> {
    fn variable(&mut self, name: &'a str) {
        self.out.push_str(name);
        let properties = self.mrs.properties_of(name);
        if properties.is_empty() || !self.shown.insert(name) {
            return;
        }
        self.out.extend([" [ ", sort_of(name)]);
        for (property, value) in properties {
            self.out.extend([" ", property, ": "]);
            push_name(self.out, value);
        }
        self.out.push_str(" ]");
    }

    fn predication(&mut self, predication: &'a OwnedPredication) {
        self.out.push_str("[ ");
        let push = if predication.quoted { push_quoted } else { push_name };
        push(self.out, &predication.predicate);
        let span = predication.span.as_ref();
        let [from, to] = span.map_or([-1; 2], |span| [span.start as i64, span.end as i64]);
        self.out.push('<');
        push_integer(self.out, from);
        self.out.push(':');
        push_integer(self.out, to);
        self.out.push('>');
        if let Some(label) = &predication.label {
            self.out.push_str(" LBL: ");
            self.variable(label);
        }
        for (role, value) in &predication.arguments {
            self.out.extend([" ", role, ": "]);
            match value {
                OwnedValue::Variable(name) => self.variable(name),
                OwnedValue::Constant(text) => push_quoted(self.out, text),
                OwnedValue::Type(name) => push_name(self.out, name),
            }
        }
        self.out.push_str(" ]");
    }

    fn constraints(&mut self, heading: &str, constraints: &'a [OwnedConstraint]) {
        self.out.push_str(heading);
        for constraint in constraints {
            self.variable(&constraint.left);
            self.out.extend([" ", &constraint.relation, " "]);
            self.variable(&constraint.right);
            self.out.push(' ');
        }
        self.out.push('>');
    }
}

impl OwnedMrs {
    /// Appends SimpleMRS, with `gap` between its parts and `between` between predications.
    #[doc(hidden)]
    pub fn write_to(&self, out: &mut String, [gap, between]: [&str; 2]) {
        let mut printer = OwnedMrsPrinter { mrs: self, out, shown: FxHashSet::default() };
        printer.out.push_str("[ ");
        for (heading, variable) in [("LTOP: ", &self.top), ("INDEX: ", &self.index)] {
            if let Some(variable) = variable {
                printer.out.push_str(heading);
                printer.variable(variable);
                printer.out.push_str(gap);
            }
        }
        printer.out.push_str("RELS: <");
        for (index, predication) in self.predications.iter().enumerate() {
            printer.out.push_str(if index == 0 { " " } else { between });
            printer.predication(predication);
        }
        printer.out.extend([" >", gap]);
        printer.constraints("HCONS: < ", &self.handle_constraints);
        if let Some(constraints) = &self.individual_constraints {
            printer.out.push_str(gap);
            printer.constraints("ICONS: < ", constraints);
        }
        printer.out.push_str(" ]");
    }
}

impl fmt::Display for OwnedMrs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        let spacing = if f.alternate() { ["\n  ", "\n          "] } else { [" ", "  "] };
        self.write_to(&mut text, spacing);
        f.write_str(&text)
    }
}
