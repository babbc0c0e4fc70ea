//! Substitution that avoids capture, beta reduction, and the merging of DRSs.

use std::borrow::Cow;

use super::{Expression, MAX_DEPTH};

/// The most nodes that one reduction may make. A formula need not have a normal form.
const MAX_STEPS: u32 = 1 << 20;

struct Reducer<'a> {
    steps: u32,
    /// All that is being put together. A new referent must differ from every name there, since a
    /// merge widens its scope.
    given: Vec<&'a Expression>,
    /// The number of the last new referent.
    referents: u32,
}

/// NLTK tells a variable's kind by its first letter.
fn new_name(old: &str, number: u32) -> String {
    match old.chars().next() {
        Some('A'..='Z') => format!("F{number}"),
        Some('e') => format!("e0{number}"),
        _ => format!("z{number}"),
    }
}

impl Expression {
    /// The normal form after replacing some names all at once, unless that outgrows a limit.
    pub fn instantiate(&self, values: &[(&str, Self)]) -> Option<Self> {
        let given = values.iter().map(|pair| &pair.1).chain([self]).collect();
        let mut reducer = Reducer { steps: 0, given, referents: 0 };
        // No value has a name with a blank in it.
        let holes: Vec<_> = values.iter().map(|pair| format!(" {}", pair.0)).collect();
        let mut formula = self.clone();
        for ((name, _), hole) in values.iter().zip(&holes) {
            formula = reducer.replace(&formula, name, &Self::Name(hole.clone()), 0)?;
        }
        for ((_, value), hole) in values.iter().zip(&holes) {
            formula = reducer.replace(&formula, hole, value, 0)?;
        }
        reducer.normalise(&formula, 0)
    }

    fn map(&self, mut change: impl FnMut(&Self) -> Option<Self>) -> Option<Self> {
        Some(match self {
            Self::Name(_) => self.clone(),
            Self::Apply(parts) => Self::Apply(Box::new([change(&parts[0])?, change(&parts[1])?])),
            Self::Join(operator, parts) => {
                Self::Join(operator, Box::new([change(&parts[0])?, change(&parts[1])?]))
            }
            Self::Bind(binder, variable, scope) => {
                Self::Bind(binder, variable.clone(), Box::new(change(scope)?))
            }
            Self::Not(inner) => Self::Not(Box::new(change(inner)?)),
            Self::Drs(referents, conditions) => {
                Self::Drs(referents.clone(), conditions.iter().map(change).collect::<Option<_>>()?)
            }
        })
    }
}

impl Reducer<'_> {
    fn step(&mut self, depth: u32) -> Option<u32> {
        self.steps += 1;
        (self.steps < MAX_STEPS && depth < MAX_DEPTH).then_some(depth + 1)
    }

    fn copy(&mut self, formula: &Expression, depth: u32) -> Option<Expression> {
        let depth = self.step(depth)?;
        formula.map(|part| self.copy(part, depth))
    }

    fn replace(
        &mut self,
        formula: &Expression,
        name: &str,
        value: &Expression,
        depth: u32,
    ) -> Option<Expression> {
        let below = self.step(depth)?;
        match formula {
            Expression::Name(own) if own == name => self.copy(value, depth),
            _ if formula.bound().contains(&name) => self.copy(formula, depth),
            Expression::Bind(binder, variable, scope) if value.clashes_with(variable) => {
                let is_unused = |new: &String| {
                    new != name && !value.clashes_with(new) && !scope.clashes_with(new)
                };
                let new = (1..).map(|number| new_name(variable, number)).find(is_unused)?;
                let scope = self.replace(scope, variable, &Expression::Name(new.clone()), below)?;
                Some(Expression::Bind(
                    binder,
                    new,
                    Box::new(self.replace(&scope, name, value, below)?),
                ))
            }
            _ => {
                let mut formula = Cow::Borrowed(formula);
                while let Some(old) = formula.bound().into_iter().find(|old| value.has_free(old)) {
                    let old = old.to_owned();
                    self.rename_referent(formula.to_mut(), &old, value);
                }
                formula.map(|part| self.replace(part, name, value, below))
            }
        }
    }

    /// Gives a referent a name that is new to its formula, and to `other`.
    fn rename_referent(&mut self, formula: &mut Expression, old: &str, other: &Expression) {
        loop {
            self.referents += 1;
            let new = new_name(old, self.referents);
            if !self.given.iter().chain(&[&*formula, other]).any(|given| given.mentions(&new)) {
                return formula.rename(old, &new);
            }
        }
    }

    /// One DRS of two. A referent that both have is renamed in the second.
    fn merge(&mut self, first: Expression, mut second: Expression) -> Option<Expression> {
        let mut taken = Vec::new();
        let mut own = Vec::new();
        first.all_referents(&mut taken);
        second.all_referents(&mut own);
        taken.retain(|name| own.contains(name));
        for name in taken {
            self.step(0)?;
            if second.mentions(name) {
                self.rename_referent(&mut second, name, &first);
            }
        }
        let (Expression::Drs(a, p), Expression::Drs(b, q)) = (first, second) else { return None };
        Some(Expression::Drs([a, b].concat(), [p, q].concat()))
    }

    fn normalise(&mut self, formula: &Expression, depth: u32) -> Option<Expression> {
        let below = self.step(depth)?;
        let formula = formula.map(|part| self.normalise(part, below))?;
        if let Expression::Apply(parts) = &formula
            && let [Expression::Bind("\\", variable, scope), argument] = &**parts
        {
            let reduced = self.replace(scope, variable, argument, below)?;
            return self.normalise(&reduced, below);
        }
        match formula {
            Expression::Join("+", sides)
                if sides.iter().all(|s| matches!(s, Expression::Drs(..))) =>
            {
                let [first, second] = *sides;
                self.merge(first, second)
            }
            _ => Some(formula),
        }
    }
}
