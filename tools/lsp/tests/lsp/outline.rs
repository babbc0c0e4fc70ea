//! Symbols, folding, semantic tokens and formatting.

use serde_json::{Value, json};

use crate::desk::Desk;
use crate::editor::{position, uri};

fn items(answer: &Value) -> impl Iterator<Item = &Value> {
    answer.as_array().unwrap().iter()
}

#[test]
fn a_files_symbols_are_its_definitions_even_if_unfinished() {
    let desk = &mut Desk::new();
    desk.replace("inflection.tdl", "[ HEAD #head ] > ].", "[ HEAD");
    let symbols = desk.about("documentSymbol", "inflection.tdl");
    let line = |symbol: &Value| {
        let lines = ["start", "end"].map(|end| symbol["range"][end]["line"].as_u64().unwrap());
        format!("{} {} {lines:?} {}", symbol["name"], symbol["detail"], symbol["kind"])
    };
    assert_eq!(
        items(&symbols).map(line).collect::<Vec<_>>(),
        [r#""plural_rule" ":= word" [2, 4] 19"#, r#""singular_rule" ":= word" [6, 6] 19"#]
    );
    assert_eq!(desk.about("documentSymbol", "types.tdl")[0]["kind"], 5);
    assert_eq!(desk.about("documentSymbol", "top.tdl")[0]["kind"], 19);
}

#[test]
fn definitions_comments_and_environments_fold() {
    let desk = &mut Desk::new();
    let mut folds = |name| {
        let lines = |fold: &Value| ["startLine", "endLine"].map(|key| fold[key].as_u64().unwrap());
        items(&desk.about("foldingRange", name)).map(lines).collect::<Vec<_>>()
    };
    assert_eq!(folds("types.tdl"), [[0, 1], [20, 24], [29, 31]]);
    assert_eq!(folds("top.tdl"), [[0, 3], [5, 7], [9, 11], [13, 15], [17, 19]]);
}

#[test]
fn tokens_are_coloured_by_what_they_do() {
    let desk = &mut Desk::new();
    let text = "clef := Word & #| a\r\nb |# [ orth \"𝄞\", HEAD #h ].";
    desk.open_with("lexicon.tdl", text);
    let data = desk.about("semanticTokens/full", "lexicon.tdl")["data"].clone();
    let numbers: Vec<_> = items(&data).map(|number| number.as_u64().unwrap()).collect();
    let legend =
        ["type", "property", "function", "variable", "string", "", "comment", "", "operator"];
    let mut line = 0;
    let mut column = 0;
    let mut shown = Vec::new();
    for token in numbers.chunks(5) {
        line += token[0];
        column = token[1] + if token[0] == 0 { column } else { 0 };
        let end = json!({"line": line, "character": column + token[2]});
        let range = json!({"start": {"line": line, "character": column}, "end": end});
        let written = text[desk.bytes("lexicon.tdl", &range)].to_owned();
        shown.push(format!("{}:{written}", legend[token[3] as usize]));
    }
    let expected = "function:clef operator::= type:Word comment:#| a comment:b |# property:orth \
        string:\"𝄞\" property:HEAD variable:#h";
    assert_eq!(shown.join(" "), expected);

    let mut params = desk.document("lexicon.tdl");
    params["range"] = json!({"start": position(text, 21), "end": position(text, text.len())});
    let second_line = desk.editor.request("textDocument/semanticTokens/range", params).unwrap();
    assert_eq!(second_line["data"], json!(numbers[4 * 5..]));
}

#[test]
fn formatting_changes_only_blanks_and_keeps_the_line_ends() {
    let desk = &mut Desk::new();
    let tidy = "\u{feff}a := b &\r\n  [ C \"𝄞\", D e,  ; why\r\n    F g ].\r\n";
    for end in ["", "\r\n", " \r\n "] {
        desk.open_with("odd.tdl", &format!("\u{feff}a:=b &\r\n[C \"𝄞\",D e,  ; why\r\nF g].{end}"));
        let edits = desk.about("formatting", "odd.tdl");
        desk.apply(&json!({"changes": {uri(&desk.root.join("odd.tdl")): edits}}));
        assert_eq!(desk.text("odd.tdl"), tidy);
        assert_eq!(desk.about("formatting", "odd.tdl"), json!([]));
    }
    assert_eq!(desk.about("formatting", "ace/config.tdl"), json!([]));

    desk.replace("odd.tdl", " ].", ".");
    let refusal = desk.editor.request("textDocument/formatting", desk.document("odd.tdl"));
    assert_eq!(
        refusal.unwrap_err().message,
        "nothing is formatted, for an error at odd.tdl:2: this `[` is never closed"
    );
}
