//! The spelling rules that YY tokens name.

use grammarc_core::id::RuleId;
use grammarc_core::plan::Rule;
use rustc_hash::FxHashMap;

use crate::base::error::ParseError;
use crate::input::text::Token;

/// A grammar's spelling rules, by name.
pub(super) struct NamedRules<'g>(FxHashMap<&'g str, RuleId>);

impl<'g> NamedRules<'g> {
    /// `spells` tells for each rule whether it changes spelling.
    pub fn new(rules: &'g [Rule], spells: &[bool]) -> Self {
        let spelling = RuleId::all().zip(rules).zip(spells).filter(|(_, spells)| **spells);
        Self(spelling.map(|((number, rule), _)| (&*rule.name, number)).collect())
    }

    /// The numbers of a token's rules, if it names any. As in PET, a name may start with `$`, and
    /// `zero` marks a stem that takes no rule.
    pub fn of(&self, token: &Token) -> Result<Option<Vec<RuleId>>, ParseError> {
        let mut numbers = Vec::new();
        for written in &token.rules {
            let name = written.strip_prefix('$').unwrap_or(written).to_lowercase();
            match self.0.get(&*name) {
                Some(&number) => numbers.push(number),
                None if name == "zero" => {}
                None => {
                    return Err(ParseError::Input(format!(
                        "the token `{}` names `{written}`, which is no spelling rule of the grammar",
                        token.form
                    )));
                }
            }
        }
        Ok((!token.rules.is_empty()).then_some(numbers))
    }
}
