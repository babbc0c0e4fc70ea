//! The front end for TDL: from definitions and ACE's settings to an expanded grammar.

mod cataloguing;
mod generation;
mod goals;
mod groundwork;
mod instances;
mod labels;
mod lexicon;
mod lkb_vpm;
mod morphology;
mod patterns;
mod quick_check;
mod relations;
mod rewrite;
mod rules;
mod semantics;
mod settings;
mod signs;
mod tokens;
mod transfer;
mod vpm;

use grammarc_core::graph::{Copying, Node};
use grammarc_core::id::{Feature, Type};
use grammarc_core::plan::Root;
use grammarc_runtime::results::ranking::ModelTables;

pub(crate) use groundwork::Groundwork;

use crate::diagnostics::{Code, Diagnostic, nearest};
use crate::expand::{Definitions, Description, Expander};
use crate::grammar::checked::CheckedGrammar;
use crate::grammar::model;
use crate::grammar::stages::Stages;
use crate::load::WrittenGrammar;
use crate::source::Sources;
use crate::syntax::ast::{Definition, Name, Status, Tdl};
use crate::syntax::{Config, SettingKey};

/// The settings whose files ACE can do without.
const OPTIONAL_FILES: &[SettingKey] = &[
    SettingKey::IrregularForms,
    SettingKey::MaxentModel,
    SettingKey::PostModelPath,
    SettingKey::GenerationIgnoreLexemes,
    SettingKey::GenerationIgnoreRules,
    SettingKey::GenerationIgnoreSigns,
];

/// What each part of the front end works with.
pub struct TdlContext<'a> {
    /// The settings.
    pub config: &'a Config,
    /// The definitions.
    pub tdl: &'a Tdl,
    /// The expanded types.
    pub expander: &'a mut Expander,
    /// The files read so far.
    pub sources: &'a mut Sources,
    /// The errors and warnings so far.
    pub diagnostics: &'a mut Vec<Diagnostic>,

    /// The instances that count, with their addenda.
    instances: &'a [instances::ResolvedInstance<'a>],
    /// The rules that irregular forms name.
    irregular_rules: Vec<Name>,
    /// If the grammar is the LKB's: the types of variables, each with its sort.
    lkb_sorts: Option<&'a [(String, &'static str)]>,
    /// What rules and entries can call.
    calls: goals::Calls,
}

/// Expands a grammar, as far as its errors allow. If there is a place for it, this also gives what
/// is needed to check the rules and entries again.
pub(crate) fn expand(
    loaded: &WrittenGrammar,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
    groundwork: Option<&mut Option<Groundwork>>,
) -> Option<CheckedGrammar> {
    let cancellation = &sources.cancellation().clone();
    let go_on = || (!cancellation.is_cancelled()).then_some(());
    go_on()?;
    let instances = &instances::resolve(&loaded.tdl, diagnostics);
    let definitions = Definitions {
        types: &loaded.tdl.types,
        signs: &instances::signs(instances),
        config: &loaded.config,
        for_ace: loaded.is_for_ace(),
        cancellation,
    };
    let before_types = diagnostics.len();
    let mut expander = Expander::new(definitions, diagnostics)?;
    let of_types = before_types..diagnostics.len();
    let mut cx = TdlContext::new(loaded, instances, &mut expander, sources, diagnostics);

    let type_disjunctions = cx.expander.disjunctions.len();
    let mut meanings = generation::Meanings::new(&cx);
    let mut signs = signs::expand(&mut cx, |unifier, entry| meanings.add(unifier, entry));
    let sign_disjunctions = type_disjunctions..cx.expander.disjunctions.len();
    go_on()?;

    let before_stages = cx.diagnostics.len();
    let roots = roots(&mut cx);
    let restrictor = cx.features(SettingKey::ParsingPackingRestrictor);
    let check_paths = quick_check::paths(&mut cx);
    let mut stages = stages(&mut cx, &mut signs, meanings, &roots);
    let named = cx.config.words(SettingKey::PredictionPaths).iter();
    let prediction_paths = named.filter_map(|name| cx.spelled_path(name)).collect();
    go_on()?;
    let before_model = cx.diagnostics.len();
    stages.model = ranking_model(&mut cx);

    if let Some(groundwork) = groundwork {
        let mut expander = cx.expander.for_instances();
        expander.disjunctions.drain(sign_disjunctions);
        *groundwork = Some(Groundwork {
            expander,
            type_faults: cx.diagnostics[of_types].to_vec(),
            stage_faults: cx.diagnostics[before_stages..before_model].to_vec(),
            model_faults: cx.diagnostics[before_model..].to_vec(),
            rule_names: cx.rule_names(),
        });
    }

    let signs::Signs { rules, morphology, entries, lexicon, .. } = signs;
    let relations = goals::relations(&mut cx);
    let variable_type = semantics::variable_type(&cx);
    let deleted = cx.features(SettingKey::DeletedDaughters);
    let catalogue = cataloguing::catalogue(&mut cx, &rules, &entries, &lexicon);
    let mut unifier = expander.unifier;
    unifier.clash = None;
    Some(CheckedGrammar {
        unifier,
        rules: rules.into(),
        variable_type,
        rule_places: Vec::new(),
        entries,
        roots,
        morphology,
        lexicon,
        deleted,
        restrictor,
        check_paths,
        prediction_paths,
        relations,
        exact: false,
        plain_atoms: false,
        // As in ACE, an entry is no sentence until some rule has applied to it.
        bare_entries: false,
        cycles: false,
        catalogue,
        stages,
    })
}

