//! What all the SVG drawings need.

use std::ops::Range;

/// Proportional text. Its width is only estimated, as the viewer chooses the font.
pub const SANS: &str = "Helvetica, Arial, sans-serif";

/// An `<svg>` element, whose text is in this font unless it says otherwise.
pub fn element(class: &str, width: f64, height: f64, font: &str, body: &str) -> String {
    // A page may shrink it to fit, but only while it stays legible.
    let least = 0.8 * width;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"{class}\" width=\"{width:.0}\" \
         height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"{font}\" \
         font-size=\"12\" text-anchor=\"middle\" fill=\"currentColor\" \
         style=\"min-width:{least:.0}px\">{body}</svg>"
    )
}

/// Whether a character takes a whole square, as those of East Asia do.
pub fn is_wide(character: char) -> bool {
    character >= '\u{2e80}' || ('\u{1100}'..'\u{1160}').contains(&character)
}

/// About how wide a text is in [`SANS`] of some size, and seldom too little.
pub fn sans_width(text: &str, size: f64) -> f64 {
    let ems = |character| match character {
        'i' | 'j' | 'l' | '.' | ',' | ' ' | '\'' | 'I' => 0.32,
        'f' | 'r' | 't' | '-' | '[' | ']' | '(' | ')' | '/' => 0.42,
        'm' | 'w' | 'M' | 'W' => 0.98,
        _ if is_wide(character) => 1.0,
        _ if character.is_uppercase() || "=+*<>".contains(character) => 0.76,
        _ => 0.62,
    };
    size * text.chars().map(ems).sum::<f64>()
}

/// Whether the first letter is of a script that runs from right to left.
pub fn is_right_to_left(text: impl IntoIterator<Item = char>) -> bool {
    text.into_iter().find(|character| character.is_alphabetic()).is_some_and(|letter| {
        matches!(letter, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{feff}')
    })
}

/// The attribute `data-span`, with a space before it, if the characters are known.
pub fn span_attribute(characters: Option<&Range<usize>>) -> String {
    let attribute = |span: &Range<usize>| format!(" data-span=\"{}:{}\"", span.start, span.end);
    characters.map(attribute).unwrap_or_default()
}
