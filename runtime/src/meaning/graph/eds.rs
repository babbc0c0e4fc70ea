//! Elementary Dependency Structures (Oepen and Lønning 2006).

use std::fmt;

use super::components::Components;
use super::links::{Links, arguments, intrinsic, is_quantifier};
use super::node::{GraphNode, own_variable};
use crate::meaning::extract::Mrs;
use crate::meaning::owned::{OwnedMrs, sort_of};

/// A meaning as a graph of who does what, with no scope.
///
/// It is made from an MRS with [`From`]. It displays in EDS's own format on one line, or with `{:#}`
/// indented. An edge whose ends are no places in `nodes` is passed over.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let reading = grammar.parser().parse("the dog barks").next().unwrap();
/// let eds = grammarc_runtime::Eds::from(reading.mrs().unwrap());
/// assert_eq!(eds.edges.iter().map(|edge| &*edge.role).collect::<Vec<_>>(), ["BV", "ARG1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Eds {
    /// The place in `nodes` of the node with the widest scope, quantifiers aside.
    pub top: Option<usize>,
    /// One for each predication.
    pub nodes: Vec<GraphNode>,
    /// The edges.
    pub edges: Vec<EdsEdge>,
}

/// An edge of an [`Eds`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct EdsEdge {
    /// The place of the node that has the role.
    pub from: usize,
    /// The place of the node that fills it.
    pub to: usize,
    /// The role, or `BV` from a quantifier to what it binds.
    pub role: String,
}

impl From<&OwnedMrs> for Eds {
    fn from(mrs: &OwnedMrs) -> Self {
        let links = Links::new(mrs);
        let top = mrs.top.as_ref().and_then(|top| links.target(top));
        let top = top.or_else(|| links.owner(mrs.index.as_deref()?));
        let mut eds = Self { top, ..Self::default() };
        let mut unnamed = 0;
        for (from, predication) in mrs.predications.iter().enumerate() {
            let own = own_variable(predication).filter(|own| links.owner(own) == Some(from));
            unnamed += usize::from(own.is_none());
            let id = own.map_or_else(|| format!("_{unnamed}"), str::to_owned);
            eds.nodes.push(GraphNode::new(id, predication, mrs));
            let roles: Vec<_> = if is_quantifier(predication) {
                intrinsic(predication).map(|bound| ("BV", bound)).into_iter().collect()
            } else {
                arguments(predication).collect()
            };
            for (role, variable) in roles {
                let to = links.target(variable);
                eds.edges.extend(to.map(|to| EdsEdge { from, to, role: role.to_owned() }));
            }
        }
        eds.attach_modifiers(mrs, &links);
        eds
    }
}

impl From<&Mrs<'_>> for Eds {
    fn from(mrs: &Mrs<'_>) -> Self {
        Self::from(&OwnedMrs::from(mrs))
    }
}

impl Eds {
    /// In "nearly every", only a shared label ties the first word to the rest. It gets an `ARG1`.
    fn attach_modifiers(&mut self, mrs: &OwnedMrs, links: &Links<'_>) {
        let mut parts = Components::new(self.nodes.len());
        for edge in &self.edges {
            parts.join(edge.from, edge.to);
        }
        let mut attached = Vec::new();
        for (from, to) in links.runners_up() {
            let is_free = arguments(&mrs.predications[from])
                .all(|(role, variable)| role != "ARG1" || sort_of(variable) == "u");
            // One edge from each loose part is enough.
            let tie = (parts.of(from), to);
            if is_free && parts.of(from) != parts.of(to) && !attached.contains(&tie) {
                attached.push(tie);
                self.edges.retain(|edge| edge.from != from || edge.role != "ARG1");
                self.edges.push(EdsEdge { from, to, role: "ARG1".to_owned() });
            }
        }
    }

    /// The edges whose ends exist.
    pub(super) fn sound_edges(&self) -> impl Iterator<Item = &EdsEdge> {
        self.edges.iter().filter(|edge| edge.from.max(edge.to) < self.nodes.len())
    }
}

impl fmt::Display for Eds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if f.alternate() { "\n " } else { " " };
        write!(f, "{{{}:", self.top.and_then(|top| self.nodes.get(top)).map_or("", |top| &top.id))?;
        for (place, node) in self.nodes.iter().enumerate() {
            write!(f, "{gap}{}:{}", node.id, node.heading())?;
            if let Some(sort) = &node.sort {
                let properties =
                    node.properties.iter().map(|(name, value)| format!(" {name} {value}"));
                write!(f, "{{{sort}{}}}", properties.collect::<Vec<_>>().join(","))?;
            }
            let edges = self.sound_edges().filter(|edge| edge.from == place);
            let edges = edges.map(|edge| format!("{} {}", edge.role, self.nodes[edge.to].id));
            write!(f, "[{}]", edges.collect::<Vec<_>>().join(", "))?;
        }
        f.write_str(if f.alternate() { "\n}" } else { "}" })
    }
}
