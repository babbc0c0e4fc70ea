//! Chart-mapping rules, as the image holds them.

use grammarc_core::id::{Feature, Type};

use crate::input::text::Pattern;

/// The rules of one phase, in order.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    /// The rules.
    pub rules: Vec<MappingRule>,
    /// The paths that their tests look at.
    pub paths: Vec<Vec<Feature>>,
    /// Their regexes.
    pub patterns: Vec<Pattern>,
}

/// A rule. Its items are numbered: the inputs, then the context, then the outputs.
#[derive(Clone, Debug, Default)]
pub struct MappingRule {
    /// The grammar's name for it.
    pub name: String,
    /// A root for each item. Regexes and strings with captures are left as any string.
    pub graph: Vec<u32>,
    /// How many of the arguments are inputs, which the rule removes.
    pub inputs: u32,
    /// The inputs and the context.
    pub arguments: Vec<MappingArgument>,
    /// The outputs.
    pub outputs: Vec<MappingOutput>,
    /// How the items lie.
    pub positions: Vec<Position>,
}

/// What an item must pass before it is unified with an input or with context.
#[derive(Clone, Debug, Default)]
pub struct MappingArgument {
    /// The tests, the likeliest to fail first.
    pub tests: Vec<MappingTest>,
}

/// An item that a rule adds.
#[derive(Clone, Debug, Default)]
pub struct MappingOutput {
    /// The paths of the strings that are put together from captures.
    pub strings: Vec<(Vec<Feature>, Vec<OutputPiece>)>,
}

/// A constraint on two items' places.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    /// An item, or [`Position::START`].
    pub left: u32,
    /// How it lies to the other.
    pub relation: PositionRelation,
    /// An item, or [`Position::END`].
    pub right: u32,
}

/// The rules that have a `+JUMP`, each with the number of the rule that follows when it fires.
#[derive(Clone, Debug, Default)]
pub struct Jumps {
    /// Among the token-mapping rules.
    pub token_rules: Vec<(u32, u32)>,
    /// Among the lexical-filtering rules.
    pub filter_rules: Vec<(u32, u32)>,
}

impl Position {
    /// Stands for the left edge of the input.
    pub const START: u32 = u32::MAX - 1;
    /// Stands for its right edge.
    pub const END: u32 = u32::MAX;
}

/// A test of the value at one of [`RuleSet::paths`].
#[derive(Clone, Copy, Debug)]
pub enum MappingTest {
    /// It is compatible with a type. Unification would find that out too, only later.
    Type {
        /// The path's number.
        path: u32,
        /// The type.
        ty: Type,
    },
    /// It matches a regex.
    Regex {
        /// The path's number.
        path: u32,
        /// The regex's number.
        pattern: u32,
    },
}

/// How one item lies to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PositionRelation {
    /// `<`: just before it.
    Next,
    /// `<<`: somewhere before it.
    Before,
    /// `@`: over the same stretch; for an output, over at least that stretch.
    Over,
}

/// Part of an output's string.
#[derive(Clone, Debug)]
pub enum OutputPiece {
    /// Text as it stands.
    Text {
        /// The text.
        text: String,
    },
    /// What a group of a regex matched.
    Capture {
        /// The argument that was matched.
        argument: u32,
        /// The path's number.
        path: u32,
        /// The regex's number.
        pattern: u32,
        /// The group.
        group: u32,
        /// The case that it is put in.
        case: Case,
    },
}

/// What is done to a capture's case.
#[derive(Clone, Copy, Debug)]
pub enum Case {
    /// Nothing.
    Same,
    /// `lc(…)`.
    Lower,
    /// `uc(…)`.
    Upper,
}
