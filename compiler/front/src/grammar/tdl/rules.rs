//! Rules: a mother with its daughters in the list at `ARGS`.

use grammarc_core::graph::{Copying, Node};
use grammarc_core::id::Type;

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::CheckedRule;
use crate::syntax::SettingKey;
use crate::syntax::ast::{Definition, Status, WrittenAffix};

/// The rules, and each one's spelling change.
pub(super) fn expand<'a>(
    cx: &mut TdlContext<'a>,
) -> (Vec<CheckedRule>, Vec<Option<&'a WrittenAffix>>) {
    let deleted = cx.features(SettingKey::DeletedDaughters);
    let spanning = cx.config.words(SettingKey::SpanningOnlyRules);
    let mut rules = Vec::new();
    let mut affixes = Vec::new();
    for status in [Status::Rule, Status::LexRule] {
        for definition in cx.instances(status) {
            let name = &definition.name;
            let is_named =
                |other: &crate::syntax::ast::Name| other.text.to_lowercase() == name.text;
            let lexical = status == Status::LexRule || definition.affix.is_some();
            let Some((mother, _)) = cx.expand_sign(definition) else { continue };
            let Some(daughters) = daughters(cx, definition, mother, lexical) else { continue };
            let unifier = &mut cx.expander.unifier;
            let whole = (!deleted.is_empty()).then(|| unifier.trial(|it| it.copy(&[mother])));
            deleted.iter().for_each(|&feature| _ = unifier.replace(mother, feature, Type::TOP));
            let roots = [&[mother], &daughters[..], &unifier.goals].concat();
            let Some(graph) = unifier.canonical(&roots, Copying::default()) else { continue };
            affixes.push(definition.affix.as_ref());
            rules.push(CheckedRule {
                name: name.text.clone(),
                span: name.span,
                lexical,
                spanning: spanning.iter().any(is_named),
                arity: daughters.len(),
                goals: roots.len() - 1 - daughters.len(),
                shape: None,
                graph,
                undeleted: whole.flatten().unwrap_or_default(),
            });
        }
    }
    (rules, affixes)
}

fn daughters(
    cx: &mut TdlContext<'_>,
    rule: &Definition,
    mother: Node,
    lexical: bool,
) -> Option<Vec<Node>> {
    let mut daughters = Vec::new();
    if let Some(&[args, first, rest]) = cx.path_of(["ARGS", "FIRST", "REST"]).as_deref() {
        let unifier = &mut cx.expander.unifier;
        let mut list = unifier.arc(mother, args);
        while let Some(daughter) = list.and_then(|list| unifier.arc(list, first)) {
            daughters.push(daughter);
            list = list.and_then(|list| unifier.arc(list, rest));
        }
    }
    let name = &rule.name;
    let count = daughters.len();
    let message = match count {
        0 if cx.rests_on_fault(mother) => return None,
        0 => format!("rule `{}` has no daughters", name.text),
        2.. if lexical => format!("lexical rule `{}` has {count} daughters", name.text),
        _ => return Some(daughters),
    };
    let hint = "a rule lists its daughters at `ARGS`, and a lexical rule has exactly one";
    cx.diagnostics
        .push(Diagnostic::error(Code::RuleArity, message).at(name.span, "defined here").hint(hint));
    None
}
