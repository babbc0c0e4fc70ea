//! Files as people save them.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{Sources, Span};

const TEXT: &str = "; one\ncafé := \"語\".\n";

/// The text, or the line (0 for none) and the cause of an error or a warning.
fn read(name: &str, bytes: &[u8]) -> Result<String, (usize, String)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    let mut sources = Sources::default();
    let read = sources.read(&path);
    assert!(read.is_err() || sources.read(&path) == read && sources.paths().eq([&path]));
    let read = sources.take_warnings().pop().map_or(read, Err);
    read.map(|file| sources.text(file).to_owned()).map_err(|error| {
        (error.span().map_or(0, |span| sources.line_of(span)), error.message().into())
    })
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_form_of_unicode_reads_the_same() {
    for bom in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = bom.to_owned() + &TEXT.replace('\n', line_end);
            let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
            for bytes in
                [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
            {
                assert_eq!(read("g.tdl", &bytes).unwrap(), TEXT);
                assert_eq!(read("g.tdl.gz", &gzip(&bytes)).unwrap(), TEXT);
            }
        }
    }
}

#[test]
fn a_comment_names_a_legacy_encoding() {
    for (label, bytes, text) in [
        ("iso-8859-1", &b"\xe9"[..], "é"),
        ("Latin-1-dos", b"\xe9", "é"),
        ("iso-latin-2", b"\xb3", "ł"),
        ("euc-jp", b"\xb8\xec", "語"),
        ("shift_jis", b"\x8c\xea", "語"),
        // Converted since the comment was written.
        ("iso-8859-1", "é".as_bytes(), "é"),
    ] {
        let head = format!(";;; -*- Mode: tdl; Coding: {label}; -*-\n");
        assert_eq!(read("g.tdl", &[head.as_bytes(), bytes].concat()).unwrap(), head + text);
    }
    assert_eq!(read("g.fcfg", b"# \xe9\nS -> '\xe9'").unwrap(), "# é\nS -> 'é'");
}

#[test]
fn bad_bytes_matter_only_outside_comments() {
    assert!(
        read("g.tdl", b"; \xe9\na := \"b\". ; \xe9\n#|\n\xe9 |# c := \"\"\"\n\xe9\"\"\" d.")
            .is_ok()
    );
    assert!(read("g.rpp", b"!a\tb\n; \xe9").is_ok());
    let invalid = |line| Err((line, "bytes that are not valid UTF-8".into()));
    assert_eq!(read("g.tdl", b"; \xe9\r\n\r\na := \"\\\";\xe9\"."), invalid(3));
    assert_eq!(read("g.tdl", b"#| \xe9 |#\n\xe9"), invalid(2));
    assert_eq!(read("g.rpp", b"!;\xe9\tb"), invalid(1));
    assert_eq!(
        read("g.tdl", b";\n; coding: runic\n\xe9"),
        Err((2, "unknown encoding `runic`".into()))
    );
}

#[test]
fn a_cut_archive_is_refused() {
    let (_, cause) = read("g.tdl.gz", &gzip(TEXT.as_bytes())[..20]).unwrap_err();
    assert!(cause.starts_with("cannot read"), "{cause}");
}

#[test]
fn lines_count_from_one() {
    let mut sources = Sources::default();
    let file = sources.add("inline", "a\r\n\nb".into());
    let lines = [0, 1, 2, 3, 4].map(|start| sources.line_of(Span { file, start, end: start }));
    assert_eq!((lines, sources.paths().count()), ([1, 1, 2, 3, 3], 0));
}
