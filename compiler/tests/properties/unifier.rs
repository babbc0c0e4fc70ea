//! The unifier against the naive one.

use grammarc::Compiler;
use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_core::packed::Packed;
use grammarc_runtime::Grammar;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::check;
use crate::naive::{self, Listing};
use crate::random::{AnyFact, AnyPath, Fact, World, any_facts, any_path, any_world};

struct Subject<'a> {
    world: &'a World,
    grammar: &'a Grammar,
    unifier: Unifier<'a>,
    how: Copying<'a>,
}

impl Subject<'_> {
    fn ty(&self, ty: usize) -> Type {
        self.grammar.names().type_named(&format!("t{ty}")).unwrap()
    }

    fn feature(&self, feature: usize) -> Feature {
        self.grammar.names().feature_named(&format!("F{feature}")).unwrap()
    }

    fn walk(&mut self, root: Node, path: &[usize]) -> Option<Node> {
        let path: Vec<_> = path.iter().map(|&feature| self.feature(feature)).collect();
        self.unifier.demand(root, &path)
    }

    fn keep(&mut self, root: Node) -> Vec<u32> {
        let mut graph = Vec::new();
        assert!(self.unifier.copy_to(&[root], self.how, &mut graph));
        self.unifier.clear();
        graph
    }

    fn build(&mut self, facts: &[Fact]) -> Option<Vec<u32>> {
        self.unifier.clear();
        let root = self.unifier.fresh(self.ty(0))?;
        for fact in facts {
            let (a, b) = match fact {
                Fact::Is(path, ty) => (self.walk(root, path)?, self.unifier.fresh(self.ty(*ty))?),
                Fact::Same(a, b) => (self.walk(root, a)?, self.walk(root, b)?),
            };
            if !self.unifier.unify(a, b) {
                return None;
            }
        }
        // The second copy is the one that moves trees to the pool.
        let graph = self.keep(root);
        let root = self.unifier.load(&graph)?;
        Some(self.keep(root))
    }

    /// Unifies `inner` into `outer` at each of the paths.
    fn graft(&mut self, outer: &[u32], inner: &[u32], paths: &[Vec<usize>]) -> Option<Vec<u32>> {
        self.unifier.clear();
        let root = self.unifier.load(outer)?;
        for path in paths {
            let place = self.walk(root, path)?;
            let inner = self.unifier.load(inner)?;
            if !self.unifier.unify(place, inner) {
                return None;
            }
        }
        Some(self.keep(root))
    }

    fn list(&mut self, graph: &[u32]) -> Listing {
        // Spelled out, so that no node changes its identity while it is being read.
        self.unifier.clear();
        let root = self.unifier.load(graph).unwrap();
        let mut plain = Vec::new();
        let how = Copying { share: false, lazy: false, ..self.how };
        assert!(self.unifier.copy_to(&[root], how, &mut plain));
        self.unifier.clear();
        let root = self.unifier.load(&plain).unwrap();
        naive::list(self.unifier.identity(root), |node| {
            let ty = self.unifier.type_of(node);
            let types = 0..self.world.parents.len();
            let subtypes = types.filter(|&t| self.unifier.types.subsumes(ty, self.ty(t))).collect();
            let features = 0..self.world.introducers.len();
            let arc = |feature| {
                let value = self.unifier.arc(node, self.feature(feature))?;
                Some((feature, self.unifier.identity(value)))
            };
            (subtypes, features.filter_map(arc).collect())
        })
    }
}

fn below(prefix: &[usize], fact: &Fact) -> Fact {
    let moved = |path: &[usize]| [prefix, path].concat();
    match fact {
        Fact::Is(path, ty) => Fact::Is(moved(path), *ty),
        Fact::Same(a, b) => Fact::Same(moved(a), moved(b)),
    }
}

/// How the next structure is made.
#[derive(Clone, Debug)]
enum Step {
    Describe(Vec<AnyFact>),
    /// One earlier result is unified into another, at some paths.
    Graft {
        outer: Index,
        inner: Index,
        paths: Vec<AnyPath>,
    },
}

fn any_step() -> impl Strategy<Value = Step> {
    let graft = (any::<[Index; 2]>(), vec(any_path(1), 1..3));
    prop_oneof![
        1 => any_facts().prop_map(Step::Describe),
        2 => graft.prop_map(|([outer, inner], paths)| Step::Graft { outer, inner, paths }),
    ]
}

