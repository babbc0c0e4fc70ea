//! Token mapping and lexical filtering.

use grammarc::{Compiled, Report};
use grammarc_runtime::{Grammar, Options, Pass};

use crate::{LISTS, bracketed, files};

/// A sentence is one or two words.
fn compile(instances: &[(&str, &str)]) -> Result<Compiled, Report> {
    let mut text = LISTS.to_owned()
        + r#"token := *top* & [ +FORM string ].
        map := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].
        sign := *top* & [ ORTH list, ARGS list, KIND string ]. word := sign. phrase := sign.
        :begin :instance :status rule.
        one := phrase & [ ARGS < word > ]. two := phrase & [ ARGS < word, word > ].
        :end :instance. :begin :instance. root := phrase. :end :instance."#;
    for (status, body) in instances {
        text += &format!("\n:begin :instance :status {status}.\n{body}\n:end :instance.");
    }
    let config = r#"grammar-top := "g.tdl". token-mapping := enabled. token-type := token.
        token-form-path := +FORM. deleted-daughters := ARGS."#;
    files(&[("config.tdl", config), ("g.tdl", &text)]).1
}

fn trees(grammar: &Grammar, options: &Options, input: &str) -> String {
    let mut parser = grammar.parser_with(options);
    let readings = parser.parse(input).map(|reading| bracketed(reading.derivation().root()));
    let mut trees: Vec<_> = readings.collect();
    trees.sort();
    trees.join(" ")
}

