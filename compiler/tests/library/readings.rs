//! What a reading holds.

use grammarc_runtime::parse::pruning::network::{Network, layout::Layout};
use grammarc_runtime::parse::pruning::{assemble, fingerprint};
use grammarc_runtime::{Limit, Options, ParseError, Value};

use crate::{LISTS, bracketed, files, own};

#[test]
fn the_mrs_and_the_structure_are_data() {
    let grammar = own("english");
    let reading = grammar.parser().parse("the dogs bark").next().unwrap();
    let mrs = reading.mrs().unwrap();
    let find =
        |name| mrs.predications().find(|predication| predication.predicate() == name).unwrap();
    let bark = find("_bark_v_1");
    let dog = find("_dog_n_1");
    assert_eq!(bark.argument("ARG1"), dog.argument("arg0"));
    assert_eq!(bark.argument("ARG0"), mrs.index().map(Value::Variable));
    assert_eq!(dog.argument("ARG0").unwrap().variable().unwrap().property("NUM"), Some("pl"));
    assert!(
        mrs.handle_constraints()
            .any(|qeq| Some(qeq.left) == mrs.top() && Some(qeq.right) == bark.label())
    );

    let sign = reading.structure().unwrap();
    assert_eq!(sign.at("SYN.HEAD").unwrap().name(), "verb");
    assert!(sign.at("SYN.NOTHING").is_none());
    let index = sign.at("SEM.HOOK.INDEX");
    assert!(index.is_some() && index == sign.at("SEM.RELS.LIST.REST.REST.FIRST.ARG0"));
    // The event is shared with the rest of the sign, but not within the hook.
    assert!(!sign.at("SEM.HOOK").unwrap().to_string().contains('#'));
    assert!(sign.at("SEM").unwrap().to_string().contains("INDEX #"));
}

#[test]
fn spans_index_the_input_as_it_was_given() {
    let grammar = own("japanese");
    let sentence = crate::sentences("japanese")
        .into_iter()
        .find(|pair| pair.1 && pair.0.contains(['が', 'で']))
        .unwrap()
        .0;
    let last = |text: &str| {
        let reading = grammar.parser().parse(text).next().unwrap();
        reading
            .mrs()
            .unwrap()
            .predications()
            .filter_map(|predication| predication.span())
            .map(|span| span.end)
            .max()
            .unwrap()
    };
    let apart = sentence.replacen('が', "か\u{3099}", 1).replacen('で', "て\u{3099}", 1);
    assert!(apart.len() > sentence.len());
    assert_eq!(
        last(&format!("  {apart}")) - last(&sentence),
        2 + apart.chars().count() - sentence.chars().count()
    );
}

#[test]
fn a_limit_keeps_the_readings_so_far() {
    let grammar = own("english");
    let sentence = "the dog sees the cat".to_owned() + &" in the park".repeat(14);
    let mut options = Options::default();
    (options.limits.unpack_megabytes, options.structures) = (2, false);
    let mut parser = grammar.parser_with(&options);
    let mut parse = parser.parse(&sentence);
    assert!(parse.by_ref().count() > 0 && parse.packed_trees() > 1_000_000);
    assert_eq!(parse.error(), Some(&ParseError::Limit(Limit::UnpackMemory)));
    assert_eq!(parser.parse("the dog barks").count(), 1);
}

#[test]
fn fragments_cover_what_can_be_covered() {
    let grammar = own("english");
    let pieces = grammar.parser().fragments("the dogs barks wug in the park").unwrap();
    let spans: Vec<_> = pieces.iter().map(|piece| piece.derivation().root().span()).collect();
    assert_eq!(spans, [0..2, 2..3, 4..7]);
    assert_eq!(
        bracketed(pieces[0].derivation().root()),
        "(specifier-head (the_det) (plural-noun (dog_n)))"
    );
}

