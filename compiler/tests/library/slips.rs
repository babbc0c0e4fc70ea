//! Faults that ACE reads past. The readings expected here are those that ACE 0.9.30 gives.

use grammarc::{Compiler, Report};

use crate::{LISTS, files};

const TYPES: &str = "cat := *top*.\nn := cat.\nv := cat.\ns := cat.
num := *top*.\nsg := num.\npl := num.
pair := *top* & [ A num, B num ].
sign := *top* & [ ORTH list, CAT cat, NUM num, ARGS list ].
word := sign & [ PAIR pair, NAME string, X *top* ].
noun := word & [ CAT n ].
clause := sign & [ CAT s, ARGS < [ CAT n, NUM #num ], [ CAT v, NUM #num ] > ].
";

const GRAMMAR: &str = ":begin :type.\n:include \"base\".\n:include \"types\".\n:end :type.
:begin :instance :status lex-entry.
swims := word & [ ORTH < \"swims\" >, CAT v, NUM sg ].
swim := word & [ ORTH < \"swim\" >, CAT v, NUM pl ].
:include \"entries\".
:end :instance.
:begin :instance :status rule.\nr := clause.\n:end :instance.
:begin :instance.\nroot := sign & [ CAT s ].\n:end :instance.
:include \"more\".
";

const COD: &str = "cod := noun & [ ORTH < \"cod\" > ].\n";

/// What is added to the grammar.
#[derive(Default)]
struct Parts<'a> {
    settings: &'a str,
    types: &'a str,
    entries: &'a str,
    more: &'a str,
    files: &'a [(&'a str, &'a str)],
}

impl Parts<'_> {
    fn compile(&self) -> Result<grammarc::Compiled, Report> {
        let config = format!("grammar-top := \"g.tdl\".\n{}", self.settings);
        let own = [
            ("config.tdl", &*config),
            ("g.tdl", GRAMMAR),
            ("base.tdl", &(LISTS.to_owned() + TYPES)),
            ("types.tdl", self.types),
            ("entries.tdl", if self.entries.is_empty() { COD } else { self.entries }),
            ("more.tdl", self.more),
        ];
        files(&[&own, self.files].concat()).1
    }

    /// Checks the numbers that "cod" can have, and the kinds of the warnings.
    #[track_caller]
    fn gives(&self, numbers: &str, warnings: &str) {
        let compiled = self.compile().unwrap();
        let report = compiled.report().to_string();
        let grammar = compiled.into_grammar();
        let found: Vec<_> = [("cod swims", "sg"), ("cod swim", "pl")]
            .into_iter()
            .flat_map(|(text, number)| vec![number; grammar.parser().parse(text).count()])
            .collect();
        assert_eq!(
            (&*found.join(" "), &*codes(&report, "warning[")),
            (numbers, warnings),
            "{report}"
        );
    }

    #[track_caller]
    fn fails(&self, errors: &str) {
        let report = self.compile().unwrap_err().to_string();
        assert_eq!(codes(&report, "error["), errors, "{report}");
    }
}

fn codes(report: &str, kind: &str) -> String {
    let codes = report.lines().filter_map(|line| line.strip_prefix(kind)?.split(']').next());
    codes.collect::<Vec<_>>().join(" ")
}

fn types(types: &str) -> Parts<'_> {
    Parts { types, ..Parts::default() }
}

fn entries(entries: &str) -> Parts<'_> {
    Parts { entries, ..Parts::default() }
}

fn settings(settings: &str) -> Parts<'_> {
    Parts { settings, ..Parts::default() }
}

fn more(more: &str) -> Parts<'_> {
    Parts { more, ..Parts::default() }
}

fn cod(features: &str) -> String {
    format!("cod := noun & [ ORTH < \"cod\" >, {features} ].\n")
}

#[test]
fn a_statement_with_no_operator_is_passed_over() {
    Parts::default().gives("sg pl", "");
    for slip in [".", "noun: + [ NUM pl ].", "noun = word.", "two\nlines.", ":foo.", "%foo"] {
        types(&format!("{slip}\nnoun :+ [ NUM sg ].\n")).gives("sg", "not-a-statement");
    }
    // ACE would silently lose the rest of the file.
    types("noun > word.\nnoun :+ [ NUM sg ].\n").fails("syntax");
}

