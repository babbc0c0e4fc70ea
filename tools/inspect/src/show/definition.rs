//! One definition: its structure, its text, and its place in the hierarchy.

use grammarc_core::graph::Node;
use grammarc_core::id::{RuleId, Type};
use grammarc_front::expand::spell_type;
use grammarc_runtime::results::reading::Graph;

use super::answer::{FoundName, ShownDefinition, ShownStructure, SourceExcerpt};
use super::daughters::{can_feed, daughters, sorted};
use super::holdings::{GrammarBrowser, Held};
use crate::paths::{AskedPath, any_answers};

const TOO_LARGE: &str = "(too large to show)";

/// Which parts of a definition to show. With none, that is its whole structure.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WantedParts {
    /// The structure at this path. In a rule, `2.SYN` is that path in the second daughter.
    pub path: Option<String>,
    /// The definition as it is written.
    pub source: bool,
    /// The docstring, which is always given. This asks for no more.
    pub doc: bool,
    /// All the types above.
    pub ancestors: bool,
    /// All the types below.
    pub descendants: bool,
    /// The entries and rules of the type.
    pub entries: bool,
}

impl GrammarBrowser<'_> {
    /// Everything with a name that has the wanted path, or else why there is nothing.
    pub fn definitions(
        &mut self,
        name: &str,
        wanted: &WantedParts,
    ) -> Result<Vec<ShownDefinition>, String> {
        if self.source.is_none() && (wanted.source || wanted.doc) {
            return Err(
                "an image holds no source or docstrings; name the grammar's files".to_owned()
            );
        }
        let named = self.named(name)?.into_iter();
        any_answers(named.map(|held| self.definition(held, wanted)))
    }

    fn definition(&mut self, held: Held, wanted: &WantedParts) -> Result<ShownDefinition, String> {
        let mut shown = self.heading(held);
        let ty = self.type_of(held);
        let is_type = matches!(held, Held::Type(_));
        if wanted.source {
            shown.source = Some(self.excerpts(held));
        }
        if wanted.ancestors {
            let above = ty.map(|ty| self.ancestors(ty)).unwrap_or_default().into_iter();
            shown.ancestors = Some(self.written(above.skip(usize::from(is_type))));
        }
        let own = ty.filter(|_| is_type);
        let types = &self.unifier.types;
        if wanted.descendants {
            let below = own.map_or(&[][..], |ty| &types.tables.subtypes(ty)[1..]);
            shown.descendants = Some(self.written(below.iter().copied()));
        }
        if wanted.entries {
            let is_below = |&sign: &Held| {
                own.zip(self.type_of(sign)).is_some_and(|(own, ty)| types.subsumes(own, ty))
            };
            shown.entries = Some(
                self.signs().filter(is_below).map(|sign| self.found_with_type(sign)).collect(),
            );
        }
        self.unifier.clear();
        match (&wanted.path, held) {
            (Some(path), _) => shown.structures.push(self.part(held, path)?),
            _ if *wanted != WantedParts::default() => {}
            (None, Held::Rule(rule)) => self.add_rule(rule, &mut shown),
            (None, _) => {
                let top = self.load(held);
                shown.structures.push(self.structure(None, top));
            }
        }
        Ok(shown)
    }

    pub(super) fn heading(&self, held: Held) -> ShownDefinition {
        let FoundName { kind, name, place, .. } = self.found(held);
        let texts = self.texts(held);
        let addenda = texts.iter().filter(|text| text.is_addendum);
        let docs: Vec<_> =
            texts.iter().filter_map(|text| text.doc.as_deref()).map(dedented).collect();
        let ty = self.type_of(held);
        let written =
            self.source.zip(ty).and_then(|(source, ty)| source.catalogue.types.get(ty.index()));
        let is_lost = self.instance(held).is_some_and(|it| it.status.is_sign() && !it.is_expanded);
        let mut shown = ShownDefinition {
            kind,
            name,
            place,
            addenda: addenda.filter_map(|text| self.source?.place(text.name)).collect(),
            doc: (!docs.is_empty()).then(|| docs.join("\n")),
            is_faulty: is_lost || written.is_some_and(|written| written.is_faulty),
            ..ShownDefinition::default()
        };
        let name = |&ty: &Type| self.grammar.type_name(ty);
        match held {
            Held::Type(ty) => {
                let below = self.unifier.types.tables.subtypes(ty)[1..].iter();
                shown.parents = Some(sorted(self.parents(ty).iter().map(name)));
                shown.subtypes = Some(sorted(below.filter(|&&ty| !self.is_made_up(ty)).map(name)));
            }
            Held::Root(_) => {}
            _ => shown.ty = ty.as_ref().map(name).map(str::to_owned),
        }
        if let Held::Entry(entry) = held {
            shown.words = Some(self.words(entry));
        }
        shown
    }

    pub(super) fn excerpts(&self, held: Held) -> Vec<SourceExcerpt> {
        let excerpt = |span| {
            let source = self.source?;
            Some(SourceExcerpt {
                place: source.place(span)?,
                text: source.sources.text_at(span).to_owned(),
            })
        };
        self.texts(held).iter().filter_map(|text| excerpt(text.whole)).collect()
    }

    pub(super) fn parents(&self, ty: Type) -> Vec<Type> {
        if let Some(written) = self.source.and_then(|source| source.catalogue.types.get(ty.index()))
        {
            return written.parents.clone();
        }
        let types = &self.unifier.types;
        let above: Vec<_> =
            (0..ty.0).map(Type).filter(|&other| types.subsumes(other, ty)).collect();
        let is_direct =
            |&one: &Type| above.iter().all(|&other| one == other || !types.subsumes(one, other));
        above.iter().copied().filter(is_direct).collect()
    }

    /// A type and all those above it, breadth first.
    fn ancestors(&self, ty: Type) -> Vec<Type> {
        let mut found = vec![ty];
        let mut done = 0;
        while let Some(&next) = found.get(done) {
            let mut parents = self.parents(next);
            parents.retain(|parent| !found.contains(parent));
            found.extend(parents);
            done += 1;
        }
        found
    }

    fn written(&self, types: impl Iterator<Item = Type>) -> Vec<FoundName> {
        types.filter(|&ty| !self.is_made_up(ty)).map(|ty| self.found(Held::Type(ty))).collect()
    }

    pub(super) fn describe(&mut self, ty: Type, steps: &[u32]) -> Option<Node> {
        self.unifier.fresh(ty).filter(|&top| self.unifier.describe(top, steps).is_ok())
    }

    /// Brings a structure into the side table. That of a rule is its mother.
    pub(super) fn load(&mut self, held: Held) -> Option<Node> {
        let grammar = self.grammar;
        match held {
            Held::Type(ty) => self.unifier.fresh(ty),
            Held::Rule(rule) => self.unifier.load(&grammar.plan().rules[rule].full.graph),
            Held::Root(root) => self.unifier.load(&grammar.plan().roots[root].graph),
            Held::Entry(entry) => {
                let lexicon = grammar.lexicon();
                let entry = lexicon.entry(entry);
                self.describe(entry.ty, entry.description)
            }
            Held::Other(_) => {
                let steps = &self.instance(held)?.description.steps;
                // The types of a faulty instance may be what clashes.
                self.describe(Type::TOP, steps).or_else(|| self.unifier.fresh(Type::TOP))
            }
        }
    }

    fn structure(&mut self, part: Option<String>, top: Option<Node>) -> ShownStructure {
        let value = top.map(|top| spell_type(&self.unifier.types, self.unifier.type_of(top)));
        let graph = top.and_then(|top| Graph::new(self.grammar.names(), &mut self.unifier, top));
        let text = graph.map_or(TOO_LARGE.to_owned(), |graph| format!("{:#}", graph.root()));
        ShownStructure { part, value: value.unwrap_or_default(), text }
    }

    fn part(&mut self, held: Held, path: &str) -> Result<ShownStructure, String> {
        let path = AskedPath::read(&self.unifier.types, path)?;
        let mut node = self.start(held, &path)?;
        for (walked, &feature) in path.features.iter().enumerate() {
            let ty = self.unifier.type_of(node);
            node = self
                .unifier
                .arc(node, feature)
                .ok_or_else(|| path.dead_end(&self.unifier.types, walked, ty))?;
        }
        let part = format!("at {}", path.spelled(&self.unifier.types));
        Ok(self.structure((part != "at ").then_some(part), Some(node)))
    }

    /// The sign in which a path starts.
    fn start(&mut self, held: Held, path: &AskedPath) -> Result<Node, String> {
        // A rule as it is written has all its daughters, and has lost nothing.
        if let (Held::Rule(_), Some(source), Some(instance)) =
            (held, self.source, self.instance(held))
        {
            let top = self.describe(Type::TOP, &instance.description.steps).ok_or(TOO_LARGE)?;
            return self
                .unifier
                .path(top, &path.start(&source.catalogue.layout, true)?)
                .ok_or_else(|| path.no_daughter());
        }
        let top = self.load(held).ok_or(TOO_LARGE)?;
        match (path.daughter, held, self.source) {
            (None, ..) => Ok(top),
            (Some(index), Held::Rule(rule), _) => {
                match daughters(self.grammar.plan(), &self.unifier.types, rule).len() {
                    count if index >= count => Err(path.no_daughter()),
                    ..=2 => Ok(top.root(1 + index)),
                    count if index + 1 == count => Ok(top.root(2)),
                    _ => {
                        Err("an image holds only the last daughter of a long rule whole".to_owned())
                    }
                }
            }
            (Some(_), _, Some(source)) => self
                .unifier
                .path(top, &path.start(&source.catalogue.layout, false)?)
                .ok_or_else(|| path.no_daughter()),
            (Some(_), _, None) => Err(path.no_daughter()),
        }
    }

    fn add_rule(&mut self, number: RuleId, shown: &mut ShownDefinition) {
        let plan = self.grammar.plan();
        let rule = &plan.rules[number];
        shown.can_feed = Some(can_feed(plan, rule));
        shown.daughters = daughters(plan, &self.unifier.types, number);
        let Some(first) = self.load(Held::Rule(number)) else { return };
        // Its roots as one structure, so that coreferences between them show.
        let roots: Vec<_> = (0..=rule.daughters.len()).map(|index| first.root(index)).collect();
        let Some(graph) = Graph::with_roots(self.grammar.names(), &mut self.unifier, &roots) else {
            return;
        };
        let count = shown.daughters.len();
        let left = if count > 2 { "what the daughters before the last bind" } else { "daughter 1" };
        let parts = ["mother".to_owned(), left.to_owned(), format!("daughter {count}")];
        for ((part, text), &root) in
            parts.into_iter().zip(graph.print_roots(roots.len())).zip(&roots)
        {
            let value = spell_type(&self.unifier.types, self.unifier.type_of(root));
            shown.structures.push(ShownStructure { part: Some(part), value, text });
        }
    }
}

/// A docstring without the margin that its later lines share.
fn dedented(doc: &str) -> String {
    let later = doc.lines().skip(1).filter(|line| !line.trim().is_empty());
    let margin = later.map(|line| line.len() - line.trim_ascii_start().len()).min().unwrap_or(0);
    let mut lines = doc.lines();
    let first = lines.next().unwrap_or_default();
    let lines: Vec<_> = [first]
        .into_iter()
        .chain(lines.map(|line| line.get(margin..).unwrap_or_default()))
        .collect();
    lines.join("\n").trim().to_owned()
}
