//! The kinds of error and warning. The manual's page of codes is made from this table.

use std::fmt;

/// Declares [`Code`]. A variant's comment is its meaning in the manual.
macro_rules! codes {
    ($($topic:literal { $($(#[doc = $meaning:literal])+ $variant:ident = $name:literal,)+ })+) => {
        /// The kind of a diagnostic. Whether it is an error or a warning may depend on the case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($($(#[doc = $meaning])+ $variant,)+)+
        }

        impl Code {
            /// All the codes, under the headings of the manual.
            pub const BY_TOPIC: &[(&str, &[Self])] = &[$(($topic, &[$(Self::$variant),+])),+];

            /// As messages spell it: `unknown-type`. Users' programs match on this.
            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => $name,)+)+
                }
            }

            /// What it means, in Markdown.
            pub fn meaning(self) -> &'static str {
                match self {
                    $($(Self::$variant => concat!($($meaning),+).trim(),)+)+
                }
            }
        }
    };
}

codes! {
    "Files" {
        /// A file does not exist. An included file, a model, irregular forms, idiom rules or labels
        /// are ignored with a warning
        MissingFile = "missing-file",
        /// A file exists, and cannot be read or decompressed
        UnreadableFile = "unreadable-file",
        /// Bytes are not UTF-8, and no `coding:` comment names their encoding. In TDL this is a
        /// warning, and they match no input
        BadEncoding = "bad-encoding",
        /// A file includes itself, directly or through others
        IncludeCycle = "include-cycle",
        /// Files are included, or loaded by a script, too often or too deeply
        TooManyIncludes = "too-many-includes",
        /// A build script cannot write the generated module
        UnwritableFile = "unwritable-file",
        /// `Compiler::generate` was called outside a build script
        NoOutDir = "no-out-dir",
    }
    "Syntax errors" {
        /// Something else was expected here
        Syntax = "syntax",
        /// A statement does not end with a dot. A file's last statement is then ignored, and a
        /// setting takes the next as part of its value, each with a warning
        MissingDot = "missing-dot",
        /// Two terms have no `&` between them. After a supertype, the LKB reads on
        MissingAmpersand = "missing-ampersand",
        /// Two features have no `,` between them
        MissingComma = "missing-comma",
        /// Two items of a list or a disjunction have nothing between them
        MissingSeparator = "missing-separator",
        /// A feature has no value
        MissingValue = "missing-value",
        /// A definition starts before the one above it has ended
        UnfinishedDefinition = "unfinished-definition",
        /// A bracket is never closed
        UnclosedBracket = "unclosed-bracket",
        /// A string is never closed
        UnclosedString = "unclosed-string",
        /// A `"""` is never closed
        UnclosedDocstring = "unclosed-docstring",
        /// A regular expression has no `$` on its line
        UnclosedRegex = "unclosed-regex",
        /// Brackets nest deeper than the limit
        TooDeep = "too-deep",
        /// A list or a path is longer than the limit
        TooLong = "too-long",
    }
    "Mistakes in TDL that ACE reads past" {
        /// A statement has no `:=` or `:+`, as with a stray dot, or is the file's last and has an
        /// open bracket. It is ignored, up to a dot that ends a line
        NotAStatement = "not-a-statement",
        /// A `#|` is never closed, and runs to the end of the file. Comments nest
        UnclosedComment = "unclosed-comment",
        /// A `:begin` has no `:end`. The end of the file closes it
        UnclosedEnvironment = "unclosed-environment",
        /// An `:end` does not match its `:begin`, or has none. It closes whatever is open
        MismatchedEnvironment = "mismatched-environment",
        /// `:status` names no known status. Its instances are ignored
        UnknownStatus = "unknown-status",
        /// Words or marks stand before a definition's name. They become part of the name
        OddName = "odd-name",
        /// A plain string stands before a definition's `[`, or between its `] &` and its dot. It
        /// is read as a docstring
        OldDocstring = "old-docstring",
        /// A definition ends with `, status: label`. That is ignored
        OldStatus = "old-status",
        /// `"a" "b"` is read as one string
        JoinedStrings = "joined-strings",
        /// A comma or a dot before a feature, a blank in `<!`, or a `)` after a letter set. It is
        /// ignored
        StrayPunctuation = "stray-punctuation",
        /// A comma ends a list. It adds an unconstrained item
        TrailingComma = "trailing-comma",
    }
    "Types and structures" {
        /// No type has this name
        UnknownType = "unknown-type",
        /// No type introduces this feature. In a start symbol, a label or most settings it is
        /// ignored with a warning
        UnknownFeature = "unknown-feature",
        /// Two values that must unify have no common subtype
        TypeClash = "type-clash",
        /// A feature stands on a type that cannot have it. A start symbol or a label gets a
        /// warning, and constrains only signs that have the feature
        MisplacedFeature = "misplaced-feature",
        /// A rule or an entry has a feature at its top level that its type lacks. It keeps both
        StrayFeature = "stray-feature",
        /// Two unrelated types introduce a feature. Both have it, and a value that has it must be
        /// of the one whose branch is defined later. If types then clash, this is an error
        FeatureIntroducedTwice = "feature-introduced-twice",
        /// A type has two definitions with `:=`. The second replaces the first and its addenda
        TypeDefinedTwice = "type-defined-twice",
        /// One pair of brackets gives a feature twice, with values that clash. The first holds, and
        /// the second's coreferences stay
        ClashingRepeat = "clashing-repeat",
        /// A tag stands only once in its definition, so it links nothing
        LoneCoreference = "lone-coreference",
        /// A type is its own supertype
        HierarchyCycle = "hierarchy-cycle",
        /// The top type has a constraint
        ConstrainedTop = "constrained-top",
        /// A coreference makes a value part of itself
        CyclicStructure = "cyclic-structure",
        /// A type's constraint holds a value of that same type, and so never ends
        EndlessConstraint = "endless-constraint",
        /// A disjunction stands where none can: inside another, beside a default, around a tag, or
        /// outside rules, entries and their types
        Disjunction = "disjunction",
        /// Giving every two types one greatest common subtype would add too many types
        HierarchyTooLarge = "hierarchy-too-large",
        /// One type has more features than the limit
        TooManyFeatures = "too-many-features",
        /// A structure, or the set of its defaults, is larger than the limit
        StructureTooLarge = "structure-too-large",
    }
    "Rules, entries and start symbols" {
        /// `:+` adds to an instance that has not been defined
        UnknownInstance = "unknown-instance",
        /// An instance has two definitions with `:=`. The second replaces the first and its addenda
        InstanceDefinedTwice = "instance-defined-twice",
        /// A label has an error; or, under a script for the LKB, an entry or a rule. It is ignored
        FaultyInstance = "faulty-instance",
        /// A rule has no daughters or too many, or a lexical rule has several
        RuleArity = "rule-arity",
        /// The grammar has no start symbol, or not the one that is named
        MissingRoot = "missing-root",
        /// An entry has no words, or they are not all strings. It is never looked up
        NoOrthography = "no-orthography",
        /// An affix pattern names a letter set that is not defined. The pattern is ignored
        UnknownLetterSet = "unknown-letter-set",
        /// An irregular form has under three words, or over three. The line, or its end, is ignored
        BadIrregularForm = "bad-irregular-form",
        /// An irregular form names no lexical rule. It is ignored
        UnknownRule = "unknown-rule",
        /// An irregular form has capitals. It is never found, as words are looked up in lower case
        CapitalIrregular = "capital-irregular",
        /// A sign calls a type that no setting declares as a relation
        UnknownRelation = "unknown-relation",
        /// A relation's table has no heading, a row of the wrong length, or too many pairs
        BadTable = "bad-table",
    }
    "Settings and options" {
        /// No setting has this key. It is ignored
        UnknownSetting = "unknown-setting",
        /// A setting's value is not of the kind that it takes
        BadSetting = "bad-setting",
        /// The grammar needs a setting that it lacks
        MissingSetting = "missing-setting",
        /// A setting names a rule or an instance that does not exist. The name is ignored
        UnknownName = "unknown-name",
        /// A setting or a notation has no effect here, or another than in ACE or the LKB
        NotSupported = "not-supported",
        /// A step in the file of quick-check paths makes no sense
        BadQuickCheck = "bad-quick-check",
        /// A pass was forced on, and has nothing to work with in this grammar
        PassCannotApply = "pass-cannot-apply",
        /// A tuning profile cannot be read
        BadProfile = "bad-profile",
        /// Lines of a tuning profile name what the grammar no longer has. They are ignored
        StaleProfile = "stale-profile",
        /// The types that a program asks for with `ast` and `open` do not exist, or cannot be Rust's
        BadAst = "bad-ast",
    }
    "Tokens and meanings" {
        /// A rule of the tokeniser is faulty
        BadRepp = "bad-repp",
        /// A line of the part-of-speech tagger's model is faulty
        BadTaggerModel = "bad-tagger-model",
        /// A token-mapping or filtering rule is malformed. One that has neither inputs nor context
        /// is ignored with a warning
        BadMappingRule = "bad-mapping-rule",
        /// A regular expression in such a rule, or an entry's pattern, is faulty
        BadRegex = "bad-regex",
        /// An output of such a rule refers to a match that it does not have
        BadCapture = "bad-capture",
        /// The `+POSITION` of such a rule is faulty
        BadPosition = "bad-position",
        /// `+JUMP` names no rule of the same kind
        BadJump = "bad-jump",
        /// A line of a variable property mapping has the wrong number of values
        BadVpmRule = "bad-vpm-rule",
        /// A rule that rewrites MRSs is malformed
        BadTransferRule = "bad-transfer-rule",
        /// A transfer grammar has no rules
        NoTransferRules = "no-transfer-rules",
    }
    "Ranking models" {
        /// A line is no feature, or lacks its counts. It is ignored
        BadModelLine = "bad-model-line",
        /// No line has counts. The model is read whole, though ACE would read none of it
        ShortModel = "short-model",
        /// The list of features has no end
        TruncatedModel = "truncated-model",
        /// Features are of a kind that ACE does not use, or most of them name what the grammar
        /// lacks. They add nothing to a score
        UnusedFeatures = "unused-features",
        /// No feature can apply to this grammar. With `--model`, this is an error
        UselessModel = "useless-model",
    }
    "Grammars for the LKB" {
        /// The script has a form that only Lisp could follow. It is ignored
        LispNotRun = "lisp-not-run",
        /// A file is in the LKB's old path notation, which is not read
        PathNotation = "path-notation",
        /// A definition's defaults clash with its constraints. They are ignored
        ClashingDefault = "clashing-default",
        /// A default is not lexical. It is ignored
        PersistentDefault = "persistent-default",
    }
    "Grammars for NLTK" {
        /// The grammar has no productions
        EmptyGrammar = "empty-grammar",
        /// A production contradicts itself, or is too large
        BadProduction = "bad-production",
        /// A formula of logic cannot be read, or has no normal form
        BadFormula = "bad-formula",
        /// One pair of brackets gives a feature twice
        DuplicateFeature = "duplicate-feature",
        /// `*type*` or `*slash*` has a value that it cannot take
        SpecialFeature = "special-feature",
        /// One category defines a tag such as `(1)` twice
        DuplicateTag = "duplicate-tag",
        /// `->(1)` names a tag that has not been defined
        UnknownTag = "unknown-tag",
        /// A number does not fit in 64 bits
        TooLarge = "too-large",
        /// A word is empty or has a blank in it, so input that is split at blanks never has it
        UnreachableWord = "unreachable-word",
    }
    "Lints" {
        /// A rule has a daughter that no entry, and no rule that can apply, fits
        DeadRule = "dead-rule",
        /// An entry unifies with no daughter and no start symbol
        UnusedEntry = "unused-entry",
        /// A unary rule always applies to its own result
        EndlessRule = "endless-rule",
        /// A lexical rule with an affix applies to its own result again and again, as in *dogses*;
        /// or up to four lexical rules do so in a circle
        SelfFeedingRule = "self-feeding-rule",
        /// A type has daughters at `ARGS`, and neither a subtype nor an instance. The types of the
        /// Grammar Matrix's `matrix.tdl` are a library, and are not reported
        UnusedRuleType = "unused-rule-type",
    }
}

