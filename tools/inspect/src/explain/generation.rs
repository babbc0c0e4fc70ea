//! Why a string is not generated from an MRS.
//!
//! The string is parsed, and the generator follows each of its trees through the MRS's forest.

use grammarc_jobs::terminal::counted;
use grammarc_runtime::input::lexical::fold_case;
use grammarc_runtime::{
    Constituent, GenerateError, Generator, Grammar, Obstacle, Options, OwnedMrs, Reading,
    Realisation, TriggerTrace,
};
use serde::Serialize;

use super::answer::{Explanation, TreeRow};
use super::nodes::{self, nodes};
use super::text::{indented, joined, listed, tree_lines};

/// The most realisations that are looked through.
const MAX_REALISATIONS: usize = 2000;
/// The most readings of the string that are followed.
const MAX_READINGS: usize = 100;

/// What an MRS generates, and why not a certain string.
#[derive(Clone, Debug, Default, Serialize)]
pub struct GenerationAccount {
    /// The string that was asked about.
    pub input: Option<String>,
    /// The string as it is generated, if it is.
    pub generated_as: Option<String>,
    /// The strings that the MRS gives.
    pub strings: Vec<String>,
    /// There may be more.
    pub has_more_strings: bool,
    /// Why there are none, or no more.
    pub error: Option<String>,
    /// What stands in the string's way.
    pub reasons: Vec<Hindrance>,
    /// The string's tree: the one that is generated, or the parse that comes nearest to that.
    pub tree: Vec<TreeRow>,
    /// The trigger rules that match the MRS.
    pub triggered: Vec<TriggerAccount>,
    /// If the string does not even parse, why.
    pub parse: Option<Explanation>,
}

/// One thing that keeps a string from being generated.
#[derive(Clone, Debug, Serialize)]
pub struct Hindrance {
    /// It, in words.
    pub message: String,
    /// If it is an entry that is not brought in, the trigger rules that name that.
    pub triggers: Vec<TriggerAccount>,
}

/// What a trigger rule has made of an MRS.
#[derive(Clone, Debug, Serialize)]
pub struct TriggerAccount {
    /// The rule's name.
    pub rule: String,
    /// The entry that it calls for.
    pub entry: String,
    /// Why it does not match, unless it does.
    pub failure: Option<String>,
}

impl From<&TriggerTrace> for TriggerAccount {
    fn from(TriggerTrace { rule, entry, failure, .. }: &TriggerTrace) -> Self {
        Self { rule: rule.clone(), entry: entry.clone(), failure: failure.clone() }
    }
}

/// A sentence without what a generator need not give back: case, spacing and punctuation.
pub(crate) fn letters(sentence: &str) -> String {
    fold_case(sentence).chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// The names of a tree's nodes, which tell it from any other.
pub(crate) fn node_names(top: Constituent<'_>) -> Vec<&str> {
    nodes(top).map(Constituent::name).collect()
}

/// Generates from an MRS, and says why not `input`. `explain` is asked why that does not parse, if
/// it does not.
pub(super) fn account(
    grammar: &Grammar,
    options: &Options,
    mrs: &OwnedMrs,
    input: Option<&str>,
    explain: impl FnOnce(&str) -> Result<Explanation, String>,
) -> Result<GenerationAccount, String> {
    let mut generator = grammar.generator_with(options).map_err(|error| error.to_string())?;
    let mut generation = generator.generate(mrs);
    let realisations: Vec<_> = generation.by_ref().take(MAX_REALISATIONS).collect();
    let mut account = GenerationAccount {
        input: input.map(str::to_owned),
        has_more_strings: generation.next().is_some(),
        error: generation.error().map(GenerateError::to_string),
        ..GenerationAccount::default()
    };
    for realisation in &realisations {
        if !account.strings.iter().any(|known| known == realisation.surface()) {
            account.strings.push(realisation.surface().to_owned());
        }
    }
    // An MRS that cannot be read has its error already.
    let traces = generator.trace_triggers(mrs).unwrap_or_default();
    account.triggered = traces.iter().filter(|it| it.failure.is_none()).map(Into::into).collect();
    let Some(input) = input else { return Ok(account) };

    let unspaced = |text: &str| fold_case(text).replace(char::is_whitespace, "");
    let mut found = realisations.iter().find(|it| unspaced(it.surface()) == unspaced(input));
    if found.is_none() {
        let readings = parses(grammar, options, &generator, input);
        match nearest(&mut generator, mrs, &readings) {
            Some((reading, reasons)) => {
                let top = reading.derivation().root();
                let is_twin = |it: &&Realisation<'_>| {
                    node_names(it.reading().derivation().root()) == node_names(top)
                };
                let twin = realisations.iter().find(is_twin);
                let is_alike = |it: &&Realisation<'_>| letters(it.surface()) == letters(input);
                found = realisations.iter().find(is_alike).filter(|_| reasons.is_empty());
                account.tree = nodes::rows(top);
                account.reasons = reasons;
                if account.reasons.is_empty() {
                    let is_whole = !account.has_more_strings;
                    account.reasons.push(last_resort(twin.map(|it| it.surface()), is_whole));
                }
            }
            None => {
                account.reasons.push(Hindrance::new("the string does not parse".to_owned()));
                account.parse = Some(explain(input)?);
            }
        }
    }
    if let Some(realisation) = found {
        account.generated_as = Some(realisation.surface().to_owned());
        account.tree = nodes::rows(realisation.reading().derivation().root());
        account.reasons.clear();
    }
    Ok(account)
}

