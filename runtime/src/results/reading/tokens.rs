//! A token's structure as UDF has it, without coreferences.
//!
//! That is most of a derivation's text. With `word-cache` each stencil is spelled once.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored, Unifier};
use grammarc_core::id::Feature;
use grammarc_core::map::Map;
use grammarc_core::word::{Slot, Word};

use crate::base::print::{push_escaped, push_quoted};
use crate::input::stencil::Stencilled;

/// Without coreferences, a small structure can spell out to an enormous one.
const MAX_BYTES: usize = 1 << 16;

/// Appends a token's structure.
pub fn write_token(unifier: &mut Unifier<'_>, node: Node, out: &mut String) {
    write(unifier, node, out, &mut Vec::new());
}

/// Likewise, and notes the byte at which each hole's string belongs, with the hole.
fn write(unifier: &mut Unifier<'_>, node: Node, out: &mut String, holes: &mut Vec<[usize; 2]>) {
    let ty = unifier.type_of(node);
    if let Some(hole) = Word(ty.0).as_hole() {
        return holes.push([out.len(), hole]);
    }
    if unifier.types.is_string(ty) {
        return push_quoted(out, unifier.types.text(ty));
    }
    out.push_str(unifier.types.text(ty));
    let slots = unifier.types.features(ty).len() as u8;
    if slots == 0 || out.len() > MAX_BYTES {
        return;
    }
    let Some(cells) = unifier.spelled_out(node) else { return };
    out.push_str(" [");
    for slot in (0..slots).map(Slot) {
        let feature = unifier.types.features(ty)[slot.index()];
        if feature != Feature::NONE {
            out.extend([" ", unifier.types.tables.feature_name(feature), " "]);
            write(unifier, cells.cell(slot), out, holes);
        }
    }
    out.push_str(" ]");
}

/// A structure's text in quotes.
#[derive(Default)]
struct Spelling {
    text: String,
    /// The bytes at which strings belong, each with its hole.
    holes: Vec<[usize; 2]>,
}

impl Spelling {
    fn new(engine: &mut Engine<'_>, graph: Stored) -> Self {
        let Self { text: mut plain, mut holes } = Self::default();
        engine.unifier.clear();
        if let Some(node) = engine.load(graph) {
            write(&mut engine.unifier, node, &mut plain, &mut holes);
        }
        let mut text = String::from('"');
        let mut done = 0;
        for [at, _] in &mut holes {
            push_escaped(&mut text, &plain[std::mem::replace(&mut done, *at)..*at]);
            *at = text.len();
        }
        push_escaped(&mut text, &plain[done..]);
        Self { text: text + "\"", holes }
    }
}

/// Prints tokens, and remembers their stencils from one sentence to the next.
#[derive(Default)]
pub(super) struct TokenPrinter {
    spellings: Map<Stored, Spelling>,
    string: String,
}

impl TokenPrinter {
    /// Appends a token's structure, in quotes.
    pub fn push_quoted(&mut self, engine: &mut Engine<'_>, token: Stencilled, out: &mut String) {
        let start = out.len();
        if token.stencil.is_kept() {
            let new = || Spelling::new(engine, token.stencil);
            let Spelling { text, holes } = self.spellings.get_or_add(token.stencil, new);
            out.reserve(text.len() + 16 * holes.len());
            let mut done = 0;
            for &[at, hole] in &*holes {
                out.push_str(&text[std::mem::replace(&mut done, at)..at]);
                let string = engine.unifier.types.text(token.strings(&engine.store)[hole]);
                self.string.clear();
                push_quoted(&mut self.string, string);
                push_escaped(out, &self.string);
            }
            out.push_str(&text[done..]);
            // Where a longer text is cut off depends on its strings.
            if out.len() - start <= MAX_BYTES {
                return;
            }
            out.truncate(start);
        }
        let graph = token.filled(&mut engine.store);
        out.push_str(&Spelling::new(engine, graph).text);
    }
}
