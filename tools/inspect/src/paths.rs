//! Paths as a user writes them: `SYN.HEAD`, or `2.SYN.HEAD` for that path in the second daughter.

use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;
use grammarc_front::diagnostics::nearest;
use grammarc_front::expand::{spell_path, spell_type};
use grammarc_front::grammar::catalogue::SignLayout;

/// No rule has more daughters.
const MAX_DAUGHTER: usize = 1000;

pub(crate) struct AskedPath {
    /// Counted from 0.
    pub daughter: Option<usize>,
    pub features: Vec<Feature>,
}

impl AskedPath {
    pub fn read(types: &Types<'_>, text: &str) -> Result<Self, String> {
        let mut names = text.split(['.', ' ']).filter(|name| !name.is_empty()).peekable();
        let number = names.peek().filter(|name| types.tables.feature(name).is_none());
        let number = number.and_then(|name| name.parse::<usize>().ok());
        if number.is_some_and(|number| !(1..=MAX_DAUGHTER).contains(&number)) {
            return Err(format!("`{text}` starts with no daughter's number; the first is 1"));
        }
        let names = names.skip(usize::from(number.is_some()));
        let features = names.map(|name| feature_named(types, name)).collect::<Result<_, _>>()?;
        Ok(Self { daughter: number.map(|number| number - 1), features })
    }

    /// The path from the top of a description to the sign in which the `features` start.
    pub fn start(&self, layout: &SignLayout, is_rule: bool) -> Result<Vec<Feature>, String> {
        match self.daughter {
            Some(index) => layout.daughter(index).ok_or_else(|| self.no_daughter()),
            None if is_rule => Ok(layout.mother.clone()),
            None => Ok(Vec::new()),
        }
    }

    pub fn no_daughter(&self) -> String {
        format!("there is no daughter {}", self.daughter.map_or(0, |index| index + 1))
    }

    /// Says that the value after so many features, which has a type, lacks the next.
    pub fn dead_end(&self, types: &Types<'_>, walked: usize, ty: Type) -> String {
        let place = match spell_path(types, &self.features[..walked]) {
            path if path.is_empty() => "the top".to_owned(),
            path => path,
        };
        let missing = types.tables.feature_name(self.features[walked]);
        let own = types.features(ty).iter().filter(|&&feature| feature != Feature::NONE);
        let own: Vec<_> = own.map(|&feature| types.tables.feature_name(feature)).collect();
        let others = if own.is_empty() { "no features".to_owned() } else { own.join(", ") };
        format!("`{}` at {place} has no {missing}; it has {others}", spell_type(types, ty))
    }

    pub fn spelled(&self, types: &Types<'_>) -> String {
        let number = self.daughter.map(|index| (index + 1).to_string());
        let names = self.features.iter().map(|&feature| types.tables.feature_name(feature));
        number.as_deref().into_iter().chain(names).collect::<Vec<_>>().join(".")
    }
}

/// The feature with a name, which may be in lower case.
pub(crate) fn feature_named(types: &Types<'_>, name: &str) -> Result<Feature, String> {
    let tables = &types.tables;
    tables.feature(name).or_else(|| tables.feature(&name.to_uppercase())).ok_or_else(|| {
        let names = &tables.feature_names;
        let all = (0..names.count()).map(|number| names.get(number));
        format!("no feature is named `{name}`{}", did_you_mean(name, all))
    })
}

/// The end of a message about an unknown name; empty if no other is like it.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    nearest(name, known).map(|other| format!("; did you mean `{other}`?")).unwrap_or_default()
}

/// Of the things that bear one name, some may lack a path. Gives the answers for the others, or the
/// first error if there are none.
pub fn any_answers<T>(answers: impl Iterator<Item = Result<T, String>>) -> Result<Vec<T>, String> {
    let mut answers: Vec<_> = answers.collect();
    if answers.iter().any(Result::is_ok) {
        answers.retain(Result::is_ok);
    }
    answers.into_iter().collect()
}