/// The first readings of a string, by the start symbols of parsing or else of generation.
fn parses<'g>(
    grammar: &'g Grammar,
    options: &Options,
    generator: &Generator<'_>,
    input: &str,
) -> Vec<Reading<'g>> {
    let parse = |options| -> Vec<_> {
        grammar.parser_with(options).parse(input).take(MAX_READINGS).collect()
    };
    let mut other = options.clone();
    other.roots = generator.root_names().map(str::to_owned).collect();
    let mut readings = parse(&other);
    readings.extend(parse(options));
    readings
}

/// Of some readings, the one that is nearest to being generated, and what stands in its way.
pub(crate) fn nearest<'a, 'g>(
    generator: &mut Generator<'_>,
    mrs: &OwnedMrs,
    readings: &'a [Reading<'g>],
) -> Option<(&'a Reading<'g>, Vec<Hindrance>)> {
    let first = readings.first()?;
    let all = match generator.obstacles(mrs, readings) {
        Ok(all) => all,
        Err(error) => return Some((first, vec![Hindrance::new(error.to_string())])),
    };
    let distance = |obstacles: &[Obstacle]| {
        (obstacles.iter().filter(|it| it.is_semantic()).count(), obstacles.len())
    };
    let (reading, obstacles) = readings.iter().zip(all).min_by_key(|pair| distance(&pair.1))?;
    let traces = generator.trace_triggers(mrs).unwrap_or_default();
    let hindrance = |obstacle: Obstacle| {
        let names_it = |trace: &&TriggerTrace| matches!(&obstacle, Obstacle::Untriggered(entry) if entry.to_lowercase() == trace.entry);
        let triggers: Vec<TriggerAccount> =
            traces.iter().filter(names_it).map(Into::into).collect();
        let message = match &obstacle {
            Obstacle::Untriggered(entry) if triggers.is_empty() => {
                format!("`{entry}` has no predication, and no trigger rule names it")
            }
            Obstacle::Untriggered(entry) if triggers.iter().any(|it| it.failure.is_none()) => {
                format!(
                    "`{entry}` does not unify with the TRIGGER-CONSTRAINT of a rule that matches"
                )
            }
            _ => obstacle.to_string(),
        };
        Hindrance { message, triggers }
    };
    Some((reading, obstacles.into_iter().map(hindrance).collect()))
}

/// The reason for a tree that is in the forest, given how it was spelled if it came out.
pub(crate) fn last_resort(surface: Option<&str>, is_whole: bool) -> Hindrance {
    Hindrance::new(match surface {
        Some(surface) => format!("its tree is generated, and is spelled \"{surface}\""),
        None if is_whole => {
            "its tree is in the forest, but fails in unpacking, or is respelled".into()
        }
        None => "nothing was found against it, but not all the strings were looked through".into(),
    })
}

impl Hindrance {
    fn new(message: String) -> Self {
        Self { message, triggers: Vec::new() }
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        let trigger = |it: &TriggerAccount| match &it.failure {
            Some(failure) => format!("  {}: {failure}", it.rule),
            None => format!("  {}: matches", it.rule),
        };
        std::iter::once(self.message.clone()).chain(self.triggers.iter().map(trigger)).collect()
    }
}

impl GenerationAccount {
    /// For a terminal.
    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        if let Some(input) = &self.input {
            let verdict = self.generated_as.as_ref().map(|it| format!("generated, as \"{it}\""));
            lines.extend([
                input.clone(),
                format!("  {}", verdict.as_deref().unwrap_or("not generated")),
            ]);
        }
        let more = if self.has_more_strings { " or more" } else { "" };
        let strings = format!("The MRS gives {}{more}", counted(self.strings.len(), "string"));
        let given = listed(&self.strings, "\n");
        let given = given.lines().map(str::to_owned).chain(self.error.clone());
        let tree = if self.generated_as.is_some() { "Its tree" } else { "Its nearest reading" };
        let triggered =
            self.triggered.iter().map(|it| format!("{} brings in {}", it.rule, it.entry));
        let sections = [
            ("Why not", self.reasons.iter().flat_map(Hindrance::lines).collect()),
            (tree, tree_lines(&self.tree)),
            (&strings, given.collect()),
            ("Trigger rules that match", triggered.collect::<Vec<_>>()),
        ];
        for (heading, body) in sections.into_iter().filter(|section| !section.1.is_empty()) {
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(heading.to_owned());
            lines.extend(indented(body));
        }
        let parse = self.parse.as_ref().map(|parse| format!("\n{}", parse.text()));
        joined(&lines) + &parse.unwrap_or_default()
    }
}
