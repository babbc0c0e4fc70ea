//! Saves what it can of a statement with a syntax error.
//!
//! A definition keeps its name, its supertypes and its top-level features. All that mentions those
//! can then be checked as if nothing had happened.

use super::lossless::{TdlToken, TdlTokenKind, tokens_in};
use super::{Environment, TdlParser, TdlStatement};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::ast::{Damage, Definition, Loss, Name, Status, TdlTerm};

/// What is left of a faulty statement.
pub(super) struct Salvage<'a> {
    /// What stands in for it.
    pub statement: TdlStatement,
    /// What has gone with no stand-in.
    pub loss: Option<Loss>,
    /// The text from the next statement on.
    pub rest: &'a str,
}

impl<'a> TdlParser<'a> {
    /// The statement at `start` has had an `error`, and the next line that starts one is at `rest`.
    pub(super) fn salvage(
        &self,
        start: &'a str,
        mut rest: &'a str,
        within: Environment,
        error: &Diagnostic,
    ) -> Salvage<'a> {
        // An unclosed docstring sends the reading back to before the statement, and nothing is skipped.
        let skipped = &start[..start.len().saturating_sub(rest.len())];
        let mut tokens: Vec<_> = tokens_in(self.text, skipped, self.is_lkb).collect();
        tokens.retain(|token| !matches!(token.kind, TdlTokenKind::Blank | TdlTokenKind::Comment));
        if let Some(next) = next_statement(&tokens) {
            rest = &self.text.all[tokens[next].span.start as usize..];
            tokens.truncate(next);
        }
        let begin = |environment| TdlStatement::Begin(environment, tokens[0].span);
        let starts = |keyword: &str| tokens[0].text.eq_ignore_ascii_case(keyword);
        let mentions = |word: &str| tokens.get(1).is_some_and(|token| token.text.ends_with(word));
        let (statement, loss) = match &tokens[..] {
            _ if error.code() == Code::UnclosedComment => {
                (TdlStatement::Nothing, Some(Loss::Definitions))
            }
            [] => (TdlStatement::Nothing, None),
            _ if start.starts_with('%') => (TdlStatement::Nothing, Some(Loss::LetterSet)),
            _ if starts(":end") => (TdlStatement::End(None, tokens[0].span), None),
            _ if starts(":begin") && mentions("type") => (begin(Environment::Type), None),
            _ if starts(":begin") && mentions("config") => (begin(Environment::Config), None),
            _ if starts(":begin") => {
                (begin(Environment::Instance(Status::Unused)), Some(Loss::Definitions))
            }
            // A setting may name a file, or the type on which all others rest.
            _ if within == Environment::Config => (TdlStatement::Nothing, Some(Loss::Definitions)),
            [name, operator, body @ ..] if is_head(name, operator) => {
                (TdlStatement::Definition(stand_in(name, operator, body, error)), None)
            }
            _ => (TdlStatement::Nothing, Some(Loss::Definitions)),
        };
        Salvage { statement, loss, rest }
    }
}

fn is_head(name: &TdlToken<'_>, operator: &TdlToken<'_>) -> bool {
    name.kind == TdlTokenKind::Name && operator.kind == TdlTokenKind::Operator
}

/// Where a statement follows the dot of another, on the same line.
fn next_statement(tokens: &[TdlToken<'_>]) -> Option<usize> {
    let is_boundary = |three: &[TdlToken<'_>]| {
        three[0].text == "."
            && (is_head(&three[1], &three[2])
                || [":begin", ":end", ":include"].contains(&three[1].text))
    };
    Some(tokens.windows(3).position(is_boundary)? + 1)
}

fn stand_in(
    name: &TdlToken<'_>,
    operator: &TdlToken<'_>,
    body: &[TdlToken<'_>],
    error: &Diagnostic,
) -> Definition {
    let is_name = |token: &TdlToken<'_>| token.kind == TdlTokenKind::Name;
    let lower_case =
        |token: &TdlToken<'_>| Name { text: token.text.to_lowercase(), span: token.span };
    let span = Span { end: body.last().unwrap_or(operator).span.end, ..name.span };

    let (head, brackets) = body.split_at(body.iter().take_while(|token| token.text != "[").count());
    let stop = error.span().map_or(0, |span| span.start);
    let is_head_sound = error.code() == Code::MissingDot
        || brackets.first().is_some_and(|bracket| bracket.span.start <= stop);
    let has_late_supertype = brackets
        .windows(3)
        .any(|three| three[0].text == "]" && three[1].text == "&" && is_name(&three[2]));

    let mut terms: Vec<_> =
        head.iter().filter(|token| is_name(token)).map(lower_case).map(TdlTerm::Type).collect();
    let pair = |feature: &TdlToken<'_>| {
        let name = Name { text: feature.text.to_uppercase(), span: feature.span };
        (vec![name], Vec::new())
    };
    terms.push(TdlTerm::Avm(top_features(body).into_iter().map(pair).collect(), span));
    Definition {
        name: lower_case(name),
        spelling: name.text.to_owned(),
        span,
        addendum: operator.text == ":+",
        affix: None,
        body: terms,
        doc: None,
        damage: Some(if is_head_sound && !has_late_supertype {
            Damage::Constraints
        } else {
            Damage::Supertypes
        }),
    }
}

/// The names that may be features at the top level. If brackets are missing, that is any feature.
fn top_features<'t, 'a>(body: &'t [TdlToken<'a>]) -> Vec<&'t TdlToken<'a>> {
    let mut features = Vec::new();
    let mut depth = 0;
    let mut before = "";
    for token in body {
        match token.text {
            "[" | "<" | "<!" => depth += 1,
            "]" | ">" | "!>" => depth -= 1,
            _ if token.kind != TdlTokenKind::Name || before == "." => {}
            text if before == "[" || before == "," && depth == 1 || is_in_capitals(text) => {
                features.push((depth, token));
            }
            _ => {}
        }
        before = token.text;
    }
    features.retain(|&(own, _)| own <= 1 || depth != 0);
    features.into_iter().map(|(_, token)| token).collect()
}

/// Whether a name is written as features are by custom.
pub(crate) fn is_in_capitals(name: &str) -> bool {
    name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}
