//! Messages on a pair of streams.
//!
//! lsp-server's own reader gives up at a message that is not valid Unicode, and editors do send
//! those: a buffer may hold stray bytes, or half of a surrogate pair.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::panic::resume_unwind;

use crossbeam_channel::unbounded;
use lsp_server::{Connection, Message};

use crate::server::serve;
use crate::worker::spawn;

/// Serves an editor until it says `exit`. It is an error if it did not say `shutdown` first.
pub fn serve_streams(input: impl Read + Send + 'static, mut output: impl Write) -> io::Result<()> {
    let (incoming, receiver) = unbounded();
    let (sender, outgoing) = unbounded::<Message>();
    // It is not joined, as it may be waiting for input.
    spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(body) = read_body(&mut input) {
            match serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body))) {
                Ok(message) => _ = incoming.send(message),
                Err(error) => _ = writeln!(io::stderr(), "a message is passed over: {error}"),
            }
        }
    });
    // On Windows, the main thread's stack is too small for a deep structure.
    let server = spawn(move || serve(Connection { sender, receiver }));
    outgoing.iter().try_for_each(|message| message.write(&mut output))?;
    server.join().unwrap_or_else(|panic| resume_unwind(panic))
}

fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).trim().to_ascii_lowercase();
        if let Some(value) = line.strip_prefix("content-length:") {
            length = value.trim().parse().ok();
        } else if line.is_empty() && length.is_some() {
            break;
        }
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok()?;
    Some(body)
}

/// JSON with U+FFFD for each half of a pair that stands alone. Both count as one column.
fn without_lone_surrogates(mut json: &str) -> String {
    const ESCAPE: usize = "\\ud800".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    while let Some(at) = json.find('\\') {
        mended.push_str(&json[..at]);
        json = &json[at..];
        let length = match (unit(json), json.get(ESCAPE..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 2 * ESCAPE,
            (Some(0xd800..=0xdfff), _) => {
                mended.push(char::REPLACEMENT_CHARACTER);
                json = &json[ESCAPE..];
                continue;
            }
            _ if json.starts_with("\\\\") => 2,
            _ => 1,
        };
        mended.push_str(&json[..length]);
        json = &json[length..];
    }
    mended + json
}
