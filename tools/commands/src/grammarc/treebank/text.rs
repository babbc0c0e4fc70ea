//! Discriminants and updates, written for people.

use std::io::{self, Write};

use grammarc_jobs::format::{draw_tree, visible};
use grammarc_jobs::terminal::counted;
use grammarc_treebank::{
    Annotator, Discriminant, DiscriminantList, Fate, ItemUpdate, Provisional, WordedNode,
};

/// A longer phrase is shown by its two ends.
const MAX_WORDS_SHOWN: usize = 8;

/// Writes lines that cannot steer the terminal.
pub fn print(lines: &[String]) -> io::Result<()> {
    let text: String = lines.iter().flat_map(|line| visible(line).chain(['\n'])).collect();
    io::stdout().write_all(text.as_bytes())
}

/// The name that a value has in JSON.
pub fn name_of(value: impl serde::Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().to_owned()
}

fn trees(count: u128, is_exact: bool) -> String {
    match count {
        _ if is_exact => counted(count as usize, "reading"),
        u128::MAX => "more trees than can be counted".to_owned(),
        _ => format!("at most {count} trees"),
    }
}

fn quoted(words: &str) -> String {
    let words: Vec<_> = words.split(' ').collect();
    if words.len() <= MAX_WORDS_SHOWN {
        return format!("\"{}\"", words.join(" "));
    }
    let half = MAX_WORDS_SHOWN / 2 - 1;
    format!("\"{} … {}\"", words[..half].join(" "), words[words.len() - half..].join(" "))
}

/// The state of a sentence, with the first so many of its discriminants.
pub fn discriminants(
    list: &DiscriminantList,
    annotator: &Annotator<'_>,
    most: usize,
) -> Vec<String> {
    let words = list.words.iter().enumerate().map(|(vertex, word)| format!("{vertex} {word} "));
    let mut lines = vec![format!("{}{}", words.collect::<String>(), list.words.len())];
    let stated = list.decisions.iter().filter(|decision| !decision.is_inferred);
    lines.extend(stated.map(|decision| format!("  {decision}")));
    let left = trees(list.trees, list.is_exact);
    lines.push(match list.readings.len() {
        _ if list.is_exact => left,
        0 => {
            format!("{left}; the grammar rejected all that were tried, so there may be no reading")
        }
        _ => format!("{left}: these counts are upper bounds, as the grammar may reject some trees"),
    });
    let shown = &list.discriminants[..most.min(list.discriminants.len())];
    if !shown.is_empty() {
        lines.push(String::new());
        lines.extend(table(shown, list));
    }
    if shown.len() < list.discriminants.len() {
        let more = list.discriminants.len() - shown.len();
        lines.push(format!(
            "  and {more} more; choose among them with --span, or show more with -n"
        ));
    }
    if list.is_exact && list.discriminants.is_empty() {
        for (number, reading) in (1..).zip(annotator.readings()) {
            lines.extend([String::new(), format!("  reading {number}")]);
            draw_tree(reading.derivation().root(), |line| lines.push(line.to_owned()));
        }
    }
    lines
}

fn table(discriminants: &[Discriminant], list: &DiscriminantList) -> Vec<String> {
    let cells = |it: &Discriminant| {
        let words = quoted(&list.words_at(it.property.span()));
        [it.trees.to_string(), it.trees_without.to_string(), it.property.to_string(), words]
    };
    let header = ["yes", "no", "discriminant", "words"].map(str::to_owned);
    let rows: Vec<_> = std::iter::once(header).chain(discriminants.iter().map(cells)).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let [a, b, c] = [0, 1, 2].map(width);
    rows.iter()
        .map(|[yes, no, key, words]| format!("  {yes:>a$}  {no:>b$}  {key:c$}  {words}"))
        .collect()
}

/// An item's fate, with its reasons below it.
pub fn item_update(update: &ItemUpdate) -> Vec<String> {
    let mut reasons = Vec::from_iter(update.error.clone());
    let node = |sign, node: &WordedNode| format!("{sign} {} {}", node.name, quoted(&node.words));
    reasons.extend(update.removed.iter().map(|it| node('-', it)));
    reasons.extend(update.added.iter().map(|it| node('+', it)));
    reasons.extend(update.blamed.iter().map(|decision| match update.fate {
        Fate::Lost => format!("no reading fits the decision `{decision}`"),
        _ => format!("the decision `{decision}` no longer refuses anything"),
    }));
    match update.fate {
        Fate::Changed if reasons.is_empty() => {
            reasons.push("it had no tree, and now has one".into())
        }
        Fate::Lost if reasons.is_empty() => reasons.push("no reading was found".into()),
        Fate::Ambiguous => {
            reasons.push(format!("the decisions leave {}", trees(update.trees, update.is_exact)));
            let open =
                |it: &Discriminant| format!("undecided: {}, in {} of them", it.property, it.trees);
            reasons.extend(update.open.iter().map(open));
            if update.unusable > 0 {
                let decisions = counted(update.unusable, "decision");
                reasons
                    .push(format!("not replayed: {decisions} of a kind that grammarc cannot test"));
            }
        }
        _ => {}
    }
    let outlook = match update.provisional {
        Some(Provisional::OldTree) => Some("the old tree is among them, and is preferred for now"),
        Some(Provisional::Precedent) => {
            Some("one of them has only entries that other items use, and is preferred for now")
        }
        None if update.fate == Fate::Kept || update.old_tree_parses != Some(true) => None,
        None => Some("the old tree is still a reading"),
    };
    reasons.extend(outlook.map(str::to_owned));
    let heading = format!("{:<9} {}  {}", name_of(update.fate), update.id, update.input);
    std::iter::once(heading).chain(reasons.iter().map(|reason| format!("    {reason}"))).collect()
}
