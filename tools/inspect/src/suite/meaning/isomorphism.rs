//! Whether two MRSs are the same but for order, spans and the numbers of their variables.
//!
//! Each variable gets a colour from its sort and properties and, round by round, from the
//! statements that it stands in. Where several are left with one colour, one of them is told apart
//! on both sides, and the colours are refined again.

use std::collections::BTreeMap;

use grammarc_runtime::meaning::graph::normal_predicate;
use grammarc_runtime::meaning::owned::sort_of;
use grammarc_runtime::{OwnedMrs, OwnedValue};

/// After so many wrong guesses two MRSs count as different. No grammar's MRS comes near it.
const MAX_WRONG_GUESSES: usize = 1000;

/// An MRS, cut down to what isomorphism asks of it.
pub struct MrsOutline {
    /// Each variable's sort and properties.
    variables: Vec<String>,
    statements: Vec<Statement>,
    colouring: Colouring,
}

/// The top, the index, a predication or a constraint.
struct Statement {
    /// All that it says, with gaps for its variables.
    text: String,
    variables: Vec<usize>,
}

type Colouring = Vec<u64>;

/// Saved runs hold fingerprints, so this must never change.
fn mix(one: u64, other: u64) -> u64 {
    let mixed = (one.rotate_left(29) ^ other).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(27)
}

fn colour_of(text: &str) -> u64 {
    crc32fast::hash(text.as_bytes()).into()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

fn count_colours(colouring: &Colouring) -> usize {
    sorted(colouring).chunk_by(|one, other| one == other).count()
}

/// Each statement's text, with the names of its variables.
fn statements(mrs: &OwnedMrs) -> Vec<(String, Vec<&str>)> {
    let mut all = Vec::new();
    for (name, variable) in [("top", &mrs.top), ("index", &mrs.index)] {
        all.push((name.to_owned(), Vec::from_iter(variable.as_deref())));
    }
    for predication in &mrs.predications {
        let mut text = format!("predication\0{}", normal_predicate(&predication.predicate));
        let mut variables = Vec::from_iter(predication.label.as_deref());
        let mut roles = Vec::from_iter(&predication.arguments);
        roles.sort_by_key(|(role, _)| role);
        for (role, value) in roles {
            text.extend(["\0", role]);
            match value {
                OwnedValue::Variable(name) => variables.push(name),
                OwnedValue::Constant(name) | OwnedValue::Type(name) => text.extend(["=", name]),
                _ => {}
            }
        }
        all.push((text, variables));
    }
    let individuals = mrs.individual_constraints.as_deref().unwrap_or_default();
    for (list, constraints) in [("hcons", &*mrs.handle_constraints), ("icons", individuals)] {
        for constraint in constraints {
            let text = format!("{list}\0{}", constraint.relation.to_lowercase());
            all.push((text, vec![&constraint.left, &constraint.right]));
        }
    }
    all
}

impl MrsOutline {
    /// Of any MRS, however ill-formed.
    pub fn new(mrs: &OwnedMrs) -> Self {
        let mut variables = Vec::new();
        let mut numbers = BTreeMap::new();
        let mut number = |name| {
            *numbers.entry(name).or_insert_with(|| {
                let pairs = mrs.properties_of(name).iter();
                let pairs =
                    sorted(pairs.map(|(name, value)| format!("{name}={value}").to_lowercase()));
                variables.push(format!("{}\0{}", sort_of(name), pairs.join("\0")));
                variables.len() - 1
            })
        };
        let numbered = statements(mrs).into_iter().map(|(text, names)| Statement {
            text,
            variables: names.into_iter().map(&mut number).collect(),
        });
        let statements = numbered.collect();
        let mut outline = Self { variables, statements, colouring: Vec::new() };
        outline.colouring =
            outline.refined(outline.variables.iter().map(|it| colour_of(it)).collect());
        outline
    }

    /// A number that is the same for isomorphic MRSs, and very seldom for others.
    pub fn fingerprint(&self) -> u64 {
        let colours = self.statements.iter().map(|it| it.colour(&self.colouring));
        colours.fold(0, u64::wrapping_add)
    }

    /// Whether the variables of the two can be paired so that they say the same.
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        let mut guesses_left = MAX_WRONG_GUESSES;
        self.pairs_with(other, &self.colouring, &other.colouring, &mut guesses_left)
    }

    fn refined(&self, mut colouring: Colouring) -> Colouring {
        loop {
            let mut next = colouring.clone();
            for statement in &self.statements {
                let colour = statement.colour(&colouring);
                for (place, &variable) in (0..).zip(&statement.variables) {
                    next[variable] = next[variable].wrapping_add(mix(colour, place));
                }
            }
            if count_colours(&next) <= count_colours(&colouring) {
                return next;
            }
            colouring = next;
        }
    }

    fn singling_out(&self, colouring: &Colouring, variable: usize) -> Colouring {
        let mut colouring = colouring.clone();
        colouring[variable] = mix(colouring[variable], 0);
        self.refined(colouring)
    }

    fn pairs_with(
        &self,
        other: &Self,
        ours: &Colouring,
        theirs: &Colouring,
        guesses_left: &mut usize,
    ) -> bool {
        let colours = sorted(ours);
        if colours != sorted(theirs) {
            return false;
        }
        let shared = colours.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
        let Some(chosen) = ours.iter().position(|colour| Some(colour) == shared) else {
            // Each colour now names one variable on each side. No hash is trusted for the rest.
            return self.spelled_out(ours) == other.spelled_out(theirs);
        };
        let narrowed = self.singling_out(ours, chosen);
        for partner in (0..theirs.len()).filter(|&partner| theirs[partner] == ours[chosen]) {
            if *guesses_left == 0 {
                break;
            }
            if self.pairs_with(other, &narrowed, &other.singling_out(theirs, partner), guesses_left)
            {
                return true;
            }
            *guesses_left = guesses_left.saturating_sub(1);
        }
        false
    }

    fn spelled_out(&self, colouring: &Colouring) -> Vec<(&str, Vec<(u64, &str)>)> {
        sorted(self.statements.iter().map(|statement| {
            let variables = statement.variables.iter();
            (&*statement.text, variables.map(|&it| (colouring[it], &*self.variables[it])).collect())
        }))
    }
}

impl Statement {
    fn colour(&self, colouring: &Colouring) -> u64 {
        let own = mix(colour_of(&self.text), 0);
        self.variables.iter().fold(own, |colour, &variable| mix(colour, colouring[variable]))
    }
}
