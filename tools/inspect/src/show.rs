//! `grammarc show`: a type, a rule or an entry, as the compiler sees it.

use std::fmt::Write;

use grammarc_core::filter::{PathNode, Vector};
use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{ClassId, Feature, PathId, RuleId, Table, Type};
use grammarc_core::plan::{Plan, Rule, RuleKind};
use grammarc_front::Report;
use grammarc_front::diagnostics::{Span, nearest};
use grammarc_front::expand::spell_path;
use grammarc_front::grammar::catalogue::Catalogue;
use grammarc_runtime::Grammar;
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::results::reading::Graph;

/// The most names in one list.
const MAX_NAMES: usize = 12;

struct Page<'a> {
    grammar: &'a Grammar,
    /// Unless the grammar came from an image.
    source: Option<(&'a Catalogue, &'a Report)>,
    unifier: Unifier<'a>,
    text: String,
}

/// Everything with a name, or else why there is nothing.
pub fn show(
    grammar: &Grammar,
    source: Option<(&Catalogue, &Report)>,
    name: &str,
) -> Result<String, String> {
    let mut page = Page { grammar, source, unifier: grammar.unifier(), text: String::new() };
    let is_it = |other: &str| {
        other == name || !grammar.is_nltk() && other.to_lowercase() == name.to_lowercase()
    };
    let (plan, entries, types) = (grammar.plan(), grammar.lexicon().names, grammar.types().names);
    (0..types.count()).filter(|&ty| is_it(types.get(ty))).for_each(|ty| page.ty(Type(ty)));
    plan.rules
        .keys()
        .filter(|&rule| !name.is_empty() && is_it(&plan.rules[rule].name))
        .for_each(|rule| page.rule(rule));
    (0..entries.count())
        .filter(|&entry| is_it(entries.get(entry)))
        .for_each(|entry| page.entry(EntryId(entry)));
    for root in plan.roots.iter().filter(|root| is_it(&root.name)) {
        let place = |catalogue: &Catalogue| {
            catalogue.roots.iter().find(|pair| pair.0 == root.name).map(|pair| pair.1)
        };
        page.heading(if root.default { "start symbol" } else { "instance" }, &root.name, place);
        let node = page.unifier.load(&root.graph);
        page.structure(node);
    }
    if !page.text.is_empty() {
        return Ok(page.text.trim_start().to_owned());
    }
    let all = [&types, &entries]
        .into_iter()
        .flat_map(|names| (0..names.count()).map(|number| names.get(number)));
    let all = all.chain(plan.rules.iter().map(|rule| &*rule.name)).chain(grammar.root_names());
    let hint = nearest(name, all).map(|other| format!("; did you mean `{other}`?"));
    Err(format!("no type, rule or entry is named `{name}`{}", hint.unwrap_or_default()))
}

fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names.into_iter().filter(|name| !name.is_empty()).collect();
    names.sort_unstable();
    names.dedup();
    match names.len().checked_sub(MAX_NAMES) {
        _ if names.is_empty() => "none".to_owned(),
        Some(more @ 1..) => format!("{}, and {more} more", names[..MAX_NAMES].join(", ")),
        _ => names.join(", "),
    }
}

