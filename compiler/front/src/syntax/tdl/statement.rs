//! Definitions, settings and directives.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till};
use nom::combinator::value;

use super::term::Nesting;
use super::token::{starts_statement, starts_with_operator};
use super::{Environment, TdlParser, TdlStatement};
use crate::diagnostics::{Code, Diagnostic, nearest};
use crate::syntax::ast::{Definition, Name, Status};
use crate::syntax::config::WrittenSetting;
use crate::syntax::scan::{Parsed, failure, is_space};

const STATUSES: [(&str, Status); 9] = [
    ("lex-entry", Status::LexEntry),
    ("generic-lex-entry", Status::GenericLexEntry),
    ("rule", Status::Rule),
    ("lex-rule", Status::LexRule),
    ("token-mapping-rule", Status::TokenMapping),
    ("lexical-filtering-rule", Status::LexicalFiltering),
    ("post-generation-mapping-rule", Status::PostGeneration),
    ("root", Status::Plain),
    ("label", Status::Plain),
];

impl<'a> TdlParser<'a> {
    pub(super) fn statement(
        &self,
        input: &'a str,
        within: Environment,
    ) -> Parsed<'a, TdlStatement> {
        match input.as_bytes() {
            [b':', ..] if !starts_with_operator(input) => self.directive(input).or_else(|error| {
                let rest = self.odd_end(input).ok_or(error)?;
                Ok((rest, TdlStatement::End(None, self.text.span(&input[..4]))))
            }),
            [b'%', ..] => {
                self.letter_set(input).map(|(rest, set)| (rest, TdlStatement::LetterSet(set)))
            }
            _ if within == Environment::Config => self.setting(input),
            _ => self.definition(input, within),
        }
    }

    fn definition(&self, start: &'a str, within: Environment) -> Parsed<'a, TdlStatement> {
        let (input, name) = match self.word(start, false, "a definition") {
            Ok((rest, name)) if self.operator(rest).is_some() => (rest, name),
            other => self.odd_name(start).map_or(other, Ok)?,
        };
        let Some((input, addendum)) = self.operator(input) else {
            let error = self.text.expected(input, &format!("`:=` or `:+` after `{name}`"));
            return Err(failure(
                input,
                error.also(self.text.span(name), "a definition starts here"),
            ));
        };
        let mut affix = None;
        let mut body = Vec::new();
        let mut input = self.skip(input);
        if input.starts_with('%') {
            (input, affix) = self.affix(input).map(|(rest, affix)| (rest, Some(affix)))?;
        }
        let only_documents =
            addendum && input.starts_with('.') && !self.docstrings.borrow().is_empty();
        if self.is_lkb && within == Environment::Type && !only_documents {
            (input, body) = self.lkb_type(input)?;
        } else if !only_documents {
            (input, body) = self.conjunction(input, Nesting::default())?;
        }
        input = self.old_docstring(input, &mut body)?.0;
        input = self.old_status(input).unwrap_or(input);
        let Some(rest) = input.strip_prefix('.') else { return Err(self.not_ended(input, name)) };
        let span = self.text.between(start, rest);
        let doc = self.take_docstrings();
        let rest = self.skip(rest);
        // An odd name is printed in derivations, where it must be one word.
        let spelling = name.replace(|c| is_space(c) || c == '(' || c == ')', "_");
        let name = Name { text: spelling.to_lowercase(), span: self.text.span(name) };
        let definition =
            Definition { name, spelling, span, addendum, affix, body, doc, damage: None };
        Ok((rest, TdlStatement::Definition(definition)))
    }

    /// What follows a definition's operator, and whether that is `:+`. The LKB allows a blank in it.
    fn operator(&self, input: &'a str) -> Option<(&'a str, bool)> {
        let rest = input.strip_prefix(':')?;
        let rest = if self.is_lkb { rest.trim_start() } else { rest };
        Some((rest.strip_prefix(['=', '<', '+'])?, rest.starts_with('+')))
    }

    /// A bare value may be a path, so a dot ends the setting only at the end of a word.
    fn setting(&self, input: &'a str) -> Parsed<'a, TdlStatement> {
        let (input, key) = self.word(input, false, "a setting")?;
        let operator = alt((tag(":="), tag(":<"), tag(":+")));
        let (input, operator) = self.text.expect(input, "`:=`", operator)?;
        let mut input = self.skip(input);
        let mut values = Vec::new();
        loop {
            if input.is_empty() || input.starts_with("#|") || starts_statement(input) {
                let (rest, swallowed) = self.run_on(input, key)?;
                values.push(swallowed);
                let setting = WrittenSetting { key: self.lower_case(key), values };
                return Ok((rest, TdlStatement::Setting(setting)));
            }
            if input.starts_with('"') {
                let (rest, text) = self.string(input)?;
                values.push(text);
                input = rest;
                continue;
            }
            let (rest, word) = take_till(|c| is_space(c) || c == ';' || c == '"').parse(input)?;
            let last = word.strip_suffix('.');
            values.extend(
                Some(last.unwrap_or(word)).filter(|w| !w.is_empty()).map(|w| self.text.name(w)),
            );
            input = self.skip(rest);
            if last.is_some() && operator == ":+" {
                let warning =
                    Diagnostic::warning(Code::NotAStatement, "`:+` cannot add to a setting");
                self.remark(warning.at(self.text.span(operator), "this is passed over"));
                return Ok((input, TdlStatement::Nothing));
            }
            if last.is_some() {
                return Ok((
                    input,
                    TdlStatement::Setting(WrittenSetting { key: self.lower_case(key), values }),
                ));
            }
        }
    }

    fn directive(&self, start: &'a str) -> Parsed<'a, TdlStatement> {
        let keyword = alt((tag_no_case("begin"), tag_no_case("end"), tag_no_case("include")));
        let what = "`begin`, `end` or `include` after `:`";
        let (input, keyword) = self.text.expect(&start[1..], what, keyword)?;
        let input = self.skip(input);
        let (input, statement) = if keyword.eq_ignore_ascii_case("include") {
            if !input.starts_with('"') {
                return Err(self.unexpected(input, "a file's name in double quotes"));
            }
            self.string(input).map(|(rest, name)| (rest, TdlStatement::Include(name)))?
        } else {
            let (rest, environment) = self.environment(input)?;
            let span = self.text.between(start, self.token_end.get());
            let begins = keyword.eq_ignore_ascii_case("begin");
            (
                rest,
                if begins {
                    TdlStatement::Begin(environment, span)
                } else {
                    TdlStatement::End(Some(environment), span)
                },
            )
        };
        match self.after(input, b'.') {
            Some(rest) => Ok((rest, statement)),
            None if input.is_empty() => {
                Err(failure(input, self.missing_dot(&start[..=keyword.len()])))
            }
            // The directive still takes effect, or all that it governs would be misread.
            None if starts_statement(input) => {
                self.remark(self.missing_dot(&start[..=keyword.len()]));
                Ok((input, statement))
            }
            None => Err(self.unexpected(input, "`.`")),
        }
    }

    fn environment(&self, input: &'a str) -> Parsed<'a, Environment> {
        let kind = alt((
            value(Environment::Type, tag_no_case(":type")),
            value(Environment::Instance(Status::Plain), tag_no_case(":instance")),
            value(Environment::Config, tag_no_case(":config")),
        ));
        let (input, kind) = self.text.expect(input, "`:type`, `:instance` or `:config`", kind)?;
        let input = self.skip(input);
        let status: Parsed<_> = tag_no_case(":status").parse(input);
        let (Environment::Instance(_), Ok((input, _))) = (kind, status) else {
            return Ok((input, kind));
        };
        let (input, word) = self.word(self.skip(input), false, "a status such as `lex-entry`")?;
        let known = STATUSES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name));
        if known.is_none() {
            let names = STATUSES.map(|(name, _)| name);
            let warning =
                Diagnostic::warning(Code::UnknownStatus, format!("unknown status `{word}`"));
            let warning = warning.at(self.text.span(word), "these instances are not used");
            self.remark(match nearest(word, names.into_iter()) {
                Some(name) => warning.suggest(word, name),
                None => warning.hint(format!("the statuses are {}", names.join(", "))),
            });
        }
        Ok((input, Environment::Instance(known.map_or(Status::Unused, |&(_, status)| status))))
    }

    pub(super) fn remark(&self, diagnostic: Diagnostic) {
        self.remarks.borrow_mut().push(diagnostic);
    }
}
