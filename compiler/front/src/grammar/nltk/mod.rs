//! The front end for NLTK's grammars.
//!
//! Their structures are untyped, so a hierarchy is read off the productions (`types`). A production
//! of words alone becomes a lexical entry, and any other a rule (`lower`). Only equivalent edges
//! are packed, so the forest's trees are NLTK's and can be counted without unpacking.

mod booleans;
mod lower;
mod outline;
mod patterns;
mod types;

use grammarc_core::graph::{Copying, Node, Step};
use grammarc_core::id::Type;
use grammarc_core::plan::Root;

use grammarc_runtime::input::lexical::{LexiconSettings, Morphology};
use grammarc_runtime::input::text::nfc;
use rustc_hash::{FxHashMap, FxHashSet};

use self::lower::ProductionLowering;
use self::outline::outline;
use self::types::InferredTypes;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::expand::{DefinitionText, Description};
use crate::grammar::catalogue::{Catalogue, CataloguedInstance, SignLayout};
use crate::grammar::checked::{CheckedEntry, CheckedGrammar, CheckedRule};
use crate::grammar::stages::Stages;
use crate::source::Sources;
use crate::syntax::ast::Status;
use crate::syntax::fcfg::{self, Alternative, Category, FcfgItem, FcfgStructure};

/// Cutting a rule into binary steps takes time in the square of its length.
const MAX_DAUGHTERS: usize = 1000;

struct ProductionBuilder<'a> {
    signature: InferredTypes,
    lines: Option<&'a Sources>,
    diagnostics: &'a mut Vec<Diagnostic>,
    rules: Vec<CheckedRule>,
    entries: Vec<CheckedEntry>,
    /// The productions so far. NLTK counts one that is given twice once.
    seen: FxHashSet<(Vec<u32>, usize, String)>,
    /// The rules by their outlines.
    shapes: FxHashMap<String, Vec<usize>>,
    words: FxHashSet<String>,
    catalogue: Catalogue,
}

