//! Errors and warnings, and how they are shown.
