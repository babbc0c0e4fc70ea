//! An analysed grammar, as questions need it.

use std::path::Path;

use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use grammarc_front::expand::{DefinitionText, ListTypes, copy_unifier};
use grammarc_front::grammar::catalogue::Catalogue;
use grammarc_front::query::{Analysis, Mention, MentionIndex, WrittenSyntax};
use grammarc_front::source::Sources;
use grammarc_front::syntax::SettingKey;
use grammarc_inspect::provenance::TraceSubject;
use rustc_hash::FxHashMap;

pub struct Snapshot {
    pub sources: Sources,
    pub index: MentionIndex,
    /// Absent for NLTK's grammars, and if not even the types could be made.
    pub expanded: Option<Expanded>,
    pub is_nltk: bool,
    pub is_lkb: bool,
    /// Tags that differ only in case are one.
    pub folds_tags: bool,
    /// What the table of irregular forms leaves off the names of rules.
    pub irregular_suffix: String,
    /// The ranking model's file. It is too large for the index.
    pub model: Option<u32>,
    contents: FxHashMap<u32, FileContents>,
}

/// The types and the instances of a grammar in TDL.
pub struct Expanded {
    pub unifier: Unifier<'static>,
    pub catalogue: Catalogue,
    pub lists: ListTypes,
}

/// What `name := …` defines in a file, outside of any `:begin`.
#[derive(Clone, Copy, PartialEq)]
pub enum FileContents {
    Settings,
    Types,
    Instances,
}

impl Snapshot {
    pub fn new(analysis: &Analysis) -> Self {
        let mut snapshot = Self {
            sources: analysis.sources.clone(),
            index: MentionIndex::new(analysis),
            expanded: None,
            is_nltk: true,
            is_lkb: false,
            folds_tags: false,
            irregular_suffix: String::new(),
            model: None,
            contents: FxHashMap::default(),
        };
        let WrittenSyntax::Tdl(written) = &analysis.written else { return snapshot };
        snapshot.is_nltk = false;
        snapshot.is_lkb = written.lkb_sorts.is_some();
        snapshot.folds_tags = !written.is_for_ace();
        let suffix = written.config.words(SettingKey::IrregularFormRuleSuffix).first();
        snapshot.irregular_suffix = suffix.map_or(String::new(), |it| it.text.to_lowercase());
        let models = written.config.files(SettingKey::MaxentModel);
        snapshot.model = models.first().and_then(|(path, _)| analysis.sources.find(path));

        let instances = written.tdl.instances.iter().map(|pair| pair.1.span.file);
        snapshot.contents.extend(instances.map(|file| (file, FileContents::Instances)));
        let types = written.tdl.types.iter().map(|ty| ty.span.file);
        snapshot.contents.extend(types.map(|file| (file, FileContents::Types)));
        let settings = written.config.settings().map(|setting| setting.key.span.file);
        snapshot.contents.extend(settings.map(|file| (file, FileContents::Settings)));

        snapshot.expanded = analysis.grammar.as_ref().map(|grammar| Expanded {
            unifier: copy_unifier(&grammar.unifier),
            catalogue: grammar.catalogue.clone(),
            lists: ListTypes::new(&written.config, |name| grammar.unifier.types.tables.ty(name)),
        });
        snapshot
    }

    pub fn contents(&self, path: &Path) -> FileContents {
        let known = self.sources.find(path).and_then(|file| self.contents.get(&file));
        known.copied().unwrap_or(FileContents::Instances)
    }

    /// The name at an offset in a file, which must have the text that it had here.
    pub fn mention_at(&self, path: &Path, offset: u32) -> Option<&Mention> {
        self.index.at(self.sources.find(path)?, offset)
    }
}

impl Expanded {
    /// The type with a name, in any case.
    pub fn type_named(&self, name: &str) -> Option<Type> {
        self.unifier.types.tables.ty(&name.to_lowercase())
    }

    /// The instances with a name, in any case, by their places in the catalogue.
    pub fn instances_named(&self, name: &str) -> impl Iterator<Item = usize> + use<'_> {
        let name = name.to_lowercase();
        let numbered = self.catalogue.instances.iter().enumerate();
        numbered.filter(move |pair| pair.1.name == name).map(|pair| pair.0)
    }

    /// The definition and the addenda of a type or an instance.
    pub fn texts(&self, subject: &TraceSubject) -> &[DefinitionText] {
        match *subject {
            TraceSubject::Type(ty) => &self.catalogue.types[ty.index()].texts,
            TraceSubject::Instance(number) => &self.catalogue.instances[number].texts,
            _ => &[],
        }
    }

    /// Their docstrings, without the margins.
    pub fn doc(&self, subject: &TraceSubject) -> Option<String> {
        let docs = self.texts(subject).iter().filter_map(|text| text.doc.as_deref());
        let lines: Vec<_> = docs.flat_map(|doc| doc.trim().lines()).map(str::trim).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// The types that they name at their top level, each once.
    pub fn parents(&self, subject: &TraceSubject) -> Vec<Type> {
        let mut parents = Vec::new();
        for &(parent, _) in self.texts(subject).iter().flat_map(|text| &text.supertypes) {
            if !parents.contains(&parent) {
                parents.push(parent);
            }
        }
        parents
    }
}
