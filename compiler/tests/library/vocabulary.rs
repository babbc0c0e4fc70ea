//! Pattern entries, words that are added at run time, and the nodes' ranges in the input.

use grammarc::Compiler;
use grammarc_runtime::{Grammar, NewWord, Options, ParseError};

use crate::{LISTS, files, inline, own, place, settings};

const TYPES: &str = r#"
    kind := *top*. verb := kind. noun := kind. command := kind.
    sign := *top* & [ ORTH list, KIND kind, VALUE *top*, ARGS list ].
    word := sign & [ KIND noun, ORTH.FIRST #text, VALUE #text ].
    :begin :instance :status rule.
    order := sign & [ KIND command, VALUE #value, ARGS < [ KIND verb ], [ KIND noun, VALUE #value ] > ].
    :end :instance.
    :begin :instance. root := sign & [ KIND command ]. :end :instance.
"#;

fn tdl_text(entries: &str) -> String {
    let say = r#"say := sign & [ ORTH < "say" >, KIND verb ]."#;
    format!("{LISTS}{TYPES}:begin :instance :status lex-entry.\n{say}\n{entries}\n:end :instance.")
}

fn tdl(entries: &str) -> Grammar {
    inline("g.tdl", &tdl_text(entries))
}

fn home() -> Grammar {
    Compiler::new(place("tests/grammars/patterns.fcfg")).compile().unwrap().into_grammar()
}

/// The value of each reading, which no pass may change.
fn values(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let [reference, others @ ..] = settings().map(|options| {
        let mut parser = grammar.parser_with(&options);
        let value = |reading: grammarc_runtime::Reading<'_>| {
            reading.structure().unwrap().at("VALUE").unwrap().name().to_owned()
        };
        let mut values: Vec<_> = parser.parse(sentence).map(value).collect();
        values.sort();
        values
    });
    assert!(others.iter().all(|other| *other == reference), "{sentence}");
    reference
}

#[test]
fn patterns_bind_the_text_as_it_was_typed() {
    let grammar = tdl(r#"number := word & [ ORTH < ^-?[0-9]+(?:\.[0-9]+)?$ > ].
        name := word & [ ORTH < ^\p{Lu}\w*$ > ].
        quotation := word & [ ORTH < ^"([^"]*)"$ > ]."#);
    assert_eq!(values(&grammar, "say -3.50"), ["-3.50"]);
    assert_eq!(values(&grammar, "SAY Émile_2"), ["Émile_2"]);
    assert_eq!(values(&grammar, "say \" Good  night,\té \""), [" Good  night,\té "]);
    assert_eq!(values(&grammar, "say \"\""), [""]);
    for sentence in ["say 3x", "say émile", "say \"open end"] {
        let mut parser = grammar.parser();
        assert!(matches!(parser.parse(sentence).error(), Some(ParseError::UnknownWords(_))));
    }
    let mut parser = grammar.parser();
    for number in ["1", "22", "1"] {
        let reading = parser.parse(&format!("say {number}")).next().unwrap();
        assert_eq!(reading.structure().unwrap().at("VALUE").unwrap().string(), Some(number));
    }
}

#[test]
fn a_pattern_can_be_the_whole_spelling_or_one_of_its_words() {
    let grammar = tdl(r#"
        range := sign & [ KIND noun, ORTH < "from", ^[0-9]+$, "to", #end & ^[0-9]+$ >, VALUE #end ].
        smile := word & [ ORTH < "^_$" > ]."#);
    assert_eq!(values(&grammar, "say From 1 to 20"), ["20"]);
    assert_eq!(values(&grammar, "say from 1 to"), [""; 0]);
    assert_eq!(values(&grammar, "say ^_$"), ["^_$"]);
    let whole = tdl_text("number := sign & [ KIND noun, ORTH #n & ^[0-9]+$, VALUE #n ].")
        .replace("ORTH list", "ORTH *top*");
    assert_eq!(values(&inline("g.tdl", &whole), "say 12"), ["12"]);
}

#[test]
fn patterns_match_what_the_regex_engine_matches() {
    use grammarc_runtime::input::text::Pattern;

    let regexes = ["a(b*)b?c", "(a|ab)(?:c|bc)?", "a{2,3}(b+?)b*", "(?:a|(b))+c?", "(?i)[^A]{2}"];
    let mut rng = fastrand::Rng::with_seed(7);
    for regex in regexes {
        let grammar = tdl(&format!("it := word & [ ORTH < ^{regex}$ > ]."));
        let reference = Pattern::whole(regex).unwrap();
        let mut parser = grammar.parser();
        let mut matches = 0;
        for _ in 0..400 {
            let text: String = (0..rng.usize(1..5)).map(|_| rng.char('a'..='c')).collect();
            let groups = reference.captures(&text).unwrap();
            let expected = groups.map(|all| &text[all[all.len() - 1].clone().unwrap_or(0..0)]);
            let reading = parser.parse(&format!("say {text}")).next();
            let found = reading.as_ref().and_then(|it| it.structure()?.at("VALUE")?.string());
            assert_eq!(found, expected, "{regex} on {text}");
            matches += usize::from(found.is_some());
        }
        assert!(matches > 0, "{regex}");
    }
}

#[test]
fn patterns_take_affixes_and_read_through_a_tokeniser() {
    let text =
        tdl_text(r#"code := word & [ ORTH < ^[A-Z]+$ > ]. text := word & [ ORTH < ^<(.*)>$ > ]."#)
            + r#":begin :instance :status lex-rule. plural := %suffix (* s)
            sign & [ KIND noun, VALUE #value, ARGS < word & [ VALUE #value ] > ]. :end :instance."#;
    let config = "grammar-top := \"g.tdl\". preprocessor := \"t.rpp\". orth-path := ORTH.";
    let repp = ":[ ]+\n!,\t , \n!!\t\n";
    let (_folder, compiled) = files(&[("config.tdl", config), ("g.tdl", &text), ("t.rpp", repp)]);
    let grammar = compiled.unwrap().into_grammar();
    assert_eq!(values(&grammar, "say CDs"), ["CD"]);
    assert_eq!(values(&grammar, "say <é,b!  c>!"), ["é,b!  c"]);
}

#[test]
fn faulty_patterns_are_reported_where_they_stand() {
    for (regex, cause) in [
        ("^[0-9$", "unclosed character class"),
        ("^(a)(b)$", "only one group"),
        (r"^a\b$", "whole words"),
        ("^a{9999}$", "states"),
        ("^$", "matches no word"),
    ] {
        let entry = format!("it := word & [ ORTH < {regex} > ].");
        for (name, text) in [("g.tdl", tdl_text(&entry)), ("g.fcfg", format!("S -> {regex}"))] {
            let report = Compiler::inline(name, text).compile().err().unwrap().to_string();
            assert!(report.contains(cause) && report.contains(regex), "{report}");
        }
    }
    let inherited = tdl_text("it := number.") + "number := word & [ ORTH < ^[0-9]+$ > ].";
    let compiled = Compiler::inline("g.tdl", inherited).compile().unwrap();
    assert!(compiled.report().to_string().contains("inherits its pattern"));
}

#[test]
fn nltk_patterns_bind_atoms() {
    let stored = Grammar::open(place("tests/fixtures/patterns-2.image")).unwrap();
    for grammar in [home(), stored] {
        assert_eq!(values(&grammar, "set 21"), ["21"]);
        assert_eq!(values(&grammar, "set 007"), ["'007'"]);
        assert_eq!(values(&grammar, "say \"12\""), ["'12'"]);
        assert_eq!(values(&grammar, "say \"good  night\""), ["'good  night'"]);
        assert_eq!(values(&grammar, "wait 5 minutes"), ["<wait(5)>"]);
        // These unify with the grammar's own atoms, one of which is named as a category is.
        assert_eq!(values(&grammar, "only 2"), ["two"]);
        assert_eq!(values(&grammar, "only 3"), [""; 0]);
        assert_eq!(values(&grammar, "only \"Number\""), ["category"]);
    }
    let quoted = inline("g.fcfg", "S[VALUE=x] -> '^[0-9]+$'");
    assert_eq!((values(&quoted, "^[0-9]+$").len(), values(&quoted, "1").len()), (1, 0));
}

#[test]
fn added_words_inflect_and_leave_the_original_alone() {
    let english = own("english");
    let words = [NewWord::new("Sea lion", "dog"), NewWord::new("sea  lion", "no such word")];
    let error = english.with_words(words.clone()).unwrap_err().to_string();
    assert_eq!(error, "cannot add `sea  lion`: no entry is named or spelled `no such word`");
    let twice = [words[0].clone(), words[0].clone()];
    let larger = english.with_words(twice.clone()).unwrap().with_words(twice).unwrap();
    let count = |grammar: &Grammar, sentence| grammar.parser().parse(sentence).count();
    assert_eq!(count(&larger, "the sea lions bark"), 1);
    assert_eq!(count(&larger, "the sea lions barks"), 0);
    assert_eq!(count(&english, "the sea lions bark"), 0);
    let mrs = larger.parser().parse("the sea lion barks").next().unwrap().mrs().unwrap().into();
    let mut generator = larger.generator().unwrap();
    assert_eq!(generator.generate(&mrs).next().unwrap().surface(), "The dog barks");
}

#[test]
fn added_words_have_their_own_values() {
    let grammar =
        tdl(r#"lamp := word & [ ORTH < "lamp" > ]. number := word & [ ORTH < ^[0-9]+$ > ].
        fan := sign & [ ORTH < "ceiling", "fan" >, KIND noun, VALUE "Ceiling fan" ]."#);
    let larger = grammar.with_words([
        NewWord::new("Desk lamp", "lamp"),
        NewWord::new("dozen", "number"),
        NewWord::new("Vent", "ceiling fan"),
        NewWord::new("blower", "fan").with("VALUE", "id-7"),
        NewWord::new("tell", "fan").with("KIND", "verb"),
    ]);
    let larger = larger.unwrap();
    for (word, value) in [("desk LAMP", "Desk lamp"), ("dozen", "dozen"), ("vent", "Vent")] {
        assert_eq!(values(&larger, &format!("say {word}")), [value]);
    }
    assert_eq!(values(&larger, "tell blower"), ["id-7"]);
    let error = |word| grammar.with_words([word]).unwrap_err().to_string();
    assert!(error(NewWord::new(" ", "lamp")).ends_with("it has no letters"));
    assert!(error(NewWord::new("x", "fan").with("KIND", "y")).contains("does not fit at `KIND`"));
    assert!(error(NewWord::new("x", "fan").with("HUE", "y")).contains("no feature `HUE`"));

    let larger = home().with_words([
        NewWord::new("desk light", "lamp"),
        NewWord::new("two", "Number").with("VALUE", "2"),
    ]);
    let larger = larger.unwrap();
    assert_eq!(values(&larger, "dim desk light"), ["'desk light'"]);
    assert_eq!(values(&larger, "only two"), ["two"]);
}

#[test]
fn every_node_has_its_range() {
    let texts = |reading: &grammarc_runtime::Reading<'_>, input: &str| -> Vec<String> {
        let nodes = reading.derivation().root().walk().filter(|(_, opens)| *opens);
        let text = |(node, _): (grammarc_runtime::Constituent<'_>, _)| {
            let characters = node.characters().unwrap();
            let counted: String =
                input.chars().take(characters.end).skip(characters.start).collect();
            assert_eq!((&input[node.range().unwrap()], node.text()), (&*counted, Some(&*counted)));
            counted
        };
        nodes.map(text).collect()
    };
    let grammar = inline("g.fcfg", "S -> A Gap B\nA -> 'é' 'ß'\nGap ->\nB -> 'b'");
    let input = " e\u{301}\u{a0}ß  b ";
    let reading = grammar.parser().parse(input).next().unwrap();
    assert_eq!(texts(&reading, input), ["e\u{301}\u{a0}ß  b", "e\u{301}\u{a0}ß", "", "b"]);
    assert_eq!(reading.derivation().root().children().nth(1).unwrap().range(), Some(8..8));

    // Fragments of a long input are found a stretch at a time.
    let input = "é ß ".repeat(100) + "? b";
    let mut options = Options::default();
    options.robust = true;
    let mut parser = grammar.parser_with(&options);
    let parse = parser.parse(&input);
    let last = parse.fragments().last().unwrap();
    assert_eq!(last.derivation().root().range(), Some(602..603));

    let english = own("english");
    let input = "\u{a0}The  dog barks.";
    let reading = english.parser().parse(input).next().unwrap();
    assert_eq!(texts(&reading, input)[1], "The  dog");
}
