//! Unifying edges into a rule or a start symbol, going on past a few clashes.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Clash, Node, Stored};
use grammarc_core::id::{Feature, Type};
use grammarc_front::expand::{spell_path, spell_type};

/// A clash, and the value that was dropped to get past it.
#[derive(Clone)]
pub(super) struct Fault {
    /// Which of the edges was being unified.
    pub daughter: usize,
    pub path: Vec<Feature>,
    /// What the edge has there, and what is wanted.
    pub types: (Type, Type),
}

/// What came of a trial.
pub(super) struct Trial {
    pub faults: Vec<Fault>,
    /// The first root, in the side table, if dropping the values at the faults made it succeed.
    pub result: Option<Node>,
}

impl Fault {
    pub fn describe(&self, engine: &Engine<'_>, subject: &str) -> String {
        let types = &engine.unifier.types;
        let [found, wanted] = [self.types.0, self.types.1].map(|ty| spell_type(types, ty));
        match &self.path[..] {
            [] => format!("{subject} is `{found}`, where `{wanted}` is wanted"),
            path => format!(
                "{subject} has `{found}` at {}, where `{wanted}` is wanted",
                spell_path(types, path)
            ),
        }
    }
}

/// Unifies each edge with a root of `graph`, allowing up to `most` clashes.
pub(super) fn run(
    engine: &mut Engine<'_>,
    graph: &[u32],
    edges: &[(usize, Stored)],
    most: usize,
) -> Trial {
    let mut faults = Vec::new();
    loop {
        let fault = match attempt(engine, graph, edges, &faults) {
            Ok(result) => return Trial { faults, result },
            Err(fault) => fault,
        };
        // What a reentrancy or a glb's constraint causes does not go away when the edge's value does.
        if faults
            .iter()
            .any(|known: &Fault| (known.daughter, &known.path) == (fault.daughter, &fault.path))
        {
            return Trial { faults, result: None };
        }
        let is_hopeless = fault.path.is_empty() || faults.len() == most;
        faults.push(fault);
        if is_hopeless {
            return Trial { faults, result: None };
        }
    }
}

fn attempt(
    engine: &mut Engine<'_>,
    graph: &[u32],
    edges: &[(usize, Stored)],
    dropped: &[Fault],
) -> Result<Option<Node>, Fault> {
    engine.unifier.clear();
    engine.unifier.fault = None;
    engine.unifier.clash = Some(Clash::default());
    let Some(first) = engine.unifier.load(graph) else { return Ok(None) };
    for (daughter, &(root, edge)) in edges.iter().enumerate() {
        let Some(node) = engine.load(edge) else { return Ok(None) };
        let unifier = &mut engine.unifier;
        for fault in dropped.iter().filter(|fault| fault.daughter == daughter) {
            if let Some(value) = unifier.path(node, &fault.path) {
                unifier.generalise(value, Type::TOP);
            }
        }
        if !unifier.unify(first.root(root), node) {
            let Clash { types: (a, b), mut path } = unifier.clash.take().unwrap_or_default();
            path.reverse();
            let own = unifier.type_in(engine.store.get(edge), &path).unwrap_or(Type::TOP);
            let is_b = own != a && (own == b || !unifier.types.subsumes(own, a));
            return Err(Fault { daughter, path, types: if is_b { (b, a) } else { (a, b) } });
        }
    }
    Ok(Some(first))
}
