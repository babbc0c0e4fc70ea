//! Unifying daughters into a rule or a start symbol, and going on past each clash to find the next.
//!
//! The unifier stops at the first clash. So it is run again and again, each time with the values
//! that have clashed so far made general enough to pass.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Clash, Node, Stored, Unifier};
use grammarc_core::id::{Feature, RuleId, Type};
use grammarc_core::plan::Root;

/// What daughters are unified into.
#[derive(Clone, Copy)]
pub(super) enum Frame<'a> {
    /// A rule, as its binary steps.
    Rule(&'a [RuleId]),
    /// A start symbol, which is its own mother and only daughter.
    Root(&'a Root),
}

/// A frame in the side table.
pub(super) struct LoadedFrame {
    pub mother: Node,
    pub daughters: Vec<Node>,
}

/// A clash, by numbers.
pub(super) struct Blocked {
    pub daughter: usize,
    pub path: Vec<Feature>,
    pub found: Type,
    pub wanted: Type,
    /// `found` is the daughter's own value, and did not come to it in this unification.
    pub is_own: bool,
    remedy: Remedy,
}

/// How a clash is got past. Each includes those before it, and is tried if they did not help.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Remedy {
    /// The daughter's value is made more general.
    Generalise,
    /// The path no longer leads to it, for a coreference may bring the value back.
    Detach,
    /// The other value goes too, for it may clash with the constraint of a glb.
    DropBoth,
}

/// All that came of unifying.
pub(super) struct Forgiven {
    pub blocked: Vec<Blocked>,
    /// The mother, if there is one once those clashes are got past.
    pub mother: Option<Stored>,
}

impl Frame<'_> {
    /// Clears the side table, and joins the steps of a long rule in it.
    pub fn load(self, engine: &mut Engine<'_>) -> Option<LoadedFrame> {
        let unifier = &mut engine.unifier;
        unifier.clear();
        let steps = match self {
            Self::Rule(steps) => steps,
            Self::Root(root) => {
                let node = unifier.load(&root.graph)?;
                return Some(LoadedFrame { mother: node, daughters: vec![node] });
            }
        };
        let mut mother = None;
        let mut daughters = Vec::new();
        for step in steps.iter().map(|&step| &engine.plan.rules[step]) {
            let top = unifier.load(&step.full.graph)?;
            unifier.goals.extend(step.full.goals.iter().map(|&goal| top.root(goal as usize)));
            let mut places = (1..=step.daughters.len()).map(|index| top.root(index));
            if let Some(matched) = mother.replace(top)
                && !unifier.unify(places.next()?, matched)
            {
                return None;
            }
            daughters.extend(places);
        }
        Some(LoadedFrame { mother: mother?, daughters })
    }

    /// Unifies the daughters, and gets past at most so many clashes.
    pub fn forgive(self, engine: &mut Engine<'_>, daughters: &[Stored], most: usize) -> Forgiven {
        let mut blocked: Vec<Blocked> = Vec::new();
        loop {
            let mut next = None;
            let built = engine.build(|engine| {
                let frame = self.load(engine)?;
                next = frame.fill(engine, daughters, &blocked).err();
                let is_sound = next.is_none()
                    && engine.unifier.fault.is_none()
                    && (engine.plan.cycles || engine.unifier.acyclic(&frame.daughters));
                is_sound.then_some(frame.mother)
            });
            let mother = built.and_then(|it| it.finish()).and_then(|sign| sign.save_whole());
            let Some(next) = next else { return Forgiven { blocked, mother } };
            let is_same = |old: &Blocked| old.daughter == next.daughter && old.path == next.path;
            match blocked.iter().position(is_same).map(|index| &mut blocked[index].remedy) {
                Some(remedy @ Remedy::Generalise) => *remedy = Remedy::Detach,
                Some(remedy @ Remedy::Detach) => *remedy = Remedy::DropBoth,
                Some(Remedy::DropBoth) => return Forgiven { blocked, mother: None },
                None => blocked.push(next),
            }
            if blocked.len() > most {
                return Forgiven { blocked, mother: None };
            }
        }
    }
}

