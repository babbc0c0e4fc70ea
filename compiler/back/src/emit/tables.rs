//! Writes the image. `grammarc_runtime::Grammar` reads these sections back.

use grammarc_core::flat::{Lists, Strings};
use grammarc_front::grammar::Grammar;
use grammarc_runtime::image::{PlanSection, Programs};
use grammarc_runtime::input::lexical::Entry;
use rustc_hash::FxHashMap;

use crate::plan::Planned;

/// A planned grammar, ready to parse.
pub fn load(grammar: &Grammar, planned: &Planned) -> grammarc_runtime::Grammar {
    let loaded = grammarc_runtime::Grammar::from_words(image(grammar, planned));
    loaded.expect("the runtime reads what the compiler writes")
}

fn image(grammar: &Grammar, planned: &Planned) -> Vec<u32> {
    let mut image = grammar.sections.clone();
    let (types, tables) = (&grammar.unifier.types, &grammar.unifier.types.tables);
    image.words("types", &tables.names.0);
    image.words("descendants", &tables.descendants.0);
    image.words("appropriate", &tables.features.0);
    image.words("features", &tables.feature_names.0);
    image.words("slots", &tables.slots);
    image.words("introducers", &tables.introducers);
    image.words("constraints", &tables.constraints);
    image.words("graphs", &tables.graphs);
    image.words("trees", bytemuck::cast_slice(grammar.unifier.trees.words()));
    image.words("strings", &Strings::build(types.new_strings()).0);
    image.value("string type", &tables.string);
    image.value("plan", &PlanSection(planned.plan.clone(), grammar.relations.clone()));
    image.value("allowed", &planned.plan.allowed);
    image.value("programs", &Programs::of(&planned.plan));
    image.value("hints", &planned.hints);
    image.value("rule places", &grammar.rule_places);
    image.value("morphology", &grammar.morphology);
    image.value("lexicon", &grammar.lexicon);

    let (mut stems, mut index) = (Vec::new(), Vec::new());
    let mut numbers = FxHashMap::default();
    let mut entries = Vec::new();
    for ((number, entry), &fills) in (0..).zip(&grammar.entries).zip(&planned.entry_fills) {
        let mut words = Vec::new();
        for word in &entry.words {
            words.push(*numbers.entry(word).or_insert_with(|| {
                stems.push(word);
                index.push(Vec::new());
                stems.len() as u32 - 1
            }));
        }
        if let Some(&last) = words.last() {
            index[last as usize].push(number);
        }
        entries.push(
            Entry { ty: entry.ty, fills, words: &words, description: &entry.description }.encode(),
        );
    }
    let names: Vec<_> = grammar.entries.iter().map(|entry| &entry.name).collect();
    image.words("entry names", &Strings::build(&names).0);
    image.words("entries", &Lists::build::<u32>(entries.iter()).0);
    image.words("stems", &Strings::build(&stems).0);
    image.words("index", &Lists::build::<u32>(index.iter()).0);
    image.finish()
}
