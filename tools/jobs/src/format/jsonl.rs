//! One JSON object for each input. `readings` follows `results`, so that those can be streamed.

use std::io;
use std::sync::OnceLock;

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Dmrs, Eds, Grammar, Mrs, Options, Reading};

use super::common::{Format, Included, shows_features};
use super::escape::string;
use super::objects;
use crate::delphin_json;
use crate::driver::{Answer, Product};
use crate::input::Input;
use crate::output::Output;

pub(super) struct Jsonl {
    included: Included,
    /// The grammar is one of NLTK's feature grammars.
    shows_features: OnceLock<bool>,
}

impl Format for Jsonl {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        options.structures =
            *self.shows_features.get_or_init(|| shows_features(grammar)) || self.included.structure;
        options.labels |= self.included.tree;
    }

    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        out.push("{\"input\":");
        string(Some(&input.text), out);
        input.id.iter().for_each(|id| write!(out, ",\"id\":{id}"));
        self.list("results", answer.by_ref(), out)?;
        write!(out, ",\"readings\":{}", answer.total());
        if let Some(trees) = answer.packed_trees() {
            write!(out, ",\"packed_trees\":{trees}");
        }
        out.push(",\"error\":");
        string(answer.error().map(|error| error.to_string()).as_deref(), out);
        if let Some(warning) = answer.warning() {
            out.push(",\"warning\":");
            string(Some(&warning.to_string()), out);
        }
        if answer.is_robust() && answer.total() == 0 {
            self.list("fragments", answer.fragments().iter().cloned().map(Product::Reading), out)?;
        }
        out.push("}\n");
        Ok(())
    }
}

impl Jsonl {
    pub fn new(included: Included) -> Self {
        Self { included, shows_features: OnceLock::new() }
    }

    fn list<'g>(
        &self,
        key: &str,
        products: impl Iterator<Item = Product<'g>>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        let mut scratch = String::new();
        write!(out, ",\"{key}\":[");
        for (index, product) in products.enumerate() {
            out.push(if index == 0 { "{" } else { ",{" });
            if let Product::Realisation(realisation) = &product {
                out.push("\"surface\":");
                string(Some(realisation.surface()), out);
                out.push(",");
            }
            if let Some(reading) = product.reading() {
                out.push("\"derivation\":");
                scratch.clear();
                reading.derivation().write_to(&mut scratch, Typed::Nothing);
                string(Some(&scratch), out);
                out.push(",");
            }
            self.meaning_fields(&product, &mut scratch, out);
            product.reading().iter().for_each(|reading| self.reading_fields(reading, out));
            out.push("}");
            out.spill()?;
        }
        out.push("]");
        Ok(())
    }

    fn meaning_fields(
        &self,
        product: &Product<'_>,
        scratch: &mut String,
        out: &mut Output<'_, '_>,
    ) {
        let Included { dmrs, eds, mrs, .. } = self.included;
        let owned = (dmrs || eds || mrs).then(|| product.mrs()).flatten();
        out.push("\"mrs\":");
        if mrs {
            object(owned.as_ref().map(delphin_json::mrs), out);
        } else if let Product::Mrs(mrs) = product {
            string(Some(&mrs.to_string()), out);
        } else {
            scratch.clear();
            let mrs = product.reading().and_then(Reading::mrs);
            mrs.iter().for_each(|mrs| mrs.write_to(scratch, Mrs::ONE_LINE));
            string(mrs.map(|_| &**scratch), out);
        }
        if dmrs {
            out.push(",\"dmrs\":");
            object(owned.as_ref().map(|mrs| delphin_json::dmrs(&Dmrs::from(mrs))), out);
        }
        if eds {
            out.push(",\"eds\":");
            object(owned.as_ref().map(|mrs| delphin_json::eds(&Eds::from(mrs))), out);
        }
    }

    fn reading_fields(&self, reading: &Reading<'_>, out: &mut Output<'_, '_>) {
        let is_nltk = self.shows_features.get() == Some(&true);
        if let Some(root) = reading.structure().filter(|_| is_nltk) {
            out.push(",\"features\":");
            string(Some(&root.to_string()), out);
        }
        match reading.score().filter(|score| score.is_finite()) {
            Some(score) => write!(out, ",\"score\":{score:?}"),
            None => out.push(",\"score\":null"),
        }
        if self.included.tree {
            out.push(",\"tree\":");
            objects::tree(reading.derivation().root(), out);
        }
        if let Some(root) = reading.structure().filter(|_| self.included.structure) {
            out.push(",\"structure\":");
            objects::structure(root, is_nltk, out);
        }
    }
}

/// Writes a value or `null`, with nothing in it that a reader might take for a line end.
fn object(value: Option<serde_json::Value>, out: &mut Output<'_, '_>) {
    for c in value.unwrap_or_default().to_string().chars() {
        match c {
            '\u{85}' | '\u{2028}' | '\u{2029}' => write!(out, "\\u{:04x}", u32::from(c)),
            _ => out.text.push(c),
        }
    }
}