#[test]
fn what_the_end_of_a_file_leaves_unfinished_is_passed_over() {
    types("noun :+ [ NUM sg ]\n").gives("sg pl", "missing-dot");
    types("noun :+ [ NUM sg .\n").gives("sg pl", "not-a-statement");
    types("#| a #| b |#\nnoun :+ [ NUM sg ].\n").gives("sg pl", "unclosed-comment");
    types("noun :+ [ NUM sg ].\n#| a \\|# b |#\n").gives("sg", "not-a-statement");
    settings("parsing-roots := absent").gives("sg pl", "missing-dot");
    types("noun :+ [ NUM sg ]\nother := noun.\n").fails("missing-dot");
}

#[test]
fn stray_marks_within_statements() {
    types("noun :+ [ , NUM sg,, .CAT n ].").gives("sg", &["stray-punctuation"; 3].join(" "));
    types("%(letter-set (!c bd)))\nnoun :+ [ NUM sg ].").gives("sg", "stray-punctuation");
    entries(&format!("# {}", cod("NUM pl"))).gives("pl", "odd-name");
    entries("cod := noun & [ ORTH < \"cod\" \"fish\" > ].").gives("", "joined-strings");
    more(":begin :instance.\n:end .\n:begin :instance.\n:end it.\n")
        .gives("sg pl", "mismatched-environment mismatched-environment");
    more(":begin :instance :status unheard-of.\na := [ B c d ].\n:end :instance.\n")
        .gives("sg pl", "unknown-status not-a-statement");
}

#[test]
fn a_plain_string_may_be_a_docstring() {
    types("noun :+ \"Two\nlines.\" [ NUM sg ].").gives("sg", "old-docstring");
    types("noun :+ [ NUM sg ] & \"Last.\".").gives("sg", "old-docstring");
    entries("cod := noun & \"A fish.\" [ ORTH < \"cod\" >, NUM pl ].").gives("pl", "old-docstring");
}

#[test]
fn of_two_values_that_clash_the_first_holds() {
    for (features, numbers) in [
        ("NUM sg, NUM pl", "sg"),
        ("NUM pl, NUM v", "pl"),
        ("NUM #n, PAIR [ A #n & sg, A pl ]", "sg"),
        // The second value's coreference stays.
        ("NUM #n, PAIR.B sg, PAIR.B #n & pl", "sg"),
        // So does what comes before the clash, where the first value has it too.
        ("NUM #n, PAIR [ A #n, B sg ], PAIR [ A pl, B pl ]", "pl"),
        ("NUM #n, PAIR pair & [ B sg ], PAIR [ A #n & pl, B pl ]", "pl"),
        ("NUM #n, PAIR.B sg, PAIR [ A #n & pl, B pl ]", "sg pl"),
        ("NUM #n, PAIR [ A sg, B #n ], PAIR [ A pl, B pl ]", "sg pl"),
    ] {
        entries(&cod(features)).gives(numbers, "clashing-repeat");
        types(&format!("noun :+ [ {features} ].")).gives(numbers, "clashing-repeat");
    }
    types("noun :+ [ NEW sg & #n, NEW pl, NUM #n ].").gives("sg", "clashing-repeat");
    entries(&cod("NUM num, NUM pl")).gives("pl", "");
    entries(&cod("NUM sg ] & [ NUM pl")).fails("type-clash");
    entries(&cod("NUM #n & sg, PAIR.A #n & pl")).fails("type-clash");
}

#[test]
fn of_two_types_that_introduce_a_feature_ace_takes_the_later() {
    let (a, b) = ("a := *top* & [ F num ].\n", "b := *top* & [ F num ].\n");
    let twice = "feature-introduced-twice";
    let with = |types: &str, features| {
        Parts { types, entries: &cod(features), ..Parts::default() }.compile()
    };
    let both = format!("{a}{b}");
    let entry = cod("NUM #n, X [ F #n & sg ] & b");
    Parts { types: &both, entries: &entry, ..Parts::default() }.gives("sg", twice);
    // The feature implies `b`, as does `a` itself.
    assert!(with(&both, "X [ F sg ] & a").is_err() && with(&both, "X a").is_err());
    assert!(with(&format!("{b}{a}"), "X a").is_ok());
    assert!(with(&format!("{both}c := a & b.\n"), "X a").is_ok());
    // What counts is the place of the supertypes.
    assert!(with(&format!("{a}b := cat & [ F num ].\n"), "X a").is_ok());
    types("noun :+ [ A sg ].\nuser := *top* & [ USES pair ].").fails(twice);
}

