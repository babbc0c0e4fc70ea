//! From a DMRS back to an MRS. Arguments that no node fills, and `ICONS`, were lost on the way.

use super::components::Components;
use super::dmrs::{Dmrs, SHARED_LABEL, ScopeMark};
use crate::meaning::owned::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue};

/// Numbers a DMRS's variables: the top, each node's label, each node's own, and then the holes.
struct Numbering<'a> {
    dmrs: &'a Dmrs,
    scopes: Components,
    holes: usize,
}

impl Numbering<'_> {
    fn label(&self, node: usize) -> String {
        format!("h{}", 1 + self.scopes.of(node))
    }

    fn own(&self, node: usize) -> String {
        let sort = self.dmrs.nodes[node].sort.as_deref().unwrap_or("u");
        format!("{sort}{}", 1 + self.dmrs.nodes.len() + node)
    }

    fn hole(&mut self) -> String {
        self.holes += 1;
        format!("h{}", 2 * self.dmrs.nodes.len() + self.holes)
    }
}

impl From<&Dmrs> for OwnedMrs {
    fn from(dmrs: &Dmrs) -> Self {
        let mut names = Numbering { dmrs, scopes: Components::new(dmrs.nodes.len()), holes: 0 };
        for link in dmrs.sound_links().filter(|link| link.scope == ScopeMark::Eq) {
            names.scopes.join(link.from, link.to);
        }
        let exists = |place: &usize| *place < dmrs.nodes.len();
        let mut mrs =
            Self { index: dmrs.index.filter(exists).map(|it| names.own(it)), ..Self::default() };
        if let Some(top) = dmrs.top.filter(exists) {
            mrs.top = Some("h0".to_owned());
            mrs.handle_constraints.push(OwnedConstraint::new("h0", "qeq", names.label(top)));
        }
        for (place, node) in dmrs.nodes.iter().enumerate() {
            let mut predication = OwnedPredication::new(&node.predicate, names.label(place));
            predication.span.clone_from(&node.span);
            let links = || dmrs.sound_links().filter(|link| link.from == place);
            let restricted = links().find(|link| link.role == "RSTR").map(|link| link.to);
            let mut add = |role: &str, variable| {
                predication.arguments.push((role.to_owned(), OwnedValue::Variable(variable)));
            };
            let is_target = || dmrs.sound_links().any(|link| link.to == place);
            if restricted.is_some() || node.sort.is_some() || is_target() {
                add("ARG0", names.own(restricted.unwrap_or(place)));
            }
            for link in links().filter(|link| link.role != SHARED_LABEL) {
                let filler = match link.scope {
                    ScopeMark::Eq | ScopeMark::Neq => names.own(link.to),
                    ScopeMark::Heq => names.label(link.to),
                    ScopeMark::H => {
                        let hole = names.hole();
                        let constraint = OwnedConstraint::new(&hole, "qeq", names.label(link.to));
                        mrs.handle_constraints.push(constraint);
                        hole
                    }
                };
                add(&link.role, filler);
            }
            if restricted.is_some() && links().all(|link| link.role != "BODY") {
                add("BODY", names.hole());
            }
            if let Some(constant) = node.constant.clone() {
                predication.arguments.push(("CARG".to_owned(), OwnedValue::Constant(constant)));
            }
            if !node.properties.is_empty() {
                mrs.properties.insert(names.own(place), node.properties.clone());
            }
            mrs.predications.push(predication);
        }
        mrs
    }
}
