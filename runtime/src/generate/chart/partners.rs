//! Finding the rules and the earlier edges that a finished edge might combine with.

use grammarc_core::budget::Halt;
use grammarc_core::id::{ClassId, EdgeId, Table};

use super::{GenerationBuilder, Task};
use crate::generate::rules::{GenerationRule, HOOK, PathId, ShelfId};
use crate::generate::set::Set;
use crate::generate::skolems::Skolem;
use crate::generate::variants::{Variant, VariantId};

/// An edge as a daughter of one class.
#[derive(Clone, Copy)]
struct Offer {
    /// Enough of the edge's coverage to rule most pairs out.
    coverage: u64,
    edge: EdgeId,
    /// Where the chart's `actives` have a place for each group with this key daughter.
    actives: u32,
}

/// Among the chart's `actives`: the edge has not been matched with the key daughter yet.
const UNTRIED: u32 = u32::MAX;
/// It has, and does not fit.
const FAILED: u32 = u32::MAX - 1;
/// After an input with more offers than this, the shelves give their memory back.
const MAX_KEPT: usize = 1 << 18;

/// The finished edges. Each shelf has a list of all, and then a list for each constant.
#[derive(Default)]
pub(super) struct Shelves {
    lists: Table<ShelfId, Vec<Vec<Offer>>>,
    /// The lists that are not empty.
    used: Vec<(ShelfId, usize)>,
    offers: usize,
    /// Kept for its allocation.
    found: Vec<Offer>,
}

impl Shelves {
    /// Leaves so many empty shelves.
    pub fn clear(&mut self, count: usize) {
        for (shelf, list) in self.used.drain(..) {
            self.lists[shelf][list].clear();
        }
        if std::mem::take(&mut self.offers) > MAX_KEPT {
            self.lists.clear();
        }
        self.lists.resize(count.max(self.lists.len()), Vec::new());
    }

    pub fn bytes(&self) -> usize {
        self.offers * size_of::<Offer>()
    }

    #[inline]
    fn add(&mut self, shelf: ShelfId, constant: Skolem, offer: Offer) {
        let lists = &mut self.lists[shelf];
        let own = 1 + usize::from(constant.0);
        if lists.len() <= own {
            lists.resize(own + 1, Vec::new());
        }
        for list in [0, own] {
            if lists[list].is_empty() {
                self.used.push((shelf, list));
            }
            lists[list].push(offer);
        }
        self.offers += 2;
    }

    #[inline]
    fn list(&self, shelf: ShelfId, list: usize) -> &[Offer] {
        self.lists[shelf].get(list).map_or(&[], Vec::as_slice)
    }

    /// The edges that agree with a constant and may be disjoint from a coverage.
    #[inline]
    fn find(&mut self, shelf: ShelfId, constant: Skolem, coverage: Set) -> Vec<Offer> {
        let mut found = std::mem::take(&mut self.found);
        found.clear();
        let lists = match constant {
            Skolem::NONE => [self.list(shelf, 0), &[]],
            _ => [self.list(shelf, 1 + usize::from(constant.0)), self.list(shelf, 1)],
        };
        for list in lists {
            found.extend(list.iter().filter(|offer| offer.coverage & coverage.low() == 0));
        }
        found
    }
}

impl GenerationBuilder<'_, '_> {
    /// An edge's skolem constant at a path.
    #[inline]
    pub(super) fn constant(&mut self, edge: EdgeId, path: PathId) -> Skolem {
        let width = self.rules.paths.len();
        let chart = &mut *self.chart;
        let place = edge.index() * width + path.index();
        if chart.constants.len() <= place {
            chart.constants.resize(chart.coverage.len() * width, None);
        }
        *chart.constants[place].get_or_insert_with(|| {
            let graph = self.engine.store.get(chart.packer.forest.edges[edge].graph);
            self.skolems.of(self.engine.unifier.type_in(graph, &self.rules.paths[path]))
        })
    }

