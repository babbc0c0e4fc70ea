//! The check of the `plan` section.

use grammarc_core::filter::PathNode;
use grammarc_core::id::{ClassId, FillsId, PathId, RuleId, Table, Type};
use grammarc_core::plan::{Class, Group, Plan, Root, Rule, RuleKind, Template};

use super::source::all_below;
use super::{Bounds, Check};

/// What a mother is, or what a daughter takes: a tuple of so many slots, or else a sign.
type TemplateForm = Option<u32>;

impl Check for Plan {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let is_narrower = |&(ty, top): &(Type, Type)| {
            bounds.has_type(top) && top <= ty && bounds.width(top) <= bounds.width(ty)
        };
        let drops_own_slots =
            |(ty, slots): (Type, &u32)| u32::BITS - slots.leading_zeros() <= bounds.width(ty);
        self.signatures.len() == self.classes.len()
            && [0, self.rules.len()].contains(&self.corners.len())
            && self.fills.iter().all(|list| is_list_of_classes(self, list))
            && self.rules.iter().all(|rule| is_rule(bounds, self, rule))
            && self.classes.iter_enumerated().all(|(id, class)| is_class(self, id, class))
            && self.groups.iter().all(|group| is_group(bounds, self, group))
            && forms_agree(bounds, self)
            && wholes_are_sound(bounds, self)
            && is_trie(bounds, &self.paths)
            && self.restrictor.iter_enumerated().all(drops_own_slots)
            && self.top_types.iter().all(is_narrower)
            && self.roots.is_sound(bounds)
    }
}

/// Whether a table can be [`Plan::allowed`]: it gives each list another of signs.
pub(super) fn can_allow(bounds: &Bounds, allowed: &Table<FillsId, FillsId>) -> bool {
    allowed.iter().all(|&list| bounds.sign_lists.get(list) == Some(&true))
}

impl Check for Root {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        bounds.has_description(&self.lenient)
            && (!self.lenient.is_empty() || bounds.has_graph(&self.graph, 1))
    }
}

fn is_list_of_classes(plan: &Plan, list: &[ClassId]) -> bool {
    all_below(bytemuck::cast_slice(list), plan.classes.len() as u32)
}

fn templates(rule: &Rule) -> impl Iterator<Item = &Template> {
    std::iter::once(&rule.full).chain(&rule.restricted)
}

/// Whether a graph has so many roots, and after them so many goals.
fn has_roots(bounds: &Bounds, graph: &[u32], roots: usize, goals: usize) -> bool {
    bounds.has_graph(graph, roots + goals)
        && graph[roots..][..goals].iter().all(|&goal| bounds.tuple(graph, goal) == Some(2))
}

fn is_rule(bounds: &Bounds, plan: &Plan, rule: &Rule) -> bool {
    let arity = rule.daughters.len();
    let is_template = |template: &Template| {
        let Template { graph, goals, .. } = template;
        goals.iter().zip(1 + arity..).all(|(&goal, root)| goal as usize == root)
            && has_roots(bounds, graph, 1 + arity, goals.len())
    };
    let has_its_arity = match rule.kind {
        RuleKind::Syntactic => arity <= 2,
        RuleKind::Lexical => arity == 1,
        RuleKind::Partial => arity == 2,
    };
    has_its_arity
        && bounds.has_type(rule.ty)
        && rule.fills.index() < plan.fills.len()
        && is_list_of_classes(plan, &rule.daughters)
        && templates(rule).all(is_template)
}

/// The class of the other daughter, if a rule is binary and has this class on this side.
fn other_daughter(plan: &Plan, rule: RuleId, side: u32, class: ClassId) -> Option<ClassId> {
    match (&plan.rules.get(rule)?.daughters[..], side) {
        (&[own, other], 0) | (&[other, own], 1) if own == class => Some(other),
        _ => None,
    }
}

/// Whether all that a class lists has it for a daughter.
fn is_class(plan: &Plan, id: ClassId, class: &Class) -> bool {
    let are_unary = |rules: &[RuleId], kind| {
        let is_own = |rule: &Rule| rule.kind == kind && rule.daughters == [id];
        rules.iter().all(|&rule| plan.rules.get(rule).is_some_and(is_own))
    };
    let is_keyed = |group: &Group| {
        let mut members = group.members.iter();
        members.all(|&(rule, other)| other_daughter(plan, rule, group.key, id) == Some(other))
    };
    are_unary(&class.lexical, RuleKind::Lexical)
        && are_unary(&class.unary, RuleKind::Syntactic)
        && class.groups.iter().all(|&group| plan.groups.get(group).is_some_and(is_keyed))
        && (class.beside_empty.iter())
            .all(|&(rule, side)| other_daughter(plan, rule, side, id).is_some())
}