#[test]
fn an_entry_keeps_a_feature_that_its_type_lacks() {
    entries(&cod("NUM #n, A #n & sg")).gives("sg", "stray-feature");
    entries(&cod("NUM #n, UNHEARD #n & pl")).gives("pl", "stray-feature");
    entries(&cod("UNHEARD sg, PAIR.UNHEARD sg")).fails("unknown-feature");
    entries(&cod("PAIR.CAT n")).fails("misplaced-feature");

    // In ACE the feature does not give the entry the subtype; in plain TDL it does.
    let mass = "mass := noun & [ UNIT string, NUM sg ].\n";
    let entry = cod("UNIT \"kg\"");
    Parts { types: mass, entries: &entry, ..Parts::default() }.gives("sg pl", "stray-feature");
    let plain = GRAMMAR
        .replace(":include \"base\".", &(LISTS.to_owned() + TYPES))
        .replace(":include \"types\".", mass)
        .replace(":include \"entries\".", &entry)
        .replace(":include \"more\".", "");
    let grammar = Compiler::inline("g.tdl", plain).deny_warnings(true).compile().unwrap();
    let grammar = grammar.into_grammar();
    assert_eq!(["cod swims", "cod swim"].map(|text| grammar.parser().parse(text).count()), [1, 0]);
}

#[test]
fn start_symbols_and_lists_of_paths_need_not_be_well_typed() {
    let root = |body: &str| format!(":begin :instance.\n{body}\n:end :instance.\n");
    let singular = root("root :+ [ ARGS.FIRST [ NUM sg, UNHEARD sg, CAT.A pl ] ].");
    more(&singular).gives("sg", "unknown-feature misplaced-feature");
    let paths = root("qc := *top* & [ ARGS.NUM \"1\", ARGS.GONE.CAT \"2\", ARGS.CAT \"0\" ].");
    Parts { settings: "quickcheck-instance := qc.", more: &paths, ..Parts::default() }
        .gives("sg pl", "");
}

#[test]
fn addenda() {
    entries(&format!("{COD}cod :+ [ NUM pl ].")).gives("pl", "");
    // Each has its own tags.
    let linked = cod("NUM #a, PAIR.A #a");
    entries(&format!("{linked}cod :+ [ PAIR.B #a & sg, X #a ].")).gives("sg pl", "");
    entries(&format!("{COD}cod :+ [ NUM pl ].\n{COD}")).gives("sg pl", "instance-defined-twice");
    types("noun :+ [ NUM pl ].\nnoun := word & [ CAT n ].").gives("sg pl", "type-defined-twice");
    more(":begin :instance :status rule.\nr :+ [ ARGS.FIRST.NUM sg ].\n:end :instance.")
        .gives("sg", "");
    entries("eel :+ [ NUM pl ].").fails("unknown-instance");
}

#[test]
fn symbols_tags_and_words() {
    entries("cod := noun & [ ORTH < 'cod >, NAME 'Fish & 'fish & \"FISH\" ].").gives("sg pl", "");
    entries(&cod("NAME 'fish & \"fish\"")).fails("type-clash");
    entries(&cod("NUM #n, PAIR.A #N & sg")).gives("sg pl", "lone-coreference lone-coreference");
    entries("cod := noun & [ ORTH < \"cod\", string > ].").gives("", "no-orthography");
    types("*top* :+ [ F sg ].").fails("constrained-top");
}

#[test]
fn absent_files() {
    types(":include \"absent\".\nnoun :+ [ NUM sg ].").gives("sg", "missing-file");
    for setting in ["maxent-model", "irregular-forms", "idiom-rules", "parse-node-labels"] {
        settings(&format!("{setting} := \"absent\".")).gives("sg pl", "missing-file");
    }
    settings("quickcheck-code := \"absent\".").fails("missing-file");
}

