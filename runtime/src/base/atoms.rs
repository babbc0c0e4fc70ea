//! Text as a value in one of NLTK's grammars, where each atom that the grammar mentions is a type.

use grammarc_core::id::Type;
use grammarc_core::types::Types;

/// The type of a structure without a category, and the supertype of the categories.
pub const STRUCTURE: &str = "[]";

/// A string as NLTK shows it: bare if it is a plain word, and otherwise in single quotes.
pub fn string_name(text: &str) -> String {
    let is_plain = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !["True", "False", "None"].contains(&text);
    if is_plain { text.to_owned() } else { format!("'{text}'") }
}

/// The name of the integer that a text spells exactly, or else of the text as a string.
pub(crate) fn value_name(text: &str) -> String {
    let is_integer = text.parse::<i64>().is_ok_and(|number| number.to_string() == text);
    if is_integer { text.to_owned() } else { string_name(text) }
}

/// Whether a type is a category, whose name an atom may have too.
pub(crate) fn is_category(types: &Types<'_>, ty: Type) -> bool {
    types.tables.ty(STRUCTURE).is_some_and(|structure| types.subsumes(structure, ty))
}

/// The grammar's atom with a name, or else a string, which differs from all of its atoms.
pub(crate) fn named(types: &mut Types<'_>, name: &str) -> Type {
    let known = types.tables.ty(name).and_then(|first| {
        let mut rest = types.tables.all().skip(first.index());
        rest.find(|&ty| types.text(ty) == name && !is_category(types, ty))
    });
    known.unwrap_or_else(|| types.intern(name))
}
