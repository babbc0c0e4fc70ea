//! An MRS as an HTML table.

use std::fmt::Write;

use grammarc_runtime::{OwnedMrs, OwnedValue};
use rustc_hash::FxHashSet;

use super::super::escape::Escaped;
use super::svg::span_attribute;

/// The number in a variable's name.
fn tag(variable: &str) -> usize {
    variable.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(0)
}

/// A `<table>`, in which a variable's properties follow its first mention. `tags` is raised to the
/// number of classes of tags that it needs.
pub fn mrs_table<'m>(mrs: &'m OwnedMrs, tags: &mut usize) -> String {
    let mut seen = FxHashSet::default();
    let mut variable = |name: &'m String| {
        let mut text = format!("<span class='tag t{}'>{}</span>", tag(name), Escaped(name));
        *tags = tag(name).saturating_add(1).max(*tags);
        if seen.insert(name) {
            for (property, value) in mrs.properties_of(name) {
                let _ =
                    write!(text, " <small>{}&nbsp;{}</small>", Escaped(property), Escaped(value));
            }
        }
        text
    };
    let mut out = "<table class=mrs>".to_owned();
    for (name, hook) in [("LTOP", &mrs.top), ("INDEX", &mrs.index)] {
        out.extend(hook.as_ref().map(|hook| format!("<tr><td><th>{name}<td>{}", variable(hook))));
    }
    for predication in &mrs.predications {
        let label = predication.label.as_ref().map(&mut variable).unwrap_or_default();
        let span = span_attribute(predication.span.as_ref());
        let _ = write!(out, "<tr><td>{label}<th{span}>{}<td>", Escaped(&predication.predicate));
        for (role, value) in &predication.arguments {
            let value = match value {
                OwnedValue::Variable(name) => variable(name),
                OwnedValue::Constant(text) => format!("<i>\"{}\"</i>", Escaped(text)),
                OwnedValue::Type(name) => format!("<i>{}</i>", Escaped(name)),
                _ => "?".to_owned(),
            };
            let _ = write!(out, "{}&nbsp;{value} ", Escaped(role));
        }
    }
    let individual = mrs.individual_constraints.as_deref().unwrap_or_default();
    for (name, links) in [("HCONS", &mrs.handle_constraints[..]), ("ICONS", individual)] {
        if !links.is_empty() {
            let _ = write!(out, "<tr><td><th>{name}<td>");
        }
        for link in links {
            let [left, right] = [&link.left, &link.right].map(&mut variable);
            let _ = write!(out, "{left}&nbsp;{}&nbsp;{right}&emsp; ", Escaped(&link.relation));
        }
    }
    out + "</table>"
}
