//! The variable property mapping, in either direction.

use grammarc_core::id::{Feature, Type};
use grammarc_runtime::meaning::extract::{Pattern, PropertyRule, PropertySection, SortRule, Vpm};
use grammarc_runtime::meaning::rewrite::{Given, Inward, InwardRule, InwardSection, Taken};

use super::TdlContext;
use crate::syntax::SettingKey;
use crate::syntax::ast::Name;
use crate::syntax::vpm::{self, VpmFile, VpmPattern, VpmRule, VpmSection};

/// The sorts of the types that grammars conventionally have.
const SORTS: [(&str, &str); 5] =
    [("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h"), ("non_event", "p")];

/// A mapping that gives only the conventional sorts.
pub(super) fn conventional(cx: &TdlContext<'_>) -> Vpm {
    let below = |&(name, sort)| Some((Pattern::Below { ty: cx.expander.type_named(name)? }, sort));
    let rules = SORTS.iter().filter_map(below).chain([(Pattern::Any, "u")]);
    let sorts = rules.map(|(pattern, sort)| SortRule { pattern, sort: Some(sort.to_owned()) });
    Vpm { sorts: sorts.collect(), ..Vpm::default() }
}

/// The conventional sorts, into the grammar. Any other sort is the name of a type.
pub(super) fn conventional_inward(cx: &TdlContext<'_>) -> Inward {
    let known = SORTS
        .iter()
        .chain(&[("semarg", "u"), ("*top*", "u")])
        .filter(|pair| cx.expander.type_named(pair.0).is_some());
    let sorts = known.map(|&(name, sort)| InwardRule {
        given: vec![Given::Value { name: sort.to_owned(), exact: true }],
        taken: vec![Taken::Value { name: name.to_owned() }],
    });
    Inward { sorts: sorts.collect(), ..Inward::default() }
}

/// The grammar's mapping, if it has one.
pub(super) fn compile(cx: &mut TdlContext<'_>) -> Option<Vpm> {
    read(cx, SettingKey::VariablePropertyMapping).map(|source| outward(cx, &source))
}

/// The mapping in the file that a setting names.
pub(super) fn read(cx: &mut TdlContext<'_>, setting: SettingKey) -> Option<VpmFile> {
    let file = cx.read_files(setting).first().copied();
    let given = file.map(|file| vpm::read(file, cx.sources, cx.diagnostics));
    super::lkb_vpm::complete(cx, given)
}

/// A mapping from left to right, out of the grammar.
pub(super) fn outward(cx: &TdlContext<'_>, source: &VpmFile) -> Vpm {
    let mut vpm = Vpm::default();
    for rule in source.types.iter().filter(|rule| rule.forward) {
        let sort = Some(value(&rule.right[0])).filter(|sort| sort != "*");
        vpm.sorts
            .extend(patterns(cx, rule).map(|patterns| SortRule { pattern: patterns[0], sort }));
    }
    for section in &source.sections {
        let path = |path: &Vec<_>| {
            let names = path.iter().map(|name: &Name| &name.text);
            cx.path_of(names).unwrap_or(vec![Feature::NONE])
        };
        vpm.paths.extend(section.left.iter().map(path));
        let rules = section.rules.iter().filter(|rule| rule.forward).filter_map(|rule| {
            Some(PropertyRule {
                patterns: patterns(cx, rule)?,
                values: rule.right.iter().map(value).collect(),
            })
        });
        vpm.sections.push(PropertySection {
            paths: section.left.len() as u32,
            properties: section.right.iter().map(|name| name.text.clone()).collect(),
            rules: rules.collect(),
        });
    }
    vpm
}

/// The left side of a rule. One that names an unknown type never applies: grammars share their VPMs.
fn patterns(cx: &TdlContext<'_>, rule: &VpmRule) -> Option<Vec<Pattern>> {
    let pattern = |pattern: &VpmPattern| {
        Some(match pattern {
            VpmPattern::Any => Pattern::Any,
            VpmPattern::Absent => Pattern::Absent { on: Type::TOP },
            VpmPattern::OnSort(name) => Pattern::Absent { on: cx.expander.type_named(&name.text)? },
            VpmPattern::Value(name) => match cx.expander.type_named(&name.text)? {
                ty if rule.equality => Pattern::Equal { ty },
                ty => Pattern::Below { ty },
            },
        })
    };
    rule.left.iter().map(pattern).collect()
}

fn value(pattern: &VpmPattern) -> String {
    match pattern {
        VpmPattern::Value(name) => name.text.clone(),
        VpmPattern::Any => "*".to_owned(),
        _ => "!".to_owned(),
    }
}

/// Which way a mapping is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    /// From left to right.
    Forward,
    /// From right to left.
    Backward,
}

/// A mapping into the grammar.
pub(super) fn inward(cx: &TdlContext<'_>, source: &VpmFile, direction: Direction) -> Inward {
    let is_forward = direction == Direction::Forward;
    let rule = |rule: &VpmRule| {
        let given = |pattern: &VpmPattern| match pattern {
            VpmPattern::Any => Given::Any,
            VpmPattern::Absent => Given::Absent { on: None },
            VpmPattern::OnSort(sort) => Given::Absent { on: Some(sort.text.clone()) },
            VpmPattern::Value(name) => {
                Given::Value { name: name.text.clone(), exact: rule.equality }
            }
        };
        let taken = |pattern: &VpmPattern| match pattern {
            VpmPattern::Any => Some(Taken::Same),
            // A line that gives an unknown type never applies: grammars share their VPMs.
            VpmPattern::Value(name) => {
                cx.expander.type_named(&name.text).map(|_| Taken::Value { name: name.text.clone() })
            }
            _ => Some(Taken::Nothing),
        };
        let (from, to, applies) = match direction {
            Direction::Forward => (&rule.left, &rule.right, rule.forward),
            Direction::Backward => (&rule.right, &rule.left, rule.backward),
        };
        let taken = to.iter().map(taken).collect::<Option<_>>().filter(|_| applies)?;
        Some(InwardRule { given: from.iter().map(given).collect(), taken })
    };
    let section = |section: &VpmSection| {
        let spell =
            |path: &Vec<Name>| path.iter().map(|name| &*name.text).collect::<Vec<_>>().join(".");
        let left: Vec<_> = section.left.iter().map(spell).collect();
        let right = section.right.iter().map(|name| name.text.clone()).collect();
        let (properties, paths) = if is_forward { (left, right) } else { (right, left) };
        let path = |path: &String| cx.path_of(path.split('.')).unwrap_or(vec![Feature::NONE]);
        let rules = section.rules.iter().filter_map(rule).collect();
        InwardSection { properties, paths: paths.iter().map(path).collect(), rules }
    };
    Inward {
        sorts: source.types.iter().filter_map(rule).collect(),
        sections: Some(source.sections.iter().map(section).collect()),
        prefix: None,
    }
}
