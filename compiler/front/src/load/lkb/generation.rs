//! The LKB's parameters for the MRS and for generation, restated as ACE's settings.

use super::parameters::{IGNORED, LISTS, SORTS};
use super::restater::Restater;
use super::value::is_nil;
use super::vocabulary::NameKind;
use crate::source::Sources;
use crate::syntax::SettingKey;
use crate::syntax::ast::Name;

impl Restater<'_> {
    pub(super) fn semantics(&mut self) {
        let index = self.words("*psoa-index-path*");
        if let Some((last, hook)) = self.path(index).split_last() {
            self.set_at(SettingKey::HookPath, hook.to_vec(), last.span);
        }
        let is_off = self.value("*icons-p*").is_some_and(is_nil);
        if !is_off
            && ["ICONS", "IARG1", "IARG2"].iter().all(|name| self.has(NameKind::Feature, name))
        {
            self.default(SettingKey::EnableIcons, "yes");
            self.default(SettingKey::IconsLeft, "IARG1");
            self.default(SettingKey::IconsRight, "IARG2");
        }
    }

    /// Each type of variable that the grammar has, with its sort.
    pub(super) fn sorts(&mut self) -> Vec<(String, &'static str)> {
        let mut sorts = Vec::new();
        for (parameter, usual, sort) in SORTS {
            let named = self.words(parameter).into_iter().map(|name| name.text);
            let ty = named.chain([usual.to_owned()]).find(|ty| self.has(NameKind::Type, ty));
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
