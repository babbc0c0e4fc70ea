//! An explanation in words. HTML has the same lines.

use std::fmt;

use grammarc_jobs::format::visible;
use grammarc_jobs::terminal::counted;

use super::answer::{
    AffixAccount, AffixFault, AttemptOutcome, ClashKind, ClashSide, Explanation, LookUpFailure,
    Paradigm, Phrase, RuleAttempt, ShownReading, TokenAccount, TreeRow, ValueClash,
};

/// The most analyses that are listed for a token, and the most forms for a stem that it may have.
const MAX_LISTED: usize = 12;

pub(super) const TOKENS: &str = "Tokens and their analyses";
pub(super) const LARGEST: &str = "Largest constituents";

/// A heading, and the lines below it.
pub(super) type TextSection = (String, Vec<String>);

pub(super) fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

/// Lines that cannot steer a terminal.
pub(crate) fn joined(lines: &[String]) -> String {
    lines.iter().flat_map(|line| visible(line).chain(['\n'])).collect()
}

pub(super) fn listed(items: &[String], separator: &str) -> String {
    match items.len().checked_sub(MAX_LISTED) {
        Some(more @ 1..) => {
            format!("{}{separator}and {more} more", items[..MAX_LISTED].join(separator))
        }
        _ => items.join(separator),
    }
}

impl Explanation {
    /// For a terminal.
    pub fn text(&self) -> String {
        let mut lines = vec![self.input.clone(), format!("  {}", self.verdict())];
        let token = |token: &TokenAccount| {
            let TokenAccount { span, form, .. } = token;
            format!("{}-{} \"{form}\": {}", span.start, span.end, token.summary())
        };
        let mut sections = vec![
            (TOKENS.to_owned(), self.tokens.iter().map(token).collect()),
            (LARGEST.to_owned(), self.largest.iter().map(|tree| tree[0].to_string()).collect()),
        ];
        sections.extend(self.findings());
        for (heading, body) in sections.into_iter().filter(|section| !section.1.is_empty()) {
            lines.extend([String::new(), heading]);
            lines.extend(indented(body));
        }
        joined(&lines)
    }

    pub(super) fn verdict(&self) -> String {
        let verdict = match self.readings {
            0 => "no readings".to_owned(),
            count if self.has_more_readings => format!("{count} readings or more"),
            count => counted(count, "reading"),
        };
        self.error.as_ref().map_or(verdict.clone(), |error| format!("{verdict}: {error}"))
    }

    /// The sections that follow the tokens and the constituents. Some may have no lines.
    pub(super) fn findings(&self) -> Vec<TextSection> {
        let mut sections = Vec::new();
        for token in &self.tokens {
            let lines = token.failure.iter().flat_map(LookUpFailure::lines).collect();
            sections.push((format!("Why \"{}\" has no analysis", token.form), lines));
        }
        let lines =
            |attempts: &[RuleAttempt]| attempts.iter().flat_map(RuleAttempt::lines).collect();
        let refusals = "Why nothing across the whole input is a reading";
        sections.push((refusals.to_owned(), lines(&self.refusals)));
        sections.push(("Near misses".to_owned(), lines(&self.misses)));
        sections
            .push(("The search was cut short".to_owned(), Vec::from_iter(self.cut_short.clone())));
        sections.extend(self.reading.iter().flat_map(ShownReading::sections));
        sections
    }
}

impl TokenAccount {
    /// Its analyses, or that it has none.
    pub fn summary(&self) -> String {
        let Some(failure) = &self.failure else { return listed(&self.analyses, "; ") };
        match &failure.near_spellings[..] {
            [] => "unknown".to_owned(),
            spellings => format!("unknown; near spellings: {}", spellings.join(", ")),
        }
    }
}

