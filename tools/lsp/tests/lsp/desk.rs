//! An editor on a copy of the grammar, which names places by their text.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use lsp_server::ResponseError;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::editor::{Editor, position, splice, uri};

pub struct Desk {
    pub editor: Editor,
    pub root: PathBuf,
    /// The open files, by their names.
    pub texts: BTreeMap<String, String>,
    _folder: TempDir,
}

pub fn grammar_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lsp/grammar")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy(&path, &to.join(entry.file_name())),
            path => _ = fs::copy(path, to.join(entry.file_name())).unwrap(),
        }
    }
}

impl Desk {
    pub fn new() -> Self {
        Self::with_options(&Value::Null)
    }

    pub fn with_options(options: &Value) -> Self {
        let folder = tempfile::tempdir().unwrap();
        // These characters must be escaped in an address.
        let root = folder.path().canonicalize().unwrap().join("my grammar é#");
        copy(&grammar_folder(), &root);
        let editor = Editor::start(&root, options);
        Self { editor, root, texts: BTreeMap::new(), _folder: folder }
    }

    pub fn text(&self, name: &str) -> String {
        let saved = || fs::read_to_string(self.root.join(name)).unwrap();
        self.texts.get(name).cloned().unwrap_or_else(saved)
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.editor.open(&self.root.join(name), text);
        self.texts.insert(name.to_owned(), text.to_owned());
    }

    pub fn open(&mut self, name: &str) {
        if !self.texts.contains_key(name) {
            self.open_with(name, &self.text(name));
        }
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": uri(&self.root.join(name))}})
    }

    /// Replaces some bytes of a file, and gives its new version.
    pub fn splice(&mut self, name: &str, place: std::ops::Range<usize>, new: &str) -> i32 {
        self.open(name);
        let change = splice(self.texts.get_mut(name).unwrap(), place, new);
        self.editor.change(&self.root.join(name), change)
    }

    /// The same for the first place that has a text.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) -> i32 {
        let start = self.text(name).find(old).unwrap();
        self.splice(name, start..start + old.len(), new)
    }

    /// Asks at the `‸` in a piece of a file's text.
    pub fn try_at(
        &mut self,
        method: &str,
        name: &str,
        marked: &str,
        more: &Value,
    ) -> Result<Value, ResponseError> {
        self.open(name);
        let text = self.text(name);
        let start = text.find(&marked.replace('‸', "")).expect(marked);
        let mut params = self.document(name);
        params["position"] = position(&text, start + marked.find('‸').unwrap());
        for (key, value) in more.as_object().into_iter().flatten() {
            params[key] = value.clone();
        }
        self.editor.request(&format!("textDocument/{method}"), params)
    }

    pub fn at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let context = json!({"context": {"includeDeclaration": true}});
        self.try_at(method, name, marked, &context).unwrap()
    }

    pub fn about(&mut self, method: &str, name: &str) -> Value {
        self.open(name);
        self.editor.request(&format!("textDocument/{method}"), self.document(name)).unwrap()
    }

    pub fn name_of(&self, address: &str) -> String {
        address.strip_prefix(&uri(&self.root)).unwrap()[1..].to_owned()
    }

    /// The bytes of a file that a range stands for.
    pub fn bytes(&self, name: &str, range: &Value) -> std::ops::Range<usize> {
        let text = self.text(name);
        let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let offset = |place: &Value| offsets().rfind(|&at| position(&text, at) == *place).unwrap();
        offset(&range["start"])..offset(&range["end"])
    }

    /// As `types.tdl:3 text`.
    pub fn cite(&self, address: &str, range: &Value) -> String {
        let name = self.name_of(address);
        let line = range["start"]["line"].as_u64().unwrap() + 1;
        format!("{name}:{line} {}", &self.text(&name)[self.bytes(&name, range)])
    }

    pub fn cite_all(&self, locations: &Value) -> Vec<String> {
        let cite = |it: &Value| self.cite(it["uri"].as_str().unwrap(), &it["range"]);
        locations.as_array().unwrap().iter().map(cite).collect()
    }

    /// All the diagnostics in the end, each as its code and its place.
    pub fn diagnostics(&mut self) -> Vec<String> {
        self.editor.settle();
        let mut found = Vec::new();
        for (address, published) in &self.editor.published {
            for said in published["diagnostics"].as_array().unwrap() {
                let code = said["code"].as_str().unwrap();
                found.push(format!("{code} {}", self.cite(address, &said["range"])));
            }
        }
        found
    }

    /// Makes the changes of a `WorkspaceEdit`.
    pub fn apply(&mut self, edit: &Value) {
        for (address, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name_of(address);
            for edit in edits.as_array().unwrap().iter().rev() {
                let place = self.bytes(&name, &edit["range"]);
                self.splice(&name, place, edit["newText"].as_str().unwrap());
            }
        }
    }
}
