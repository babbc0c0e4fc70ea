//! Token-mapping and lexical-filtering rules: from their structures to graphs and tests.

use std::collections::VecDeque;

use grammarc_core::graph::{Copying, Node, Step, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_runtime::input::text::{Pattern, nfc};
use grammarc_runtime::input::tokens::mapping::{
    MappingArgument, MappingOutput, MappingRule, MappingTest, OutputPiece, RuleSet,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{self, Counts, OutputPart};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::grammar::tdl::TdlContext;
use crate::syntax::SettingKey;
use crate::syntax::ast::{Definition, Status};

/// The most tests of types on one argument.
const MAX_TYPE_TESTS: usize = 8;
/// The most inputs, context items or outputs of one rule.
const MAX_ITEMS: usize = 64;
/// The settings for where a rule has its parts, each with the usual feature.
const PARTS: [(SettingKey, &str); 4] = [
    (SettingKey::LatticeMappingInputPath, "+INPUT"),
    (SettingKey::LatticeMappingContextPath, "+CONTEXT"),
    (SettingKey::LatticeMappingOutputPath, "+OUTPUT"),
    (SettingKey::LatticeMappingPositionPath, "+POSITION"),
];

/// The rules with a status, and their jumps.
pub fn compile(cx: &mut TdlContext<'_>, status: Status) -> (RuleSet, Vec<(u32, u32)>) {
    let definitions = cx.instances(status);
    if definitions.is_empty() {
        return Default::default();
    }
    let parts = PARTS.map(|(setting, usual)| {
        let given = cx.path(setting);
        given.or_else(|| cx.path_of([usual])).unwrap_or(vec![Feature::NONE])
    });
    let mut compiler =
        MappingCompiler { cx, status, parts, set: RuleSet::default(), spans: FxHashMap::default() };
    // A jump to a rule that is passed over goes to the one after it.
    let mut numbers = FxHashMap::default();
    let mut jumps = Vec::new();
    for &definition in &definitions {
        let number = compiler.set.rules.len() as u32;
        numbers.insert(&*definition.name.text, number);
        let Some((rule, jump)) = compiler.rule(definition) else { continue };
        if rule.arguments.is_empty() {
            let message = format!("`{}` has neither inputs nor context", rule.name);
            let warning = Diagnostic::warning(Code::BadMappingRule, message);
            compiler
                .cx
                .diagnostics
                .push(warning.at(definition.name.span, "this rule is passed over"));
            continue;
        }
        if let Some(name) = jump {
            let target = definitions.iter().find(|other| other.name.text == name.to_lowercase());
            if target.is_none() {
                let message = format!("`+JUMP` names `{name}`, which is no rule of this kind");
                compiler.report(definition, &name, Diagnostic::error(Code::BadJump, message));
            }
            // As in ACE, a rule that neither takes nor adds anything never fires.
            let fires = rule.inputs > 0 || !rule.outputs.is_empty();
            jumps.extend(target.filter(|_| fires).map(|target| (number, &*target.name.text)));
        }
        compiler.set.rules.push(rule);
    }
    (compiler.set, jumps.into_iter().map(|(rule, target)| (rule, numbers[target])).collect())
}

struct MappingCompiler<'a, 'c> {
    cx: &'a mut TdlContext<'c>,
    status: Status,
    /// The paths to a rule's inputs, context, outputs and positions.
    parts: [Vec<Feature>; 4],
    set: RuleSet,
    /// Where the current rule writes each of its own strings.
    spans: FxHashMap<Type, Span>,
}

/// The nodes of a structure that have not been `seen`, each with its shortest path.
fn nodes(
    unifier: &mut Unifier<'_>,
    root: Node,
    seen: &mut FxHashSet<Node>,
) -> Vec<(Vec<Feature>, Node)> {
    let mut found = Vec::new();
    let mut queue = VecDeque::from([(Vec::new(), root)]);
    while let Some((path, node)) = queue.pop_front() {
        let features = unifier.types.features(unifier.type_of(node)).to_vec();
        let below: Vec<_> =
            features.iter().filter_map(|&f| Some((f, unifier.arc(node, f)?))).collect();
        // Only now is the node spelled out, and its identity settled.
        if seen.insert(unifier.identity(node)) {
            queue.extend(below.into_iter().map(|(f, node)| ([&path[..], &[f]].concat(), node)));
            found.push((path, node));
        }
    }
    found
}

impl MappingCompiler<'_, '_> {
    fn unifier(&mut self) -> &mut Unifier<'static> {
        &mut self.cx.expander.unifier
    }

    /// The string at a node.
    fn text(&self, node: Node) -> Option<String> {
        let unifier = &self.cx.expander.unifier;
        let ty = unifier.type_of(node);
        unifier.types.is_string(ty).then(|| unifier.types.text(ty).to_owned())
    }

    /// Reports a fault in a string, where the rule writes it, or else at the rule's name.
    fn report(&mut self, rule: &Definition, text: &str, error: Diagnostic) {
        let string = self.unifier().types.intern(text);
        self.cx.diagnostics.push(match self.spans.get(&string) {
            Some(&span) => error.at(span, format!("in rule `{}`", rule.name.text)),
            None => error.at(rule.name.span, format!("this rule inherits `{text}`")),
        });
    }

    fn items(&mut self, rule: Node, part: usize) -> Vec<Node> {
        let Some(&[first, rest]) = self.cx.path_of(["FIRST", "REST"]).as_deref() else {
            return Vec::new();
        };
        let unifier = &mut self.cx.expander.unifier;
        let mut items = Vec::new();
        let mut list = unifier.path(rule, &self.parts[part]);
        while let Some(item) = list.and_then(|list| unifier.arc(list, first)) {
            items.push(item);
            list = list.and_then(|list| unifier.arc(list, rest));
        }
        items
    }

    /// A rule, and the name in its `+JUMP`.
    fn rule(&mut self, definition: &Definition) -> Option<(MappingRule, Option<String>)> {
        let (root, description) = self.cx.expand(definition)?;
        let steps = description.steps.iter().zip(&description.spans);
        let written = steps.filter_map(|(&step, &span)| match Step::decode(step) {
            Step::Type(ty) => Some((ty, span)),
            _ => None,
        });
        self.spans = written.collect();
        let items = [0, 1, 2].map(|part| self.items(root, part));
        let counts = Counts(items.each_ref().map(Vec::len));
        if counts.0.iter().any(|&count| count > MAX_ITEMS) {
            let message = format!("a mapping rule may have {MAX_ITEMS} items of a kind at most");
            let error = Diagnostic::error(Code::BadMappingRule, message);
            self.cx.diagnostics.push(error.at(definition.name.span, "this one has more"));
            return None;
        }
        let positions = self.cx.expander.unifier.path(root, &self.parts[3]);
        let positions = positions.and_then(|node| self.text(node)).unwrap_or_default();
        let positions = notation::positions(&positions, counts)
            .map_err(|why| {
                self.report(definition, &positions, Diagnostic::error(Code::BadPosition, why))
            })
            .ok()?;

        let jump = self.cx.path_of(["+JUMP"]).and_then(|path| self.unifier().path(root, &path));
        let jump = jump.and_then(|node| self.text(node));

        let items = items.concat();
        let (matched, outputs) = items.split_at(counts.0[0] + counts.0[1]);
        let mut regexes = FxHashMap::default();
        let mut arguments = Vec::new();
        for &item in matched {
            arguments.push(self.argument(definition, item, &mut regexes)?);
        }
        let mut seen = FxHashSet::default();
        matched.iter().for_each(|&item| _ = nodes(self.unifier(), item, &mut seen));
        if self.status == Status::LexicalFiltering {
            self.check_filter_outputs(definition, matched, outputs);
        }
        let mut output = |&item: &Node| {
            let mut strings = Vec::new();
            for (path, node) in nodes(self.unifier(), item, &mut seen) {
                let Some(text) = self.text(node).filter(|text| text.contains("${")) else {
                    continue;
                };
                let pieces = self.pieces(&text, counts, matched, &regexes).map_err(|why| {
                    self.report(definition, &text, Diagnostic::error(Code::BadCapture, why));
                });
                strings.push((path, pieces.ok()?));
                self.make_any_string(node);
            }
            Some(MappingOutput { strings })
        };
        let outputs = outputs.iter().map(&mut output).collect::<Option<_>>()?;
        let rule = MappingRule {
            name: definition.name.text.clone(),
            graph: self.unifier().canonical(&items, Copying::default())?,
            inputs: counts.0[0] as u32,
            arguments,
            outputs,
            positions,
        };
        Some((rule, jump))
    }

    /// A lexeme needs a derivation, so ACE too makes no reading of one that a filter has made up.
    fn check_filter_outputs(&mut self, rule: &Definition, matched: &[Node], outputs: &[Node]) {
        let identity = |&node: &Node| self.cx.expander.unifier.identity(node);
        if outputs
            .iter()
            .all(|output| matched.iter().any(|item| identity(item) == identity(output)))
        {
            return;
        }
        let message =
            format!("`{}` has an output that is none of the items it matches", rule.name.text);
        self.cx.diagnostics.push(
            Diagnostic::warning(Code::BadMappingRule, message)
                .at(rule.name.span, "its inputs are removed, and that output is passed over")
                .hint("lexical filtering can only put an item back, as in `+INPUT < #kept, … >, +OUTPUT < #kept >`"),
        );
    }

    fn make_any_string(&mut self, node: Node) {
        let string = self.unifier().types.tables.string;
        self.unifier().generalise(node, string);
    }

    fn path_number(&mut self, path: &[Feature]) -> u32 {
        let paths = &mut self.set.paths;
        let known = paths.iter().position(|other| other == path);
        known.unwrap_or_else(|| {
            paths.push(path.to_vec());
            paths.len() - 1
        }) as u32
    }

    /// Takes the regexes out of an item, and notes in `regexes` which node had which.
    fn argument(
        &mut self,
        rule: &Definition,
        item: Node,
        regexes: &mut FxHashMap<Node, u32>,
    ) -> Option<MappingArgument> {
        let mut literals = Vec::new();
        let mut patterns = Vec::new();
        let mut types = Vec::new();
        for (path, node) in nodes(self.unifier(), item, &mut FxHashSet::default()) {
            let ty = self.unifier().type_of(node);
            match self.text(node) {
                Some(text) if text.len() > 1 && text.starts_with('^') && text.ends_with('$') => {
                    let known =
                        self.set.patterns.iter().position(|other| other.source() == nfc(&text));
                    let pattern = known.unwrap_or(self.set.patterns.len()) as u32;
                    if known.is_none() {
                        let compiled = Pattern::whole(&nfc(&text)).map_err(|why| {
                            self.report(rule, &text, Diagnostic::error(Code::BadRegex, why));
                        });
                        self.set.patterns.push(compiled.ok()?);
                    }
                    regexes.insert(self.unifier().identity(node), pattern);
                    self.make_any_string(node);
                    patterns.push(MappingTest::Regex { path: self.path_number(&path), pattern });
                }
                Some(_) => literals.push(MappingTest::Type { path: self.path_number(&path), ty }),
                None if types.len() < MAX_TYPE_TESTS && self.is_telling(item, &path, ty) => {
                    types.push(MappingTest::Type { path: self.path_number(&path), ty });
                }
                None => {}
            }
        }
        Some(MappingArgument { tests: [literals, patterns, types].concat() })
    }

    /// Whether the type at a path says more than any of the types above it does.
    fn is_telling(&self, item: Node, path: &[Feature], ty: Type) -> bool {
        let unifier = &self.cx.expander.unifier;
        let promises = |length| {
            let above = unifier.type_at(item, &path[..length]);
            above.and_then(|above| unifier.type_below(above, &path[length..])) == Some(ty)
        };
        !path.is_empty() && !(0..path.len()).any(promises)
    }

    fn pieces(
        &mut self,
        text: &str,
        counts: Counts,
        matched: &[Node],
        regexes: &FxHashMap<Node, u32>,
    ) -> Result<Vec<OutputPiece>, String> {
        let piece = |part| match part {
            OutputPart::Text(text) => Ok(OutputPiece::Text { text: text.to_owned() }),
            OutputPart::Reference { item, path: written, group, case } => {
                let fault = || format!("no regex of an input or of the context is at `{written}`");
                let path = self.cx.path_of(written.split('.')).ok_or_else(fault)?;
                let root = *matched.get(item as usize).ok_or_else(fault)?;
                let node = self.unifier().path(root, &path).ok_or_else(fault)?;
                let pattern = *regexes.get(&self.unifier().identity(node)).ok_or_else(fault)?;
                let path = self.path_number(&path);
                Ok(OutputPiece::Capture { argument: item, path, pattern, group, case })
            }
        };
        notation::parts(text, counts)?.into_iter().map(piece).collect()
    }
}
