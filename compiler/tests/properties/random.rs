//! Random hierarchies, descriptions and grammars, as data and as TDL.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

/// One statement about a structure. Features and types are indices into a [`World`].
#[derive(Clone, Debug)]
pub enum Fact {
    Is(Vec<usize>, usize),
    Same(Vec<usize>, Vec<usize>),
}

/// Types `t0`, `t1`, ... with `t0` above the others, and features `F0`, `F1`, ...
#[derive(Debug, Default)]
pub struct World {
    pub parents: Vec<Vec<usize>>,
    /// The type that introduces each feature.
    pub introducers: Vec<usize>,
    /// What each type says of its structures.
    pub constraints: Vec<Vec<Fact>>,
}

impl World {
    /// Multiple inheritance throughout, and constraints with reentrancies. The lower half of the
    /// types have features; their values are mostly of the upper half, so that most worlds compile.
    pub fn new(rng: &mut Rng) -> Self {
        let mut world =
            Self { parents: vec![vec![]], constraints: vec![vec![]], ..Self::default() };
        let (atoms, count) = (7, 17);
        for ty in 1..count {
            let pool = if ty < atoms { 0..ty } else { atoms - 1..ty };
            let pick = |_| Some(rng.usize(pool.clone())).filter(|&p| p != atoms - 1).unwrap_or(0);
            let parents: BTreeSet<_> = (0..1 + ty % 2).map(pick).collect();
            world.parents.push(parents.into_iter().collect());
            let mut facts = Vec::new();
            if ty >= atoms {
                for _ in 0..rng.usize(0..3) {
                    facts.push(Fact::Is(vec![world.introducers.len()], 0));
                    world.introducers.push(ty);
                }
                let carried = world.carried(ty);
                let mut feature = || rng.choice(&carried).map(|&feature| vec![feature]);
                if let (Some(a), Some(b), Some(c)) = (feature(), feature(), feature()) {
                    facts.extend((a != b && rng.u8(..3) == 0).then_some(Fact::Same(a, b)));
                    facts.extend((rng.u8(..3) == 0).then(|| Fact::Is(c, rng.usize(..ty))));
                }
            }
            world.constraints.push(facts);
        }
        world
    }

    pub fn is_below(&self, ty: usize, above: usize) -> bool {
        ty == above || self.parents[ty].iter().any(|&parent| self.is_below(parent, above))
    }

    fn carried(&self, ty: usize) -> Vec<usize> {
        (0..self.introducers.len()).filter(|&f| self.is_below(ty, self.introducers[f])).collect()
    }

    pub fn path(&self, rng: &mut Rng, longest: usize) -> Vec<usize> {
        // The early features are carried by the most types, and so meet most often.
        let count = self.introducers.len();
        let length = if count == 0 { 0 } else { rng.usize(..=longest) };
        (0..length).map(|_| rng.usize(..count).min(rng.usize(..count))).collect()
    }

    /// A few facts, which may well describe a cycle.
    pub fn facts(&self, rng: &mut Rng) -> Vec<Fact> {
        let fact = |rng: &mut Rng| match rng.u8(..3) {
            0 => Fact::Same(self.path(rng, 2), self.path(rng, 3)),
            _ => Fact::Is(self.path(rng, 3), rng.usize(..self.parents.len())),
        };
        (0..rng.usize(1..4)).map(|_| fact(rng)).collect()
    }

    /// The types as TDL, with just enough besides to be a grammar.
    pub fn tdl(&self) -> String {
        let mut text = String::from(
            ":begin :config. deleted-daughters := ARGS. parsing-packing-restrictor := F2. :end :config.
             list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
             sign := *top* & [ ORTH list, ARGS list, CAT t0 ]. t0 := *top*.\n",
        );
        for (ty, parents) in self.parents.iter().enumerate().skip(1) {
            let parents: Vec<_> = parents.iter().map(|parent| format!("t{parent}")).collect();
            let facts = self.constraints[ty].iter().map(|fact| ("", "", fact));
            writeln!(text, "t{ty} := {}{}.", parents.join(" & "), terms(facts)).unwrap();
        }
        text + ":begin :instance. root := sign. :end :instance.\n"
    }

    /// A few entries for the words `a`, `b` and `c`, and rules of one to three daughters.
    pub fn instances(&self, rng: &mut Rng) -> Vec<String> {
        let mut definitions = Vec::new();
        for (number, word) in ["a", "b", "c"].iter().cycle().take(8).enumerate() {
            let facts = self.facts(rng);
            let facts = terms(facts.iter().map(|fact| ("CAT", "CAT", fact)));
            definitions.push(format!(
                ":begin :instance :status lex-entry.
                 e{number} := sign & [ ORTH < \"{word}\" > ]{facts}. :end :instance.\n"
            ));
        }
        let signs = ["CAT", "ARGS.FIRST.CAT", "ARGS.REST.FIRST.CAT", "ARGS.REST.REST.FIRST.CAT"];
        for number in 0..10 {
            let arity = [2, 2, 3, 2, 1][number % 5];
            let facts = [self.facts(rng), self.facts(rng)].concat();
            let mut sign = || signs[rng.usize(..=arity)];
            let facts = terms(facts.iter().map(|fact| (sign(), sign(), fact)));
            // A unary rule applies only to words, so it cannot feed itself.
            let daughters = if arity == 1 {
                "[ ORTH cons ]".to_owned()
            } else {
                vec!["sign"; arity].join(", ")
            };
            definitions.push(format!(
                ":begin :instance :status rule.
                 r{number} := sign & [ ORTH null, ARGS < {daughters} > ]{facts}. :end :instance.\n"
            ));
        }
        definitions
    }
}

/// Facts as conjuncts, each with the prefixes of its first and second path.
fn terms<'a>(facts: impl Iterator<Item = (&'a str, &'a str, &'a Fact)>) -> String {
    let at = |prefix: &str, path: &[usize], value: &str| {
        let steps = path.iter().map(|feature| format!("F{feature}"));
        let steps: Vec<_> =
            (!prefix.is_empty()).then(|| prefix.to_owned()).into_iter().chain(steps).collect();
        format!(" & [ {} {value} ]", steps.join("."))
    };
    let term = |(tag, (first, second, fact)): (usize, (&str, &str, &Fact))| match fact {
        Fact::Is(path, ty) => at(first, path, &format!("t{ty}")),
        Fact::Same(a, b) => at(first, a, &format!("#{tag}")) + &at(second, b, &format!("#{tag}")),
    };
    facts.enumerate().map(term).collect()
}
