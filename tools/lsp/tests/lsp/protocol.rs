//! The streams, and messages that are out of order.

use std::io::{Cursor, Read, pipe};

use lsp_server::Message;
use serde_json::json;

use crate::desk::Desk;
use crate::editor::uri;

fn session(bodies: &[&[u8]]) -> (std::io::Result<()>, Vec<Message>) {
    let initialize = br#"{"id": 1, "method": "initialize", "params": {}}"#;
    let mut input = Vec::new();
    for body in [&initialize[..], br#"{"method": "initialized"}"#].iter().chain(bodies) {
        input.extend(format!("Content-Length: {}\r\n\r\n", body.len()).bytes());
        input.extend(*body);
    }
    let (mut reader, writer) = pipe().unwrap();
    let server = std::thread::spawn(|| grammarc_lsp::serve_streams(Cursor::new(input), writer));
    let mut output = Vec::new();
    reader.read_to_end(&mut output).unwrap();
    let mut output = &output[..];
    let messages = std::iter::from_fn(|| Message::read(&mut output).unwrap()).collect();
    (server.join().unwrap(), messages)
}

#[test]
fn broken_unicode_and_broken_json_do_not_stop_the_server() {
    let (status, messages) = session(&[
        b"{\"id\": 2, \"method\": \"\xff \\ud834 \\\\ud834 \\ud834\\udd1e \\udd1e\"}",
        b"{ no",
        br#"{"id": 3, "method": "shutdown"}"#,
        br#"{"method": "exit"}"#,
    ]);
    status.unwrap();
    let [_, Message::Response(unknown), Message::Response(last)] = &messages[..] else {
        panic!("{messages:?}")
    };
    let refusal = &unknown.response_result.as_ref().unwrap_err().message;
    assert_eq!(refusal, "`\u{fffd} \u{fffd} \\ud834 𝄞 \u{fffd}` is not supported");
    assert_eq!(last.id, 3.into());
}

#[test]
fn leaving_without_a_shutdown_is_an_error() {
    assert!(session(&[br#"{"method": "exit"}"#]).0.is_err());
    assert!(session(&[]).0.is_err());
}

#[test]
fn odd_requests_are_answered() {
    let mut desk = Desk::new();
    let mut params = desk.document("rules.tdl");
    assert_eq!(desk.editor.request("textDocument/hover", params.clone()).unwrap_err().code, -32602);
    params["position"] = json!({"line": 4_000_000_000_u32, "character": 7});
    assert!(desk.editor.request("textDocument/hover", params.clone()).unwrap().is_null());
    desk.open("rules.tdl");
    assert!(desk.editor.request("textDocument/hover", params).unwrap().is_null());
}

#[test]
fn text_without_bounds_does_not_stop_the_server() {
    let mut desk = Desk::new();
    for endless in ["[ ARGS.FIRST ", "< ", "( ", "ARGS.", "sg, ", "HEAD #x, ", "#|", "\""] {
        let text = format!("new := word & [ ARGS < {}", endless.repeat(3000));
        desk.open_with("lexicon.tdl", &text);
        assert!(desk.at("hover", "lexicon.tdl", "‸word").is_object(), "{endless}");
        assert_eq!(desk.about("documentSymbol", "lexicon.tdl")[0]["name"], "new");
        desk.editor.settle();
        let published = &desk.editor.published[&uri(&desk.root.join("lexicon.tdl"))];
        assert_eq!(published["diagnostics"][0]["range"]["start"]["line"], 0, "{endless}");
    }
}
