//! Only the meanings, as graphs, in the notations that PyDelphin reads.

use std::io;

use grammarc_runtime::{Dmrs, Eds, Grammar, Options, OwnedMrs};

use super::common::{Format, line, summary, visible};
use crate::driver::{Answer, Product, Verb};
use crate::input::Input;
use crate::output::Output;
use crate::terminal::note;

/// A kind of graph with a notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GraphFormat {
    Dmrs,
    Eds,
    DmrsPenman,
    EdsPenman,
}

impl GraphFormat {
    /// The text, and whether it has the whole graph.
    fn text(self, mrs: &OwnedMrs) -> (String, bool) {
        match self {
            Self::Dmrs => (format!("{:#}", Dmrs::from(mrs)), true),
            Self::Eds => (format!("{:#}", Eds::from(mrs)), true),
            Self::DmrsPenman => {
                let dmrs = Dmrs::from(mrs);
                (dmrs.to_penman(), dmrs.is_connected())
            }
            Self::EdsPenman => {
                let eds = Eds::from(mrs);
                (eds.to_penman(), eds.is_connected())
            }
        }
    }
}

impl Format for GraphFormat {
    fn prepare(&self, _: &Grammar, options: &mut Options) {
        options.structures = false;
    }

    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        let id = input.id.map_or_else(|| (out.number + 1).to_string(), |id| id.to_string());
        // The formats have no place for remarks.
        let remark = |text: &str| {
            note(format_args!("note: input {id}: {}", String::from_iter(visible(text))))
        };
        let sentence = (answer.verb() == Verb::Parse).then_some(&*input.text);
        let write = |product: Product<'_>, out: &mut Output<'_, '_>| {
            let Some(mrs) = product.mrs() else {
                remark("a reading has no MRS; try `--format jsonl --include structure`");
                return Ok(());
            };
            if matches!(self, Self::DmrsPenman | Self::EdsPenman) {
                line(&format!("# ::id {id}"), out);
                let surface = match &product {
                    Product::Realisation(found) => Some(found.surface()),
                    _ => sentence,
                };
                surface.iter().for_each(|surface| line(&format!("# ::snt {surface}"), out));
            }
            let (text, is_whole) = self.text(&mrs);
            if !is_whole {
                remark("a graph is in pieces, and PENMAN has only the piece with the top");
            }
            text.lines().chain([""]).for_each(|text| line(text, out));
            out.spill()
        };
        answer.by_ref().try_for_each(|product| write(product, out))?;
        if answer.total() == 0 || answer.error().is_some() {
            remark(&summary(answer));
        }
        answer.fragments().iter().try_for_each(|piece| write(Product::Reading(piece.clone()), out))
    }
}