#[test]
fn agrees_with_a_naive_unifier() {
    let mut failures = 0;
    let mut successes = 0;
    let mut cyclic = 0;
    let mut subsumed = 0;
    // Each step comes with the earlier result that may subsume its own.
    let steps = vec((any_step(), any::<Index>()), 1..240);
    let often = || prop::bool::weighted(0.75);
    check(
        60,
        (any_world(), [often(), often(), often()], steps),
        |(world, [share, lazy, remembers], steps)| {
            let Ok(compiled) = Compiler::inline("random.tdl", world.tdl()).compile() else {
                return;
            };
            let world = &world;
            let grammar = &compiled.into_grammar();
            let how = Copying { share, lazy, cycles: true, ..Copying::default() };
            let mut subject = Subject { world, grammar, unifier: grammar.unifier(), how };
            subject.unifier.remembers = remembers && share && lazy;

            // Results are used again, so that their shared parts meet themselves.
            let mut pool: Vec<(Vec<Fact>, Vec<u32>)> = Vec::new();
            for (step, other) in steps {
                let (facts, graph) = match step {
                    Step::Describe(facts) => {
                        let facts: Vec<_> = facts.iter().map(|fact| world.fact(fact)).collect();
                        (facts.clone(), subject.build(&facts))
                    }
                    Step::Graft { .. } if pool.is_empty() => continue,
                    Step::Graft { outer, inner, paths } => {
                        let outer = outer.get(&pool);
                        let inner = inner.get(&pool);
                        let paths: Vec<_> = paths.iter().map(|path| world.path(path)).collect();
                        let moved = paths
                            .iter()
                            .flat_map(|path| inner.0.iter().map(|fact| below(path, fact)));
                        let facts = outer.0.iter().cloned().chain(moved).collect();
                        (facts, subject.graft(&outer.1, &inner.1, &paths))
                    }
                };
                let expected = naive::solve(world, &facts);
                assert_eq!(graph.as_ref().map(|graph| subject.list(graph)), expected, "{facts:?}");
                let Some((graph, expected)) = graph.zip(expected) else {
                    failures += 1;
                    continue;
                };
                successes += 1;

                let root = subject.unifier.load(&graph).unwrap();
                if !pool.is_empty()
                    && let (general_facts, general) = other.get(&pool)
                    && subject.unifier.subsumes(general, root)
                {
                    subsumed += 1;
                    let both = naive::solve(world, &[&facts[..], general_facts].concat());
                    assert_eq!(both.as_ref(), Some(&expected), "a false subsumption");
                }
                assert!(subject.unifier.subsumes(&graph, root), "not even itself");
                let is_cyclic = naive::is_cyclic(&expected);
                cyclic += u32::from(is_cyclic);
                assert_eq!(subject.unifier.acyclic(&[root]), !is_cyclic);
                assert_eq!(subject.unifier.copy(&[root]).is_some(), !is_cyclic);
                pool.extend((facts.len() < 12).then_some((facts, graph)));
            }
        },
    );
    let seen = [failures, successes, cyclic, subsumed];
    assert!(seen.iter().all(|&count| count > 100), "too few cases of some kind: {seen:?}");
}

#[test]
fn packing_rules_out_only_entries_that_do_not_unify() {
    let mut failures = 0;
    let mut successes = 0;
    let mut caught = 0;
    let others = vec((any_facts(), any::<u64>()), 1..20);
    check(300, (any_world(), vec(any_facts(), 1..10), others), |(world, entries, others)| {
        let Ok(compiled) = Compiler::inline("random.tdl", world.tdl()).compile() else { return };
        let world = &world;
        let grammar = &compiled.into_grammar();
        let how = Copying { cycles: true, ..Copying::default() };
        let mut subject = Subject { world, grammar, unifier: grammar.unifier(), how };
        let facts =
            |facts: &[AnyFact]| facts.iter().map(|fact| world.fact(fact)).collect::<Vec<_>>();
        let entries: Vec<_> = entries.iter().filter_map(|own| subject.build(&facts(own))).collect();
        let mut packed = Packed::new(&subject.unifier, entries.iter().map(|graph| &graph[..]));

        for (other, wanted) in others {
            let Some(other) = subject.build(&facts(&other)) else { continue };
            let root = subject.unifier.load(&other).unwrap();
            let fitting = packed.fitting(&subject.unifier, root, wanted);
            assert_eq!(fitting & !wanted, 0);
            for (bit, entry) in entries.iter().enumerate().filter(|(bit, _)| wanted >> bit & 1 != 0)
            {
                let unifies = subject.graft(&other, entry, &[Vec::new()]).is_some();
                assert!(fitting >> bit & 1 != 0 || !unifies, "entry {bit} was lost");
                *(if unifies { &mut successes } else { &mut failures }) += 1;
                caught += u32::from(fitting >> bit & 1 == 0);
            }
        }
    });
    assert!(successes > 100 && failures > 100, "too few cases: {successes}, {failures}");
    assert!(2 * caught > failures, "only {caught} of {failures} failures were caught");
}

#[test]
fn strings_too_wide_for_the_glb_cache_are_not_taken_for_others() {
    let grammar = Compiler::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/tiny.tdl"));
    let grammar = grammar.compile().unwrap().into_grammar();
    let types = grammar.unifier().types;
    let string = types.tables.string;
    let sign = types.tables.ty("sign").unwrap();
    let literals =
        [0, 1 << 20, 1 << 24].map(|offset| [types.count() + offset, string.0 + offset].map(Type));
    for &literal in literals.as_flattened().repeat(2).iter().filter(|&&ty| ty != string) {
        assert_eq!([types.glb(string, literal), types.glb(literal, string)], [literal; 2]);
        assert_eq!(
            [types.glb(sign, literal), types.glb(literal, Type(literal.0 + 1))],
            [Type::NONE; 2]
        );
    }
}
