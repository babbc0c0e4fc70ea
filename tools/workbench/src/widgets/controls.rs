//! Forms, links and bars.

use maud::{Markup, html};

use crate::address::Address;
use crate::task::Progress;
use crate::view::SENTENCE;

/// The box in which a sentence is typed, for the view with this name.
pub fn sentence_box(view: &str, sentence: &str, button: &str) -> Markup {
    html! {
        form.sentence-box action=(Address::new(view)) {
            input #sentence name=(SENTENCE) value=(sentence) dir="auto" autocomplete="off"
                spellcheck="false" placeholder="A sentence" aria-label="Sentence"
                data-key="/" title="Type a sentence" autofocus[sentence.is_empty()];
            button.primary { (button) }
            div #offers.offers hidden {}
        }
    }
}

/// A sentence whose words light up when something with `data-span` is pointed at.
pub fn sentence_words(sentence: &str) -> Markup {
    // A script without spaces does not show where its words end, so each character stands alone.
    let mut pieces: Vec<(usize, String)> = Vec::new();
    let mut is_in_word = false;
    for (index, character) in sentence.chars().enumerate() {
        let joins = !character.is_whitespace() && character < '\u{2e80}';
        match pieces.last_mut() {
            Some((_, word)) if is_in_word && joins => word.push(character),
            _ => pieces.push((index, character.into())),
        }
        is_in_word = joins;
    }
    html! {
        span.words dir="auto" {
            @for (start, text) in &pieces {
                span.word data-span={ (start) ":" (start + text.chars().count()) } { (text) }
            }
        }
    }
}

/// Hidden inputs, by which a form keeps the fields of an address.
pub fn carried(address: &Address) -> Markup {
    html! {
        @for (name, value) in address.fields().iter() {
            input type="hidden" name=(name) value=(value);
        }
    }
}

/// How far a task has got, with a button to cancel it. A page with this is fetched again and again.
pub fn progress(progress: &Progress) -> Markup {
    let stage = progress.stage();
    html! {
        div.progress data-busy role="status" {
            span { (stage.label) }
            @if stage.total > 0 {
                progress max=(stage.total) value=(stage.done) {}
                span.quiet { (stage.done) " of " (stage.total) }
            } @else {
                progress {}
            }
            span.quiet { (progress.started.elapsed().as_secs()) " s" }
            button type="button" data-cancel=(progress.id) data-key="Escape" { "Cancel" }
        }
    }
}
