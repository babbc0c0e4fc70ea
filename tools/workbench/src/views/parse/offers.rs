//! The words that may come next in the sentence box.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use grammarc_jobs::Error;
use grammarc_runtime::Suggester;
use serde_json::json;

use crate::revision::Revision;
use crate::shelf::lock;
use crate::view::{Reply, Visit};

const MAX_WORDS: usize = 40;
/// By then the writer has typed on.
const TIME: Duration = Duration::from_secs(1);

self_cell::self_cell! {
    struct SuggesterCell {
        owner: Arc<Revision>,
        #[not_covariant]
        dependent: Suggester,
    }
}

/// A suggester gets quicker as it is used.
#[derive(Default)]
struct KeptSuggester(Mutex<Option<SuggesterCell>>);

/// JSON with the plainest `words`, how many `more` there are, and the `stem` that each would follow.
pub fn suggestions(visit: &Visit, prefix: &str) -> Result<Reply, Error> {
    let kept = visit.workbench.shelf.get::<KeptSuggester>();
    let mut kept = lock(&kept.0);
    let current = kept.take().filter(|it| it.borrow_owner().number == visit.revision.number);
    let mut cell = current.unwrap_or_else(|| {
        let mut options = visit.workbench.settings.options.clone();
        options.limits.time = Some(TIME);
        SuggesterCell::new(visit.revision.clone(), |it| it.grammar().suggester_with(&options))
    });
    // A prefix that is beyond a limit has no suggestions, and parsing it will say why.
    let found =
        cell.with_dependent_mut(|_, suggester| suggester.suggest(prefix)).unwrap_or_default();
    *kept = Some(cell);
    let mut words: Vec<_> = found.words.iter().collect();
    // Where punctuation is an affix, as in the ERG, one word has dozens of forms.
    words.sort_by_key(|word| (!word.chars().all(char::is_alphanumeric), word.chars().count()));
    words.truncate(MAX_WORDS);
    words.sort();
    let answer = json!({
        "stem": prefix.get(..found.start).unwrap_or(prefix),
        "words": words,
        "more": found.words.len() - words.len(),
        "complete": found.complete,
    });
    Ok(Reply::File { media_type: "application/json", text: answer.to_string() })
}
