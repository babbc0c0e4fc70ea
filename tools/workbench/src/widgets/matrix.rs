//! A feature structure that can be folded, searched and asked about.

use grammarc_jobs::format::drawing::{Matrix, Unfolding};
use grammarc_jobs::terminal::counted;
use maud::{Markup, PreEscaped, html};

use super::controls::carried;
use super::drawings::saving;
use crate::address::Address;

/// How deep a matrix is unfolded at first.
const OPEN_DEPTH: usize = 3;
const MAX_MATCHES: usize = 60;

/// The paths that end in some features, or else lead to a value with this name.
fn search(matrix: &Matrix, text: &str) -> Vec<String> {
    let ending = text.split(['.', ' ']).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(".");
    if matrix.at(&ending).is_some() {
        let first = ending.split('.').next().unwrap_or_default();
        let is_exact = matrix.nodes[0].arcs.iter().any(|arc| arc.0 == first);
        return vec![if is_exact { ending } else { ending.to_uppercase() }];
    }
    let ending = format!(".{}", ending.to_lowercase());
    let fits = |(path, node): &(String, usize)| {
        path.to_lowercase().ends_with(&ending)
            || matrix.nodes[*node]
                .value
                .trim_matches('"')
                .eq_ignore_ascii_case(text.trim_matches('"'))
    };
    matrix.paths().into_iter().filter(fits).map(|found| found.0).collect()
}

/// A card with a matrix. The address's `path` is the chosen value, and `find` what is searched for.
pub fn matrix_card(address: &Address, heading: Markup, matrix: &Matrix) -> Markup {
    let fields = address.fields();
    let wanted = fields.get("find").map(str::trim);
    let mut matches = wanted.map(|text| search(matrix, text)).unwrap_or_default();
    let count = matches.len();
    matches.truncate(MAX_MATCHES);
    let chosen = fields.get("path").or(matches.first().map(String::as_str)).map(str::to_owned);
    let unfolding = Unfolding { depth: OPEN_DEPTH, id: Some("m".into()), chosen, marked: matches };
    let choosing = address.without(&["path", "same"]);
    let own = address.without(&["same", "find"]);
    html! {
        section.card #structure {
            header {
                (heading)
                span.end { (saving("matrix", &own.moved("structure/matrix"))) }
            }
            form.bar action=(Address::new(address.path())) {
                (carried(&choosing.without(&["find"])))
                input #find name="find" value=[wanted] placeholder="Path, feature or value"
                    aria-label="Find" data-key="f" title="Find a path, a feature or a value"
                    autocomplete="off" spellcheck="false";
                button type="button" data-fold="open" data-key="+" title="Unfold all" { "+" }
                button type="button" data-fold="close" data-key="-" title="Fold all" { "−" }
                button #pin type="button" data-pin=(own) data-key="m"
                    title="Pin this, to compare it with another" { "Pin" }
                a.button #compare hidden data-key="c" title="Compare with the pinned structure" {
                    "Compare"
                }
            }
            @if wanted.is_some() {
                div #matches {
                    span.quiet { (counted(count, "path")) }
                    @for path in &unfolding.marked {
                        " " a href=(choosing.with("path", path)) { code { (path) } }
                    }
                }
            }
            div #matrix.pane.linked data-choose=(choosing) {
                (PreEscaped(matrix.html(0, &unfolding, &mut 0)))
            }
        }
    }
}
