//! The settings that a configuration may have. The manual's page of them is made from this table.

use std::fmt;

/// What a setting's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SettingValues {
    /// On or off.
    Flag,
    /// The names of files.
    Files,
    /// The name of a type.
    Type,
    /// Features. An unknown one gets a warning.
    Features,
    /// Features. An unknown one is an error where the path is used.
    NeededPath,
    /// Features that the grammar may well lack.
    OptionalFeatures,
    /// Features to be left out of something.
    Dropped,
    /// Strings, each of which spells a path.
    SpelledPaths,
    /// The names of rules.
    Rules,
    /// The names of instances.
    Instances,
    /// Anything else.
    Text,
}

/// Declares [`SettingKey`]. A variant's comment is its meaning in the manual.
macro_rules! settings {
    ($($topic:literal {
        $($(#[doc = $meaning:literal])+ $variant:ident = $name:literal of $values:ident,)+
    })+) => {
        /// A setting that grammarc knows.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum SettingKey {
            $($($(#[doc = $meaning])+ $variant,)+)+
        }

        impl SettingKey {
            /// All the settings, under the headings of the manual.
            pub const BY_TOPIC: &[(&str, &[Self])] = &[$(($topic, &[$(Self::$variant),+])),+];

            /// As a configuration spells it: `grammar-top`.
            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => $name,)+)+
                }
            }

            /// What it takes.
            pub fn values(self) -> SettingValues {
                match self {
                    $($(Self::$variant => SettingValues::$values,)+)+
                }
            }

            /// What it does, in Markdown.
            pub fn meaning(self) -> &'static str {
                match self {
                    $($(Self::$variant => concat!($($meaning),+).trim(),)+)+
                }
            }
        }
    };
}

