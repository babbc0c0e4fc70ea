//! Two structures side by side. The fields `a` and `b` are their own addresses.

use grammarc_inspect::comparison::{StructureDifference, ValueRelation, compare};
use grammarc_jobs::Error;
use grammarc_jobs::format::drawing::{Matrix, Unfolding};
use grammarc_jobs::terminal::counted;
use maud::{Markup, PreEscaped, html};

use crate::address::{Address, Fields};
use crate::signs::{self, ShownSign};
use crate::view::{Reply, Visit};

const SIDES: [&str; 2] = ["A", "B"];
const MAX_DIFFERENCES: usize = 200;

/// The node at the field `path`, or the top.
pub fn chosen_node(matrix: &Matrix, fields: &Fields) -> Result<usize, String> {
    let path = fields.get("path").unwrap_or_default();
    matrix.at(path).ok_or_else(|| format!("the structure has no path `{path}`"))
}

struct Side {
    address: Address,
    sign: ShownSign,
    top: usize,
}

impl Side {
    fn find(visit: &Visit, field: &str) -> Result<Self, Error> {
        let address = visit.query().get(field).ok_or("pin one structure, and then open another")?;
        let address = Address::decode(address).moved("structure");
        let sign = signs::find(visit, address.fields())?;
        Ok(Self { top: chosen_node(&sign.matrix, address.fields())?, address, sign })
    }

    fn path(&self) -> Option<&str> {
        self.address.fields().get("path")
    }

    /// Where one of its values is shown with its origin.
    fn value(&self, below: &str) -> Address {
        let path: Vec<_> =
            self.path().into_iter().chain([below]).filter(|it| !it.is_empty()).collect();
        self.address.with("path", path.join("."))
    }

    fn card(&self, name: &str, differences: &[StructureDifference]) -> Markup {
        let marked = differences.iter().map(|it| it.path.clone()).collect();
        let unfolding = Unfolding { depth: 1, id: Some(name.to_owned()), chosen: None, marked };
        html! {
            section.card {
                header {
                    h2 { (name) ": " a href=(self.address) { bdi { (self.sign.name) } } }
                    span.quiet.clipped { (self.sign.place) }
                    @if let Some(path) = self.path() { code { (path) } }
                }
                div.pane.linked id=(name) {
                    (PreEscaped(self.sign.matrix.html(self.top, &unfolding, &mut 0)))
                }
            }
        }
    }
}

pub fn page(visit: &Visit) -> Result<Reply, Error> {
    let sides = [Side::find(visit, "a")?, Side::find(visit, "b")?];
    let matrices = sides.each_ref().map(|side| &side.sign.matrix);
    let mut differences = compare(visit.grammar(), matrices, sides.each_ref().map(|side| side.top));
    let count = differences.len();
    let clashes = differences.iter().filter(|it| it.relation == ValueRelation::Clash).count();
    differences.sort_by_key(|it| it.relation != ValueRelation::Clash);
    differences.truncate(MAX_DIFFERENCES);
    let body = html! {
        section.card {
            header {
                h2 #verdict { (counted(count, "difference")) }
                @if clashes > 0 { span.fault { (clashes) " cannot be unified" } }
                @if count > MAX_DIFFERENCES { span.quiet { "The first " (MAX_DIFFERENCES) " are shown." } }
            }
            @if count > 0 {
                div #differences.pane {
                    table.list {
                        tr { th { "Path" } @for side in SIDES { th { (side) } } th {} }
                        @for difference in &differences { (row(difference, &sides)) }
                    }
                }
            }
        }
        div.columns { @for (side, name) in sides.iter().zip(SIDES) { (side.card(name, &differences)) } }
    };
    Ok(Reply::page("Comparison", body))
}

fn row(difference: &StructureDifference, sides: &[Side; 2]) -> Markup {
    let path = |path: &str| html! { @if path.is_empty() { "the top" } @else { code { (path) } } };
    html! {
        tr {
            td { (path(&difference.path)) }
            @for (side, value) in sides.iter().zip(&difference.values) {
                td { a href=(side.value(&difference.path)) { i { bdi { (value) } } } }
            }
            @match &difference.relation {
                ValueRelation::Clash => td.fault { "clash" },
                ValueRelation::MoreSpecific(side) => td.quiet { (SIDES[*side]) " is more specific" },
                ValueRelation::Meet(ty) => td.quiet { "they unify to " i { (ty) } },
                ValueRelation::Shared { side, with } => td.quiet {
                    "only " (SIDES[*side]) " shares it with " (path(with))
                },
            }
        }
    }
}
