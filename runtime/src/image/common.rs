//! The decoded sections that any grammar may have, and the check of them and of the tables.

use super::source::demand;
use super::{Bounds, Check, PlanSection, Programs, hierarchy, lexicon, rules};
use crate::base::container::{Image, ImageError};
use crate::input::lexical::{LexiconSettings, Morphology};

pub(super) struct Common {
    pub plan: PlanSection,
    pub programs: Option<Programs>,
    pub morphology: Morphology,
    pub lexicon_settings: LexiconSettings,
}

impl Common {
    pub fn decode(image: &Image) -> Result<Self, ImageError> {
        let missing = ImageError::Malformed;
        let mut plan: PlanSection = image.decode("plan")?.ok_or(missing("plan"))?;
        plan.0.allowed = image.decode("allowed")?.unwrap_or_default();
        Ok(Self {
            plan,
            programs: image.decode("programs")?,
            morphology: image.decode("morphology")?.ok_or(missing("morphology"))?,
            lexicon_settings: image.decode("lexicon")?.ok_or(missing("lexicon"))?,
        })
    }

    /// Each part is checked against those before it. Returns what the rest is checked against.
    pub fn check(&self, image: &Image) -> Result<Bounds, ImageError> {
        let mut bounds = hierarchy::check(image)?;
        demand("plan", self.plan.is_sound(&bounds))?;
        let plan = &self.plan.0;
        bounds.add_plan(plan);
        demand("allowed", rules::can_allow(&bounds, &plan.allowed))?;
        if let Some(programs) = &self.programs {
            demand("programs", programs.check(&bounds, plan).is_some())?;
        }
        bounds.entries = lexicon::check(image, &bounds)?;
        demand("morphology", self.morphology.is_sound(&bounds))?;
        demand("lexicon", self.lexicon_settings.is_sound(&bounds))?;
        Ok(bounds)
    }
}
