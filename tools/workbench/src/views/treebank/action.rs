//! What a treebanker can do to an item.

use std::hash::{DefaultHasher, Hash, Hasher};

use grammarc_jobs::Error;
use grammarc_runtime::Reading;
use grammarc_treebank::{Annotator, Decision, Property, Ruling};

use super::profile::OpenProfile;
use super::session::with_session;
use crate::address::Fields;
use crate::view::Visit;

/// The field of the form that holds the item's fingerprint, as the page showed it.
pub const SEEN: &str = "seen";

/// Each is the name of a button, whose value says the rest.
pub enum Action {
    Decide(Decision),
    Forget(Property),
    /// The [`reading_key`] of one of the readings that are left.
    Accept(String),
    Reject,
    Undo,
}

/// Names a reading by its place and its tree, as the grammar may change before the click comes.
pub fn reading_key(index: usize, reading: &Reading<'_>) -> String {
    let mut hasher = DefaultHasher::new();
    for (node, opens) in reading.derivation().root().walk() {
        opens.then(|| node.name()).hash(&mut hasher);
    }
    format!("{index}-{:x}", hasher.finish())
}

impl Action {
    pub fn read(form: &Fields) -> Result<Self, String> {
        Ok(if let Some(property) = form.parsed("yes")? {
            Self::Decide(Decision::yes(property))
        } else if let Some(property) = form.parsed("no")? {
            Self::Decide(Decision::no(property))
        } else if let Some(property) = form.parsed("forget")? {
            Self::Forget(property)
        } else if let Some(key) = form.get("accept") {
            Self::Accept(key.to_owned())
        } else if form.get("reject").is_some() {
            Self::Reject
        } else if form.get("undo").is_some() {
            Self::Undo
        } else {
            return Err("the form asks for nothing".to_owned());
        })
    }

    pub fn settles_the_item(&self) -> bool {
        matches!(self, Self::Accept(_) | Self::Reject)
    }

    /// Returns once it is on the disk. After an error the profile is as it was.
    pub fn save(&self, visit: &Visit, profile: &OpenProfile, id: i64) -> Result<(), Error> {
        let seen = visit.form.parsed(SEEN)?.ok_or("the form does not say what it has seen")?;
        let mut item = profile.item_as_seen(id, seen)?;
        let ruling = match self {
            Self::Undo => return profile.undo(&item),
            // The page had no forest, and to try again would take as long.
            Self::Reject if visit.form.get("reject") == Some("unparsed") => {
                Ruling::reject_unparsed()
            }
            _ => with_session(visit, &item, |session| self.ruling(&mut session.annotator))?,
        };
        Ok(profile.save(&mut item, &ruling)?)
    }

    fn ruling(&self, annotator: &mut Annotator<'_>) -> Result<Ruling, Error> {
        match self {
            Self::Decide(decision) if !annotator.occurs(&decision.property) => {
                return Err(format!("no tree has `{}` any more", decision.property).into());
            }
            Self::Decide(decision) => annotator.decide(decision.clone())?,
            Self::Forget(property) => drop(annotator.forget(property)?),
            Self::Accept(key) => {
                let is_meant = |(index, reading)| reading_key(index, reading) == *key;
                let index = annotator.readings().enumerate().position(is_meant);
                let ruling = index.and_then(|index| Ruling::accept(annotator, index));
                return Ok(ruling.ok_or("the grammar has changed since that tree was shown")?);
            }
            Self::Reject => return Ok(Ruling::reject(annotator)),
            Self::Undo => unreachable!("it needs no forest"),
        }
        Ok(Ruling::postpone(annotator))
    }
}
