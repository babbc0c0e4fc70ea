//! What the compiler decided: the rules, and the data of every pass.
//!
//! The parser sees only rules of up to two daughters. A longer rule arrives as a chain of
//! [partial](RuleKind::Partial) rules, which derivations splice out again.

mod backend;
mod matcher;
mod passes;

pub use backend::{Backend, Tables};
pub use matcher::Instruction;
pub use passes::{Pass, Passes, UnknownPass};

use crate::chart::Corner;
use crate::filter::{PathNode, Vector};
use crate::goals::Relation;
use crate::graph::{Feature, Node, Type, Unifier};

crate::wire! {
    /// Where a rule applies.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum RuleKind {
        /// In the chart.
        Syntactic = 0,
        /// To words, before the chart.
        Lexical = 1,
        /// In the chart, to the first daughters of longer rules. Its mother is a tuple of bindings.
        Partial = 2,
    }
}

crate::wire! {
    /// The rules of a grammar, ready to run.
    #[derive(Clone, Debug, Default)]
    pub struct Plan {
        /// The passes that are on unless the caller says otherwise.
        pub passes: Passes,
        /// The rules: first the grammar's, in its order, then the partial ones.
        pub rules: Vec<Rule>,
        /// The classes of equivalent daughters.
        pub classes: Vec<Class>,
        /// For each class, what the daughter's own values demand.
        pub signatures: Vec<Vector>,
        /// The groups of binary rules with equivalent key daughters.
        pub groups: Vec<Group>,
        /// The rule filter: sorted lists of the classes that some mother or entry can fill.
        /// List 0 has all the classes that are not partial.
        pub feeds: Vec<Vec<u32>>,
        /// The programs that match daughters.
        pub matchers: Vec<Vec<Instruction>>,
        /// The trie of quick-check paths, root first.
        pub paths: Vec<PathNode>,
        /// What prediction knows of each rule.
        pub corners: Vec<Corner>,
        /// For each type, the slots that packing ignores.
        pub restrictor: Vec<u32>,
        /// Types of lexical edges, each with the supertype that it has in the packed chart. Sorted.
        pub top_types: Vec<(Type, Type)>,
        /// The instances that can be start symbols; the grammar's own come first, in its order.
        pub roots: Vec<Root>,
        /// Only equivalent edges are packed, so every tree in the forest is a reading.
        pub exact: bool,
        /// The relations that goals name, each by a string. Sorted.
        pub relations: Vec<(Type, Relation)>,
        /// Cyclic structures are allowed.
        pub cycles: bool,
    }

    /// A rule of no, one or two daughters.
    #[derive(Clone, Debug)]
    pub struct Rule {
        /// The grammar's name for it; empty if it is partial.
        pub name: String,
        /// The mother's type.
        pub ty: Type,
        /// Where it applies.
        pub kind: RuleKind,
        /// It applies only across the whole input.
        pub spanning: bool,
        /// The class of each daughter.
        pub daughters: Vec<u32>,
        /// Which of [`Plan::feeds`] its mother can fill.
        pub feeds: u32,
        /// In an exact forest, rules with one shape may give one tree twice. `NONE` if no other
        /// has its shape; a partial rule has that of some rule that it starts.
        pub shape: u32,
        /// If it has a shape, its graph with all its daughters, however many.
        pub whole: Vec<u32>,
        /// The rule as written.
        pub full: Template,
        /// The rule under the packing restrictor, where that makes a difference.
        pub restricted: Option<Template>,
    }

    /// A graph whose roots are to be matched with edges.
    #[derive(Clone, Debug, Default)]
    pub struct Template {
        /// For a rule, the roots are the mother, less its deleted daughters, and the daughters.
        pub graph: Vec<u32>,
        /// Which of [`Plan::matchers`] matches each root after the first.
        pub matchers: Vec<u32>,
        /// Which roots, after those, are goals.
        pub goals: Vec<u32>,
    }

    /// Daughters that accept the same edges.
    #[derive(Clone, Debug, Default)]
    pub struct Class {
        /// Pairs of paths that the daughter makes one, and that are worth checking first.
        pub corefs: Vec<(Vec<Feature>, Vec<Feature>)>,
        /// The lexical rules with this daughter.
        pub lexical: Vec<u32>,
        /// The unary syntactic rules with this daughter.
        pub unary: Vec<u32>,
        /// The groups with this key daughter.
        pub groups: Vec<u32>,
        /// Some binary rule matches this daughter second.
        pub sought: bool,
        /// The binary rules, with this daughter's index, whose other daughter can be empty.
        pub beside_empty: Vec<(u32, u32)>,
    }

    /// Binary rules whose key daughters are equivalent and on the same side.
    #[derive(Clone, Debug, Default)]
    pub struct Group {
        /// The key daughter's index.
        pub key: u32,
        /// The rules, each with the class of its other daughter.
        pub members: Vec<(u32, u32)>,
        /// The roots are an unused one, the key daughter, and each member's other daughter.
        pub start: Template,
    }

    /// A start symbol.
    #[derive(Clone, Debug)]
    pub struct Root {
        /// The instance's name.
        pub name: String,
        /// It is a start symbol unless the caller names others.
        pub default: bool,
        /// Its structure.
        pub graph: Vec<u32>,
        /// Its description, if that uses a feature on a type that lacks it. ACE infers no types in
        /// a start symbol, so such a feature says nothing of a sign that does not have it.
        pub lenient: Vec<u32>,
    }
}

impl Rule {
    /// The form of the rule that builds the chart.
    #[inline]
    pub fn template(&self, packing: bool) -> &Template {
        self.restricted.as_ref().filter(|_| packing).unwrap_or(&self.full)
    }
}

impl Root {
    /// Unifies it with a sign.
    #[inline]
    pub fn accepts(&self, unifier: &mut Unifier<'_>, sign: Node) -> bool {
        if self.lenient.is_empty() {
            unifier.load(&self.graph).is_some_and(|root| unifier.unify(sign, root))
        } else {
            unifier.describe_carried(sign, &self.lenient)
        }
    }
}