/// Expands a grammar, as far as its errors allow. With `lines`, a production is known by its line.
pub fn expand(
    mut source: fcfg::Fcfg,
    lines: Option<&Sources>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<CheckedGrammar> {
    // The types are read off the productions. The reader has said why there are none.
    if source.productions.is_empty() {
        return None;
    }
    booleans::replace_numbers(&mut source);
    let patterns = patterns::extract(&mut source);
    let source = &source;
    diagnostics.extend(unreachable_words(source));
    let signature = InferredTypes::new(source).map_err(|error| diagnostics.push(error)).ok()?;

    let (first, rest) = signature.list;
    // A production is described as the list of its mother and its daughters.
    let layout = SignLayout {
        mother: vec![first],
        daughters: vec![rest],
        list: Some(signature.list),
        ..SignLayout::default()
    };
    let mut builder = ProductionBuilder {
        catalogue: Catalogue { layout, ..Catalogue::default() },
        signature,
        lines,
        diagnostics,
        rules: Vec::new(),
        entries: Vec::new(),
        seen: FxHashSet::default(),
        shapes: FxHashMap::default(),
        words: FxHashSet::default(),
    };
    for production in &source.productions {
        production.alternatives.iter().for_each(|body| _ = builder.add(&production.lhs, body));
    }
    let patterns = patterns.iter().filter_map(|pattern| builder.add_pattern(pattern)).collect();
    let start = source.start.as_ref().or(source.productions.first().map(|first| &first.lhs))?;
    let root = builder.start(start)?;

    let ProductionBuilder { signature, mut rules, entries, shapes, catalogue, .. } = builder;
    for members in shapes.values().filter(|members| members.len() > 1) {
        members.iter().for_each(|&rule| rules[rule].shape = Some(members[0] as u32));
    }
    let mut relations: Vec<_> = signature.relations.into_values().collect();
    relations.sort_by_key(|pair| pair.0);

    Some(CheckedGrammar {
        unifier: signature.unifier,
        rules: rules.into(),
        variable_type: None,
        rule_places: Vec::new(),
        entries,
        roots: vec![root],
        morphology: Morphology::default(),
        lexicon: LexiconSettings::default(),
        deleted: Vec::new(),
        restrictor: Vec::new(),
        check_paths: Vec::new(),
        prediction_paths: Vec::new(),
        relations,
        exact: true,
        plain_atoms: true,
        bare_entries: true,
        cycles: true,
        catalogue,
        stages: Stages { is_nltk: true, patterns, ..Stages::default() },
    })
}

/// A warning for each word that no input which is split at blanks can have.
fn unreachable_words(source: &fcfg::Fcfg) -> impl Iterator<Item = Diagnostic> {
    let bodies = source.productions.iter().flat_map(|production| &production.alternatives);
    bodies.flat_map(|body| &body.items).filter_map(|item| {
        let FcfgItem::Terminal(word) = item else { return None };
        let (message, hint) = if word.text.is_empty() {
            ("this word is empty", "for an empty production, write nothing after `->`")
        } else if word.text.contains(char::is_whitespace) {
            ("this word has a blank in it", "quote each word by itself, or give tokens with `--yy`")
        } else {
            return None;
        };
        let warning = Diagnostic::warning(Code::UnreachableWord, message);
        Some(warning.at(word.span, "input that is split at blanks never has it").hint(hint))
    })
}

/// A production has no name of its own, so the place of its body stands for that.
fn text_of(lhs: &FcfgStructure, body: Span) -> DefinitionText {
    let whole = Span { start: lhs.span.start, ..body };
    DefinitionText { name: body, whole, is_addendum: false, doc: None, supertypes: Vec::new() }
}

fn name(structure: &FcfgStructure) -> String {
    match &structure.category {
        Some(Category::Name(name)) => name.text.clone(),
        Some(Category::Variable(name)) => format!("?{}", name.text),
        None => "[]".to_owned(),
    }
}

impl ProductionBuilder<'_> {
    /// Runs a description. Only a limit, or a tag given to two different structures, can stop it.
    fn describe(&mut self, steps: &[u32], span: Span) -> Option<Node> {
        let unifier = &mut self.signature.unifier;
        unifier.clear();
        let root = unifier.fresh(Type::TOP).filter(|&root| unifier.describe(root, steps).is_ok());
        if root.is_none() {
            unifier.fault = None;
            let error = Diagnostic::error(
                Code::BadProduction,
                "this production is too large, or contradicts itself",
            );
            self.diagnostics.push(error.at(span, ""));
        }
        root
    }

    /// Adds to the catalogue.
    fn note(
        &mut self,
        name: String,
        status: Status,
        text: DefinitionText,
        description: Description,
    ) {
        let Catalogue { instances, rules, entries, .. } = &mut self.catalogue;
        match status {
            Status::Rule => rules.push(instances.len()),
            Status::LexEntry => entries.push(instances.len()),
            _ => {}
        }
        instances.push(CataloguedInstance {
            name,
            status,
            texts: vec![text],
            description,
            is_expanded: true,
        });
    }

    fn canonical(&mut self, roots: &[Node]) -> Option<Vec<u32>> {
        self.signature.unifier.canonical(roots, Copying { cycles: true, ..Copying::default() })
    }

    fn start(&mut self, start: &FcfgStructure) -> Option<Root> {
        let mut lowering =
            ProductionLowering::new(&mut self.signature, self.diagnostics, start.span);
        lowering.structure(start);
        let description = lowering.description;
        let root = self.describe(&description.steps, start.span)?;
        self.note(name(start), Status::Plain, text_of(start, start.span), description);
        let ty = self.signature.unifier.type_of(root);
        if !self
            .signature
            .mothers
            .iter()
            .any(|&mother| self.signature.unifier.types.glb(mother, ty) != Type::NONE)
        {
            let message = format!("no production makes the start symbol `{}`", name(start));
            self.diagnostics
                .push(Diagnostic::error(Code::MissingRoot, message).at(start.span, "named here"));
        }
        Some(Root {
            name: name(start),
            default: true,
            lenient: Vec::new(),
            graph: self.canonical(&[root])?,
        })
    }

    fn add(&mut self, lhs: &FcfgStructure, body: &Alternative) -> Option<()> {
        if body.items.len() > MAX_DAUGHTERS {
            let message = format!("this production has more than {MAX_DAUGHTERS} daughters");
            self.diagnostics.push(Diagnostic::error(Code::RuleArity, message).at(body.span, ""));
            return None;
        }
        let word = |item: &FcfgItem| match item {
            FcfgItem::Terminal(word) => Some(nfc(&word.text).into_owned()),
            FcfgItem::Nonterminal(_) | FcfgItem::Pattern(_) => None,
        };
        let words = body.items.iter().map(word).collect::<Option<Vec<_>>>().unwrap_or_default();
        let mut lowering =
            ProductionLowering::new(&mut self.signature, self.diagnostics, body.span);
        if words.is_empty() {
            lowering.production(lhs, &body.items);
        } else {
            lowering.structure(lhs);
        }
        let description = lowering.description;
        let root = self.describe(&description.steps, body.span)?;
        let unifier = &mut self.signature.unifier;
        let (first, rest) = self.signature.list;
        let mut roots = vec![root];
        if words.is_empty() {
            let cells: Vec<_> =
                std::iter::successors(Some(root), |&cell| unifier.arc(cell, rest)).collect();
            roots = cells.into_iter().filter_map(|cell| unifier.arc(cell, first)).collect();
        }
        let ty = unifier.type_of(roots[0]);
        let goals = unifier.goals.len();
        roots.extend(&unifier.goals);
        self.signature.mothers.insert(ty);
        let graph = self.canonical(&roots)?;
        let line = self.lines.map(|sources| sources.line_of(body.span).to_string());
        let outline = line.clone().unwrap_or_else(|| outline(lhs, &body.items));
        if !self.seen.insert((graph.clone(), roots.len(), outline.clone())) {
            return None;
        }

        let name = line.unwrap_or_else(|| name(lhs));
        let span = body.span;
        let arity = body.items.len();
        if !words.is_empty() {
            let steps = description.steps.clone();
            self.note(name.clone(), Status::LexEntry, text_of(lhs, span), description);
            self.entries.push(CheckedEntry { name, span, ty, words, description: steps });
            return Some(());
        }
        self.note(name.clone(), Status::Rule, text_of(lhs, span), description);
        self.shapes.entry(outline).or_default().push(self.rules.len());
        self.rules.push(CheckedRule {
            undeleted: Vec::new(),
            name,
            span,
            lexical: false,
            spanning: false,
            arity,
            goals,
            shape: None,
            graph,
        });
        for word in body.items.iter().filter_map(word) {
            if self.words.insert(word.clone()) {
                let ty = self.signature.word(&word);
                let description = vec![Step::Type(ty).encode()];
                let name = format!("'{word}'");
                let written = Description::new(description.clone(), vec![span]);
                self.note(name.clone(), Status::LexEntry, text_of(lhs, span), written);
                self.entries.push(CheckedEntry { name, span, ty, words: vec![word], description });
            }
        }
        Some(())
    }
}