impl LookUpFailure {
    /// Each way to take affixes off the word and what stands in its way, and then the forms that there are.
    pub fn lines(&self) -> Vec<String> {
        let forms = self.paradigms.iter().map(|paradigm| {
            let forms: Vec<_> = paradigm.forms.iter().map(|it| it.form.clone()).collect();
            let forms = if forms.is_empty() { "none".to_owned() } else { listed(&forms, ", ") };
            format!("the forms of {}: {forms}", paradigm.entry)
        });
        self.strippings.iter().flat_map(AffixAccount::lines).chain(forms).collect()
    }
}

impl AffixAccount {
    fn lines(&self) -> Vec<String> {
        let entry = self.entry.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let rules: String = self.affixes.iter().map(|it| format!(" + {}", it.rule)).collect();
        let head = format!("\"{}\"{entry}{rules}", self.stem);
        let mut body = match &self.fault {
            AffixFault::NoEntry => return vec![format!("{head}: no entry has this stem")],
            AffixFault::Rule(attempt) => attempt.lines(),
            AffixFault::Irregular { form } => {
                let rule = &self.affixes[self.applied].rule;
                vec![format!("{rule} gives the irregular form \"{form}\" instead")]
            }
            AffixFault::Letters { left_over } => {
                vec![format!("left over: \"{left_over}\", which no rule takes off")]
            }
            AffixFault::TooManyAffixes => {
                vec!["the rules apply, but `ortho-max-rules` allows fewer affixes".to_owned()]
            }
            AffixFault::TokenRefused => vec!["the entry does not accept this token".to_owned()],
            AffixFault::Filtered => {
                vec!["a lexical filtering rule or a chart dependency removes this".to_owned()]
            }
        };
        let left = self.affixes[self.applied..].iter();
        let left: Vec<_> = left.map(|it| format!("{} (\"{}\")", it.rule, it.form)).collect();
        if !left.is_empty() {
            body.push(format!("left over: {}", left.join(", ")));
        }
        std::iter::once(head).chain(indented(body)).collect()
    }
}

impl Paradigm {
    /// For a terminal: each form, with the rules that make it.
    pub fn text(&self) -> String {
        let mut lines = vec![format!("The forms of {}", self.entry)];
        for form in &self.forms {
            let chain = |rules: &Vec<String>| {
                rules.iter().fold(self.entry.clone(), |below, rule| format!("{below} + {rule}"))
            };
            let chains: Vec<_> = form.chains.iter().map(chain).collect();
            lines.push(format!("  {}: {}", form.form, listed(&chains, "; ")));
        }
        if self.is_cut_short {
            lines.push("  and perhaps more, with more rules".to_owned());
        } else if self.forms.is_empty() {
            lines.push("  none that a syntactic rule could take".to_owned());
        }
        joined(&lines)
    }
}

impl Phrase {
    /// Its place, with only the ends of many words.
    fn brief(&self) -> String {
        match &self.words.split(' ').collect::<Vec<_>>()[..] {
            [first, second, _, _, _, .., before, last] => {
                let words = format!("{first} {second} … {before} {last}");
                Self { words, ..self.clone() }.place()
            }
            _ => self.place(),
        }
    }

    fn place(&self) -> String {
        format!("{}-{} \"{}\"", self.span.start, self.span.end, self.words)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.place(), self.name)
    }
}

impl fmt::Display for TreeRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.label.as_ref().map(|label| format!("{label}, ")).unwrap_or_default();
        write!(f, "{} ({label}{})", self.phrase.place(), self.phrase.name)
    }
}

impl RuleAttempt {
    pub(super) fn lines(&self) -> Vec<String> {
        let daughters: Vec<_> = self.daughters.iter().map(Phrase::to_string).collect();
        let mut body = Vec::new();
        for clash in &self.clashes {
            body.push(self.sentence(clash));
            let is_wanted_first = matches!(clash.kind, ClashKind::Selection | ClashKind::Agreement);
            let mut sides = [&clash.found, &clash.wanted];
            sides.rotate_left(usize::from(is_wanted_first));
            let citations = sides.into_iter().flat_map(|side| &side.sources);
            body.extend(citations.map(|citation| format!("  {}", citation.evidence)));
        }
        body.extend(self.remark());
        let head = format!("{} over {}", self.rule, daughters.join(" and "));
        std::iter::once(head).chain(indented(body)).collect()
    }

