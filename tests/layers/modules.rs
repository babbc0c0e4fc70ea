//! Reads a crate's source, and finds which of its modules use which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Item, ItemMod, UseTree};

/// The longest chain of re-exports that is followed.
const MAX_RE_EXPORTS: usize = 16;

/// The names in a path. A module is known by its path from the crate's root.
pub type Segments = Vec<String>;

/// What a module says of others. Its tests do not count.
#[derive(Default)]
struct ModuleText {
    /// The names that `use` brings in, each with its path as written.
    aliases: BTreeMap<String, Segments>,
    /// The paths before a `*`.
    globs: Vec<Segments>,
    /// Every path that it has, as written.
    mentions: BTreeSet<Segments>,
}

/// The modules of one crate.
#[derive(Default)]
pub struct ModuleTree {
    modules: BTreeMap<Segments, ModuleText>,
    /// How often `#[doc(hidden)]` is said.
    pub hidden: usize,
}

impl ModuleTree {
    /// Reads the crate that starts at a `lib.rs` or a `main.rs`.
    pub fn read(root: &Path) -> Self {
        let mut tree = Self::default();
        tree.read_file(&[], root, root.parent().unwrap());
        tree
    }

    /// The files of the module's children are in `folder`.
    fn read_file(&mut self, module: &[String], file: &Path, folder: &Path) {
        let place = file.display();
        let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{place}: {error}"));
        let parsed = syn::parse_file(&text).unwrap_or_else(|error| panic!("{place}: {error}"));
        self.hidden += count_hidden(parsed.to_token_stream());
        self.read_items(module, &parsed.items, folder);
    }

    fn read_items(&mut self, module: &[String], items: &[Item], folder: &Path) {
        let mut text = ModuleText::default();
        for item in items {
            match item {
                Item::Mod(child) if is_for_tests(&child.attrs) => {}
                Item::Mod(child) => self.read_child(module, child, folder),
                Item::Use(import) if is_for_tests(&import.attrs) => {}
                Item::Use(import) => text.import(Vec::new(), &import.tree),
                // A macro's `super::*` is that of the place where it is used.
                Item::Macro(definition) if definition.ident.is_some() => {
                    let globs = text.globs.len();
                    text.scan(item.to_token_stream());
                    text.globs.truncate(globs);
                }
                _ => text.scan(item.to_token_stream()),
            }
        }
        self.modules.insert(module.to_vec(), text);
    }

    fn read_child(&mut self, parent: &[String], child: &ItemMod, folder: &Path) {
        let name = child.ident.to_string();
        let beside = folder.join(explicit_path(child).unwrap_or(format!("{name}.rs")));
        let folder = folder.join(&name);
        let module = [parent, &[name]].concat();
        match &child.content {
            Some((_, items)) => self.read_items(&module, items, &folder),
            None if beside.exists() => self.read_file(&module, &beside, &folder),
            None => self.read_file(&module, &folder.join("mod.rs"), &folder),
        }
    }

    /// Each module, with each that defines something which it names.
    pub fn uses(&self) -> BTreeSet<(Segments, Segments)> {
        let mut uses = BTreeSet::new();
        for (module, text) in &self.modules {
            let used = text.mentions.iter().filter_map(|path| self.resolve(module, path, 0));
            uses.extend(used.map(|used| (module.clone(), used)));
        }
        uses
    }

    /// The modules that say `use super::*` or the like, which hides the siblings that they use.
    pub fn globs_of_ancestors(&self) -> impl Iterator<Item = &Segments> {
        self.modules.keys().filter(|&module| {
            let globs = self.modules[module].globs.iter();
            let mut targets = globs.filter_map(|path| self.resolve(module, path, 0));
            targets.any(|target| target.len() < module.len() && module.starts_with(&target))
        })
    }

    /// The module that a path is or ends in, through re-exports. `None` if it leaves the crate.
    fn resolve(&self, from: &[String], path: &[String], depth: usize) -> Option<Segments> {
        // As in `use name::name`, where the first is another crate.
        if depth > MAX_RE_EXPORTS {
            return None;
        }
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => at.clear(),
                "super" => at.truncate(at.len().checked_sub(1)?),
                "self" => {}
                _ if self.modules.contains_key(&child) => at = child,
                _ => {
                    let Some(alias) = self.modules[&at].aliases.get(name) else { break };
                    return self.resolve(&at, &[alias, &path[index + 1..]].concat(), depth + 1);
                }
            }
        }
        Some(at)
    }
}

impl ModuleText {
    fn import(&mut self, mut path: Segments, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree));
            }
            UseTree::Glob(_) => {
                self.mentions.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(plain) => (&plain.ident, None),
            UseTree::Rename(renamed) => (&renamed.ident, Some(renamed.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        self.aliases.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        self.mentions.insert(path);
    }

    /// Finds the paths in some code. Tokens are read, since syn leaves a macro's arguments unparsed.
    fn scan(&mut self, code: TokenStream) {
        let tokens: Vec<_> = code.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match (first, after) {
                // The paths in a quotation are those of the code that is being generated.
                (TokenTree::Ident(name), [bang, _, after @ ..])
                    if is_mark(bang, '!') && name.to_string().contains("quote") =>
                {
                    after
                }
                (TokenTree::Ident(word), _) if word == "use" => self.scan_import(after),
                (TokenTree::Ident(name), _) => self.scan_path(name.to_string(), after),
                (TokenTree::Group(group), _) => {
                    self.scan(group.stream());
                    after
                }
                _ => after,
            };
        }
    }

    /// Reads what follows a `use` inside a function. Returns the tokens that are left.
    fn scan_import<'a>(&mut self, tokens: &'a [TokenTree]) -> &'a [TokenTree] {
        let Some(end) = tokens.iter().position(|token| is_mark(token, ';')) else { return tokens };
        let Ok(tree) = syn::parse2(tokens[..end].iter().cloned().collect()) else { return tokens };
        self.import(Vec::new(), &tree);
        &tokens[end..]
    }

    /// Reads the path that starts with a name. Returns the tokens that are left.
    fn scan_path<'a>(&mut self, first: String, mut tokens: &'a [TokenTree]) -> &'a [TokenTree] {
        let mut path = vec![first];
        while let [one, two, TokenTree::Ident(name), rest @ ..] = tokens
            && is_mark(one, ':')
            && is_mark(two, ':')
        {
            path.push(name.to_string());
            tokens = rest;
        }
        if path.len() > 1 {
            self.mentions.insert(path);
        }
        tokens
    }
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

/// The file that a `#[path]` names.
fn explicit_path(module: &ItemMod) -> Option<String> {
    let attribute = module.attrs.iter().find(|attribute| attribute.path().is_ident("path"))?;
    let value = attribute.meta.require_name_value().ok()?.value.to_token_stream();
    Some(syn::parse2::<syn::LitStr>(value).ok()?.value())
}

fn count_hidden(code: TokenStream) -> usize {
    let mut count = 0;
    let mut follows_doc = false;
    for token in code {
        if let TokenTree::Group(group) = &token {
            count += usize::from(follows_doc && group.stream().to_string() == "hidden");
            count += count_hidden(group.stream());
        }
        follows_doc = matches!(&token, TokenTree::Ident(name) if name == "doc");
    }
    count
}