/// The stages around the parser's core, but for the ranking model. Nothing that is reported here
/// may depend on the `signs`: an editor repeats it when only those have changed.
fn stages(
    cx: &mut TdlContext<'_>,
    signs: &mut signs::Signs,
    meanings: generation::Meanings,
    roots: &[Root],
) -> Stages {
    let mut stages = Stages { tokens: tokens::compile(cx, &signs.entries), ..Stages::default() };
    let is_transfer = cx.config.flag(SettingKey::Transfer);
    if let Some((mrs, interface)) = semantics::compile(cx, roots) {
        let parts = generation::GenerationParts {
            rules: &signs.rules,
            entries: &signs.entries,
            generics: &signs.lexicon.generics,
            roots,
            semantics: &mrs.semantics,
            interface: interface.as_ref(),
            spelling: signs.spelling.as_ref(),
        };
        if !is_transfer {
            stages.generation = Some(generation::compile(cx, meanings, &parts));
        }
        stages.mrs = Some(mrs);
    }
    stages.patterns = std::mem::take(&mut signs.patterns);
    stages.labels = labels::compile(cx);
    stages.transfer = is_transfer.then(|| transfer::compile(cx));
    stages.version = version(cx);
    stages
}

impl<'a> TdlContext<'a> {
    fn new(
        loaded: &'a WrittenGrammar,
        instances: &'a [instances::ResolvedInstance<'a>],
        expander: &'a mut Expander,
        sources: &'a mut Sources,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            config: &loaded.config,
            tdl: &loaded.tdl,
            expander,
            sources,
            diagnostics,
            instances,
            lkb_sorts: loaded.lkb_sorts.as_deref(),
            irregular_rules: Vec::new(),
            calls: goals::Calls::default(),
        }
    }

    /// The instances with a status.
    pub fn instances(&self, status: Status) -> Vec<&'a Definition> {
        let chosen = self.instances.iter().filter(|instance| instance.status == status);
        chosen.map(|instance| &*instance.definition).collect()
    }

    /// The names of the rules, also of those that are faulty.
    fn rule_names(&self) -> Vec<String> {
        let rules = self.instances.iter().filter(|instance| instance.status.is_rule());
        rules.map(|rule| rule.definition.name.text.clone()).collect()
    }

    /// Whether a rule that was not to be found is defined, and may have been lost to an error.
    fn is_lost_rule(&self, name: &str) -> bool {
        let mut rules = self.instances.iter().filter(|instance| instance.status.is_rule());
        self.diagnostics.iter().any(Diagnostic::is_error)
            && rules.any(|rule| rule.definition.name.text == name)
    }

    /// Whether a start symbol that was not to be found is defined, and so has been lost to a fault.
    fn is_lost_root(&self, name: &str) -> bool {
        self.instances(Status::Plain).iter().any(|root| root.name.text == name)
    }

    /// Whether the instance at `root` may lack parts for an error in its type.
    fn rests_on_fault(&mut self, root: Node) -> bool {
        self.expander.rests_on_fault(self.expander.unifier.type_of(root))
    }

    /// Expands an instance into the side table, or reports why that fails.
    pub fn expand(&mut self, definition: &Definition) -> Option<(Node, Description)> {
        let expanded = self.expander.instance(definition, self.diagnostics)?;
        self.refuse_goals(&expanded.1);
        (!self.rests_on_fault(expanded.0)).then_some(expanded)
    }

    /// The same for a start symbol or a label, which need not be well-typed.
    fn expand_pattern(&mut self, definition: &Definition) -> Option<(Node, Description)> {
        let expanded = self.expander.pattern(definition, self.diagnostics)?;
        self.refuse_goals(&expanded.1);
        Some(expanded)
    }

    /// Expands an instance that the grammar can do without, so that its errors are warnings.
    fn dispensable<T>(
        &mut self,
        definition: &Definition,
        expand: impl FnOnce(&mut Self, &Definition) -> Option<T>,
    ) -> Option<T> {
        let before = self.diagnostics.len();
        let expanded = expand(self, definition);
        if expanded.is_none() {
            let note = format!("the grammar is loaded without `{}`", definition.name.text);
            for fault in self.diagnostics[before..].iter_mut().filter(|fault| fault.is_error()) {
                *fault = fault.clone().into_warning().with_code(Code::FaultyInstance).note(&note);
            }
        }
        expanded
    }

    /// Expands a rule or an entry. The LKB goes on without one that is faulty.
    fn expand_sign(&mut self, definition: &Definition) -> Option<(Node, Description)> {
        match self.lkb_sorts {
            _ if self.sources.cancellation().is_cancelled() => None,
            Some(_) => self.dispensable(definition, Self::expand_with_goals),
            None => self.expand_with_goals(definition),
        }
    }

    fn refuse_goals(&mut self, description: &Description) {
        if let Some(span) = description.first_goal() {
            let error = Diagnostic::error(
                Code::Disjunction,
                "only rules and entries can have disjunctions",
            );
            self.diagnostics.push(error.at(span, "write one instance for each alternative"));
        }
    }

    /// The features that a setting lists. ACE passes over those that the grammar lacks.
    pub fn features(&self, setting: SettingKey) -> Vec<Feature> {
        let names = self.config.words(setting).iter();
        names.filter_map(|name| self.expander.feature(&name.text)).collect()
    }

    /// The path that a setting gives, if it is set; an unknown feature in it is an error.
    pub fn path(&mut self, setting: SettingKey) -> Option<Vec<Feature>> {
        let names = self.config.get(setting)?.values.iter();
        let path: Result<Vec<_>, _> =
            names.map(|name| self.expander.require_feature(name)).collect();
        path.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// The path that a setting gives, or else a default, with `NONE` for what the grammar lacks.
    pub fn path_or(&self, setting: SettingKey, default: &str) -> Vec<Feature> {
        let feature = |name: &str| self.expander.feature(name).unwrap_or(Feature::NONE);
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
    pub fn null_type(&self) -> Option<grammarc_core::Type> {
        let named = self.config.words(SettingKey::NullType).iter().map(|name| &*name.text);
        named.chain(["null", "*null*"]).find_map(|name| self.expander.type_named(name))
    }

    /// Reads the files that a setting names, and returns their numbers.
    pub fn read_files(&mut self, setting: SettingKey) -> Vec<u32> {
        let mut files = Vec::new();
        for (path, span) in self.config.files(setting) {
            match self.sources.read_named(&path, span) {
                Ok(file) => files.push(file),
                Err(error)
                    if error.code() == Code::MissingFile && OPTIONAL_FILES.contains(&setting) =>
                {
                    let warning = error.into_warning();
                    self.diagnostics.push(warning.at(span, "the grammar is loaded without it"));
                }
                Err(error) => self.diagnostics.push(error),
            }
        }
        files
    }
}

/// All plain instances, in the order in which ACE tries them. Without a setting, the start symbols
/// are the ones whose names start with `root`.
fn roots(cx: &mut TdlContext<'_>) -> Vec<Root> {
    let mut instances = cx.instances(Status::Plain);
    instances.retain(|definition| !quick_check::is_list_of_paths(definition));
    let names = || instances.iter().map(|definition| &*definition.name.text);
    let named = cx.config.words(SettingKey::ParsingRoots);
    let mut chosen: Vec<_> = named.iter().map(|name| name.text.to_lowercase()).collect();
    let is_known = |text: &String| names().any(|known| known == text);
    for (name, text) in named.iter().zip(&chosen).filter(|pair| !is_known(pair.1)) {
        let message = format!("no instance is named `{text}`");
        let fault = match chosen.iter().any(is_known) {
            true => Diagnostic::warning(Code::UnknownName, message),
            false => Diagnostic::error(Code::MissingRoot, message),
        };
        let fault = fault.at(name.span, "named as a start symbol here");
        cx.diagnostics.push(match nearest(text, names()) {
            Some(other) => fault.suggest(text, other),
            None => fault.hint("define it between `:begin :instance.` and `:end :instance.`"),
        });
    }
    if chosen.is_empty() {
        chosen.extend(names().filter(|name| name.starts_with("root")).map(str::to_owned));
    }
    if chosen.is_empty() && !cx.config.flag(SettingKey::Transfer) {
        cx.diagnostics.push(
            Diagnostic::error(Code::MissingRoot, "the grammar has no start symbol").hint(
                "define an instance named `root`, or name one in the `parsing-roots` setting",
            ),
        );
    }
    let mut roots = Vec::new();
    for definition in instances {
        // The LKB's files of start symbols often hold other instances too.
        let expanded = match cx.lkb_sorts.is_some() && !chosen.contains(&definition.name.text) {
            true => cx.dispensable(definition, TdlContext::expand_pattern),
            false => cx.expand_pattern(definition),
        };
        let Some((root, description)) = expanded else { continue };
        let unifier = &mut cx.expander.unifier;
        let Some(graph) = unifier.canonical(&[root], Copying::default()) else { continue };
        let root = unifier
            .fresh(Type::TOP)
            .filter(|&root| unifier.describe_carried(root, &description.steps));
        let is_strict =
            root.and_then(|root| unifier.canonical(&[root], Copying::default())).as_ref()
                == Some(&graph);
        let name = definition.name.text.clone();
        let lenient = if is_strict { Vec::new() } else { description.steps };
        roots.push(Root { default: chosen.contains(&name), name, graph, lenient });
    }
    roots
}

/// The grammar's name for itself: the first string in its Lisp version file. ACE does without one.
fn version(cx: &mut TdlContext<'_>) -> Option<String> {
    let mut files = cx.config.files(SettingKey::Version).into_iter();
    let file = files.find_map(|(path, _)| cx.sources.read(&path).ok())?;
    let mut lines = cx.sources.text(file).lines().filter(|line| !line.starts_with(';'));
    lines.find_map(|line| line.split('"').nth(1)).map(str::to_owned)
}

fn ranking_model(cx: &mut TdlContext<'_>) -> Option<ModelTables> {
    let file = *cx.read_files(SettingKey::MaxentModel).first()?;
    let rules = cx.rule_names();
    let is_ours = |name: &str| {
        rules.iter().any(|rule| rule == name) || cx.expander.type_named(name).is_some()
    };
    let before = cx.diagnostics.len();
    let (model, fault) = model::read(file, cx.sources, cx.diagnostics, true, is_ours);
    // A model with no features needs no second warning if its lines have had one.
    let fault = fault.filter(|fault| fault.span().is_some() || cx.diagnostics.len() == before);
    cx.diagnostics.extend(fault.map(Diagnostic::into_warning));
    Some(model.finish())
}
