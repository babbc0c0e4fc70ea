//! Where values and coreferences come from.

use grammarc::{Compiled, Compiler};
use grammarc_back::compile;
use grammarc_front::report;
use grammarc_inspect::provenance::{
    Citation, CitedFact, GrammarSource, Provenance, SignTrace, TraceSubject,
};
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::results::reading::Graph;
use grammarc_runtime::{Grammar, Structure};

use crate::{files, place, sentences};

fn with<T>(compiled: &Compiled, ask: impl FnOnce(&Grammar, Provenance<'_>) -> T) -> T {
    let grammar = compile::grammar(compiled);
    let source = GrammarSource {
        catalogue: compile::catalogue(compiled),
        sources: report::sources(compiled.report()),
    };
    ask(grammar, Provenance::new(&grammar.unifier().types, source))
}

/// Holds each value and coreference of a real structure against a trace, and counts them.
fn compare(trace: &mut SignTrace<'_>, top: Structure<'_>, deleted: &[&str]) -> usize {
    let mut seen = vec![(top, String::new())];
    let mut done = 0;
    while let Some((node, path)) = seen.get(done).cloned() {
        done += 1;
        let origin = trace.value(&path).unwrap();
        let value = node.string().map_or(node.name().to_owned(), |text| format!("{text:?}"));
        let is_open = |it: &Citation| {
            matches!(it.evidence.fact, CitedFact::Token { .. } | CitedFact::Goal { .. })
        };
        if origin.value != value {
            assert!(origin.citations.iter().any(is_open), "{value}, and not {origin}");
            continue;
        }
        assert!(!origin.citations.is_empty() || node.is_top() || path.is_empty(), "{origin}");
        for citation in &origin.citations {
            let place = citation.evidence.place.as_ref().unwrap();
            let written = place.text.to_lowercase().replace('\\', "");
            if let CitedFact::Value { value, .. } = &citation.evidence.fact {
                let value = value.trim_matches('"').to_lowercase().replace('\\', "");
                assert!(written.contains(&value) || written.contains('<'), "{origin}");
            }
        }
        for (feature, value) in node.features().filter(|it| done > 1 || !deleted.contains(&it.0)) {
            let below = format!("{path}.{feature}");
            let is_like = |it: &&(Structure<'_>, String)| it.0.name() == value.name();
            let like = seen.iter().find(|it| it.0 == value).or(seen.iter().find(is_like));
            if let Some((other, other_path)) = like {
                let link = trace.coreference(other_path, &below).unwrap();
                let is_shared = *other == value;
                let is_left_open = !link.is_shared && link.citations.iter().any(is_open);
                assert!(
                    is_left_open || [link.is_shared, !link.citations.is_empty()] == [is_shared; 2],
                    "{link}"
                );
            }
            if like.is_none_or(|it| it.0 != value) {
                seen.push((value, below));
            }
        }
    }
    done
}

fn compare_all(compiled: &Compiled, sentences: &[String], every: usize) -> usize {
    with(compiled, |grammar, provenance| {
        let deleted = compile::catalogue(compiled).layout.deleted.iter();
        let deleted: Vec<_> = deleted.map(|&feature| grammar.feature_name(feature)).collect();
        let mut unifier = grammar.unifier();
        let lexicon = grammar.lexicon();
        let types = grammar.types().all().skip(2).map(|ty| (TraceSubject::Type(ty), ty, &[][..]));
        let entry = |id: EntryId| {
            (TraceSubject::Entry(id), lexicon.entry(id).ty, lexicon.entry(id).description)
        };
        let mut count = 0;
        for (subject, ty, steps) in types.chain(lexicon.ids().map(entry)).step_by(every) {
            unifier.clear();
            let top = unifier.fresh(ty).unwrap();
            unifier.describe(top, steps).unwrap();
            let real = Graph::new(grammar.names(), &mut unifier, top).unwrap();
            count += compare(&mut provenance.trace(&subject).unwrap(), real.root(), &[]);
        }
        let mut parser = grammar.parser();
        for reading in sentences.iter().filter_map(|sentence| parser.parse(sentence).next()) {
            let subject = TraceSubject::of_constituent(reading.derivation().root());
            count += compare(
                &mut provenance.trace(&subject).unwrap(),
                reading.structure().unwrap(),
                &deleted,
            );
        }
        count
    })
}

#[test]
fn traces_agree_with_the_unifier() {
    for name in ["english", "japanese"] {
        let compiled = Compiler::new(place("grammars").join(name)).compile().unwrap();
        let sentences: Vec<_> = sentences(name).into_iter().step_by(8).map(|pair| pair.0).collect();
        assert!(compare_all(&compiled, &sentences, 3) > 1000);
    }
}

const GRAMMAR: &str = r#"string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
case := *top*. non-acc := case. non-gen := case. acc := non-gen. nom := non-acc & non-gen.
head := *top*. noun := head & [ CASE case ]. verb := head & [ SUBJ head ].
sign := *top* & [ ORTH string, HEAD head, ARGS list ].
finite := sign & [ HEAD.SUBJ.CASE nom ].
present := finite.
headed := sign & [ HEAD #head, ARGS < sign, [ HEAD #head ] > ].
loud := head. quiet := head. odd := loud & quiet & [ MARK "odd" ].
:begin :instance :status rule.
clause := headed & [ ARGS < [ HEAD #subject ], [ HEAD.SUBJ #subject ] > ].
:end :instance. :begin :instance :status lex-entry.
sleeps := present & [ ORTH "sleeps" ].
him := sign & [ ORTH "him", HEAD noun & [ CASE acc ] ].
it := sign & [ ORTH "it", HEAD.CASE non-acc,
  HEAD.CASE non-gen ].
hm := sign & [ ORTH "hm", HEAD loud & quiet ].
:end :instance. :begin :instance. root := sign & [ HEAD verb ]. :end :instance."#;

fn small() -> Compiled {
    Compiler::inline("g.tdl", GRAMMAR).compile().unwrap()
}

fn lines(citation: &Citation) -> Vec<String> {
    [&citation.evidence].into_iter().chain(&citation.chain).map(ToString::to_string).collect()
}

fn value(compiled: &Compiled, name: &str, path: &str) -> Vec<Vec<String>> {
    with(compiled, |_, provenance| {
        let mut trace = provenance.trace(&provenance.named(name).unwrap()[0]).unwrap();
        trace.value(path).unwrap().citations.iter().map(lines).collect()
    })
}

#[test]
fn a_value_is_traced_through_inheritance_features_and_glbs() {
    let compiled = small();
    let inherited = [
        "g.tdl:5: `finite` says `nom` at HEAD.SUBJ.CASE",
        "g.tdl:6: `present` inherits from `finite`",
        "g.tdl:12: `sleeps` inherits from `present`",
    ];
    assert_eq!(value(&compiled, "sleeps", "HEAD.SUBJ.CASE"), [inherited]);
    assert_eq!(
        value(&compiled, "finite", "head"),
        [["g.tdl:5: `finite` uses SUBJ at HEAD, which implies `verb`"]]
    );
    assert_eq!(
        value(&compiled, "it", "HEAD.CASE"),
        [
            ["g.tdl:14: `it` says `non-acc` at HEAD.CASE"],
            ["g.tdl:15: `it` says `non-gen` at HEAD.CASE"]
        ]
    );
    assert_eq!(
        value(&compiled, "hm", "HEAD.MARK"),
        [["g.tdl:8: `odd` says `\"odd\"` at MARK", "g.tdl:8: `loud` and `quiet` unify to `odd`"]]
    );
}

#[test]
fn a_coreference_is_traced_link_by_link() {
    with(&small(), |_, provenance| {
        let mut trace = provenance.trace(&provenance.named("clause").unwrap()[0]).unwrap();
        let links: Vec<_> =
            trace.coreference("HEAD.SUBJ", "1.HEAD").unwrap().citations.iter().map(lines).collect();
        let head = [
            "g.tdl:7: `headed` makes HEAD the same as ARGS.REST.FIRST.HEAD",
            "g.tdl:10: `clause` inherits from `headed`",
        ];
        let subject =
            ["g.tdl:10: `clause` makes ARGS.FIRST.HEAD the same as ARGS.REST.FIRST.HEAD.SUBJ"];
        assert_eq!(links, [&head[..], &subject]);
        assert!(!trace.coreference("HEAD", "1.HEAD").unwrap().is_shared);
        assert_eq!(trace.value("3.HEAD").unwrap_err(), "there is no daughter 3");
        assert_eq!(
            trace.value("HEAD.CASE").unwrap_err(),
            "`verb` at HEAD has no CASE; it has SUBJ"
        );
    });
}

#[test]
fn both_sides_of_a_clash_are_cited() {
    with(&small(), |grammar, provenance| {
        let entry = |name| Some(TraceSubject::Entry(grammar.names().entry_named(name).unwrap()));
        let rule = TraceSubject::Rule(
            grammar.rule("clause").unwrap(),
            vec![entry("him"), entry("sleeps")],
        );
        let sides = provenance
            .trace(&rule)
            .unwrap()
            .clash(Some(1), &["HEAD", "SUBJ", "CASE"], ["nom", "acc"])
            .unwrap();
        let place = |it: &Citation| {
            (it.evidence.place.as_ref().unwrap().line, it.sign.clone(), it.daughter)
        };
        let sides = sides.map(|side| side.iter().map(place).collect::<Vec<_>>());
        assert_eq!(sides, [[(5, "sleeps".to_owned(), Some(1))], [(13, "him".to_owned(), Some(0))]]);

        let root = TraceSubject::Root("root".to_owned(), entry("him").map(Box::new));
        let sides =
            provenance.trace(&root).unwrap().clash(None, &["HEAD"], ["noun", "verb"]).unwrap();
        assert_eq!(
            sides.map(|side| place(&side[0])),
            [(13, "him".to_owned(), Some(0)), (17, "root".to_owned(), None)]
        );
    });
}

#[test]
fn a_type_that_clashes_with_itself_is_not_applied_for_ever() {
    let text =
        "b := *top*. a := *top* & [ F #x & b, G #x, H *top* ]. c := a & [ H #x & b & c, G #x ].";
    let compiled = compile::tolerating_errors(Compiler::inline("g.tdl", text)).compile().unwrap();
    assert_eq!(value(&compiled, "c", "H").len(), 3);
}

#[test]
fn a_production_of_nltk_is_told_from_its_namesakes() {
    let text = "S[N=?n] -> N[N=?n] V[N=?n]\nN[N=sg] -> 'fish'\nN[N=pl] -> 'fish'\nV -> 'swam'";
    with(&Compiler::inline("g.fcfg", text).compile().unwrap(), |grammar, provenance| {
        let mut found = Vec::new();
        for reading in grammar.parser().parse("fish swam") {
            let mut trace = provenance
                .trace(&TraceSubject::of_constituent(reading.derivation().root()))
                .unwrap();
            let origin = trace.value("N").unwrap();
            assert_eq!(origin.value, reading.structure().unwrap().at("N").unwrap().name());
            found.push(lines(&origin.citations[0]));
        }
        found.sort();
        let links =
            ["g.fcfg:1: `S` takes `N` as daughter 1", "g.fcfg:1: `S` makes N the same as 1.N"];
        assert_eq!(found[0], [&["g.fcfg:2: `N` says `sg` at N"][..], &links].concat());
        assert_eq!(found[1][0], "g.fcfg:3: `N` says `pl` at N");
    });
}

#[test]
fn a_default_is_cited_where_it_is_written() {
    let types = "string := *top*. num := *top*. sg := num. pl := num.\nsign := *top* & [ ORTH string, NUM num ].\nnoun := sign & [ NUM /l sg ].\ncount := noun.";
    let script = "(read-tdl-type-files-aux (list (lkb-pathname (this-directory) \"t.tdl\")))
        (read-tdl-lex-file-aux (lkb-pathname (this-directory) \"l.tdl\"))
        (defparameter *start-symbol* 'sign) (defparameter *orth-path* '(orth))";
    let compiled = files(&[
        ("script", script),
        ("t.tdl", types),
        ("l.tdl", "dog := count & [ ORTH \"dog\" ]."),
    ])
    .1
    .unwrap();
    let cited = &value(&compiled, "dog", "NUM")[0];
    let expected = [
        "t.tdl:3: `noun` says `sg` at NUM by default",
        "t.tdl:4: `count` inherits from `noun`",
        "l.tdl:1: `dog` inherits from `count`",
    ];
    assert!(
        cited.len() == 3 && cited.iter().zip(expected).all(|(line, end)| line.ends_with(end)),
        "{cited:?}"
    );
}