/// Rules `r0`, `r1` and so on, each of which turns one form into another and may jump.
fn rewriting(rules: &[(&str, &str, &str)]) -> Result<Compiled, Report> {
    let rule = |(number, &(from, to, jump)): (usize, &(&str, &str, &str))| {
        let jump = if jump.is_empty() { "string".to_owned() } else { format!("{jump:?}") };
        format!(
            r#"r{number} := map & [ +INPUT < [ +FORM "{from}" ] >, +OUTPUT < [ +FORM "{to}" ] >,
            +POSITION "O1@I1", +JUMP {jump} ]."#
        )
    };
    let rules: String = rules.iter().enumerate().map(rule).collect();
    let entries = ["a", "b", "c", "d"].map(|w| format!(r#"{w} := word & [ ORTH < "{w}" > ]. "#));
    let plural = r#"many := %suffix (* s) word & [ KIND "many", ARGS < word > ]."#;
    compile(&[
        ("token-mapping-rule", &rules),
        ("lex-entry", &entries.concat()),
        ("lex-rule", plural),
    ])
}

#[test]
fn a_rule_that_jumps_fires_once_and_names_the_next() {
    let mapped = |rules: &[_], input| {
        trees(&rewriting(rules).unwrap().into_grammar(), &Options::default(), input)
    };
    let forwards = [("a", "b", "R2"), ("b", "c", ""), ("b", "d", "")];
    assert_eq!(mapped(&forwards, "a a"), "(two (d) (a))");
    assert_eq!(mapped(&forwards, "b"), "(one (c))");
    assert_eq!(mapped(&[("b", "c", ""), ("a", "b", "r0")], "a a"), "(two (c) (c))");
    assert_eq!(mapped(&[("a", "a", "r0"), ("a", "b", "")], "a"), "(one (b))");

    let endless = rewriting(&[("a", "b", ""), ("b", "a", "r0")]).unwrap().into_grammar();
    let error = endless.parser().parse("a").error().map(ToString::to_string);
    assert!(error.unwrap().contains("without end"));
    let report = rewriting(&[("a", "b", "nowhere")]).err().unwrap().to_string();
    assert!(report.contains("`+JUMP` names `nowhere`") && report.contains("g.tdl:"), "{report}");
}

#[test]
fn a_token_keeps_its_named_rules_until_it_is_mapped() {
    let grammar = rewriting(&[("a", "b", "")]).unwrap().into_grammar();
    let mut options = Options::default();
    options.yy = true;
    let input = r#"(1, 0, 1, 1, "a", 0, "many") (2, 1, 2, 1, "c", 0, "many")"#;
    assert_eq!(trees(&grammar, &options, input), "(two (b) (many (c)))");
}

#[test]
fn the_copies_that_an_endless_rule_leaves_are_as_without_the_shortcut() {
    let rule = |inputs: &str, context: &str, outputs: &str, position: &str| {
        let list = |forms: &str| {
            let token =
                |form| if form == "#x" { "#x".to_owned() } else { format!("[ +FORM {form:?} ]") };
            forms.split_whitespace().map(token).collect::<Vec<_>>().join(", ")
        };
        let [inputs, context, outputs] = [inputs, context, outputs].map(list);
        format!(
            "+INPUT < {inputs} >, +CONTEXT < {context} >, +OUTPUT < {outputs} >, +POSITION {position:?}"
        )
    };
    let endless = rule("a", "", "a b", "O1@I1, O2@I1");
    let unique = rule("#x", "#x", "", "I1@C1");
    let rename = rule("b", "", "c", "O1@I1");
    let split = rule("b", "", "c d", "O1<O2, I1@O1, I1@O2");
    let pair = rule("b b", "", "c", "I1@I2, O1@I1");
    let in_context = rule("b", "a", "", "I1@C1");
    for (later, readings, is_shorter) in [
        (vec![&unique], 2, true),
        (vec![&rename, &unique], 2, true),
        (vec![&rename], 254, false),
        (vec![&split, &unique], 254, false),
        (vec![&pair], 128, false),
        (vec![&pair, &unique], 3, false),
        (vec![&in_context], 1, false),
    ] {
        let rules = [&endless].into_iter().chain(later).enumerate();
        let rules: String = rules.map(|(n, body)| format!("r{n} := map & [ {body} ].")).collect();
        let entries =
            ["a", "b", "c", "d"].map(|w| format!(r#"{w} := word & [ ORTH < "{w}" > ]. "#));
        let compiled = compile(&[("token-mapping-rule", &rules), ("lex-entry", &entries.concat())]);
        let grammar = compiled.unwrap().into_grammar();
        // The work is counted in copies, which the word cache would save too.
        let [with, without, cached] = [[true, false], [false; 2], [true; 2]].map(|on| {
            let mut options = Options::default();
            options.passes.extend([Pass::Repeats, Pass::WordCache].into_iter().zip(on));
            let mut parser = grammar.parser_with(&options);
            parser.look_up("a").unwrap();
            let work = parser.stats().0.words_copied;
            let trees: Vec<_> =
                parser.parse("a").map(|it| bracketed(it.derivation().root())).collect();
            let forms: Vec<_> = parser
                .pipeline()
                .lattice
                .tokens
                .iter()
                .map(|it| (it.form.clone(), it.start, it.end))
                .collect();
            (trees.len(), forms, work)
        });
        assert_eq!((with.0, without.0, &with.1), (readings, readings, &without.1), "{rules}");
        assert_eq!((cached.0, &cached.1), (readings, &without.1), "{rules}");
        assert_eq!(with.2 < without.2, is_shorter, "{rules}");
    }
}

/// What is left of the entries of "bat" that have these names, in a lexicon with some others.
fn filtered(rule: &str, names: &str, others: &str, lexical_rules: &str) -> String {
    let entry = |name, word| format!(r#"{name} := word & [ ORTH < "{word}" >, KIND "{name}" ]. "#);
    let entries = (names.split(' ').map(|name| entry(name, "bat")))
        .chain(others.split_whitespace().map(|word| entry(word, word)));
    let compiled = compile(&[
        ("lex-entry", &entries.collect::<String>()),
        ("lex-rule", lexical_rules),
        ("lexical-filtering-rule", &format!("filter := map & [ {rule} ].")),
    ]);
    trees(&compiled.unwrap().into_grammar(), &Options::default(), "bat")
}

#[test]
fn a_filter_can_put_an_input_back() {
    let inputs = r#"+INPUT < [ KIND "a" ], #kept & [ KIND "b" ] >, +POSITION "I1@I2, O1@I1""#;
    let left = |output| filtered(&format!("{inputs}, +OUTPUT < {output} >"), "a b c", "", "");
    assert_eq!(left("#kept"), "(one (b)) (one (c))");
    assert_eq!(left("word"), "(one (c))");
}

#[test]
fn a_filter_that_fits_all_entries_leaves_the_one_that_ace_does() {
    let rule = r#"+INPUT < word >, +CONTEXT < word >, +POSITION "I1@C1""#;
    assert_eq!(filtered(rule, "a b", "w x y z", ""), "(one (b))");
    assert_eq!(filtered(rule, "b a", "v w x y z", ""), "(one (a))");
    assert_eq!(filtered(rule, "c a b", "w x y z", ""), "(one (a))");
    let derived = r#"first := word & [ KIND "d", ARGS < [ KIND "b" ] > ].
        second := word & [ KIND "d", ARGS < [ KIND "a" ] > ]."#;
    assert_eq!(filtered(rule, "a b", "w x y z", derived), "(one (first (b)))");
}
