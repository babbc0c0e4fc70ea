//! Node labels: the short names, such as `NP`, that a grammar gives to kinds of sign.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored, Unifier};
use grammarc_core::id::Feature;

/// A grammar's labels.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// A sign has the first that unifies with it.
    pub plain: Vec<Label>,
    /// The first of these that unifies adds the label of a part, as the slash of `S/NP` does.
    pub meta: Vec<Label>,
    /// The path to that part.
    pub in_sign: Vec<Feature>,
    /// The path to what the part is compared with in a label.
    pub in_label: Vec<Feature>,
}

/// One label. Its own type is not a sign's, so it is unified feature by feature.
#[derive(Clone, Debug)]
pub struct Label {
    /// What it prints; for a meta label, before the part's.
    pub text: String,
    /// What a meta label prints after the part's.
    pub suffix: String,
    /// The features to unify.
    pub features: Vec<Feature>,
    /// Its structure.
    pub graph: Vec<u32>,
}

/// Unifies some of a sign with some of a label.
type LabelTest<'a> = dyn Fn(&mut Unifier<'_>, &Label, [Node; 2]) -> Option<()> + 'a;

impl Labels {
    /// The label of a sign; `?` if none fits.
    pub fn of(&self, engine: &mut Engine<'_>, sign: Stored) -> String {
        let mut first = |labels, test: &LabelTest<'_>| {
            <[Label]>::iter(labels).find(|label| {
                engine.unifier.clear();
                let both = engine.load(sign).zip(engine.unifier.load(&label.graph));
                both.and_then(|both| test(&mut engine.unifier, label, both.into())).is_some()
            })
        };
        let whole = |unifier: &mut Unifier<'_>, label: &Label, [sign, pattern]: [Node; 2]| {
            label.features.iter().try_for_each(|&feature| match unifier.arc(sign, feature) {
                Some(value) => {
                    let wanted = unifier.arc(pattern, feature)?;
                    unifier.unify(value, wanted).then_some(())
                }
                None => Some(()),
            })
        };
        let part = |unifier: &mut Unifier<'_>, _: &Label, [sign, pattern]: [Node; 2]| {
            let value = unifier.path(sign, &self.in_sign)?;
            let wanted = unifier.path(pattern, &self.in_label)?;
            unifier.unify(value, wanted).then_some(())
        };
        let mut text = first(&self.plain, &whole).map_or("?", |label| &label.text).to_owned();
        if !self.in_sign.is_empty()
            && let Some(meta) = first(&self.meta, &whole)
            && let Some(inner) = first(&self.plain, &part)
        {
            text.extend([&*meta.text, &inner.text, &meta.suffix]);
        }
        text
    }
}
