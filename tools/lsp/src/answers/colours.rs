//! Semantic tokens.

use grammarc_front::syntax::tdl::TdlTokenKind;
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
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

/// A token of several lines is given a line at a time, as not every editor takes it whole.
pub fn tokens(question: &TextQuestion) -> SemanticTokens {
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
            if let Some(token_type) = colour.filter(|_| length > 0) {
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
