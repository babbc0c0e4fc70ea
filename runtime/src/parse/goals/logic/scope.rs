//! Which names a formula binds, and which it leaves free.

use super::Expression;

impl Expression {
    /// The free variables, which are those of the production around it: `?x`, `@x`, and one letter
    /// with any digits. Other names are constants.
    pub fn parameters(&self) -> Vec<&str> {
        let mut found = Vec::new();
        let mut waiting = vec![self];
        while let Some(part) = waiting.pop() {
            waiting.extend(part.parts().iter().rev());
            if let Self::Name(name) = part {
                let letters = name.trim_end_matches(|c: char| c.is_ascii_digit()).as_bytes();
                if matches!(letters, [b'?' | b'@', ..] | [b'a'..=b'z' | b'A'..=b'Z'])
                    && !found.contains(&&**name)
                {
                    found.push(&**name);
                }
            }
        }
        found.retain(|name| self.has_free(name));
        found
    }

    /// Whether the two differ at most in the names of their bound variables.
    pub fn is_variant_of(&self, other: &Self) -> bool {
        self.matches(other, &mut Vec::new())
    }

    /// `pairs` has the names that the two bind at the same places, outermost first.
    fn matches<'a>(&'a self, other: &'a Self, pairs: &mut Vec<(&'a str, &'a str)>) -> bool {
        let is_alike = match (self, other) {
            (Self::Name(a), Self::Name(b)) => {
                let pair = pairs.iter().rfind(|pair| pair.0 == a || pair.1 == b);
                return pair.map_or(a == b, |pair| pair.0 == a && pair.1 == b);
            }
            (Self::Bind(a, ..), Self::Bind(b, ..)) | (Self::Join(a, _), Self::Join(b, _)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        };
        let own = self.bound();
        let others = other.bound();
        let outer = pairs.len();
        if !is_alike || own.len() != others.len() || self.parts().len() != other.parts().len() {
            return false;
        }
        pairs.extend(own.into_iter().zip(others));
        let same = self.parts().iter().zip(other.parts()).all(|(a, b)| a.matches(b, pairs));
        pairs.truncate(outer);
        same
    }

    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Name(_) => &[],
            Self::Apply(parts) | Self::Join(_, parts) => &**parts,
            Self::Bind(_, _, part) | Self::Not(part) => std::slice::from_ref(part),
            Self::Drs(_, conditions) => conditions,
        }
    }

    /// The names that it binds in all its parts. The referents of a DRS reach across `+`, and from
    /// an antecedent into its consequent.
    pub(super) fn bound(&self) -> Vec<&str> {
        match self {
            Self::Bind(_, variable, _) => vec![variable],
            Self::Join("->", sides) => sides[0].referents(),
            _ => self.referents(),
        }
    }

    fn referents(&self) -> Vec<&str> {
        match self {
            Self::Drs(referents, _) => referents.iter().map(String::as_str).collect(),
            Self::Join("+", sides) => sides.iter().flat_map(Self::referents).collect(),
            _ => Vec::new(),
        }
    }

    /// The referents of every DRS in it, at any depth.
    pub(super) fn all_referents<'a>(&'a self, found: &mut Vec<&'a str>) {
        if let Self::Drs(referents, _) = self {
            found.extend(referents.iter().map(String::as_str));
        }
        self.parts().iter().for_each(|part| part.all_referents(found));
    }

    pub(super) fn has_free(&self, name: &str) -> bool {
        match self {
            Self::Name(own) => own == name,
            _ => {
                self.parts().iter().any(|part| part.has_free(name)) && !self.bound().contains(&name)
            }
        }
    }

    /// Whether a binder of this name must be renamed before the formula is put below it. As in
    /// NLTK, that is also so for a referent that is used across a `+`, whose scope is still to grow.
    pub(super) fn clashes_with(&self, name: &str) -> bool {
        match self {
            Self::Name(own) => own == name,
            _ => {
                self.parts().iter().any(|part| part.clashes_with(name))
                    && (matches!(self, Self::Join("+", _)) || !self.bound().contains(&name))
            }
        }
    }

    /// Whether a name is in it at all, bound or free.
    pub(super) fn mentions(&self, name: &str) -> bool {
        match self {
            Self::Name(own) | Self::Bind(_, own, _) if own == name => true,
            Self::Drs(referents, _) if referents.iter().any(|own| own == name) => true,
            _ => self.parts().iter().any(|part| part.mentions(name)),
        }
    }

    /// Changes a name wherever it stands, bound or free.
    pub(super) fn rename(&mut self, from: &str, to: &str) {
        let (names, parts): (&mut [String], &mut [Self]) = match self {
            Self::Name(name) => (std::slice::from_mut(name), &mut []),
            Self::Apply(parts) | Self::Join(_, parts) => (&mut [], &mut **parts),
            Self::Bind(_, name, part) => (std::slice::from_mut(name), std::slice::from_mut(part)),
            Self::Not(part) => (&mut [], std::slice::from_mut(part)),
            Self::Drs(referents, conditions) => (referents, conditions),
        };
        names.iter_mut().filter(|name| *name == from).for_each(|name| to.clone_into(name));
        parts.iter_mut().for_each(|part| part.rename(from, to));
    }
}
