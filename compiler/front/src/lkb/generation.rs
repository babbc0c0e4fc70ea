//! The LKB's parameters for the MRS and for generation, restated as ACE's settings.

use super::settings::Restater;
use super::value::is_nil;
use super::vocabulary::Kind;
use crate::source::Sources;
use crate::syntax::ast::Name;

/// The parameters that name the type of each sort of variable, with their defaults. The first
/// that fits a variable gives its sort.
const SORTS: [(&str, &str, &str); 7] = [
    ("*event-type*", "event", "e"),
    ("*ref-ind-type*", "ref-ind", "x"),
    ("*non_expl-ind-type*", "non_expl-ind", "i"),
    ("*handle-type*", "handle", "h"),
    ("*non_event-type*", "non_event", "p"),
    ("*event_or_index-type*", "event_or_index", "i"),
    ("*individual-type*", "individual", "i"),
];
/// Those that give the path to a list of predications, where ACE has that to the difference list.
const LISTS: [(&str, &str); 2] = [
    ("*main-semantics-path*", "lex-rels-path"),
    ("*construction-semantics-path*", "rule-rels-path"),
];
/// Those that list what generation leaves out. ACE has such lists in files.
const IGNORED: [(&str, &str); 2] = [
    ("*duplicate-lex-ids*", "generation-ignore-lexemes"),
    ("*gen-ignore-rules*", "generation-ignore-rules"),
];

pub(super) fn parameters() -> impl Iterator<Item = &'static str> {
    LISTS.iter().chain(&IGNORED).map(|pair| pair.0).chain(SORTS.map(|row| row.0))
}

impl Restater<'_> {
    pub(super) fn semantics(&mut self) {
        let index = self.words("*psoa-index-path*");
        if let Some((last, hook)) = self.path(index).split_last() {
            self.set_at("hook-path", hook.to_vec(), last.span);
        }
        let is_off = self.value("*icons-p*").is_some_and(is_nil);
        if !is_off && ["ICONS", "IARG1", "IARG2"].iter().all(|name| self.has(Kind::Feature, name)) {
            self.default("enable-icons", "yes");
            self.default("icons-left", "IARG1");
            self.default("icons-right", "IARG2");
        }
    }

    /// Each type of variable that the grammar has, with its sort.
    pub(super) fn sorts(&mut self) -> Vec<(String, &'static str)> {
        let mut sorts = Vec::new();
        for (parameter, usual, sort) in SORTS {
            let named = self.words(parameter).into_iter().map(|name| name.text);
            let ty = named.chain([usual.to_owned()]).find(|ty| self.has(Kind::Type, ty));
            sorts.extend(ty.map(|ty| (ty, sort)));
        }
        sorts
    }

    pub(super) fn generation(&mut self, sources: &mut Sources) {
        for (parameter, key) in LISTS {
            let words = self.words(parameter);
            let mut path = self.path(words);
            path.pop_if(|last| last.text == "LIST");
            self.set(key, path);
        }
        for (parameter, key) in IGNORED {
            let names = self.words(parameter);
            let Some(span) = names.first().map(|name| name.span) else { continue };
            sources.provide(parameter, names.into_iter().map(|name| name.text + "\n").collect());
            self.set(key, vec![Name { text: parameter.to_owned(), span }]);
        }
    }
}
