//! The ranking model.

use super::Context;
use crate::grammar::{Entry, Rule};

pub(super) fn compile(_cx: &mut Context<'_>, _rules: &[Rule], _entries: &[Entry]) {}
