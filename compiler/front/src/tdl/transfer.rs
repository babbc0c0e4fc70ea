//! Transfer grammars, whose rules rewrite MRSs.

use grammarc_runtime::meaning::transfer::TransferSetup;

use super::vpm::Direction;
use super::{Context, rewrite, vpm};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::Status;

pub(super) fn compile(cx: &mut Context<'_>) {
    let definitions = cx.instances(Status::Transfer);
    if let Some(setting) = cx.config.get("transfer").filter(|_| definitions.is_empty()) {
        cx.diagnostics.push(
            Diagnostic::warning("no-transfer-rules", "the transfer grammar has no rules")
                .at(setting.key.span, "this makes it a transfer grammar")
                .hint("define them between `:begin :instance :status rule.` and `:end :instance.`"),
        );
    }
    let rules = rewrite::compile(cx, &definitions);
    let [input, output, both] =
        ["input-vpm", "output-vpm", "bidir-vpm"].map(|key| vpm::read(cx, key));
    let mut inward = match (&input, &both) {
        (Some(source), _) => vpm::inward(cx, source, Direction::Forward),
        (None, Some(source)) => vpm::inward(cx, source, Direction::Backward),
        (None, None) => Default::default(),
    };
    inward.prefix = cx.config.words("input-relation-prefix").first().map(|name| name.text.clone());
    let outward = output.or(both).map(|source| vpm::outward(cx, &source));
    cx.sections.value("transfer", &TransferSetup { rules, inward, outward });
}
