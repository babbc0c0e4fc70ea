//! Semantic tokens.

use grammarc_front::syntax::tdl::TdlTokenKind;
use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};

use super::question::TextQuestion;
use crate::snapshot::FileContents;
use crate::text::walk::{TokenRole, WalkedToken};

const COLOURS: [SemanticTokenType; 10] = [
    SemanticTokenType::TYPE,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::STRING,
    SemanticTokenType::REGEXP,
    SemanticTokenType::COMMENT,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::MACRO,
];

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers = vec![SemanticTokenModifier::DECLARATION];
    SemanticTokensLegend { token_types: COLOURS.to_vec(), token_modifiers }
}

fn colour(walked: &WalkedToken<'_, '_>, contents: FileContents) -> Option<u32> {
    let colour = match walked.token.kind {
        TdlTokenKind::Name => match (walked.role, contents) {
            (TokenRole::Head, FileContents::Settings) => SemanticTokenType::PROPERTY,
            (_, FileContents::Settings) => return None,
            (TokenRole::Head, FileContents::Instances) => SemanticTokenType::FUNCTION,
            (TokenRole::Head | TokenRole::Type, _) => SemanticTokenType::TYPE,
            (TokenRole::Feature, _) => SemanticTokenType::PROPERTY,
            _ => return None,
        },
        TdlTokenKind::Tag => SemanticTokenType::VARIABLE,
        TdlTokenKind::String => SemanticTokenType::STRING,
        TdlTokenKind::Regex => SemanticTokenType::REGEXP,
        TdlTokenKind::Comment | TdlTokenKind::Docstring => SemanticTokenType::COMMENT,
        TdlTokenKind::Keyword => SemanticTokenType::KEYWORD,
        TdlTokenKind::Operator => SemanticTokenType::OPERATOR,
        TdlTokenKind::Spelling => SemanticTokenType::MACRO,
        TdlTokenKind::Blank | TdlTokenKind::Punctuation | TdlTokenKind::Unknown => return None,
    };
    COLOURS.iter().position(|known| *known == colour).map(|number| number as u32)
}

/// Editors ask after every edit, and a large lexicon has a million tokens. Without an answer, they
/// go by [`of_range`] for what is on the screen.
pub fn of_file(question: &TextQuestion) -> Option<SemanticTokens> {
    const MAX_BYTES: usize = 2 << 20;
    let length = question.document.text().len();
    (length <= MAX_BYTES).then(|| of_range(question, question.document.range(0, length as u32)))
}

/// Those in the lines of a range. A token of several lines is given a line at a time, as not every
/// editor takes it whole.
pub fn of_range(question: &TextQuestion, range: Range) -> SemanticTokens {
    let mut data = Vec::new();
    let mut at = question.document.range(0, 0).start;
    let mut last = Position::default();
    question.walk(|walked, contents| {
        let colour = colour(&walked, contents);
        for (index, line) in walked.token.text.split('\n').enumerate() {
            if index > 0 {
                at = Position::new(at.line + 1, 0);
            }
            let length = line.encode_utf16().count() as u32;
            let is_wanted = length > 0 && (range.start.line..=range.end.line).contains(&at.line);
            if let Some(token_type) = colour.filter(|_| is_wanted) {
                let line_start = if at.line == last.line { last.character } else { 0 };
                data.push(SemanticToken {
                    delta_line: at.line - last.line,
                    delta_start: at.character - line_start,
                    length,
                    token_type,
                    token_modifiers_bitset: u32::from(walked.role == TokenRole::Head),
                });
                last = at;
            }
            at.character += length;
        }
    });
    SemanticTokens { result_id: None, data }
}
