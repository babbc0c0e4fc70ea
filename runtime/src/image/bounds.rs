//! What the numbers in a section may refer to.

use grammarc_core::id::{FillsId, RuleId, Table, Type};
use grammarc_core::plan::{Plan, RuleKind};
use grammarc_core::word::Word;

/// A section, or a part of one, that can be checked.
pub(super) trait Check {
    /// Whether the stage that uses it can do so without a panic or an endless loop.
    fn is_sound(&self, bounds: &Bounds) -> bool;
}

impl<T: Check> Check for Option<T> {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.iter().all(|value| value.is_sound(bounds))
    }
}

impl<T: Check> Check for [T] {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.iter().all(|value| value.is_sound(bounds))
    }
}

impl Check for String {
    fn is_sound(&self, _: &Bounds) -> bool {
        true
    }
}

/// The sizes of a grammar's tables. The tests of graphs are in `graphs.rs`.
#[derive(Default)]
pub(super) struct Bounds {
    /// Each type's number of slots.
    pub widths: Table<Type, u8>,
    /// The number of types and strings together.
    pub values: u32,
    /// Each feature's slot.
    pub slots: Vec<u32>,
    /// The pool of shared trees, with a blank for every word but the headers.
    pub headers: Vec<Word>,
    /// Beside each header of the pool, the routes that may lead to its tree.
    pub trees: Vec<u8>,
    /// The kind of each rule.
    pub rules: Table<RuleId, RuleKind>,
    /// For each list of the rule filter, whether it is one for whole signs.
    pub sign_lists: Table<FillsId, bool>,
    /// Cyclic structures are allowed.
    pub cycles: bool,
    /// The number of lexical entries.
    pub entries: u32,
}

impl Bounds {
    /// Takes in a plan that has been checked.
    pub fn add_plan(&mut self, plan: &Plan) {
        self.rules = plan.rules.iter().map(|rule| rule.kind).collect();
        self.sign_lists = vec![true; plan.fills.len()].into();
        for rule in plan.rules.iter().filter(|rule| rule.kind == RuleKind::Partial) {
            self.sign_lists[rule.fills] = false;
        }
        self.cycles = plan.cycles;
    }

    /// Whether it is a type, and so has a name.
    pub fn has_type(&self, ty: Type) -> bool {
        ty.index() < self.widths.len()
    }

    /// Whether it is a type or a string, and so can be put into a structure.
    pub fn has_value(&self, ty: Type) -> bool {
        ty.0 < self.values
    }

    /// Whether it is a type, a string or `NONE`. Structures can be compared with any of those.
    pub fn can_compare(&self, ty: Type) -> bool {
        ty.some().is_none_or(|ty| self.has_value(ty))
    }

    pub fn has_rule(&self, rule: RuleId) -> bool {
        rule.index() < self.rules.len()
    }

    /// The number of slots of a type. A string has none.
    pub fn width(&self, ty: Type) -> u32 {
        self.widths.get(ty).map_or(0, |&width| width.into())
    }
}
