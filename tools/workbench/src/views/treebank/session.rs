//! The forest of the item that is being treebanked, which is kept between clicks.

use std::sync::{Arc, Mutex};

use grammarc_jobs::Error;
use grammarc_treebank::{AnnotatedItem, Annotator, Decision};

use crate::revision::Revision;
use crate::shelf::lock;
use crate::view::Visit;

pub struct Session<'g> {
    pub annotator: Annotator<'g>,
    /// The stored decisions that no reading fits, which the annotator does without.
    pub misfits: Vec<Decision>,
}

self_cell::self_cell! {
    struct SessionCell {
        owner: Arc<Revision>,
        #[not_covariant]
        dependent: Session,
    }
}

/// A forest can take a gigabyte, so there is one.
#[derive(Default)]
struct LatestSession(Mutex<Option<KeptSession>>);

struct KeptSession {
    sentence: String,
    cell: SessionCell,
}

/// Has `work` use an annotator that holds an item's stored decisions.
pub fn with_session<T>(
    visit: &Visit,
    item: &AnnotatedItem,
    work: impl for<'g> FnOnce(&mut Session<'g>) -> Result<T, Error>,
) -> Result<T, Error> {
    let latest = visit.workbench.shelf.get::<LatestSession>();
    // It is taken out, so that a long parse keeps no other page waiting.
    let kept = lock(&latest.0).take().filter(|kept| {
        kept.sentence == item.input && kept.cell.borrow_owner().number == visit.revision.number
    });
    let mut cell = match kept {
        Some(kept) => kept.cell,
        None => SessionCell::try_new(visit.revision.clone(), |it| parse(visit, it, &item.input))?,
    };
    cell.with_dependent_mut(|_, session| session.follow(item))?;
    let result = cell.with_dependent_mut(|_, session| work(session));
    if !visit.progress.is_cancelled() {
        *lock(&latest.0) = Some(KeptSession { sentence: item.input.clone(), cell });
    }
    result
}

fn parse<'g>(visit: &Visit, revision: &'g Revision, sentence: &str) -> Result<Session<'g>, Error> {
    visit.progress.begin("Parsing", 0);
    let options = visit.forest_options()?;
    let annotator = Annotator::new(revision.grammar().parser_with(&options), sentence)?;
    Ok(Session { annotator, misfits: Vec::new() })
}

impl Session<'_> {
    /// Brings the annotator into line with the disk. After a click that was saved, it already is.
    fn follow(&mut self, item: &AnnotatedItem) -> Result<(), Error> {
        let stored = item.decisions(&self.annotator.forest());
        self.misfits.clear();
        if stored != self.annotator.decisions() {
            self.annotator.clear()?;
            self.misfits = self.annotator.replay(&stored)?;
        }
        Ok(())
    }
}
