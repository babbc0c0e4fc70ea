//! The SimpleMRS format, spaced as ACE spaces it.

use std::fmt;

use grammarc_core::id::Type;
use grammarc_core::types::Types;

use super::is_idiomatic;
use super::mrs::{Filler, Link, Mrs, Sort, Symbol};
use crate::base::print::{push_integer, push_quoted};
use crate::meaning::owned::push_name;

impl Sort {
    pub(crate) fn new(name: &str, properties: Vec<(String, String)>) -> Self {
        let mut printed = String::new();
        if !properties.is_empty() {
            printed.extend([" [ ", name]);
            for (property, value) in &properties {
                printed.extend([" ", property, ": "]);
                push_name(&mut printed, value);
            }
            printed += " ]";
        }
        Self { name: name.to_owned(), properties, printed }
    }
}

impl Symbol {
    pub(crate) fn constant(types: &Types<'_>, ty: Type) -> Self {
        let text = types.text(ty);
        let mut printed = String::new();
        if types.is_string(ty) {
            push_quoted(&mut printed, text);
        } else {
            push_name(&mut printed, text);
        }
        Self { ty, text: text.to_owned(), printed, is_idiomatic: false }
    }

    pub(crate) fn predicate(types: &Types<'_>, ty: Type, normalised: bool) -> Self {
        let text = types.text(ty);
        let text = text.strip_suffix("_rel").filter(|_| normalised).unwrap_or(text);
        let mut printed = String::new();
        if types.is_string(ty) && !normalised {
            push_quoted(&mut printed, text);
        } else {
            push_name(&mut printed, text);
        }
        Self { ty, text: text.to_owned(), printed, is_idiomatic: is_idiomatic(text) }
    }
}

struct SimpleMrsPrinter<'a> {
    mrs: &'a Mrs<'a>,
    out: &'a mut String,
    /// Which variables have been shown with their properties.
    shown: Vec<bool>,
}

impl SimpleMrsPrinter<'_> {
    #[inline]
    fn variable(&mut self, number: u32) {
        let sort = &self.mrs.variables[number as usize];
        self.out.push_str(&sort.name);
        push_integer(self.out, number.into());
        if !std::mem::replace(&mut self.shown[number as usize], true) {
            self.out.push_str(&sort.printed);
        }
    }

    fn links(&mut self, heading: &str, links: &[Link<'_>]) {
        self.out.push_str(heading);
        for link in links {
            self.variable(link.left);
            self.out.extend([" ", link.relation, " "]);
            self.variable(link.right);
            self.out.push(' ');
        }
        self.out.push('>');
    }
}

impl Mrs<'_> {
    /// Appends SimpleMRS, with `gap` between its parts and `between` between predications.
    #[doc(hidden)]
    pub fn write_to(&self, out: &mut String, [gap, between]: [&str; 2]) {
        let mut printer =
            SimpleMrsPrinter { mrs: self, out, shown: vec![false; self.variables.len()] };
        printer.out.push_str("[ ");
        for (heading, variable) in [("LTOP: ", self.top), ("INDEX: ", self.index)] {
            if let Some(variable) = variable {
                printer.out.push_str(heading);
                printer.variable(variable);
                printer.out.push_str(gap);
            }
        }
        printer.out.push_str("RELS: <");
        for (index, relation) in self.predications.iter().enumerate() {
            let out = &mut *printer.out;
            out.push_str(if index == 0 { " " } else { between });
            out.push_str("[ ");
            out.push_str(&relation.predicate.printed);
            out.push('<');
            push_integer(out, relation.span[0].into());
            out.push(':');
            push_integer(out, relation.span[1].into());
            out.push('>');
            for argument in self.arguments_of(relation) {
                printer.out.push(' ');
                printer.out.push_str(argument.role);
                printer.out.push_str(": ");
                match &argument.value {
                    Filler::Variable(number) => printer.variable(*number),
                    Filler::Constant(symbol) => printer.out.push_str(&symbol.printed),
                }
            }
            printer.out.push_str(" ]");
        }
        printer.out.extend([" >", gap]);
        printer.links("HCONS: < ", &self.handles);
        if let Some(individuals) = &self.individuals {
            printer.out.push_str(gap);
            printer.links("ICONS: < ", individuals);
        }
        printer.out.push_str(" ]");
    }

    /// For [`write_to`](Self::write_to): all on one line.
    #[doc(hidden)]
    pub const ONE_LINE: [&'static str; 2] = [" ", "  "];
}

impl fmt::Display for Mrs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_to(
            &mut text,
            if f.alternate() { ["\n  ", "\n          "] } else { Self::ONE_LINE },
        );
        f.write_str(&text)
    }
}