    /// One of its clashes, in words.
    pub fn sentence(&self, clash: &ValueClash) -> String {
        let ValueClash { found, wanted, .. } = clash;
        let who = |side: &ClashSide| match self.is_root {
            true => "it".to_owned(),
            false => self.daughters[side.daughter].brief(),
        };
        let has = |side: &ClashSide| match &*side.path {
            "" => format!("{} is `{}`", who(side), side.value),
            path => format!("{} has `{}` at {path}", who(side), side.value),
        };
        match clash.kind {
            ClashKind::Rule => format!("{}, where `{}` is wanted", has(found), wanted.value),
            ClashKind::Selection => {
                let ClashSide { value, path, .. } = wanted;
                format!("{} wants `{value}` at {path}, but {}", who(wanted), has(found))
            }
            ClashKind::Agreement => {
                format!("{} and {}, which the rule makes one", has(wanted), has(found))
            }
            ClashKind::Indirect => {
                format!("{}, where a coreference or a type brings `{}`", has(found), wanted.value)
            }
            ClashKind::Meeting => format!(
                "`{}` meets `{}` at {} of {}, through coreferences or a type's constraint",
                found.value,
                wanted.value,
                if found.path.is_empty() { "the top" } else { &found.path },
                who(found),
            ),
        }
    }

    /// Its outcome in words, unless the clashes say all.
    pub fn remark(&self) -> Option<String> {
        let these = match self.clashes.len() {
            1 => "this".to_owned(),
            count => format!("these {count} clashes"),
        };
        Some(match &self.outcome {
            AttemptOutcome::Clashes => return None,
            AttemptOutcome::WouldParse { root } => {
                format!("but for {these}, there would be a reading (start symbol {root})")
            }
            AttemptOutcome::ClashesAndMore => format!("it would fail even without {these}"),
            AttemptOutcome::Unifies => "these unify".into(),
            AttemptOutcome::Unsound => "the result would be cyclic, or a goal would fail".into(),
            AttemptOutcome::FailsInUnpacking => {
                "the chart ignores this, by the packing restrictor, so it fails only in unpacking"
                    .into()
            }
            AttemptOutcome::BareEntry => {
                "as in ACE, an entry is no sentence until some rule has applied to it".into()
            }
            AttemptOutcome::Unlicensed => {
                "they unify, but no idiom rule licenses it, or one of its goals has no solution"
                    .into()
            }
        })
    }
}

/// A line for each node, with its number.
pub(super) fn tree_lines(tree: &[TreeRow]) -> Vec<String> {
    let width = tree.len().to_string().len();
    let line = |(index, row): (usize, &TreeRow)| {
        format!("{:width$} {:margin$}{row}", index + 1, "", margin = 2 * row.depth.min(40))
    };
    tree.iter().enumerate().map(line).collect()
}

impl ShownReading {
    fn sections(&self) -> Vec<TextSection> {
        let heading = format!("Reading {} (start symbol {})", self.number, self.root);
        let mut sections = vec![(heading, tree_lines(&self.tree))];
        if let Some(structure) = &self.structure {
            let at = if structure.path.is_empty() { "" } else { ", at " };
            let phrase = &self.tree[structure.node - 1].phrase;
            let heading = format!("Node {}, {phrase}{at}{}", structure.node, structure.path);
            let others = structure.same_as.iter().map(|path| format!("the same as {path}"));
            sections
                .push((heading, structure.text.lines().map(str::to_owned).chain(others).collect()));
        }
        sections
    }
}
