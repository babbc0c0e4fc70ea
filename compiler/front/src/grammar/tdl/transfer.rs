//! Transfer grammars, whose rules rewrite MRSs.

use grammarc_runtime::meaning::transfer::TransferSetup;

use super::vpm::Direction;
use super::{TdlContext, rewrite, vpm};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::SettingKey;
use crate::syntax::ast::Status;

pub(super) fn compile(cx: &mut TdlContext<'_>) -> TransferSetup {
    let definitions = cx.instances(Status::Transfer);
    if let Some(setting) = cx.config.get(SettingKey::Transfer).filter(|_| definitions.is_empty()) {
        cx.diagnostics.push(
            Diagnostic::warning(Code::NoTransferRules, "the transfer grammar has no rules")
                .at(setting.key.span, "this makes it a transfer grammar")
                .hint("define them between `:begin :instance :status rule.` and `:end :instance.`"),
        );
    }
    let rules = rewrite::compile(cx, &definitions);
    let [input, output, both] = [SettingKey::InputVpm, SettingKey::OutputVpm, SettingKey::BidirVpm]
        .map(|key| vpm::read(cx, key));
    let mut inward = match (&input, &both) {
        (Some(source), _) => vpm::inward(cx, source, Direction::Forward),
        (None, Some(source)) => vpm::inward(cx, source, Direction::Backward),
        (None, None) => Default::default(),
    };
    inward.prefix =
        cx.config.words(SettingKey::InputRelationPrefix).first().map(|name| name.text.clone());
    let outward = output.or(both).map(|source| vpm::outward(cx, &source));
    TransferSetup { rules, inward, outward }
}