    /// Shelves an edge as a daughter of a class, and makes the tasks in which it is the newest edge.
    pub(super) fn find_partners(&mut self, edge: EdgeId, class: ClassId) -> Result<(), Halt> {
        let plan = self.engine.plan;
        let rules = self.rules;
        let variants = self.variants;
        for variant in plan.classes[class].unary.iter().flat_map(|&rule| variants.of(rule)) {
            if self.admits(&variants.all[variant], 0, edge) {
                let size = (variants.all[variant].coverage | self.chart.coverage[edge]).len();
                self.chart.tasks[size].push(Task { variant, edges: [edge, EdgeId::NONE] });
            }
        }
        let coverage = self.chart.coverage[edge].low();
        let actives = self.chart.actives.len();
        let offer = Offer { coverage, edge, actives: actives as u32 };
        self.chart.actives.resize(actives + plan.classes[class].groups.len(), UNTRIED);
        for &(shelf, path) in &rules.classes[class].shelves {
            let constant = self.constant(edge, path);
            self.chart.shelves.add(shelf, constant, offer);
        }
        for &(rule, side) in &rules.classes[class].binary {
            for variant in variants.of(rule) {
                if !self.chart.shelves.list(rules.rules[rule].shelves[1 - side], 0).is_empty()
                    && self.admits(&variants.all[variant], side, edge)
                {
                    self.pair(variant, side, offer)?;
                }
            }
        }
        Ok(())
    }

    /// Whether an edge gets past what a variant's predications demand of a daughter.
    #[inline]
    pub(super) fn admits(&mut self, variant: &Variant, side: usize, edge: EdgeId) -> bool {
        let Some(bound) = &variant.bound else { return true };
        variant.coverage.is_disjoint(self.chart.coverage[edge])
            && HOOK.iter().zip(bound.hooks[side]).all(|(&path, wanted)| {
                wanted == Skolem::NONE || wanted.agrees(self.constant(edge, path))
            })
            && !bound.vectors[side].clashes(&self.chart.packer.vectors[edge])
    }

    /// Makes the tasks of a binary variant with an edge on one side.
    fn pair(&mut self, number: VariantId, side: usize, own: Offer) -> Result<(), Halt> {
        let plan = self.engine.plan;
        let variant = &self.variants.all[number];
        let rule = &self.rules.rules[variant.rule];
        let classes = &plan.rules[variant.rule].daughters;
        let wanted = match (rule.links.first(), &variant.bound) {
            (Some(link), _) => self.constant(own.edge, link[side]),
            (None, Some(bound)) => bound.hooks[1 - side][0],
            (None, None) => Skolem::NONE,
        };
        let coverage = variant.coverage | self.chart.coverage[own.edge];
        let found = self.chart.shelves.find(rule.shelves[1 - side], wanted, coverage);
        let is_key = plan.groups[rule.group].key as usize == side;
        for &other in &found {
            let [key, rest] = if is_key { [own, other] } else { [other, own] };
            // Once the key has been matched, the quick check is the cheapest test and the sharpest.
            let active = key.actives as usize + rule.place_in_class;
            let is_tried = self.chart.actives[active] != UNTRIED;
            if is_tried && !self.passes_quick_check(rule, active, rest.edge) {
                continue;
            }
            // An edge that covers nothing meets itself once, not once from each side.
            if other.edge == own.edge && side == 1 && classes[0] == classes[1] {
                continue;
            }
            let edges = if side == 0 { [own.edge, other.edge] } else { [other.edge, own.edge] };
            let are_linked = rule.links.iter().skip(1).all(|link| {
                self.constant(edges[0], link[0]).agrees(self.constant(edges[1], link[1]))
            });
            if !are_linked
                || !coverage.is_disjoint(self.chart.coverage[other.edge])
                || !self.admits(variant, 1 - side, other.edge)
            {
                continue;
            }
            if !is_tried {
                let first = self.chart.wants.len() as u32;
                let graph = self.chart.graph(key.edge);
                let fits = self.engine.wants(rule.group, graph, &mut self.chart.wants);
                self.chart.actives[active] = fits.map_or(FAILED, |()| first);
            }
            if is_tried || self.passes_quick_check(rule, active, rest.edge) {
                let size = (coverage | self.chart.coverage[other.edge]).len();
                self.chart.tasks[size].push(Task { variant: number, edges });
            }
        }
        self.chart.shelves.found = found;
        self.tick()
    }

    /// Whether a key daughter has fitted its rule, and wants nothing that the other edge's vector
    /// rules out.
    #[inline]
    fn passes_quick_check(&mut self, rule: &GenerationRule, active: usize, other: EdgeId) -> bool {
        let chart = &*self.chart;
        let first = self.chart.actives[active];
        if first == FAILED {
            return false;
        }
        let wants = &chart.wants[first as usize + rule.place_in_group];
        let clashes = wants.clashes(&chart.packer.vectors[other]);
        self.engine.counters.quick_check_rejected += u64::from(clashes);
        !clashes
    }
}
