//! TDL as written.

use grammarc_runtime::base::container::{Wire, WireReader};

use crate::diagnostics::{Code, Span};

/// A piece of text and where it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    /// Types and instances are in lower case, features in upper case, the rest as written.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// Terms joined by `&`.
pub type Conjunction = Vec<TdlTerm>;

/// One conjunct.
#[derive(Clone, Debug, PartialEq)]
pub enum TdlTerm {
    /// A type's name.
    Type(Name),
    /// `"text"`, unescaped, or `'text` in upper case.
    Str(Name),
    /// `^pattern$`, with both anchors.
    Regex(Name),
    /// `#tag`, without the `#`.
    Coref(Name),
    /// `[ A.B value, C value ]`.
    Avm(Vec<(Vec<Name>, Conjunction)>, Span),
    /// `< a, b >`.
    List(Vec<Conjunction>, Tail, Span),
    /// `<! a, b !>`.
    DiffList(Vec<Conjunction>, Span),
    /// `( a | b )`: an extension, since TDL has no use for parentheses in a term.
    Disjunction(Vec<Conjunction>, Span),
    /// `/l term`: one of the LKB's defaults, after its persistence, which may be empty.
    Default(Name, Conjunction),
}

impl TdlTerm {
    /// Visits the types, strings and tags in it, in the order of writing.
    pub fn each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a TdlTerm)) {
        let mut each = |terms: &'a Conjunction| terms.iter().for_each(|term| term.each_leaf(visit));
        match self {
            Self::Avm(pairs, _) => pairs.iter().for_each(|pair| each(&pair.1)),
            Self::List(items, Tail::Dotted(tail), _) => items.iter().chain([tail]).for_each(each),
            Self::List(items, ..) | Self::DiffList(items, _) | Self::Disjunction(items, _) => {
                items.iter().for_each(each);
            }
            Self::Default(_, value) => each(value),
            Self::Type(_) | Self::Str(_) | Self::Regex(_) | Self::Coref(_) => visit(self),
        }
    }

    /// Adds to the name of each tag in it, to keep those of two definitions apart.
    pub fn extend_tags(&mut self, suffix: &str) {
        let each = |terms: &mut Conjunction| terms.iter_mut().for_each(|t| t.extend_tags(suffix));
        match self {
            Self::Avm(pairs, _) => pairs.iter_mut().for_each(|pair| each(&mut pair.1)),
            Self::List(items, Tail::Dotted(tail), _) => {
                items.iter_mut().chain([tail]).for_each(each);
            }
            Self::List(items, ..) | Self::DiffList(items, _) | Self::Disjunction(items, _) => {
                items.iter_mut().for_each(each);
            }
            Self::Default(_, value) => each(value),
            Self::Coref(name) => name.text.push_str(suffix),
            Self::Type(_) | Self::Str(_) | Self::Regex(_) => {}
        }
    }
}

/// How a list ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Tail {
    /// `< a >`.
    Closed,
    /// `< a, ... >`.
    Open,
    /// `< a . rest >`.
    Dotted(Conjunction),
}

/// `name := body.`, or an addendum.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// What is defined.
    pub name: Name,
    /// The name in the case in which it was written.
    pub spelling: String,
    /// All of it, from its name to its dot.
    pub span: Span,
    /// Written with `:+`.
    pub addendum: bool,
    /// The spelling change of a lexical rule.
    pub affix: Option<WrittenAffix>,
    /// The supertypes and constraints.
    pub body: Conjunction,
    /// The docstrings, joined.
    pub doc: Option<String>,
    /// What a syntax error has cost it. Its body is then only its supertypes, and a bracket with the
    /// features that it may have had at its top level, which have no values.
    pub damage: Option<Damage>,
}

/// How much of a definition could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// Its constraints.
    Constraints,
    /// Those, and perhaps some of its supertypes.
    Supertypes,
}

/// What an error has cost a grammar, where nothing can stand in for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// Any number of definitions or settings, as when a file cannot be read.
    Definitions,
    /// A letter set.
    LetterSet,
}

impl Loss {
    /// Whether diagnostics of a kind may only be saying that the lost part is not there.
    pub fn explains(self, code: Code) -> bool {
        code == Code::UnknownLetterSet || self == Self::Definitions && code.tells_of_absence()
    }
}

/// `%suffix (stem inflected) ...`.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenAffix {
    /// `%prefix`, not `%suffix`.
    pub prefix: bool,
    /// Pairs of the stem's edge and the inflected form's. `*` is the empty pattern.
    pub patterns: Vec<(Vec<WrittenLetter>, Vec<WrittenLetter>)>,
    /// Where it stands.
    pub span: Span,
}

/// One place in an affix pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WrittenLetter {
    /// This character.
    Literal(char),
    /// `!c`.
    Set(char),
    /// `?c`.
    WildCard(char),
}

/// `%(letter-set (!c bdf))` or `%(wild-card (?v aeiou))`.
#[derive(Clone, Debug, PartialEq)]
pub struct LetterSet {
    /// [`WrittenLetter::Set`] or [`WrittenLetter::WildCard`].
    pub name: WrittenLetter,
    /// The characters, unescaped.
    pub letters: Vec<char>,
    /// Where it stands.
    pub span: Span,
}

/// What an instance is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// No status: roots and node labels.
    Plain,
    /// `lex-entry`.
    LexEntry,
    /// `generic-lex-entry`.
    GenericLexEntry,
    /// `rule`.
    Rule,
    /// `lex-rule`.
    LexRule,
    /// `token-mapping-rule`.
    TokenMapping,
    /// `lexical-filtering-rule`.
    LexicalFiltering,
    /// From the file that the `idiom-rules` setting names.
    Idiom,
    /// From the file that the `cleanup-rules` setting names.
    Cleanup,
    /// `rule`, in a transfer grammar.
    Transfer,
    /// From the file that the `generation-trigger-rules` setting names.
    Trigger,
    /// From the file that the `generation-fixup-rules` setting names.
    Fixup,
    /// From the file that the `parse-node-labels` setting names.
    Label,
    /// `post-generation-mapping-rule`.
    PostGeneration,
    /// A status that ACE has no use for.
    Unused,
}

impl Status {
    /// Whether its instances are rules that make signs.
    pub fn is_rule(self) -> bool {
        matches!(self, Self::Rule | Self::LexRule)
    }

    /// Whether they are such rules, or entries.
    pub fn is_sign(self) -> bool {
        self.is_rule() || matches!(self, Self::LexEntry | Self::GenericLexEntry)
    }
}

/// All the TDL of a grammar, with includes followed, in the order of reading.
#[derive(Debug, Default)]
pub struct Tdl {
    /// Type definitions and addenda.
    pub types: Vec<Definition>,
    /// Instances.
    pub instances: Vec<(Status, Definition)>,
    /// Letter sets and wild cards.
    pub letter_sets: Vec<LetterSet>,
}

crate::wire::wired! {
    Name { text, span }
}

impl Wire for Status {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(*self as u32);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let number = u32::take(from)?;
        let all = [
            Self::Plain,
            Self::LexEntry,
            Self::GenericLexEntry,
            Self::Rule,
            Self::LexRule,
            Self::TokenMapping,
            Self::LexicalFiltering,
            Self::Idiom,
            Self::Cleanup,
            Self::Transfer,
            Self::Trigger,
            Self::Fixup,
            Self::Label,
            Self::PostGeneration,
            Self::Unused,
        ];
        all.into_iter().find(|&status| status as u32 == number)
    }
}
