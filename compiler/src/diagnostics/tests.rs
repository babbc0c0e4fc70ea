//! The two forms of output.
