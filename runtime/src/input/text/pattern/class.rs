//! Named character classes, as a C library gives them under a UTF-8 locale.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// The class's character, if it has just one.
pub fn only(class: &ClassUnicode) -> Option<char> {
    match class.ranges() {
        [range] if range.start() == range.end() => Some(range.start()),
        _ => None,
    }
}

/// The class `[:name:]`.
pub fn posix(name: &str) -> Option<ClassUnicode> {
    // The digits of other scripts count as letters, and no-break spaces as punctuation.
    const ALNUM: &str = r"\p{Alphabetic}\p{Nd}";
    const SPACE: &str = r"[\s--[\x85\xA0\u2007\u202F]]";
    const UNPRINTABLE: &str = r"\p{Cc}\p{Cn}\u2028\u2029";
    read(&match name {
        "alnum" => format!("[{ALNUM}]"),
        "alpha" => format!("[{ALNUM}--0-9]"),
        "blank" => format!(r"[{SPACE}--[\n-\r\u2028\u2029]]"),
        "cntrl" => r"[\p{Cc}\u2028\u2029]".into(),
        "digit" => "[0-9]".into(),
        "graph" => format!("[^{UNPRINTABLE}{SPACE}]"),
        "lower" => r"[\p{Lowercase}\u01C5\u01C8\u01CB\u01F2]".into(),
        "print" => format!("[^{UNPRINTABLE}]"),
        "punct" => format!("[^{UNPRINTABLE}{SPACE}{ALNUM}]"),
        "space" => SPACE.into(),
        "upper" => r"[\p{Uppercase}\p{Lt}]".into(),
        "word" => format!("[{ALNUM}_]"),
        "xdigit" => "[0-9A-Fa-f]".into(),
        _ => return None,
    })
}

/// The class that a backslash and `letter` stand for; the capital letter is its complement.
pub fn shorthand(letter: char) -> Option<ClassUnicode> {
    let name = match letter.to_ascii_lowercase() {
        'd' => "digit",
        'h' => "blank",
        'l' => "lower",
        's' => "space",
        'u' => "upper",
        'w' => "word",
        _ => return None,
    };
    posix(name).map(|class| negate_if(letter.is_ascii_uppercase(), class))
}

/// The class `\p{name}`.
pub fn property(name: &str) -> Option<ClassUnicode> {
    read(&format!(r"\p{{{name}}}"))
}

pub fn negate_if(negated: bool, mut class: ClassUnicode) -> ClassUnicode {
    if negated {
        class.negate();
    }
    class
}

fn read(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(bytes) => {
            str::from_utf8(&bytes.0).ok()?.chars().next().map(|c| range(c, c))
        }
        _ => None,
    }
}