impl LoadedFrame {
    /// Unifies in the first daughters, less what has clashed so far. A structure that grows too
    /// large is no clash, and is left as the unifier's fault.
    pub fn fill(
        &self,
        engine: &mut Engine<'_>,
        daughters: &[Stored],
        known: &[Blocked],
    ) -> Result<(), Blocked> {
        for (index, (&graph, &place)) in daughters.iter().zip(&self.daughters).enumerate() {
            let Some(daughter) = engine.load(graph) else { break };
            for blocked in known.iter().filter(|blocked| blocked.daughter == index) {
                blocked.relax(&mut engine.unifier, daughter, place);
            }
            if let Err(clash) = engine.unifier.explain(place, daughter) {
                return match engine.unifier.fault {
                    Some(_) => Ok(()),
                    None => Err(Blocked::new(engine, index, graph, clash)),
                };
            }
        }
        Ok(())
    }
}

impl Blocked {
    fn new(engine: &Engine<'_>, daughter: usize, graph: Stored, clash: Clash) -> Self {
        let Clash { types: (a, b), mut path } = clash;
        path.reverse();
        // The unifier does not say which of the two was whose.
        let own = engine.unifier.type_in(engine.store.get(graph), &path).unwrap_or(Type::TOP);
        let refused = [a, b].into_iter().find(|&ty| engine.unifier.types.meet(own, ty).is_none());
        let blocked = |found, wanted, remedy| Self {
            daughter,
            path,
            found,
            wanted,
            is_own: refused.is_some(),
            remedy,
        };
        match refused {
            Some(wanted) => blocked(own, wanted, Remedy::Generalise),
            None => blocked(b, a, Remedy::Detach),
        }
    }

    fn relax(&self, unifier: &mut Unifier<'_>, daughter: Node, place: Node) {
        if self.is_own
            && let Some(value) = unifier.path(daughter, &self.path)
        {
            // The features that both have stay, so that clashes below them are still found.
            let general = bearer(unifier, unifier.type_of(value), self.wanted);
            unifier.generalise(value, general);
            // A list that is too short gets one more item. Left open, it would take any number.
            if self.remedy == Remedy::Generalise
                && let Some(rest) = rest_feature(unifier, self.found, self.wanted)
                && let Some(rest) = unifier.demand(value, &[rest])
            {
                unifier.constrain(rest, self.found);
            }
        }
        if self.remedy >= Remedy::Detach
            && let Some((&feature, above)) = self.path.split_last()
            && let Some(holder) = unifier.path(daughter, above)
        {
            unifier.replace(holder, feature, Type::TOP);
        }
        if self.remedy >= Remedy::DropBoth
            && let Some(value) = unifier.path(place, &self.path)
        {
            unifier.generalise(value, Type::TOP);
        }
    }
}

/// If one type ends a list and the other goes on with it, the feature by which that does.
fn rest_feature(unifier: &Unifier<'_>, end: Type, cell: Type) -> Option<Feature> {
    let types = &unifier.types;
    let is_rest = |&feature: &Feature| {
        let holder = types.tables.introducer(feature);
        let list = holder.and_then(|holder| unifier.type_below(holder, &[feature]));
        list.is_some_and(|it| {
            it != Type::TOP && types.subsumes(it, end) && types.subsumes(it, cell)
        })
    };
    let mut features = types.features(cell).iter().copied().filter(|&it| it != Feature::NONE);
    features.find(is_rest).filter(|_| types.features(end).is_empty())
}

/// The most general type with all the features that two types share.
fn bearer(unifier: &Unifier<'_>, a: Type, b: Type) -> Type {
    let types = &unifier.types;
    let is_shared =
        |&&feature: &&Feature| feature != Feature::NONE && types.features(b).contains(&feature);
    let shared = types.features(a).iter().filter(is_shared);
    let introducers = shared.filter_map(|&feature| types.tables.introducer(feature));
    introducers.fold(Type::TOP, |all, one| types.meet(all, one).unwrap_or(all))
}
