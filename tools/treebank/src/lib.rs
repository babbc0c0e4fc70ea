//! Treebanks and test suites, as [incr tsdb()] profiles.

mod folders;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use folders::Treebank;
use grammarc_front::syntax::udf::{self, Tree};
use grammarc_runtime::Constituent;
use rustc_hash::FxHashMap;
use tables::{Profile, unescape};

/// A sentence, with what is known to be right for it.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Its profile and number, or its file and line.
    pub place: String,
    /// The sentence.
    pub text: String,
    /// It must not parse.
    pub is_starred: bool,
    /// The trees that a treebanker chose. Mostly there is one, or none.
    pub gold: Vec<Tree>,
    /// The place and cause, if a tree that was chosen cannot be read.
    pub fault: Option<String>,
}

impl Item {
    /// A sentence with no tree.
    pub fn plain(place: String, text: String) -> Self {
        Self { place, text, ..Self::default() }
    }

    /// Whether a treebanker chose a tree for it.
    pub fn is_treebanked(&self) -> bool {
        !self.gold.is_empty() || self.fault.is_some()
    }

    /// Whether it only stands for a gold tree whose sentence the profile has lost.
    pub fn is_lost(&self) -> bool {
        self.text.is_empty() && self.fault.is_some()
    }

    /// Whether a derivation has the rules and entries of a gold tree throughout.
    pub fn is_gold(&self, root: Constituent<'_>) -> bool {
        self.gold.iter().any(|tree| is_same(tree, root))
    }
}

/// Whether a treebank's name is a grammar's. The LKB writes names in capitals.
pub fn is_named(tree: &Tree, name: &str) -> bool {
    tree.name.eq_ignore_ascii_case(name) || !name.is_ascii() && tree.name.to_lowercase() == name
}

fn is_same(tree: &Tree, node: Constituent<'_>) -> bool {
    is_named(tree, node.name())
        && tree.daughters.len() == node.children().count()
        && tree.daughters.iter().zip(node.children()).all(|(tree, node)| is_same(tree, node))
}

fn number(field: &str, column: &str) -> Result<i64, String> {
    field.parse().map_err(|_| format!("expected a number as `{column}`, found `{field:.40}`"))
}

/// With `yy`, an item's text is its tokens, where the profile has those apart.
fn read_profile(folder: &Path, yy: bool) -> Result<Vec<Item>, String> {
    let (profile, name) = (Profile::open(folder)?, folder.display());
    profile.file("item").ok_or_else(|| format!("the profile `{name}` has no file `item`"))?;
    // Each item's index by its number. [incr tsdb()] passes over those whose `i-wf` is 2.
    let (mut items, mut indices) = (Vec::new(), FxHashMap::default());
    let columns = ["i-id", "i-input", "i-wf", "i-tokens"];
    profile.select("item", columns, 2, |[id, text, judgement, tokens], _| {
        let index = (judgement != "2").then_some(items.len());
        if indices.insert(number(id, "i-id")?, index).is_some() {
            return Err(format!("there is already an item {id}"));
        }
        let text = if yy && !tokens.is_empty() { tokens } else { text };
        let item = Item::plain(format!("{name}, item {id}"), unescape(text));
        items.extend(index.map(|_| Item { is_starred: judgement == "0", ..item }));
        Ok(())
    })?;
    let mut item_of_parse = FxHashMap::default();
    profile.select("parse", ["parse-id", "i-id"], 2, |[parse, id], _| {
        item_of_parse.insert(number(parse, "parse-id")?, number(id, "i-id")?);
        Ok(())
    })?;
    let index_of = |parse: i64| {
        let id = item_of_parse.get(&parse);
        let id = id.ok_or_else(|| format!("{name}: the table `parse` has no parse {parse}"))?;
        let index = indices.get(id).copied();
        index.ok_or_else(|| format!("{name}: the table `item` has no item {id}"))
    };
    let mut chosen = chosen(&profile)?;
    let parses: BTreeSet<_> = chosen.keys().map(|key| key.0).collect();
    for (parse, why) in parses.into_iter().filter_map(|id| Some((id, index_of(id).err()?))) {
        let fault = Some(format!("{why}, so a gold tree has no sentence"));
        items.push(Item { place: format!("{name}, parse {parse}"), fault, ..Item::default() });
    }
    let results = profile.file("result").unwrap_or_else(|| folder.join("result"));
    let columns = ["parse-id", "result-id", "derivation"];
    profile.select("result", columns, 3, |[parse, result, derivation], line| {
        let key = (number(parse, "parse-id")?, number(result, "result-id")?);
        if chosen.remove(&key).is_some()
            && let Ok(Some(index)) = index_of(key.0)
        {
            let item: &mut Item = &mut items[index];
            // Redwoods has trees for many sentences that it marks as ill-formed.
            item.is_starred = false;
            match udf::read(&unescape(derivation)) {
                Ok(tree) => item.gold.push(tree),
                Err(why) => item.fault = Some(format!("{}:{line}: {why}", results.display())),
            }
        }
        Ok(())
    })?;
    for (parse, result) in chosen.into_keys() {
        if let Ok(Some(index)) = index_of(parse) {
            let fault = format!("{}: parse {parse} has no result {result}", results.display());
            items[index].fault = Some(fault);
        }
    }
    Ok(items)
}

/// The parses and results that are preferred. A profile keeps each version of a treebanker's
/// verdict, and only the last counts.
fn chosen(profile: &Profile<'_>) -> Result<BTreeMap<(i64, i64), i64>, String> {
    let (mut latest, mut chosen) = (FxHashMap::default(), BTreeMap::new());
    let mut note = |parse: &str, version: &str| -> Result<(i64, i64), String> {
        let (parse, version) = (number(parse, "parse-id")?, version.parse().unwrap_or(0));
        let last = latest.entry(parse).or_insert(version);
        *last = version.max(*last);
        Ok((parse, version))
    };
    profile.select("tree", ["parse-id", "t-version"], 1, |[parse, version], _| {
        note(parse, version).map(drop)
    })?;
    let columns = ["parse-id", "result-id", "t-version"];
    profile.select("preference", columns, 2, |[parse, result, version], _| {
        let (parse, version) = note(parse, version)?;
        let last = chosen.entry((parse, number(result, "result-id")?)).or_insert(version);
        *last = version.max(*last);
        Ok(())
    })?;
    chosen.retain(|(parse, _), version| latest[parse] == *version);
    Ok(chosen)
}
