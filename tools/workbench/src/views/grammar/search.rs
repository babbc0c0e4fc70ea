//! Finding definitions.

use grammarc_inspect::show::{FoundName, GrammarBrowser};
use maud::{Markup, html};

use crate::address::Address;
use crate::view::Visit;
use crate::{links, widgets};

const MAX_NAMES: usize = 100;

fn group(id: &str, heading: &str, found: &[FoundName]) -> Markup {
    html! {
        @if !found.is_empty() {
            section.card id=(id) { header { h2 { (heading) } } (widgets::found_names(found, found.len())) }
        }
    }
}

/// All that a text may mean.
pub fn results(visit: &Visit, text: &str) -> Markup {
    let mut browser = GrammarBrowser::new(visit.grammar(), visit.revision.source());
    let mut names = browser.by_name(text, MAX_NAMES + 1);
    let has_more = names.len() > MAX_NAMES;
    names.truncate(MAX_NAMES);
    let words = browser.by_word(text, true);
    let predicates = browser.by_predicate(text).unwrap_or_default();
    let features = browser.by_feature(text).unwrap_or_default();
    html! {
        @match &words {
            Ok(words) => (group("words", "Entries for this word", words)),
            Err(why) if names.is_empty() && predicates.is_empty() && features.is_empty() => {
                p.empty { "Nothing has this name, and " (widgets::message(why)) }
            }
            Err(_) => {}
        }
        (group("predicates", "Entries and rules with this predicate", &predicates))
        (group("names", if has_more { "The shortest names" } else { "Names" }, &names))
        (group("features", "Uses of this feature", &features))
    }
}

/// Where to start: the rules, the top of the hierarchy, and the files.
pub fn overview(visit: &Visit) -> Markup {
    let grammar = visit.grammar();
    let outline = GrammarBrowser::new(grammar, visit.revision.source()).outline();
    let top = grammar.type_name(grammarc_core::id::Type::TOP);
    html! {
        div.columns {
            (group("rules", "Start symbols and rules", &outline))
            div {
                @if !grammar.is_nltk() {
                    section.card {
                        header { h2 { "Types" } }
                        "The hierarchy starts at " a href=(links::definition(top)) { (top) } "."
                    }
                }
                @if let Some(source) = visit.revision.source() {
                    section.card #files {
                        header { h2 { "Files" } }
                        @for path in source.sources.paths().map(|path| path.display()) {
                            div { a href=(Address::new("grammar/source").with("file", &path)) { (path) } }
                        }
                    }
                }
            }
        }
    }
}
