//! The front end for TDL: from definitions and ACE's settings to an expanded grammar.

mod goals;
mod idioms;
mod labels;
mod lexicon;
mod morphology;
mod ranking;
mod relations;
mod rules;
mod semantics;
mod tokens;
mod vpm;

use grammarc_runtime::graph::{Copying, Feature, NONE, Node, TOP};
use grammarc_runtime::image::ImageWriter;
use grammarc_runtime::plan::Root;
use rustc_hash::FxHashMap;

use crate::catalogue::Catalogue;
use crate::diagnostics::{Diagnostic, nearest};
use crate::expand::{Description, Expander};
use crate::grammar::Grammar;
use crate::source::Sources;
use crate::syntax::ast::{Definition, Name, Status, Tdl};
use crate::syntax::{self, Config, Loaded};

/// What each part of the front end works with.
pub struct Context<'a> {
    /// The settings.
    pub config: &'a Config,
    /// The definitions.
    pub tdl: &'a Tdl,
    /// The expanded types.
    pub expander: Expander,
    /// The files read so far.
    pub sources: &'a mut Sources,
    /// The errors and warnings so far.
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// The image's sections for the stages around the parser's core.
    pub sections: ImageWriter,
    /// What rules and entries can call.
    calls: goals::Calls,
}

/// Expands a grammar, as far as its errors allow.
pub fn expand(
    loaded: &Loaded,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let (config, tdl) = (&loaded.config, &loaded.tdl);
    let expander = Expander::new(&tdl.types, config, diagnostics)?;
    let sections = ImageWriter::default();
    let mut cx = Context {
        config,
        tdl,
        expander,
        sources,
        diagnostics,
        sections,
        calls: goals::Calls::default(),
    };
    cx.calls = goals::Calls::new(&mut cx);

    let (rules, affixes) = rules::expand(&mut cx);
    let morphology = morphology::compile(&mut cx, &rules, &affixes);
    let (entries, lexicon) = lexicon::expand(&mut cx);
    let roots = roots(&mut cx);
    let restrictor = cx.features("parsing-packing-restrictor");
    let check_paths = check_paths(&mut cx);
    tokens::compile(&mut cx);
    semantics::compile(&mut cx, &roots);
    labels::compile(&mut cx);
    ranking::compile(&mut cx);
    version(&mut cx);

    let named = cx.config.words("prediction-paths").iter();
    let prediction_paths = named.filter_map(|name| cx.spelled_path(name)).collect();
    let relations = goals::relations(&mut cx);
    let plain = tdl.instances.iter().rev().filter(|pair| pair.0 == Status::Plain);
    let catalogue = Catalogue {
        types: cx.expander.spans.into_iter().zip(cx.expander.hierarchy.parents).collect(),
        roots: plain.map(|(_, root)| (root.name.text.clone(), root.name.span)).collect(),
        ..Catalogue::default()
    };
    let mut unifier = cx.expander.unifier;
    unifier.clash = None;
    Some(Grammar {
        unifier,
        rules,
        entries,
        roots,
        morphology,
        lexicon,
        restrictor,
        check_paths,
        prediction_paths,
        relations,
        exact: false,
        cycles: false,
        catalogue,
        sections: cx.sections,
    })
}

