//! Trees and feature structures as JSON. Both can be very large, so they are written as they are
//! walked.

use grammarc_runtime::parse::goals::terms;
use grammarc_runtime::{Constituent, Structure};

use super::escape::string;
use crate::output::Output;

/// A small structure can spell out to an enormous one. After so many nodes, a shared node is only
/// named by its tag.
const MAX_SPELLED_OUT: usize = 100_000;

/// Writes a tree with the keys of PyDelphin's `Derivation.to_dict`, and the nodes' places.
pub(super) fn tree(root: Constituent<'_>, out: &mut Output<'_, '_>) {
    let mut id = 0;
    let mut has_sister = false;
    for (node, opens) in root.walk() {
        if !opens {
            out.push(if node.words().is_some() { "}" } else { "]}" });
            has_sister = true;
            continue;
        }
        id += 1;
        out.push(if std::mem::take(&mut has_sister) { ",{" } else { "{" });
        let span = node.span();
        write!(out, "\"id\":{id},\"entity\":");
        string(Some(node.name()), out);
        write!(out, ",\"start\":{},\"end\":{}", span.start, span.end);
        if let Some(characters) = node.characters() {
            write!(out, ",\"cfrom\":{},\"cto\":{}", characters.start, characters.end);
        }
        let label = node.label().filter(|&label| label != "?");
        let fields = [
            ("text", node.text()),
            ("label", label),
            ("type", node.lexical_type()),
            ("form", node.words()),
        ];
        for (key, value) in fields.into_iter().filter(|field| field.1.is_some()) {
            write!(out, ",\"{key}\":");
            string(value, out);
        }
        if node.words().is_none() {
            out.push(",\"daughters\":[");
        }
    }
}

/// Writes a structure in the shape of Python's `to_dict`, with a tag on each shared node.
pub(super) fn structure(root: Structure<'_>, is_nltk: bool, out: &mut Output<'_, '_>) {
    StructureWriter { is_nltk, open: Vec::new(), seen: Vec::new(), written: 0 }.node(root, out);
}

struct StructureWriter {
    is_nltk: bool,
    /// The shared nodes above the current one.
    open: Vec<u32>,
    /// All the shared nodes so far. A node's tag is its place here, from 1.
    seen: Vec<u32>,
    written: usize,
}

impl StructureWriter {
    fn node(&mut self, node: Structure<'_>, out: &mut Output<'_, '_>) {
        self.written += 1;
        let items = node.items();
        if items.is_none() && node.features().next().is_none() {
            return self.atom(node, out);
        }
        let mut tag = None;
        if let Some(identity) = node.coreference() {
            let known = self.seen.iter().position(|&other| other == identity);
            if let Some(known) = known
                && (self.open.contains(&identity) || self.written > MAX_SPELLED_OUT)
            {
                return write!(out, "{{\"*tag*\":{}}}", known + 1);
            }
            self.seen.extend(known.is_none().then_some(identity));
            tag = Some(known.map_or(self.seen.len(), |known| known + 1));
            self.open.push(identity);
        }
        if let Some(items) = items {
            out.push("[");
            for (index, item) in items.into_iter().enumerate() {
                out.push(if index == 0 { "" } else { "," });
                self.node(item, out);
            }
            out.push("]");
        } else {
            out.push("{\"*type*\":");
            string(Some(node.at("*type*").filter(|it| !it.is_top()).unwrap_or(node).name()), out);
            tag.iter().for_each(|tag| write!(out, ",\"*tag*\":{tag}"));
            for (name, value) in node.features().filter(|feature| feature.0 != "*type*") {
                out.push(",");
                string(Some(name), out);
                out.push(":");
                self.node(value, out);
            }
            out.push("}");
        }
        self.open.truncate(self.open.len() - usize::from(tag.is_some()));
    }

    fn atom(&self, node: Structure<'_>, out: &mut Output<'_, '_>) {
        match node.name() {
            _ if node.is_top() => out.push("null"),
            name if !self.is_nltk => string(Some(name), out),
            "True" => out.push("true"),
            "False" => out.push("false"),
            "None" => out.push("null"),
            name if name.parse::<i64>().is_ok() => out.push(name),
            name => match node.sequence() {
                Some(items) => write!(out, "{}", serde_json::Value::from(items)),
                None => string(Some(&terms::plain(name)), out),
            },
        }
    }
}
