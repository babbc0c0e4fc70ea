//! Substitution that avoids capture, and beta reduction.

use super::{Expression, MAX_DEPTH};

/// The most nodes that one reduction may make. A formula need not have a normal form.
const MAX_STEPS: u32 = 1 << 20;

#[derive(Default)]
struct Reducer {
    steps: u32,
}

impl Expression {
    /// The normal form after replacing some names, unless that outgrows a limit.
    pub fn instantiate(&self, values: &[(&str, Self)]) -> Option<Self> {
        let mut reducer = Reducer::default();
        let replace =
            |formula: Self, (name, value): &(&str, Self)| reducer.replace(&formula, name, value, 0);
        let formula = values.iter().try_fold(self.clone(), replace)?;
        reducer.normalise(&formula, 0)
    }

    /// The free names that start with `?`: the variables of the production around it.
    pub fn parameters<'a>(&'a self, found: &mut Vec<&'a str>) {
        match self {
            Self::Name(name) if name.starts_with('?') && !found.contains(&&**name) => {
                found.push(name)
            }
            _ => self.parts().iter().for_each(|part| part.parameters(found)),
        }
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Name(_) => &[],
            Self::Apply(parts) | Self::Join(_, parts) => &**parts,
            Self::Bind(_, _, part) | Self::Not(part) => std::slice::from_ref(part),
        }
    }

    fn has_free(&self, name: &str) -> bool {
        match self {
            Self::Name(own) => own == name,
            Self::Bind(_, variable, _) if variable == name => false,
            _ => self.parts().iter().any(|part| part.has_free(name)),
        }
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
        })
    }
}

impl Reducer {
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
            Expression::Bind(_, variable, _) if variable == name => self.copy(formula, depth),
            Expression::Bind(binder, variable, scope) if value.has_free(variable) => {
                // NLTK tells a variable's kind by its first letter.
                let letter = match variable.chars().next() {
                    Some('A'..='Z') => "F",
                    Some('e') => "e0",
                    _ => "z",
                };
                let is_unused =
                    |new: &String| new != name && !value.has_free(new) && !scope.has_free(new);
                let new = (1..).map(|number| format!("{letter}{number}")).find(is_unused)?;
                let scope = self.replace(scope, variable, &Expression::Name(new.clone()), below)?;
                Some(Expression::Bind(
                    binder,
                    new,
                    Box::new(self.replace(&scope, name, value, below)?),
                ))
            }
            _ => formula.map(|part| self.replace(part, name, value, below)),
        }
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
        Some(formula)
    }
}
