//! Appending to text without `fmt`, whose cost shows when every reading is printed.

/// Appends a number.
#[inline]
pub fn push_integer(out: &mut String, number: i64) {
    #[inline(never)]
    fn digits(out: &mut String, number: u64) {
        if number >= 10 {
            digits(out, number / 10);
        }
        out.push(digit(number));
    }
    fn digit(number: u64) -> char {
        char::from(b'0' + (number % 10) as u8)
    }
    if number < 0 {
        out.push('-');
    }
    let number = number.unsigned_abs();
    match number / 10 {
        0 => {}
        tens @ 1..10 => out.push(digit(tens)),
        tens => digits(out, tens),
    }
    out.push(digit(number));
}

/// Appends text in double quotes, with a backslash before each quote and backslash. Line ends
/// become spaces, since readers of these formats take a line for a whole.
pub fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    push_escaped(out, text);
    out.push('"');
}

/// Likewise, without the quotes around it.
pub fn push_escaped(out: &mut String, mut text: &str) {
    while let Some(at) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r'))
    {
        out.push_str(&text[..at]);
        out.push_str(match text.as_bytes()[at] {
            b'"' => "\\\"",
            b'\\' => "\\\\",
            _ => " ",
        });
        text = &text[at + 1..];
    }
    out.push_str(text);
}
