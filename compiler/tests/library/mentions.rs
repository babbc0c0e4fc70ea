//! The index of where everything is named.

use grammarc_front::query::{Analysis, GrammarInput, MentionIndex, MentionRole, Referent, analyse};
use grammarc_front::source::{Disk, EditorPosition};

use crate::place;
use crate::recovery::analysed;

use MentionRole::{Addendum, Definition, Use};

/// The lines of all the mentions of what a cursor is on.
fn from(analysis: &Analysis, line: u32, column: u32) -> Vec<(usize, MentionRole)> {
    let index = MentionIndex::new(analysis);
    let offset = analysis.sources.offset_at(0, EditorPosition { line: line - 1, column });
    let same = index.of(&index.at(0, offset).unwrap().referent);
    same.map(|mention| (analysis.sources.line_of(mention.span), mention.role)).collect()
}

#[test]
fn types_features_values_and_tags_are_found_in_spite_of_errors() {
    let lines = [
        "\u{feff}sub := Sign & [ A \"𝄞\", b #x, C #x ].",
        "sign := *top* & [ A *top*, B *top*, C *top* ].",
        "sign :+ [ B #x, C #x & \"𝄞\" ].",
        "broken := sign & [ B [ C \"𝄞\" ] A sub ].",
    ];
    let analysis = analysed("g.tdl", &lines.join("\r\n"));
    assert_eq!(from(&analysis, 1, 7), [(1, Use), (2, Definition), (3, Addendum), (4, Use)]);
    assert_eq!(from(&analysis, 1, 24), [(1, Use), (2, Definition), (3, Use), (4, Use)]);
    assert_eq!(from(&analysis, 1, 18), [(1, Use), (3, Use), (4, Use)]);
    assert_eq!(from(&analysis, 1, 26), [(1, Definition), (1, Use)]);
    assert_eq!(from(&analysis, 1, 0), [(1, Definition), (4, Use)]);
}

#[test]
fn settings_and_includes_name_things_too() {
    let analysis = analyse(&GrammarInput::at(place("grammars/english")), Disk);
    let index = MentionIndex::new(&analysis);
    let files = |referent| {
        let file = |mention: &grammarc_front::query::Mention| {
            analysis.sources.path(mention.span.file).file_name().unwrap().to_str().unwrap()
        };
        index.of(&referent).map(file).collect::<Vec<_>>()
    };
    assert_eq!(files(Referent::Feature("ARGS".to_owned()))[0], "config.tdl");
    let lexicon = analysis.sources.find(&place("grammars/english/lexicon.tdl")).unwrap();
    assert_eq!(files(Referent::File(lexicon)), ["english.tdl"]);
}

#[test]
fn categories_and_variables_of_nltk() {
    let analysis = analysed("g.fcfg", "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=?n] -> 'a'\nV -> 'b'");
    assert_eq!(from(&analysis, 1, 5), [(1, Use), (2, Definition)]);
    assert_eq!(from(&analysis, 1, 12), [(1, Definition), (1, Use)]);
}
