//! The front end goes on after errors.

use std::fs;

use grammarc::Compiler;
use grammarc_back::compile;
use grammarc_front::diagnostics::Code;
use grammarc_front::query::{Analysis, GrammarInput, WrittenSyntax, analyse};
use grammarc_front::source::{Disk, Overlay};
use grammarc_front::syntax::tdl::{TdlTokenKind, tokens};

use crate::place;

const TINY: &str = include_str!("../../../tests/grammars/tiny.tdl");

pub fn analysed(name: &str, text: &str) -> Analysis {
    analyse(&GrammarInput { inline: Some(text.to_owned()), ..GrammarInput::at(name) }, Disk)
}

/// Each diagnostic's code, and the first word of its line.
fn said(analysis: &Analysis) -> Vec<(Code, &str)> {
    let sources = &analysis.sources;
    let line = |span: grammarc_front::diagnostics::Span| {
        sources.text_at(sources.line_span(span.file, sources.line_of(span)))
    };
    let word = |span| line(span).split(' ').next().unwrap();
    analysis.diagnostics.iter().map(|it| (it.code(), it.span().map_or("", word))).collect()
}

fn entries(analysis: &Analysis) -> Vec<&str> {
    analysis.grammar.as_ref().unwrap().entries.iter().map(|entry| &*entry.name).collect()
}

#[test]
fn one_run_gives_syntax_errors_and_type_errors_and_a_grammar() {
    let faults = "mass := noun & [ KIND string NUM sg ].
liquid := mass & [ KIND \"liquid\" ].
odd := noun & [ NUM plural ].
:begin :instance :status lex-entry.
water := liquid & [ ORTH \"water\" ].
both := noun & verb & [ ORTH \"both\" ].
broken := noun & [ ORTH \"broken\", NUM ].
fine := noun & [ ORTH \"fine\" ].
:end :instance.\n";
    let analysis = analysed("g.tdl", &format!("{faults}{TINY}"));
    let expected = [
        (Code::MissingComma, "mass"),
        (Code::MissingValue, "broken"),
        (Code::UnknownType, "odd"),
        (Code::TypeClash, "both"),
    ];
    assert_eq!(said(&analysis), expected);
    assert_eq!(entries(&analysis), ["water", "fine", "kim", "zoë", "sleeps", "sleep"]);

    let grammar = analysis.grammar.unwrap();
    let is_faulty = |name| {
        grammar.catalogue.types[grammar.unifier.types.tables.ty(name).unwrap().index()].is_faulty
    };
    assert_eq!(["mass", "liquid", "odd", "noun"].map(is_faulty), [true, true, true, false]);
}

#[test]
fn a_lost_supertype_causes_no_clash_elsewhere() {
    let faults = "gerund := noun & vreb.\nuse := sign & [ PART noun & verb ].\nbad := word & [ NUM sg & pl ].\n";
    let analysis = analysed("g.tdl", &format!("{faults}{TINY}"));
    assert_eq!(said(&analysis), [(Code::UnknownType, "gerund"), (Code::TypeClash, "bad")]);
}

#[test]
fn a_faulty_production_costs_only_itself() {
    let analysis = analysed("g.fcfg", "S -> A B\nA[F=] -> 'a'\nB[SEM=<p(>] -> 'c'\nB -> 'b'");
    assert_eq!(said(&analysis), [(Code::Syntax, "A[F=]"), (Code::BadFormula, "B[SEM=<p(>]")]);
    assert_eq!(analysis.grammar.unwrap().rules.len(), 1);
}

/// Each round takes one mark out of a definition of the English grammar, and adds a clash.
#[test]
fn no_slip_has_an_echo_or_hides_another_error() {
    let input = GrammarInput::at(place("grammars/english"));
    let sound = analyse(&input, Disk);
    let WrittenSyntax::Tdl(written) = &sound.written else { panic!("it is TDL") };
    let instances = written.tdl.instances.iter().map(|pair| &pair.1);
    let definitions: Vec<_> = written.tdl.types.iter().chain(instances).collect();
    let clash = "yes-x := *top*. no-x := *top*. both-x := *top* & [ VALUE-X yes-x & no-x ].\n";
    let top = place("grammars/english/english.tdl");
    let mut random = fastrand::Rng::with_seed(7);
    let mut refused = 0;
    for _ in 0..40 {
        let span = definitions[random.usize(..definitions.len())].span;
        let text = sound.sources.text(span.file);
        let marks = tokens(span.file, text, false).filter(|token| {
            token.kind == TdlTokenKind::Punctuation
                && (span.start..span.end).contains(&token.span.start)
        });
        let mark = random.choice(marks.collect::<Vec<_>>()).unwrap().span;
        let slipped = [&text[..mark.start as usize], " ", &text[mark.end as usize..]].concat();
        let mut files = Overlay::over(Disk);
        files.set(&top, clash.to_owned() + &fs::read_to_string(&top).unwrap());
        files.set(sound.sources.path(span.file), slipped);
        let analysis = analyse(&input, files);
        let mut said = said(&analysis);
        let context = format!(
            "{said:?} without `{}` in {}",
            sound.sources.text_at(mark),
            sound.sources.text_at(span)
        );
        let clash = said.iter().position(|&it| it == (Code::TypeClash, "yes-x")).expect(&context);
        said.remove(clash);
        // As in ACE, a file's last definition is passed over if it is unfinished, and is then missed.
        if analysis.diagnostics[0].is_error() {
            assert!(said.len() <= 1, "{context}");
            refused += said.len();
        }
    }
    assert!(refused > 30, "{refused}");
}

#[test]
fn a_faulty_grammar_can_be_planned_to_be_asked_about() {
    let mut random = fastrand::Rng::with_seed(3);
    let pieces: Vec<_> = tokens(0, TINY, false).map(|token| token.text).collect();
    let mut faulty = 0;
    for _ in 0..150 {
        let mut pieces = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let other = pieces[random.usize(..pieces.len())];
            let place = random.usize(..pieces.len());
            pieces[place] = other;
        }
        let compiled =
            compile::tolerating_errors(Compiler::inline("g.tdl", pieces.concat())).compile();
        faulty += usize::from(!compiled.unwrap().report().errors().is_empty());
    }
    assert!(faulty > 100, "{faulty}");
}

#[test]
fn tokens_keep_comments_and_all_else() {
    let text = "; one\na := b & #| two #| nested |# |# [ F \"x;y\", G <! #t !> ] \"\"\"doc\"\"\". ^ é \" ; three";
    let all: Vec<_> = tokens(0, text, false).collect();
    assert_eq!(all.iter().map(|token| token.text).collect::<String>(), text);
    assert!(all.iter().all(|it| &text[it.span.start as usize..it.span.end as usize] == it.text));
    let comments = all.iter().filter(|token| token.kind == TdlTokenKind::Comment);
    let comments: Vec<_> = comments.map(|token| token.text).collect();
    assert_eq!(comments, ["; one", "#| two #| nested |# |#", "; three"]);
}