#[test]
fn settings_that_do_not_do_what_they_seem_to() {
    for (setting, warnings) in [
        ("parsing-roots := absent root.", "unknown-name"),
        ("spanning-only-rules := r absent.", "unknown-name"),
        ("quickcheck-instance := absent.", "unknown-name"),
        ("deleted-daughters := ARGS ABSENT.", "unknown-feature"),
        ("parsing-root := absent.", "unknown-setting"),
        ("parsing roots := absent.", "not-a-statement"),
        ("parsing-roots :+ absent.", "not-a-statement"),
        ("version := a\nparsing-roots := absent.", "missing-dot"),
        ("transfer := nil.", ""),
        ("transfer := 1.", "bad-setting"),
        ("transfer := \"yes\".", "bad-setting"),
        (
            "chart-dependencies := \"X\" \"X\".
             process-chart-dependencies-before-lexical-parsing := T.",
            "not-supported",
        ),
    ] {
        settings(setting).gives("sg pl", warnings);
    }
}

#[test]
fn odd_lines_of_irregular_forms() {
    let more = ":begin :instance :status lex-rule.
        plural := %suffix (* s) (!x y) word & [ CAT n, NUM pl, ARGS < [ CAT n, NUM sg ] > ].
        :end :instance.";
    Parts {
        settings: "irregular-forms := i.tab.",
        entries: "codling := noun & [ ORTH < \"codling\" >, NUM sg ].",
        more,
        files: &[("i.tab", "\"\ntwo words\ncod plural codling and more\n\"\n")],
        ..Parts::default()
    }
    .gives("pl", "unknown-letter-set bad-irregular-form bad-irregular-form");
}

#[test]
fn a_rule_with_no_affix_makes_only_its_irregular_forms() {
    let more = ":begin :instance :status lex-rule.
        plural := word & [ CAT n, NUM pl, ARGS < [ CAT n, NUM sg ] > ].
        :end :instance.";
    let files = &[("i.tab", "cod plural codling\n")];
    for (stem, numbers) in [("codling", "pl"), ("cod", "sg")] {
        let entries = &format!(r#"fish := noun & [ ORTH < "{stem}" >, NUM sg ]."#);
        Parts { settings: "irregular-forms := i.tab.", entries, more, files, ..Parts::default() }
            .gives(numbers, "");
    }
}

#[test]
fn odd_lines_and_bytes_of_a_model() {
    let (folder, _) = files(&[
        ("config.tdl", "grammar-top := \"g.tdl\".\nmaxent-model := \"m.mem\"."),
        ("g.tdl", &GRAMMAR.replace(":include \"more\".", "")),
        ("base.tdl", &(LISTS.to_owned() + TYPES)),
        ("types.tdl", ""),
        ("entries.tdl", "cod := noun & [ ORTH < \"cöd\" > ]."),
    ]);
    let model = b"(0) [1 (0) r noun word] 0.5 {0 0 0 0} [0 0]\nnull
        (1) [1 (0 7) r noun word] 1 {0 0 0 0} [0 0]
        (2) [1 (0) r noun word] 2
        (3) [1 (0) noun \"c\xf6d\"] 4 {0 0 0 0} [0 0]
        (4) [1 (0) word \"swim\"] 8 {0 0 0 0} [0 0]\n";
    std::fs::write(folder.path().join("m.mem"), model).unwrap();
    let compiled = Compiler::new(folder.path()).compile().unwrap();
    let warnings = codes(&compiled.report().to_string(), "warning[");
    assert_eq!(warnings, "bad-encoding bad-model-line bad-model-line bad-model-line");
    let grammar = compiled.into_grammar();
    assert_eq!(grammar.parser().parse("cöd swim").next().unwrap().score(), Some(8.5));
}

#[test]
fn lines_may_end_in_a_carriage_return() {
    let types = "; a comment\r.\rnoun :+ [ NUM sg ]. ; another\r";
    Parts { types, settings: "; none\rparsing-roots := root.\r", ..Parts::default() }
        .gives("sg", "not-a-statement");
}
