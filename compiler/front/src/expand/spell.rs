//! Types and paths as TDL writes them.

use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;

/// A type's name or a string, as TDL has it.
pub fn spell_type(types: &Types<'_>, ty: Type) -> String {
    if types.is_string(ty) { format!("{:?}", types.text(ty)) } else { types.text(ty).to_owned() }
}

/// A path, as TDL has it.
pub fn spell_path(types: &Types<'_>, path: &[Feature]) -> String {
    path.iter().map(|&feature| types.tables.feature_name(feature)).collect::<Vec<_>>().join(".")
}
