//! Rules over MRSs: those of transfer, cleanup and idioms, and generation's fix-up and triggers.

mod overwrites;
mod reader;

use grammarc_core::id::{Feature, Type};
use grammarc_runtime::rewrite::{Layout, Rule, RuleSet, Trigger, Value, ValueId};
use rustc_hash::FxHashMap;

use super::Context;
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::Definition;

/// Where a rule has its parts. A feature that the grammar lacks is `NONE`.
struct Paths {
    input: Feature,
    context: Feature,
    filter: Feature,
    output: Feature,
    flags: Feature,
    top: Vec<Feature>,
    index: Vec<Feature>,
    relations: Vec<Feature>,
    handles: Vec<Feature>,
    high: Feature,
    low: Feature,
    first: Feature,
    rest: Feature,
    last: Feature,
    /// The type that marks a predication of the output as a copy.
    copy: Option<Type>,
}

/// A set of rules in the making.
struct Builder {
    set: RuleSet,
    values: FxHashMap<Value, ValueId>,
}

impl Builder {
    fn value(&mut self, value: Value) -> ValueId {
        *self
            .values
            .entry(value)
            .or_insert_with_key(|value| self.set.values.push_and_get_key(value.clone()))
    }
}

impl Paths {
    fn new(cx: &Context<'_>) -> Self {
        let feature = |name: &str| cx.expander.feature(name).unwrap_or(Feature::NONE);
        let hook = |name| [cx.path_or("hook-path", "HOOK"), vec![feature(name)]].concat();
        Self {
            input: feature("INPUT"),
            context: feature("CONTEXT"),
            filter: feature("FILTER"),
            output: feature("OUTPUT"),
            flags: feature("FLAGS"),
            top: hook("LTOP"),
            index: hook("INDEX"),
            relations: cx.path_or("mrs-rels-list", "RELS LIST"),
            handles: cx.path_or("mrs-hcons-list", "HCONS LIST"),
            high: feature("HARG"),
            low: feature("LARG"),
            first: feature("FIRST"),
            rest: feature("REST"),
            last: feature("LAST"),
            copy: cx.expander.type_named("+copy+"),
        }
    }
}

/// How the grammar spells predications.
pub(super) fn layout(cx: &Context<'_>) -> Layout {
    let feature = |name: &str| cx.expander.feature(name).unwrap_or(Feature::NONE);
    let variable = cx.config.words("semarg-type").first().map_or("semarg", |name| &name.text);
    let spans = ["CFROM", "CTO"].iter().filter_map(|name| cx.expander.feature(name));
    Layout {
        predicate: feature("PRED"),
        label: feature("LBL"),
        constant: feature("CARG"),
        hidden: cx.features("mrs-deleted-roles").into_iter().chain(spans).collect(),
        variable: cx.expander.type_named(variable),
        normalised: cx.config.get("semantic-interface-2016").is_some(),
    }
}

/// A trigger rule that calls for an entry, whatever the MRS.
pub(super) fn always_trigger(entry: &str) -> Rule {
    let trigger = Trigger { entry: entry.to_owned(), constraint: Vec::new() };
    Rule { name: entry.to_owned(), trigger: Some(trigger), ..Rule::default() }
}

/// Compiles instances as rules, which run in this order. Those with faults are reported.
pub(super) fn compile(cx: &mut Context<'_>, definitions: &[&Definition]) -> RuleSet {
    let setting = "transfer-qeq-bridge";
    let bridges = cx.config.get(setting).is_none() || cx.config.flag(setting);
    let set = RuleSet { layout: layout(cx), bridges, ..RuleSet::default() };
    let (paths, mut builder) = (Paths::new(cx), Builder { set, values: FxHashMap::default() });
    for definition in definitions {
        let Some(expanded) = overwrites::expand(cx, &paths, definition) else { continue };
        let name = &definition.name;
        match reader::read(&mut cx.expander.unifier, &paths, &mut builder, &name.text, &expanded) {
            Ok(rule) => builder.set.rules.push(rule),
            Err(message) => cx.diagnostics.push(
                Diagnostic::error("bad-transfer-rule", message)
                    .at(name.span, format!("in the rule `{}`", name.text)),
            ),
        }
    }
    builder.set
}