settings! {
    "The grammar" {
        /// The TDL file that includes all the others
        GrammarTop = "grammar-top" of Files,
        /// A Lisp file whose first string is the grammar's name and version
        Version = "version" of Files,
        /// The most general type. Default: `*top*`
        TopType = "top-type" of Type,
        /// The type of `< ... >`. Default: `*list*` or `list`
        ListType = "list-type" of Type,
        /// The type of a list with an item. Default: `*cons*` or `cons`
        ConsType = "cons-type" of Type,
        /// The type of `< >`. Default: `*null*` or `null`
        NullType = "null-type" of Type,
        /// The type of `<! !>`, a list that keeps a pointer to its own end. Default: `*diff-list*`
        /// or `diff-list`
        DiffListType = "diff-list-type" of Type,
    }
    "Tokens" {
        /// The tokeniser's rules, in REPP. Without it, input is split at blanks
        Preprocessor = "preprocessor" of Files,
        /// The REPP modules that those rules may call
        PreprocessorModules = "preprocessor-modules" of Files,
        /// Makes each token a structure, and applies the token-mapping rules. Default: off
        TokenMapping = "token-mapping" of Flag,
        /// The type of such a token. Default: `token`
        TokenType = "token-type" of Type,
        /// Where a token has its text. Token mapping needs it
        TokenFormPath = "token-form-path" of NeededPath,
        /// Where a token has the place of its first character
        TokenFromPath = "token-from-path" of NeededPath,
        /// Where a token has the place of its end
        TokenToPath = "token-to-path" of NeededPath,
        /// Where a token has its difference list of identifiers
        TokenIdPath = "token-id-path" of NeededPath,
        /// Where a token has its list of part-of-speech tags
        TokenPostagsPath = "token-postags-path" of NeededPath,
        /// Where a token has those tags' probabilities
        TokenPosprobsPath = "token-posprobs-path" of NeededPath,
        /// Where a mapping rule lists what it consumes. Default: `+INPUT`
        LatticeMappingInputPath = "lattice-mapping-input-path" of NeededPath,
        /// Where it lists what it only looks at. Default: `+CONTEXT`
        LatticeMappingContextPath = "lattice-mapping-context-path" of NeededPath,
        /// Where it lists what it adds. Default: `+OUTPUT`
        LatticeMappingOutputPath = "lattice-mapping-output-path" of NeededPath,
        /// Where it says how those lie to each other. Default: `+POSITION`
        LatticeMappingPositionPath = "lattice-mapping-position-path" of NeededPath,
        /// Under token mapping, tags each token with its parts of speech. Default: off
        EnglishPosTagger = "english-pos-tagger" of Flag,
        /// That tagger's model
        PostModelPath = "post-model-path" of Files,
    }
    "Words" {
        /// Where an entry has its words. Default: `ORTH`, or else `STEM`
        OrthPath = "orth-path" of NeededPath,
        /// Where an entry is given the list of its tokens
        LexiconTokensPath = "lexicon-tokens-path" of NeededPath,
        /// Where an entry is given its last token
        LexiconLastTokenPath = "lexicon-last-token-path" of NeededPath,
        /// Writes the token's text into a generic entry's words. Default: off
        GenericsOverwriteOrth = "generics-overwrite-orth" of Flag,
        /// Tables of irregular forms. Default: `../irregs.tab`
        IrregularForms = "irregular-forms" of Files,
        /// What is added to a rule's name in those tables
        IrregularFormRuleSuffix = "irregular-form-rule-suffix" of Text,
        /// A chain of spelling rules on one word must be shorter than this number. Default: 7
        OrthoMaxRules = "ortho-max-rules" of Text,
        /// Pairs of paths. A word with a value at the first is kept only if some word has a fitting
        /// value at the second
        ChartDependencies = "chart-dependencies" of SpelledPaths,
    }
    "Parsing" {
        /// The start symbols. Default: the instances whose names start with `root`
        ParsingRoots = "parsing-roots" of Instances,
        /// The features that a rule's mother loses, such as `ARGS`
        DeletedDaughters = "deleted-daughters" of Dropped,
        /// The rules that apply only across the whole input
        SpanningOnlyRules = "spanning-only-rules" of Rules,
        /// The model that ranks readings
        MaxentModel = "maxent-model" of Files,
        /// The rules that say which MRSs hold a whole idiom
        IdiomRules = "idiom-rules" of Files,
        /// A reading that unifies with this instance needs no idiom rule
        NonIdiomRoot = "non-idiom-root" of Instances,
    }
    "Semantics" {
        /// Where a sign has its MRS. Default: `SYNSEM LOCAL CONT`
        SemanticsPath = "semantics-path" of NeededPath,
        /// Where an MRS has its `LTOP`, `INDEX` and `XARG`. Default: `HOOK`
        HookPath = "hook-path" of Features,
        /// Where it lists its predications. Default: `RELS LIST`
        MrsRelsList = "mrs-rels-list" of Features,
        /// Where it lists its constraints on scope. Default: `HCONS LIST`
        MrsHconsList = "mrs-hcons-list" of Features,
        /// The features of a predication that are not written out
        MrsDeletedRoles = "mrs-deleted-roles" of Dropped,
        /// The type of variables and handles. Default: `semarg`
        SemargType = "semarg-type" of Type,
        /// The sort of an invented top handle. Default: `h`
        HandleType = "handle-type" of Text,
        /// Gives each MRS a new top handle above the sign's own. Default: on
        InventLtop = "invent-ltop" of Flag,
        /// How the two are related: `qeq`, `leq` or `none`. Default: `qeq`
        TopHconsType = "top-hcons-type" of Text,
        /// Writes out the constraints between individuals. Default: off
        EnableIcons = "enable-icons" of Flag,
        /// Where an MRS lists those. Default: `ICONS LIST`
        MrsIconsList = "mrs-icons-list" of Features,
        /// The feature for the first argument of one. Default: `IC-LEFT`
        IconsLeft = "icons-left" of Features,
        /// The feature for its second. Default: `IC-RIGHT`
        IconsRight = "icons-right" of Features,
        /// The VPM, which maps the grammar's variables to sorts and properties, and back
        VariablePropertyMapping = "variable-property-mapping" of Files,
        /// The SEM-I, with its hierarchies of predicates and properties. With it, predicates are
        /// written without quotes and `_rel`
        SemanticInterface2016 = "semantic-interface-2016" of Files,
        /// Rules that rewrite each reading's MRS
        CleanupRules = "cleanup-rules" of Files,
    }
    "Labels" {
        /// The instances that give the nodes of a tree their labels
        ParseNodeLabels = "parse-node-labels" of Files,
        /// Where such an instance has its text. Default: `LNAME`
        LabelPath = "label-path" of Features,
        /// Where a sign has the gap that a label such as `S/NP` names. Default: `SYNSEM NONLOC
        /// SLASH LIST FIRST`
        RecursiveLabelPathInSign = "recursive-label-path-in-sign" of OptionalFeatures,
        /// The part of a label that the gap is matched with. Default: `SYNSEM LOCAL`
        RecursiveLabelPathInLabel = "recursive-label-path-in-label" of OptionalFeatures,
    }
    "Generation" {
        /// The start symbols. Default: those of parsing
        GenerationRoots = "generation-roots" of Instances,
        /// The rules that call for words with no meaning of their own
        GenerationTriggerRules = "generation-trigger-rules" of Files,
        /// Rules that rewrite an MRS before generation
        GenerationFixupRules = "generation-fixup-rules" of Files,
        /// A list of entries and rules that generation does not use
        GenerationIgnoreSigns = "generation-ignore-signs" of Files,
        /// A list of such entries
        GenerationIgnoreLexemes = "generation-ignore-lexemes" of Files,
        /// A list of such rules
        GenerationIgnoreRules = "generation-ignore-rules" of Files,
        /// The features that are ignored when edges are compared for packing
        GenerationPackingRestrictor = "generation-packing-restrictor" of OptionalFeatures,
        /// The generic entries that can express an unknown name or number
        GenericLesForSemanticIndex = "generic-les-for-semantic-index" of Instances,
        /// Strings, each of a generic entry and a part of speech, for the predicates of unknown
        /// words
        GenericLesByPartOfSpeech = "generic-les-by-part-of-speech" of Text,
        /// Drops an edge that has closed off a variable which is still needed. Default: off
        IndexAccessibilityFiltering = "index-accessibility-filtering" of Flag,
        /// Where an entry has its predications. Default: in its MRS
        LexRelsPath = "lex-rels-path" of OptionalFeatures,
        /// Where a rule has those that it adds. Default: `C-CONT RELS`
        RuleRelsPath = "rule-rels-path" of OptionalFeatures,
        /// The feature that keeps the input's variables apart. Default: `INSTLOC`
        SkolemFeature = "skolem-feature" of OptionalFeatures,
    }
    "Transfer" {
        /// Makes this a transfer grammar, whose rules rewrite MRSs. Default: off
        Transfer = "transfer" of Flag,
        /// The VPM that an MRS comes in through
        InputVpm = "input-vpm" of Files,
        /// The VPM that it goes out through
        OutputVpm = "output-vpm" of Files,
        /// A VPM for whichever of those two is not set. Input goes through it from right to left
        BidirVpm = "bidir-vpm" of Files,
        /// What is put before each predicate of the input
        InputRelationPrefix = "input-relation-prefix" of Text,
        /// Lets a rule match a handle across a `qeq` constraint. Default: on
        TransferQeqBridge = "transfer-qeq-bridge" of Flag,
    }
    "Speed alone" {
        /// The features that are ignored when edges are compared for packing
        ParsingPackingRestrictor = "parsing-packing-restrictor" of Dropped,
        /// The paths to compare before unifying, in the form that ACE writes
        QuickcheckCode = "quickcheck-code" of Files,
        /// An instance that lists such paths, as for the PET parser
        QuickcheckInstance = "quickcheck-instance" of Instances,
        /// Strings that spell the paths whose values prediction tells apart
        PredictionPaths = "prediction-paths" of Text,
    }
    "Extensions" {
        /// Where a sign lists its calls to relations
        CallsPath = "calls-path" of NeededPath,
        /// Pairs of a type of call and the file of its table
        RelationTables = "relation-tables" of Text,
        /// Pairs of a type of call and a file of kinds, each with a kind above it
        Taxonomies = "taxonomies" of Text,
        /// Strings, each of a type of call and its input features. Your program answers these calls
        Procedures = "procedures" of Text,
    }
    "Not supported" {
        /// If it is on, you get a warning. Dependencies are checked after the lexical rules, and
        /// before lexical filtering
        ProcessChartDependenciesBeforeLexicalParsing =
            "process-chart-dependencies-before-lexical-parsing" of Flag,
    }
    "Accepted and ignored" {
        /// The rules that it names always apply, like any other rule
        FragmentOnlyRules = "fragment-only-rules" of Rules,
        /// No rule keeps a partly filled edge, so all are what ACE calls hyper-active
        HyperActiveRules = "hyper-active-rules" of Rules,
        /// The top types of edges are always generalised
        GeneralizeEdgeTopTypes = "generalize-edge-top-types" of Flag,
        /// It concerns only ACE's memory
        SimplifyLexicon = "simplify-lexicon" of Flag,
        /// It concerns only ACE's memory
        ExtraErgDagStash = "extra-erg-dag-stash" of Flag,
        /// It concerns only ACE's memory
        FreezerMegabytes = "freezer-megabytes" of Text,
        /// It concerns only ACE's messages
        OrthoWarnOnMaxRules = "ortho-warn-on-max-rules" of Flag,
        /// It is for a mode that ACE enters only when asked
        RobustnessMarkerPath = "robustness-marker-path" of Text,
        /// It is for a mode that ACE enters only when asked
        RobustnessMarkerType = "robustness-marker-type" of Text,
        /// It is for ACE's pruning of words. These four may be spelt with `ü`
        UbertagEmissionPath = "ubertag-emission-path" of Text,
        /// It is for ACE's pruning of words
        UbertagGenericMapPath = "ubertag-generic-map-path" of Text,
        /// It is for ACE's pruning of words
        UbertagTransitionPath = "ubertag-transition-path" of Text,
        /// It is for ACE's pruning of words
        UbertagWhitelistPath = "ubertag-whitelist-path" of Text,
        /// Generation finds an entry's predicates without it
        LexPredPath = "lex-pred-path" of Text,
        /// Generation finds an entry's constant without it
        LexCargPath = "lex-carg-path" of Text,
        /// It names a SEM-I in the form from before 2016
        SemanticInterface = "semantic-interface" of Text,
        /// Generation does not need it
        SemanticInterfaceTopType = "semantic-interface-top-type" of Text,
    }
}

impl SettingKey {
    /// Every setting.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::BY_TOPIC.iter().flat_map(|(_, keys)| keys.iter().copied())
    }

    /// The setting with a name in lower case. ACE takes the übertagger's in both spellings.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.replace('ü', "u");
        Self::all().find(|key| key.name() == name)
    }
}

impl fmt::Display for SettingKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
