//! What a view is, what it is given, and what it answers.

use std::sync::Arc;

use grammarc_jobs::{Error, Job, Verb, Worker};
use grammarc_runtime::{Grammar, Options};
use maud::Markup;

use crate::address::{Address, Fields};
use crate::revision::Revision;
use crate::task::{Progress, should_stop};
use crate::workbench::Workbench;

/// The field of an address that holds the sentence.
pub const SENTENCE: &str = "s";

/// An error is shown as the page.
pub type Handler = fn(&Visit) -> Result<Reply, Error>;

/// A tab of the workbench.
pub struct View {
    /// It answers at `/name`, and at all below that.
    pub name: &'static str,
    pub title: &'static str,
    /// Its tab takes the current [`SENTENCE`] along.
    pub takes_sentence: bool,
    /// Answers GET.
    pub show: Handler,
    /// Answers POST. The browser waits until it has ended, and a closed tab does not stop it.
    pub act: Option<Handler>,
}

/// One request to a view.
pub struct Visit {
    pub workbench: Arc<Workbench>,
    /// The last good grammar when the request came.
    pub revision: Arc<Revision>,
    pub address: Address,
    /// The body of a POST.
    pub form: Fields,
    /// Shown if the answer takes long.
    pub progress: Arc<Progress>,
}

impl Visit {
    pub fn grammar(&self) -> &Grammar {
        self.revision.grammar()
    }

    /// The fields of the address.
    pub fn query(&self) -> &Fields {
        self.address.fields()
    }

    /// The user's options, with labels. Work under them ends as if time were up when the task of
    /// the thread that does it is cancelled, so do not keep its result then.
    pub fn options(&self) -> Options {
        let mut options = self.workbench.settings.options.clone();
        options.labels = true;
        options.limits.should_stop = Some(should_stop);
        options
    }

    /// The options for a forest that is kept between clicks.
    pub fn forest_options(&self) -> Result<Options, Error> {
        let mut options = self.options();
        options.structures = false;
        // It would run out while the user thinks. Each page has its own limit.
        options.limits.time = None;
        // This refuses what the grammar cannot do, such as a start symbol that it lacks.
        Worker::new(self.grammar(), &Job::new(Verb::Parse, options.clone()))?;
        Ok(options)
    }
}

/// A view's answer.
pub enum Reply {
    /// The content of `<main>`, and what the browser's tab says before the view's title.
    Page { subject: String, body: Markup },
    /// Go there.
    Redirect(Address),
    /// A file to save, or data for a script.
    File { media_type: &'static str, text: String },
}

impl Reply {
    pub fn page(subject: &str, body: Markup) -> Self {
        Self::Page { subject: subject.to_owned(), body }
    }

    /// A drawing, in the format that the end of its address names.
    pub fn drawing(
        address: &Address,
        svg: impl FnOnce() -> String,
        latex: impl FnOnce() -> String,
    ) -> Self {
        match address.path().ends_with(".svg") {
            true => Self::File { media_type: "image/svg+xml", text: svg() },
            false => Self::File { media_type: "text/x-tex", text: latex() },
        }
    }
}