impl Code {
    /// Whether it can be caused by a definition or a setting that is merely absent.
    pub fn tells_of_absence(self) -> bool {
        matches!(
            self,
            Self::BadCapture
                | Self::BadJump
                | Self::BadMappingRule
                | Self::BadPosition
                | Self::BadTransferRule
                | Self::FaultyInstance
                | Self::FeatureIntroducedTwice
                | Self::MissingRoot
                | Self::MissingSetting
                | Self::NoOrthography
                | Self::NoTransferRules
                | Self::RuleArity
                | Self::StrayFeature
                | Self::UnknownFeature
                | Self::UnknownInstance
                | Self::UnknownLetterSet
                | Self::UnknownName
                | Self::UnknownRelation
                | Self::UnknownRule
                | Self::UnknownType
                | Self::UnusedFeatures
                | Self::UselessModel
        )
    }

    /// Whether, as a warning, it says that a part of the grammar has no effect.
    pub fn ignores_a_part(self) -> bool {
        matches!(
            self,
            Self::BadEncoding
                | Self::BadIrregularForm
                | Self::BadModelLine
                | Self::ClashingDefault
                | Self::ClashingRepeat
                | Self::FaultyInstance
                | Self::JoinedStrings
                | Self::MissingDot
                | Self::MissingFile
                | Self::NoOrthography
                | Self::NotAStatement
                | Self::NotSupported
                | Self::OddName
                | Self::UnclosedComment
                | Self::UnknownLetterSet
                | Self::UnknownName
                | Self::UnknownRule
                | Self::UnknownStatus
                | Self::UselessModel
        )
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
