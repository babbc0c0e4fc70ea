//! A file as it is saved: in whatever encoding, which the result keeps.

use std::io;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::{Refusal, Unformatted, formatted};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{FileContent, FileSystem, PathKind, Sources};

/// The encodings beside Unicode's that a `coding:` comment can name.
const LEGACY: &str = "windows-1252 euc-jp shift_jis iso-2022-jp euc-kr gbk gb18030 big5 koi8-r \
    koi8-u iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 \
    iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 windows-874 windows-1250 \
    windows-1251 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 \
    ibm866 macintosh x-mac-cyrillic";

/// A file's bytes, formatted. `path` is only its name in messages.
pub fn tdl_file(path: &Path, bytes: &[u8]) -> Result<Vec<u8>, Unformatted> {
    let mut sources = Sources::new(OneFile(bytes.to_owned()));
    let file = sources.read(path).map_err(|error| Refusal::Faults(vec![error]));
    let result = file.and_then(|file| {
        let text = formatted(&sources, file)?;
        let original = sources.saved_text(file);
        if text == original {
            return Ok(bytes.to_owned());
        }
        // Only blanks are new, so any writer that gives the original back is right for the result.
        let writer = TextWriter::all().find(|writer| writer.write(original) == bytes);
        writer.map(|writer| writer.write(&text)).ok_or_else(|| {
            let message = format!("`{}` cannot be written again in its encoding", path.display());
            let error = Diagnostic::error(Code::BadEncoding, message);
            Refusal::Faults(vec![error.hint("save the file as UTF-8")])
        })
    });
    result.map_err(|refusal| refusal.about(sources))
}

enum TextWriter {
    Utf8,
    /// With bytes that are not valid, for each of which the text has a character of private use.
    DamagedUtf8,
    Utf16(fn(u16) -> [u8; 2]),
    Legacy(&'static Encoding),
}

impl TextWriter {
    fn all() -> impl Iterator<Item = Self> {
        let legacy = LEGACY.split(' ').filter_map(|label| Encoding::for_label(label.as_bytes()));
        [
            Self::Utf8,
            Self::DamagedUtf8,
            Self::Utf16(u16::to_le_bytes),
            Self::Utf16(u16::to_be_bytes),
        ]
        .into_iter()
        .chain(legacy.map(Self::Legacy))
    }

    fn write(&self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::DamagedUtf8 => {
                let mut bytes = Vec::new();
                for character in text.chars() {
                    match u32::from(character).to_be_bytes() {
                        [0, 0, 0xf7, byte] => bytes.push(byte),
                        _ => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
                bytes
            }
            Self::Utf16(order) => text.encode_utf16().flat_map(order).collect(),
            Self::Legacy(encoding) => encoding.encode(text).0.into_owned(),
        }
    }
}

/// Lets bytes that may have come from a pipe be decoded as a grammar's files are.
#[derive(Debug)]
struct OneFile(Vec<u8>);

impl FileSystem for OneFile {
    fn read(&self, _: &Path) -> io::Result<FileContent> {
        Ok(FileContent::Bytes(self.0.clone()))
    }

    fn kind(&self, _: &Path) -> Option<PathKind> {
        Some(PathKind::File)
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn names_in(&self, _: &Path) -> Vec<String> {
        Vec::new()
    }
}
