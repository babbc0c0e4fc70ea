//! From bytes, as editors save them, to text.

use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file is searched for signs of its encoding.
const HEAD_BYTES: usize = 1024;

pub(super) struct Decoded {
    /// With a private-use character for each byte that could not be decoded, so that names which
    /// differ in such bytes stay apart.
    pub text: String,
    pub fault: Option<EncodingFault>,
}

pub(super) struct EncodingFault {
    pub line: usize,
    pub cause: String,
    /// ACE would read on.
    pub is_harmless: bool,
}

pub(super) fn decode(bytes: Vec<u8>, path: &Path) -> Decoded {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    if let Some(encoding) = Encoding::for_bom(head).map(|bom| bom.0).or_else(|| evident_utf16(head))
    {
        return decode_as(&bytes, encoding, path);
    }
    let label = coding_label(head);
    let named = label.as_ref().and_then(|(_, label)| encoding_named(label));
    // A `coding:` comment often outlives a conversion to UTF-8, and legacy text is almost never
    // valid UTF-8 by chance. Only the seven-bit encodings need the comment to be believed.
    let bytes = match named {
        Some(encoding) if !encoding.is_ascii_compatible() => bytes,
        _ => match String::from_utf8(bytes) {
            Ok(text) => return Decoded { text, fault: None },
            Err(error) => error.into_bytes(),
        },
    };
    // NLTK falls back on Latin-1 for its grammars.
    let fallback = if has_extension(path, &["cfg", "fcfg"]) { WINDOWS_1252 } else { UTF_8 };
    let mut decoded = decode_as(&bytes, named.unwrap_or(fallback), path);
    if let (Some(fault), Some((line, label)), None) = (&mut decoded.fault, label, named) {
        fault.line = line;
        fault.cause = format!("unknown encoding `{label}`");
    }
    decoded
}

/// The syntax of every format is ASCII, so UTF-16 has zeros in one half of many of its units.
fn evident_utf16(head: &[u8]) -> Option<&'static Encoding> {
    if !head.contains(&0) {
        return None;
    }
    let zeros = |half| head.chunks_exact(2).filter(|unit| unit[half] == 0).count();
    let evident = |high: usize, low: usize| high > head.len() / 16 && high > 4 * low;
    match (zeros(0), zeros(1)) {
        (first, second) if evident(second, first) => Some(UTF_16LE),
        (first, second) if evident(first, second) => Some(UTF_16BE),
        _ => None,
    }
}

/// The line and value of `coding:` in the comments that open a file.
fn coding_label(head: &[u8]) -> Option<(usize, String)> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let lines = head.split_terminator(if head.contains('\n') { '\n' } else { '\r' }).map(str::trim);
    let comments = lines.take_while(|line| line.is_empty() || line.starts_with([';', '#']));
    comments.zip(1..).find_map(|(line, number)| {
        let value = line.split_once("coding")?.1.strip_prefix([':', '='])?.trim_start();
        let label =
            value.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').next()?;
        Some((number, label.trim_end_matches('-').to_owned()))
    })
}

/// Knows Emacs's names (`latin-1-dos`) as well as the web's.
fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label =
        ["-unix", "-dos", "-mac"].iter().find_map(|end| label.strip_suffix(end)).unwrap_or(label);
    let label =
        label.strip_prefix("iso-").filter(|rest| rest.starts_with("latin")).unwrap_or(label);
    let spellings = [label.to_owned(), label.replace(['-', '_'], ""), label.replace('_', "-")];
    let encoding =
        spellings.iter().find_map(|s| Encoding::for_label_no_replacement(s.as_bytes()))?;
    // The label was readable as ASCII, so the file is not UTF-16 whatever it says.
    Some(encoding.output_encoding())
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding, path: &Path) -> Decoded {
    let mut done = 0;
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(bytes.len());
    let mut buffer = "\0".repeat(4096);
    let mut malformed = Vec::new();
    loop {
        let (result, read, written) =
            decoder.decode_to_str_without_replacement(&bytes[done..], &mut buffer, true);
        text.push_str(&buffer[..written]);
        done += read;
        match result {
            DecoderResult::InputEmpty => break,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                malformed.push(text.len());
                let end = done.saturating_sub(after.into());
                let bad = &bytes[end.saturating_sub(length.into())..end];
                text.extend(
                    bad.iter().filter_map(|&byte| char::from_u32(0xf700 + u32::from(byte))),
                );
            }
        }
    }
    let fault =
        first_outside_comments(&text, &malformed, has_extension(path, &["rpp"])).map(|at| {
            let before = &text[..at];
            let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
            let cause = format!("bytes that are not valid {}", encoding.name());
            // ACE has no tables of relations, and decodes only a tokeniser's rules.
            let is_harmless = encoding == UTF_8 && !has_extension(path, &["rpp", "tsv"]);
            EncodingFault { line, cause, is_harmless }
        });
    Decoded { text, fault }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|e| found.eq_ignore_ascii_case(e)))
}

/// The first of the ascending `offsets` that is in no comment or docstring. In a tokeniser's rules
/// only `whole_lines` are comments.
fn first_outside_comments(text: &str, mut offsets: &[usize], whole_lines: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = if text.starts_with('\u{feff}') { 3 } else { 0 };
    let mut quoted = false;
    let mut line_start = true;
    while let Some(&offset) = offsets.first() {
        if at >= offset {
            return Some(offset);
        }
        let comment_end = match &bytes[at..] {
            [b';', ..] if line_start || !(quoted || whole_lines) => {
                Some(text[at..].find(['\n', '\r']))
            }
            _ if quoted || whole_lines => None,
            [b'#', b'|', ..] => Some(text[at..].find("|#")),
            [b'"', b'"', b'"', ..] => Some(text[at + 3..].find("\"\"\"").map(|end| end + 6)),
            _ => None,
        };
        if let Some(length) = comment_end {
            at += length?;
            offsets = &offsets[offsets.partition_point(|&offset| offset < at)..];
            continue;
        }
        line_start = matches!(bytes[at], b'\n' | b'\r');
        quoted = !line_start && quoted != (bytes[at] == b'"');
        at += if bytes[at..].starts_with(b"\\\"") { 2 } else { 1 };
    }
    None
}
