//! The unifier and chart parser that grammarc's generated parsers link against.

#[doc(hidden)]
pub mod image;
#[cfg(feature = "text")]
#[doc(hidden)]
pub mod text;