#[test]
fn an_idiomatic_predicate_needs_its_idiom() {
    let grammar = LISTS.to_owned()
        + r#"variable := *top*. relation := *top* & [ PRED string, ARG0 variable, ARG1 variable ].
        wrapper := *top* & [ LIST list ]. mrs := *top* & [ RELS wrapper ]. pattern := *top* & [ INPUT mrs ].
        sign := *top* & [ ORTH string, ARGS list, KEY relation, SEM mrs ]. word := sign. phrase := sign.
        :begin :instance :status rule.
        verb-object := phrase & [ SEM.RELS.LIST < #v, #n >,
          ARGS < word & [ KEY #v & [ ARG1 #x ] ], word & [ KEY #n & [ ARG0 #x ] ] > ].
        :end :instance. :begin :instance :status lex-entry.
        kick := word & [ ORTH "kick", KEY.PRED "_kick_v_1_rel" ].
        kick_i := word & [ ORTH "kick", KEY.PRED "_kick_v_i_rel" ].
        buckets := word & [ ORTH "buckets", KEY.PRED "_bucket_n_1_rel" ].
        stones := word & [ ORTH "stones", KEY.PRED "_stone_n_1_rel" ].
        :end :instance. :begin :instance. root := phrase. :end :instance."#;
    let idioms = r#"die := pattern & [ INPUT.RELS.LIST < [ PRED "_kick_v_i_rel", ARG1 #x ], [ PRED "_bucket_n_1_rel", ARG0 #x ] > ]."#;
    let config = r#"grammar-top := "g.tdl". idiom-rules := "idioms.mtr". semantics-path := SEM."#;
    let grammar = files(&[("config.tdl", config), ("g.tdl", &grammar), ("idioms.mtr", idioms)])
        .1
        .unwrap()
        .into_grammar();
    let mut parser = grammar.parser();
    assert_eq!(
        ["kick buckets", "kick stones", "buckets kick"].map(|text| parser.parse(text).count()),
        [2, 1, 1]
    );
}

#[test]
fn a_pruner_gives_up_on_an_idiom_that_is_not_there() {
    let text = LISTS.to_owned()
        + r#"relation := *top* & [ PRED string ]. wrapper := *top* & [ LIST list ].
        mrs := *top* & [ RELS wrapper ]. pattern := *top* & [ INPUT mrs ].
        sign := *top* & [ ORTH string, ARGS list, IDIOM string, SEM mrs ]. phrase := sign.
        word := sign & [ IDIOM "no" ]. idiomatic := sign & [ IDIOM "yes" ].
        :begin :instance :status rule.
        join := phrase & [ IDIOM #i, SEM #s, ARGS < [ IDIOM #i, SEM #s ], [ IDIOM "no" ] > ].
        :end :instance. :begin :instance :status lex-entry.
        kick_i := idiomatic & [ ORTH "kick", SEM.RELS.LIST < [ PRED "kick_i" ] > ].
        kick := word & [ ORTH "kick", SEM.RELS.LIST < [ PRED "kick" ] > ].
        it := word & [ ORTH "it" ].
        :end :instance. :begin :instance. root := phrase. plain := sign & [ IDIOM "no" ]. :end :instance."#;
    let idioms =
        r#"die := pattern & [ INPUT.RELS.LIST < [ PRED "kick_i" ], [ PRED "bucket" ] > ]."#;
    let model = ":begin :model 1.\n:begin :features 1.\n\
        (0) [1 (0) idiomatic \"kick\"] 2.0 {0 0 0 0} [0 0]\n:end :features.\n:end :model.\n";
    let config = r#"grammar-top := "g.tdl". idiom-rules := "i.mtr". semantics-path := SEM.
        parsing-roots := root. non-idiom-root := plain. deleted-daughters := ARGS.
        maxent-model := "m.mem"."#;
    let all = [("config.tdl", config), ("g.tdl", &text), ("i.mtr", idioms), ("m.mem", model)];
    let grammar = files(&all).1.unwrap().into_grammar();
    // It has no opinion, and so prunes nothing.
    let network = Network::new(Layout::new(16, 1, 1), []);
    let blank = assemble(fingerprint(grammar.plan(), &grammar.types()), [&[0.0]; 3], &network);
    let [whole, pruned] = [None, Some(blank)].map(|pruner| {
        let mut options = Options::default();
        options.pruner = pruner;
        options.boldness = 1e-9;
        let mut parser = grammar.parser_with(&options);
        let reading = parser.parse(&format!("kick{}", " it".repeat(9))).next().unwrap();
        assert_eq!(reading.mrs().unwrap().predications().next().unwrap().predicate(), "kick");
        parser.pipeline().engine.counters.replays
    });
    assert!(whole > 4_000 && pruned < 400, "{whole} and {pruned}");
}

#[test]
fn a_start_symbol_asks_nothing_of_a_feature_that_is_not_there() {
    let text = LISTS.to_owned()
        + r#"form := *top*. finite := form. base := form. head := *top*. verb := head & [ FORM form ]. prep := head.
        sign := *top* & [ ORTH string, ARGS list, HEAD head ]. word := sign. phrase := sign.
        :begin :instance :status rule. up := phrase & [ HEAD #h, ARGS < word & [ HEAD #h ] > ]. :end :instance.
        :begin :instance :status lex-entry.
        a := word & [ ORTH "a", HEAD.FORM finite ]. b := word & [ ORTH "b", HEAD.FORM base ]. c := word & [ ORTH "c", HEAD prep ].
        :end :instance. :begin :instance. root := phrase & [ HEAD.FORM finite ]. :end :instance."#;
    let grammar = crate::inline("g.tdl", &text);
    for options in crate::settings() {
        let mut parser = grammar.parser_with(&options);
        assert_eq!(["a", "b", "c"].map(|text| parser.parse(text).count()), [1, 0, 1]);
    }
}
