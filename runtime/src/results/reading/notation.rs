//! Feature structures as text, in TDL's notation or in NLTK's.

use grammarc_core::sort;
use std::fmt;

use rustc_hash::FxHashMap;

use super::{Graph, Structure, nltk};
use crate::base::print::push_quoted;
use crate::parse::goals::terms;

struct StructurePrinter {
    out: String,
    /// The number given to each coreference so far.
    tags: FxHashMap<u32, usize>,
    /// How often each coreference occurs in what is printed, which may be only part of a graph.
    mentions: FxHashMap<u32, u32>,
}

impl StructurePrinter {
    fn new(mut waiting: Vec<Structure<'_>>) -> Self {
        let mut mentions = FxHashMap::default();
        while let Some(node) = waiting.pop() {
            if let Some(identity) = node.coreference() {
                let count = mentions.entry(identity).or_default();
                *count += 1;
                if *count > 1 {
                    continue;
                }
            }
            waiting.extend(node.features().map(|pair| pair.1));
        }
        Self { out: String::new(), tags: FxHashMap::default(), mentions }
    }

    fn print(&mut self, root: Structure<'_>, indented: bool) -> String {
        if root.names().is_nltk {
            self.nltk(root);
        } else {
            self.tdl(root, indented.then_some(0));
        }
        std::mem::take(&mut self.out)
    }

    /// A node's tag if it has one, and whether this is its first mention.
    fn tag(&mut self, node: Structure<'_>) -> Option<(usize, bool)> {
        let next = self.tags.len() + 1;
        // NLTK shows a variable by its tag.
        let is_variable = node.names().is_nltk && node.is_top();
        let identity = node.coreference().filter(|node| is_variable || self.mentions[node] > 1)?;
        let tag = *self.tags.entry(identity).or_insert(next);
        Some((tag, tag == next))
    }

    /// `margin` is the indentation, if there is to be any.
    fn tdl(&mut self, node: Structure<'_>, margin: Option<usize>) {
        if let Some((tag, is_first)) = self.tag(node) {
            self.out += &format!("#{tag}");
            if !is_first || node.is_top() {
                return;
            }
            self.out += " & ";
        }
        match node.string() {
            Some(text) => push_quoted(&mut self.out, text),
            None => self.out += node.name(),
        }
        let below = margin.map(|margin| margin + 2);
        for (index, (name, value)) in node.features().enumerate() {
            self.out += if index == 0 { " & [" } else { "," };
            match below {
                Some(below) => self.out += &format!("\n{:below$}", ""),
                None => self.out.push(' '),
            }
            self.out.extend([name, " "]);
            self.tdl(value, below);
        }
        self.out.extend(node.features().next().map(|_| " ]"));
    }

    fn nltk(&mut self, node: Structure<'_>) {
        let has_features = node.is_complex();
        let tag = if has_features || node.is_top() { self.tag(node) } else { None };
        match tag {
            _ if node.is_top() => return self.out += &format!("?x{}", tag.map_or(0, |tag| tag.0)),
            Some((tag, true)) => self.out += &format!("({tag})"),
            Some((tag, false)) => return self.out += &format!("->({tag})"),
            None if has_features => {}
            None if node.sequence().is_some() => return self.out += &terms::plain(node.name()),
            None => return self.out += node.name(),
        }
        if node.name() == nltk::CONS {
            return self.list(node);
        }
        let category =
            node.at(nltk::CATEGORY).filter(|category| !category.is_top()).unwrap_or(node);
        self.out.extend(Some(category.name()).filter(|&name| name != nltk::STRUCTURE));
        let mut features: Vec<_> = node.features().collect();
        features.retain(|pair| ![nltk::CATEGORY, nltk::SLASH].contains(&pair.0));
        sort::by_key(&mut features, |pair| pair.0);
        self.out.push('[');
        for (index, (name, value)) in features.into_iter().enumerate() {
            self.out += if index == 0 { "" } else { ", " };
            match value.name() {
                "True" => self.out.extend(["+", name]),
                "False" => self.out.extend(["-", name]),
                _ => {
                    let is_known = !value.is_top()
                        && value.coreference().is_some_and(|node| self.tags.contains_key(&node));
                    self.out.extend([name, if is_known { "" } else { "=" }]);
                    self.nltk(value);
                }
            }
        }
        self.out.push(']');
        if let Some(slash) =
            node.at(nltk::SLASH).filter(|slash| slash.name() != "False" && !slash.is_top())
        {
            self.out.push('/');
            self.nltk(slash);
        }
    }

    fn list(&mut self, node: Structure<'_>) {
        let cells = std::iter::successors(Some(node), |cell| cell.at(nltk::LIST[1]));
        for (index, item) in cells.filter_map(|cell| cell.at(nltk::LIST[0])).enumerate() {
            self.out += if index == 0 { "[" } else { ", " };
            self.nltk(item);
        }
        self.out.push(']');
    }
}

impl Graph<'_> {
    /// The first `count` roots, indented, with one numbering of their coreferences.
    pub fn print_roots(&self, count: usize) -> Vec<String> {
        let roots: Vec<_> = (0..count as u32).map(|root| self.nth_root(root)).collect();
        let mut printer = StructurePrinter::new(roots.clone());
        roots.into_iter().map(|root| printer.print(root, true)).collect()
    }
}

impl fmt::Display for Structure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&StructurePrinter::new(vec![*self]).print(*self, f.alternate()))
    }
}

impl fmt::Debug for Structure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
