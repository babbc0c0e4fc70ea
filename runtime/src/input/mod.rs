//! From a line to lexemes: `text` cuts it up, `tokens` maps the pieces, and `lexical` looks them up.

pub mod lexical;
pub mod stencil;
#[cfg(feature = "text")]
pub mod text;
pub mod tokens;
