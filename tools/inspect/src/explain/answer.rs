//! An explanation, as a plain value. Text, HTML and JSON only write it.

use std::ops::Range;

use serde::Serialize;

use crate::provenance::Citation;

/// All that there is to say of a sentence.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Explanation {
    /// The sentence.
    pub input: String,
    /// How many readings were found.
    pub readings: usize,
    /// Counting stopped there.
    pub has_more_readings: bool,
    /// Why parsing stopped, if it did.
    pub error: Option<String>,
    /// The tokens, from left to right.
    pub tokens: Vec<TokenAccount>,
    /// Without a reading: the fewest constituents that cover the input, each with its nodes.
    pub largest: Vec<Vec<TreeRow>>,
    /// Why the constituents across the whole input are no readings.
    pub refusals: Vec<RuleAttempt>,
    /// The near misses, the likeliest first; or the attempts that were asked about.
    pub misses: Vec<RuleAttempt>,
    /// Why there may be attempts that belong in those lists and were not made.
    pub cut_short: Option<String>,
    /// The reading that was asked for, or the first.
    pub reading: Option<ShownReading>,
}

/// A token, or all those with one form and span.
#[derive(Clone, Debug, Serialize)]
pub struct TokenAccount {
    /// Its text.
    pub form: String,
    /// Its vertices.
    pub span: Range<usize>,
    /// Each is an entry, and the lexical rules over it from the inside out.
    pub analyses: Vec<String>,
    /// If it has no analysis, why.
    pub failure: Option<LookUpFailure>,
}

/// Why a word has no analysis.
#[derive(Clone, Debug, Default, Serialize)]
pub struct LookUpFailure {
    /// If no way to take affixes off it leads to an entry, the stems that it may be a slip for.
    pub near_spellings: Vec<String>,
    /// Those ways. The ones that lead to an entry come first.
    pub strippings: Vec<AffixAccount>,
    /// The forms of the stems that they lead to.
    pub paradigms: Vec<Paradigm>,
}

/// One way to take affixes off a word, and what came of putting them on again.
#[derive(Clone, Debug, Serialize)]
pub struct AffixAccount {
    /// What is left.
    pub stem: String,
    /// The entry for that, if there is one.
    pub entry: Option<String>,
    /// The affixes, the innermost first.
    pub affixes: Vec<AffixStep>,
    /// How many of them can be put on. The others are left over.
    pub applied: usize,
    /// What stands in the way.
    pub fault: AffixFault,
}

/// A spelling rule, and the form that it gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct AffixStep {
    /// The rule's name.
    pub rule: String,
    /// The form.
    pub form: String,
}

/// Why an entry and some affixes are no analysis of a word.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum AffixFault {
    /// No entry is just the stem.
    NoEntry,
    /// The next affix's rule fails.
    Rule(RuleAttempt),
    /// The next affix's rule gives the stem an irregular form instead.
    Irregular {
        /// That form.
        form: String,
    },
    /// They make a word, but the token has more letters, which no rule takes off.
    Letters {
        /// Those letters.
        left_over: String,
    },
    /// The grammar allows a word fewer affixes.
    TooManyAffixes,
    /// They make the word, but the entry does not accept its token.
    TokenRefused,
    /// They make the word, and a lexical filtering rule or a chart dependency removes it.
    Filtered,
}

/// The words that the lexical rules make of an entry.
#[derive(Clone, Debug, Serialize)]
pub struct Paradigm {
    /// The entry's word.
    pub stem: String,
    /// Its name.
    pub entry: String,
    /// Those with the fewest rules first.
    pub forms: Vec<WordForm>,
    /// There may be more forms than were looked for.
    pub is_cut_short: bool,
}

/// One spelling of an entry.
#[derive(Clone, Debug, Serialize)]
pub struct WordForm {
    /// The word.
    pub form: String,
    /// For each series of spelling rules that gives it, the shortest chain of lexical rules.
    pub chains: Vec<Vec<String>>,
}

/// A rule or a start symbol that was tried on some constituents.
#[derive(Clone, Debug, Serialize)]
pub struct RuleAttempt {
    /// Its name.
    pub rule: String,
    /// It is a start symbol.
    pub is_root: bool,
    /// The constituents.
    pub daughters: Vec<Phrase>,
    /// Every clash, unless the outcome says that there may be more.
    pub clashes: Vec<ValueClash>,
    /// What came of it.
    pub outcome: AttemptOutcome,
}

/// What came of an attempt.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum AttemptOutcome {
    /// The rule applies.
    Unifies,
    /// Nothing clashes, but the result is cyclic or has a goal that fails.
    Unsound,
    /// The clashes are all that keeps it from applying.
    Clashes,
    /// It would fail even without the clashes.
    ClashesAndMore,
    /// But for the clashes, the sentence would have a reading. Its tree has been built and checked.
    WouldParse {
        /// That reading's start symbol.
        root: String,
    },
    /// The chart ignores the clashes, so they show only when a tree is unpacked.
    FailsInUnpacking,
    /// The start symbol fits, but no rule has applied to the entry.
    BareEntry,
    /// The start symbol fits, but no idiom rule licenses the tree, or a goal has no solution.
    Unlicensed,
}

/// A constituent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Phrase {
    /// Its vertices.
    pub span: Range<usize>,
    /// Its words.
    pub words: String,
    /// Its rule, or its entry with the lexical rules over that.
    pub name: String,
}

/// Two values that do not unify.
#[derive(Clone, Debug, Serialize)]
pub struct ValueClash {
    /// How the two are related.
    pub kind: ClashKind,
    /// The value that a daughter has.
    pub found: ClashSide,
    /// The value that is wanted of it.
    pub wanted: ClashSide,
}

/// How the two values of a clash are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ClashKind {
    /// The rule or the start symbol wants another value.
    Rule,
    /// Another daughter does: it holds the value deeper down, in a description of its sister.
    Selection,
    /// Two daughters have different values at the same depth, and the rule makes those one.
    Agreement,
    /// The wanted value comes through several coreferences, or with the constraint of a glb.
    Indirect,
    /// So do both values: neither is the daughter's own.
    Meeting,
}

/// One value of a clash.
#[derive(Clone, Debug, Serialize)]
pub struct ClashSide {
    /// The type, or the string in quotes.
    pub value: String,
    /// The index of the daughter in which `path` starts.
    pub daughter: usize,
    /// The features that lead to the value, joined by dots.
    pub path: String,
    /// Where it was written. There is nothing to cite if the grammar is an image.
    pub sources: Vec<Citation>,
}

/// A node of a tree. A tree is a list of them, each mother before her daughters.
#[derive(Clone, Debug, Serialize)]
pub struct TreeRow {
    /// How many nodes are above it.
    pub depth: usize,
    /// Its label, such as `NP`.
    pub label: Option<String>,
    /// Its vertices, its words, and its own rule or entry.
    #[serde(flatten)]
    pub phrase: Phrase,
}

/// One reading.
#[derive(Clone, Debug, Serialize)]
pub struct ShownReading {
    /// Which, from 1.
    pub number: usize,
    /// Its start symbol.
    pub root: String,
    /// Its nodes.
    pub tree: Vec<TreeRow>,
    /// The structure that was asked for.
    pub structure: Option<NodeStructure>,
}

/// What a node has at a path, as it was built from its daughters.
#[derive(Clone, Debug, Serialize)]
pub struct NodeStructure {
    /// The node's place in the tree's list, from 1.
    pub node: usize,
    /// The path.
    pub path: String,
    /// The structure there, in the grammar's notation.
    pub text: String,
    /// Other paths that lead to the same value.
    pub same_as: Vec<String>,
}
