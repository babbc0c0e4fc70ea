//! Elementary Dependency Structures (Oepen and Lønning 2006): an MRS without its variables.

use std::ops::Range;

use super::components::Components;
use super::links::{Links, arguments, constant, intrinsic, is_quantifier, normal_predicate};
use crate::meaning::owned::{OwnedMrs, OwnedPredication, sort_of};

/// The role by which a modifier that has no argument is tied to its head.
const MODIFIER_ROLE: &str = "ARG1";

/// A graph with one node for each predication of an MRS, in their order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Eds {
    /// The node at the top, if the MRS leads to one.
    pub top: Option<usize>,
    /// The nodes.
    pub nodes: Vec<EdsNode>,
}

/// A node of an [`Eds`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdsNode {
    /// Its predicate, in lower case and without `_rel`.
    pub predicate: String,
    /// The characters of the sentence that it comes from.
    pub span: Option<Range<usize>>,
    /// Its constant, such as a name.
    pub constant: Option<String>,
    /// The variable that it introduces. A quantifier has none.
    pub variable: Option<String>,
    /// That variable's properties.
    pub properties: Vec<(String, String)>,
    /// Each role with the node that fills it.
    pub edges: Vec<(String, usize)>,
}

impl From<&OwnedMrs> for Eds {
    fn from(mrs: &OwnedMrs) -> Self {
        let links = Links::new(mrs);
        let top = mrs.top.as_deref().and_then(|top| links.target(top));
        let mut eds = Self {
            top: top.or_else(|| links.owner(mrs.index.as_deref()?)),
            nodes: mrs.predications.iter().map(|it| EdsNode::new(mrs, &links, it)).collect(),
        };
        eds.attach_modifiers(mrs, &links);
        eds
    }
}

impl EdsNode {
    fn new<'a>(mrs: &OwnedMrs, links: &Links<'a>, predication: &'a OwnedPredication) -> Self {
        let mut node = Self {
            predicate: normal_predicate(&predication.predicate),
            span: predication.span.clone(),
            constant: constant(predication).map(str::to_owned),
            variable: None,
            properties: Vec::new(),
            edges: Vec::new(),
        };
        let variable = intrinsic(predication);
        if is_quantifier(predication) {
            let bound = variable.and_then(|variable| links.owner(variable));
            node.edges.extend(bound.map(|bound| ("BV".to_owned(), bound)));
            return node;
        }
        node.variable = variable.map(str::to_owned);
        node.properties = variable.map_or(&[][..], |it| mrs.properties_of(it)).to_vec();
        for (role, variable) in arguments(predication) {
            node.edges.extend(links.target(variable).map(|target| (role.to_owned(), target)));
        }
        node
    }
}

impl Eds {
    /// In "nearly every dog", nothing but a shared label ties "nearly" to the rest. Such a
    /// predication gets the head of its scope as an argument, if it has that role free.
    fn attach_modifiers(&mut self, mrs: &OwnedMrs, links: &Links<'_>) {
        let mut components = Components::new(self.nodes.len());
        for (position, node) in self.nodes.iter().enumerate() {
            node.edges.iter().for_each(|&(_, target)| components.join(position, target));
        }
        for (position, predication) in mrs.predications.iter().enumerate() {
            // Each scope is taken once, at its first member.
            let is_first = |label: &&str| links.scope(label)[0] == position;
            let Some(label) = predication.label.as_deref().filter(is_first) else { continue };
            let heads = links.representatives(label);
            let mut attached = vec![components.of(heads[0])];
            for &other in &heads[1..] {
                let is_free = arguments(&mrs.predications[other])
                    .all(|(role, variable)| role != MODIFIER_ROLE || sort_of(variable) == "u");
                if is_free && !attached.contains(&components.of(other)) {
                    attached.push(components.of(other));
                    let edges = &mut self.nodes[other].edges;
                    edges.retain(|(role, _)| role != MODIFIER_ROLE);
                    edges.push((MODIFIER_ROLE.to_owned(), heads[0]));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scopes_get_their_heads_and_a_loose_modifier_is_attached() {
        // Nearly all dogs do not bark loudly.
        let mrs: OwnedMrs = "[ TOP: h0 INDEX: e2 RELS: <
            [ _nearly_x LBL: h4 ARG0: e5 ARG1: u6 ] [ _all_q LBL: h4 ARG0: x3 RSTR: h7 BODY: h8 ]
            [ _Dog_n_rel LBL: h9 ARG0: x3 [ x NUM: pl ] ] [ neg LBL: h1 ARG0: e10 ARG1: h11 ]
            [ _loud_a LBL: h12 ARG0: e13 ARG1: e2 ] [ _bark_v LBL: h12 ARG0: e2 ARG1: x3 ARG2: i14 ]
            > HCONS: < h0 qeq h1 h7 qeq h9 h11 qeq h12 > ]"
            .parse()
            .unwrap();
        let eds = Eds::from(&mrs);
        let arcs = eds.nodes.iter().flat_map(|node| {
            let name = |target: &usize| &eds.nodes[*target].predicate;
            node.edges
                .iter()
                .map(move |(role, to)| format!("{} {role} {}", node.predicate, name(to)))
        });
        assert_eq!(
            arcs.collect::<Vec<_>>(),
            [
                "_nearly_x ARG1 _all_q",
                "_all_q BV _dog_n",
                "neg ARG1 _bark_v",
                "_loud_a ARG1 _bark_v",
                "_bark_v ARG1 _dog_n"
            ]
        );
        assert_eq!(eds.top, Some(3));
        assert_eq!([1, 2].map(|node| eds.nodes[node].properties.len()), [0, 1]);
    }
}