impl Page<'_> {
    fn heading(&mut self, kind: &str, name: &str, place: impl Fn(&Catalogue) -> Option<Span>) {
        self.unifier.clear();
        let _ = writeln!(self.text, "\n{kind} {name}");
        if let Some(place) = self.source.and_then(|(catalogue, report)| {
            grammarc_front::report::sources(report).place(place(catalogue)?)
        }) {
            self.field("defined at", &place);
        }
    }

    fn field(&mut self, name: &str, value: &str) {
        let _ = writeln!(self.text, "  {name}: {value}");
    }

    fn structure(&mut self, root: Option<Node>) {
        let graph = root.and_then(|root| Graph::new(self.grammar.names(), &mut self.unifier, root));
        let text =
            graph.map_or("(too large to show)".to_owned(), |graph| format!("{:#}", graph.root()));
        let _ = writeln!(self.text, "\n  {}", text.replace('\n', "\n  "));
    }

    fn ty(&mut self, ty: Type) {
        let grammar = self.grammar;
        self.heading("type", grammar.type_name(ty), |catalogue| catalogue.types.get(ty.index())?.0);
        let types = &self.unifier.types;
        let above: Vec<_> =
            (0..ty.0).map(Type).filter(|&other| types.subsumes(other, ty)).collect();
        let is_direct = |&&other: &&Type| {
            above.iter().all(|&third| third == other || !types.subsumes(other, third))
        };
        let written = self.source.and_then(|(catalogue, _)| catalogue.types.get(ty.index()));
        let parents = written.map_or_else(
            || above.iter().filter(is_direct).copied().collect(),
            |pair| pair.1.clone(),
        );
        let below = types.tables.subtypes(ty)[1..].iter();
        let below = listed(
            below
                .map(|&below| grammar.type_name(below))
                .filter(|name| !name.starts_with("glbtype")),
        );
        self.field("parents", &listed(parents.iter().map(|&parent| grammar.type_name(parent))));
        self.field("subtypes", &below);
        let root = self.unifier.fresh(ty);
        self.structure(root);
    }

    fn entry(&mut self, number: EntryId) {
        let (grammar, lexicon) = (self.grammar, self.grammar.lexicon());
        let entry = lexicon.entry(number);
        self.heading("entry", grammar.entry_name(number), |catalogue| {
            catalogue.entries.get(number.index()).copied()
        });
        self.field("type", grammar.type_name(entry.ty));
        let words: Vec<_> = entry.words.iter().map(|&stem| lexicon.stems.get(stem)).collect();
        self.field(
            "words",
            &if words.is_empty() { "any (it is generic)".to_owned() } else { words.join(" ") },
        );
        let root = self
            .unifier
            .fresh(entry.ty)
            .filter(|&root| self.unifier.describe(root, entry.description).is_ok());
        self.structure(root);
    }

    fn rule(&mut self, number: RuleId) {
        let (grammar, plan) = (self.grammar, self.grammar.plan());
        let rule = &plan.rules[number];
        let kind = if rule.kind == RuleKind::Lexical { "lexical rule" } else { "rule" };
        self.heading(kind, &rule.name, |catalogue| catalogue.rules.get(number.index()).copied());
        self.field("type", grammar.type_name(rule.ty));
        let fills = |from: &Rule, class: &ClassId| plan.fills[from.fills].contains(class);
        let fed = plan
            .rules
            .iter()
            .filter(|other| other.daughters.iter().any(|class| fills(rule, class)));
        self.field("can feed", &listed(fed.map(|other| &*other.name)));
        // A long rule is a chain of binary steps; the first has two of its daughters, each other one.
        let before = |step: &&Rule| {
            let first = step.daughters.first()?;
            plan.rules.iter().find(|other| other.kind == RuleKind::Partial && fills(other, first))
        };
        let mut steps: Vec<_> = std::iter::successors(Some(rule), before).collect();
        steps.reverse();
        let mut daughter = 0;
        for (index, step) in steps.iter().enumerate() {
            for (side, &class) in step.daughters.iter().enumerate().skip(usize::from(index > 0)) {
                daughter += 1;
                let _ = writeln!(self.text, "\n  daughter {daughter}");
                let feeders = plan.rules.iter().filter(|other| fills(other, &class));
                self.field(
                    "  rules that pass the rule filter",
                    &listed(feeders.map(|other| &*other.name)),
                );
                self.daughter(plan, step, side, class);
            }
        }
        let first = self.unifier.load(&rule.full.graph);
        let Some(first) = first else { return };
        // Its roots as one structure, so that coreferences between them show.
        let roots: Vec<_> = (0..=rule.daughters.len()).map(|index| first.root(index)).collect();
        let Some(graph) = Graph::with_roots(grammar.names(), &mut self.unifier, &roots) else {
            return;
        };
        let names = [
            "mother",
            if steps.len() > 1 { "what the daughters before the last bind" } else { "daughter 1" },
        ];
        let last = format!("daughter {daughter}");
        for (name, text) in names.into_iter().chain([&*last]).zip(graph.print_roots(roots.len())) {
            let _ = writeln!(self.text, "\n  {name}\n    {}", text.replace('\n', "\n    "));
        }
    }

    fn daughter(&mut self, plan: &Plan, step: &Rule, side: usize, class: ClassId) {
        let is_step = |&(member, _): &(RuleId, ClassId)| std::ptr::eq(&plan.rules[member], step);
        let group = plan
            .groups
            .iter()
            .find(|group| group.key as usize == side && group.members.iter().any(is_step));
        if let Some(group) = group {
            let members = group.members.iter().map(|&(member, _)| &*plan.rules[member].name);
            self.field("  matched first, for the group of", &listed(members));
        }
        for (first, second) in &plan.classes[class].corefs {
            let [first, second] = [first, second].map(|path| spell_path(&self.unifier.types, path));
            self.field("  coreference check", &format!("{first} with {second}"));
        }
        let mut lines = Vec::new();
        if !plan.paths.is_empty() {
            self.signature(
                &plan.paths,
                PathId::ROOT,
                &plan.signatures[class],
                &mut Vec::new(),
                &mut lines,
            );
        }
        self.field("  signature", if lines.is_empty() { "empty" } else { "an edge is refused if" });
        lines.iter().for_each(|line| _ = writeln!(self.text, "      {line}"));
    }

    fn signature(
        &self,
        nodes: &Table<PathId, PathNode>,
        at: PathId,
        signature: &Vector,
        path: &mut Vec<Feature>,
        lines: &mut Vec<String>,
    ) {
        let (node, types) = (&nodes[at], &self.unifier.types);
        for (mirrored, verb) in [(false, "clashes with"), (true, "is")] {
            let set = node
                .probes
                .iter()
                .filter(|probe| probe.mirrored == mirrored && signature.has(probe.bit));
            let names: Vec<_> = set.map(|probe| types.text(probe.ty)).collect();
            let place =
                if path.is_empty() { "its type".to_owned() } else { spell_path(types, path) };
            lines.extend((!names.is_empty()).then(|| format!("{place} {verb} {}", listed(names))));
        }
        for &child in &node.children {
            path.push(nodes[child].feature);
            self.signature(nodes, child, signature, path, lines);
            path.pop();
        }
    }
}
