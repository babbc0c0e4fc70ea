//! A profile's sentences, each with the trees that were chosen for it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use grammarc_front::syntax::udf::{self, UdfTree};
use grammarc_runtime::Constituent;
use rustc_hash::FxHashMap;

use crate::profile::{Profile, TableRow};

/// A sentence, with what is known to be right for it.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Its profile and number, or its file and line.
    pub place: String,
    /// Its `i-id`, if it is from a profile.
    pub id: Option<i64>,
    /// The sentence.
    pub text: String,
    /// It must not parse.
    pub is_starred: bool,
    /// The trees that a treebanker chose. Mostly there is one, or none.
    pub gold: Vec<UdfTree>,
    /// The MRS that is stored with the first of those, if any is.
    pub gold_mrs: Option<String>,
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
pub fn is_named(tree: &UdfTree, name: &str) -> bool {
    tree.name.eq_ignore_ascii_case(name) || !name.is_ascii() && tree.name.to_lowercase() == name
}

pub(crate) fn is_same(tree: &UdfTree, node: Constituent<'_>) -> bool {
    is_named(tree, node.name())
        && tree.daughters.len() == node.children().count()
        && tree.daughters.iter().zip(node.children()).all(|(tree, node)| is_same(tree, node))
}

/// The input of a row of `item`, on one line. With `yy`, it is the tokens, if the row has any.
pub(crate) fn sentence(row: &TableRow, yy: bool) -> Result<String, String> {
    let tokens = Some(row.get("i-tokens").trim()).filter(|tokens| yy && !tokens.is_empty());
    Ok(tokens.unwrap_or(row.text("i-input")?.trim()).replace('\n', " "))
}

/// With `yy`, an item's text is its tokens, where the profile has those apart.
pub(crate) fn read_profile(folder: &Path, yy: bool) -> Result<Vec<Item>, String> {
    let profile = Profile::open(folder)?;
    let name = folder.display();
    profile.file("item").ok_or_else(|| format!("the profile `{name}` has no file `item`"))?;
    // Each item's index by its number. [incr tsdb()] passes over those whose `i-wf` is 2.
    let mut items = Vec::new();
    let mut indices = FxHashMap::default();
    profile.each_row("item", |row| {
        let id = row.integer("i-id")?;
        let judgement = row.get("i-wf").trim();
        let index = (judgement != "2").then_some(items.len());
        if indices.insert(id, index).is_some() {
            return Err(format!("there is already an item {id}"));
        }
        let item = Item::plain(format!("{name}, item {id}"), sentence(&row, yy)?);
        items.extend(index.map(|_| Item { id: Some(id), is_starred: judgement == "0", ..item }));
        Ok(())
    })?;
    let mut item_of_parse = FxHashMap::default();
    profile.each_row("parse", |row| {
        item_of_parse.insert(row.integer("parse-id")?, row.integer("i-id")?);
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
    profile.each_row("result", |row| {
        let key = (row.integer("parse-id")?, row.integer("result-id")?);
        if chosen.remove(&key).is_some()
            && let Ok(Some(index)) = index_of(key.0)
        {
            let item: &mut Item = &mut items[index];
            // Redwoods has trees for many sentences that it marks as ill-formed.
            item.is_starred = false;
            if item.gold.is_empty() {
                item.gold_mrs = Some(row.get("mrs").to_owned()).filter(|mrs| !mrs.is_empty());
            }
            match udf::read(row.text("derivation")?) {
                Ok(tree) => item.gold.push(tree),
                Err(why) => {
                    item.fault = Some(format!("{}:{}: {why}", results.display(), row.line()))
                }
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
pub(crate) fn chosen(profile: &Profile) -> Result<BTreeMap<(i64, i64), i64>, String> {
    let mut latest = FxHashMap::default();
    let mut chosen = BTreeMap::new();
    let mut note = |row: &TableRow| -> Result<(i64, i64), String> {
        let parse = row.integer("parse-id")?;
        let version = row.integer("t-version").unwrap_or(0);
        let last = latest.entry(parse).or_insert(version);
        *last = version.max(*last);
        Ok((parse, version))
    };
    profile.each_row("tree", |row| note(&row).map(drop))?;
    profile.each_row("preference", |row| {
        let (parse, version) = note(&row)?;
        let last = chosen.entry((parse, row.integer("result-id")?)).or_insert(version);
        *last = version.max(*last);
        Ok(())
    })?;
    chosen.retain(|(parse, _), version| latest[parse] == *version);
    Ok(chosen)
}