fn is_group(bounds: &Bounds, plan: &Plan, group: &Group) -> bool {
    let Group { key, members, start, .. } = group;
    let Some(first) = members.first().and_then(|member| plan.rules.get(member.0)) else {
        return false;
    };
    let form = |graph: &[u32], root: usize| bounds.tuple(graph, graph[root]);
    (*key as usize) < first.daughters.len()
        && start.goals.is_empty()
        && bounds.has_graph(&start.graph, 2 + members.len())
        && form(&start.graph, 1) == form(&first.full.graph, 1 + *key as usize)
}

/// Whether tuples meet only tuples of their own length, and signs only signs. An entry may use any
/// list that no partial rule has.
fn forms_agree(bounds: &Bounds, plan: &Plan) -> bool {
    let mut classes: Table<ClassId, Option<TemplateForm>> = vec![None; plan.classes.len()].into();
    let mut lists: Table<FillsId, Option<TemplateForm>> = vec![None; plan.fills.len()].into();
    let Some(all) = plan.fills.get(FillsId::ALL) else { return false };
    lists[FillsId::ALL] = Some(None);
    for rule in &plan.rules {
        for Template { graph, .. } in templates(rule) {
            let agrees = |known: &mut Option<TemplateForm>, root: usize| {
                let form = bounds.tuple(graph, graph[root]);
                *known.get_or_insert(form) == form
            };
            let is_tuple = bounds.tuple(graph, graph[0]).is_some();
            if is_tuple && rule.kind != RuleKind::Partial
                || !agrees(&mut lists[rule.fills], 0)
                || !rule.daughters.iter().zip(1..).all(|(&c, root)| agrees(&mut classes[c], root))
            {
                return false;
            }
        }
    }
    // The counters subtract the length of a sign's list from that of the first.
    let mut is_partial: Table<FillsId, bool> = vec![false; plan.fills.len()].into();
    let partial = || plan.rules.iter().filter(|rule| rule.kind == RuleKind::Partial);
    partial().for_each(|rule| is_partial[rule.fills] = true);
    plan.rules.iter().all(|rule| is_partial[rule.fills] == (rule.kind == RuleKind::Partial))
        && plan.fills.iter_enumerated().all(|(id, list)| {
            (is_partial[id] || list.len() <= all.len())
                && list.iter().all(|&class| classes[class].flatten() == lists[id].flatten())
        })
}

/// Whether the whole graph of each rule that has one has a root for every daughter.
fn wholes_are_sound(bounds: &Bounds, plan: &Plan) -> bool {
    // How many daughters of a whole rule each class stands for. Shorter prefixes come first.
    let mut lengths: Table<ClassId, usize> = vec![1; plan.classes.len()].into();
    let arity = |lengths: &Table<ClassId, usize>, rule: &Rule| match rule.daughters[..] {
        [first, _] => lengths[first] + 1,
        ref daughters => daughters.len(),
    };
    for rule in plan.rules.iter().filter(|rule| rule.kind == RuleKind::Partial) {
        let length = arity(&lengths, rule);
        plan.fills[rule.fills].iter().for_each(|&class| lengths[class] = length);
    }
    plan.rules.iter().filter(|rule| rule.shape.is_some() && rule.kind != RuleKind::Partial).all(
        |rule| has_roots(bounds, &rule.whole, 1 + arity(&lengths, rule), rule.full.goals.len()),
    )
}

/// Whether the quick check's paths are a tree, with each node before its children.
fn is_trie(bounds: &Bounds, paths: &Table<PathId, PathNode>) -> bool {
    let mut has_parent: Table<PathId, _> = vec![false; paths.len()].into();
    paths.iter_enumerated().all(|(parent, node)| {
        let is_child = |&at: &PathId| {
            let has_its_slot =
                |c: &PathNode| bounds.slots.get(c.feature.index()) == Some(&c.slot.0.into());
            at > parent
                && paths.get(at).is_some_and(has_its_slot)
                && !std::mem::replace(&mut has_parent[at], true)
        };
        node.children.iter().all(is_child)
            && node.probes.iter().all(|probe| bounds.has_type(probe.ty))
            && node.type_checks.iter().all(|check| bounds.has_value(check.ty))
    })
}