impl<'a> Context<'a> {
    /// The instances with a status. As in ACE, a second definition of a name replaces the first.
    pub fn instances(&mut self, status: Status) -> Vec<&'a Definition> {
        let mut found: Vec<&Definition> = Vec::new();
        let mut places = FxHashMap::default();
        for (_, definition) in self.tdl.instances.iter().filter(|pair| pair.0 == status) {
            let name = &definition.name;
            let place = *places.entry(&name.text).or_insert(found.len());
            if place == found.len() {
                found.push(definition);
                continue;
            }
            let first = std::mem::replace(&mut found[place], definition);
            // Labels are often read twice, once as plain instances.
            if status != Status::Label {
                self.diagnostics.push(
                    Diagnostic::warning(
                        "instance-defined-twice",
                        format!("`{}` is defined twice", name.text),
                    )
                    .at(name.span, "this definition replaces the first")
                    .also(first.name.span, "first defined here"),
                );
            }
        }
        found
    }

    /// Expands an instance into the side table, or reports why that fails.
    pub fn expand(&mut self, definition: &Definition) -> Option<(Node, Description)> {
        let expanded = self.expander.instance(definition, self.diagnostics)?;
        if let Some(span) = expanded.1.first_goal() {
            let error =
                Diagnostic::error("disjunction", "only rules and entries can have disjunctions");
            self.diagnostics.push(error.at(span, "write one instance for each alternative"));
        }
        Some(expanded)
    }

    /// The graph of an instance.
    pub fn graph(&mut self, definition: &Definition) -> Option<Vec<u32>> {
        let (root, _) = self.expand(definition)?;
        self.expander.unifier.canonical(&[root], Copying::default())
    }

    /// The features that a setting lists. ACE passes over those that the grammar lacks.
    pub fn features(&self, setting: &str) -> Vec<Feature> {
        let names = self.config.words(setting).iter();
        names.filter_map(|name| self.expander.feature(&name.text)).collect()
    }

    /// The path that a setting gives, if it is set; an unknown feature in it is an error.
    pub fn path(&mut self, setting: &str) -> Option<Vec<Feature>> {
        let names = self.config.get(setting)?.values.iter();
        let path: Result<Vec<_>, _> =
            names.map(|name| self.expander.require_feature(name)).collect();
        path.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// The path that a setting gives, or else a default, with `NONE` for what the grammar lacks.
    pub fn path_or(&self, setting: &str, default: &str) -> Vec<Feature> {
        let feature = |name: &str| self.expander.feature(name).unwrap_or(NONE);
        match self.config.get(setting) {
            Some(setting) => setting.values.iter().map(|name| feature(&name.text)).collect(),
            None => default.split(' ').map(feature).collect(),
        }
    }

    /// The path that one string of a setting spells, as in `"SYNSEM LOCAL"`.
    pub fn spelled_path(&mut self, spelled: &Name) -> Option<Vec<Feature>> {
        let feature = |text: &str| {
            self.expander.require_feature(&Name { text: text.to_owned(), span: spelled.span })
        };
        let path: Result<Vec<_>, _> =
            spelled.text.split([' ', '.']).filter(|text| !text.is_empty()).map(feature).collect();
        path.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// The path of features with these names, if the grammar has them all.
    pub fn path_of<S: AsRef<str>>(
        &self,
        names: impl IntoIterator<Item = S>,
    ) -> Option<Vec<Feature>> {
        names.into_iter().map(|name| self.expander.feature(name.as_ref())).collect()
    }

    /// The type of the empty list.
    pub fn null_type(&self) -> Option<grammarc_runtime::graph::Type> {
        let named = self.config.words("null-type").iter().map(|name| &*name.text);
        named.chain(["null", "*null*"]).find_map(|name| self.expander.type_named(name))
    }

    /// Reads the files that a setting names, and returns their numbers.
    pub fn read_files(&mut self, setting: &str) -> Vec<u32> {
        let mut files = Vec::new();
        for (path, span) in self.config.files(setting) {
            match self.sources.read(&path) {
                Ok(file) => files.push(file),
                Err(error) => self.diagnostics.push(error.also(span, "named here")),
            }
        }
        files
    }
}

/// All plain instances, with the start symbols first. Without a setting, those are the ones whose
/// names start with `root`.
fn roots(cx: &mut Context<'_>) -> Vec<Root> {
    let instances = cx.instances(Status::Plain);
    let names = || instances.iter().map(|definition| &*definition.name.text);
    let mut chosen = Vec::new();
    for name in cx.config.words("parsing-roots") {
        let text = name.text.to_lowercase();
        if names().all(|known| known != text) {
            let error = Diagnostic::error("missing-root", format!("no instance is named `{text}`"))
                .at(name.span, "named as a start symbol here");
            cx.diagnostics.push(match nearest(&text, names()) {
                Some(other) => error.hint(format!("did you mean `{other}`?")),
                None => error.hint("define it between `:begin :instance.` and `:end :instance.`"),
            });
        }
        chosen.push(text);
    }
    if chosen.is_empty() {
        chosen.extend(names().filter(|name| name.starts_with("root")).map(str::to_owned));
    }
    if chosen.is_empty() {
        cx.diagnostics.push(
            Diagnostic::error("missing-root", "the grammar has no start symbol").hint(
                "define an instance named `root`, or name one in the `parsing-roots` setting",
            ),
        );
    }
    let mut roots = Vec::new();
    for definition in instances {
        let Some((root, description)) = cx.expand(definition) else { continue };
        let unifier = &mut cx.expander.unifier;
        let Some(graph) = unifier.canonical(&[root], Copying::default()) else { continue };
        let root =
            unifier.fresh(TOP).filter(|&root| unifier.describe_carried(root, &description.steps));
        let is_strict =
            root.and_then(|root| unifier.canonical(&[root], Copying::default())).as_ref()
                == Some(&graph);
        let (name, lenient) =
            (definition.name.text.clone(), if is_strict { Vec::new() } else { description.steps });
        roots.push(Root { default: chosen.contains(&name), name, graph, lenient });
    }
    roots.sort_by_key(|root| {
        chosen.iter().position(|name| *name == root.name).unwrap_or(usize::MAX)
    });
    roots
}

fn check_paths(cx: &mut Context<'_>) -> Vec<Vec<Feature>> {
    let files = cx.read_files("quickcheck-code").into_iter();
    let paths: Vec<_> =
        files.flat_map(|file| syntax::qc::read(file, cx.sources, cx.diagnostics)).collect();
    paths.iter().filter_map(|path| cx.path_of(path)).collect()
}

/// The grammar's name for itself: the first string in its Lisp version file. ACE does without one.
fn version(cx: &mut Context<'_>) {
    let mut files = cx.config.files("version").into_iter();
    let Some(file) = files.find_map(|(path, _)| cx.sources.read(&path).ok()) else { return };
    let mut lines = cx.sources.text(file).lines().filter(|line| !line.starts_with(';'));
    if let Some(version) = lines.find_map(|line| line.split('"').nth(1)) {
        cx.sections.value("version", &version.to_owned());
    }
}
