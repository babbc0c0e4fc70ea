//! A matrix as SVG.

use std::fmt::Write;

use super::super::super::escape::Escaped;
use super::super::svg::{self, SANS, sans_width};
use super::graph::Matrix;
use super::layout::{Cell, OPEN_END, lay_out};

// In pixels.
const VALUE_SIZE: f64 = 12.0;
const FEATURE_SIZE: f64 = 10.0;
const LINE: f64 = 17.0;
const GAP: f64 = 7.0;
/// How far a bracket reaches in.
const SERIF: f64 = 4.0;

/// The lower right corner of what has been drawn.
struct Corner {
    right: f64,
    bottom: f64,
}

impl Matrix {
    /// The part below a node, as one `<svg>` element.
    pub fn svg(&self, top: usize) -> String {
        let mut body = String::new();
        let corner = draw(&lay_out(self, top, ""), 2.0, 2.0, &mut body);
        let body = format!(r#"<g text-anchor="start">{body}</g>"#);
        svg::element("matrix", corner.right + 2.0, corner.bottom + 2.0, SANS, &body)
    }
}

/// Writes a line of text, and says where it ends.
fn text(text: &str, left: f64, top: f64, is_value: bool, out: &mut String) -> f64 {
    let size = if is_value { VALUE_SIZE } else { FEATURE_SIZE };
    let slant = if is_value { r#" font-style="italic""# } else { "" };
    let y = top + LINE - 5.0;
    let text_of = Escaped(text);
    let _ =
        write!(out, r#"<text x="{left:.0}" y="{y:.0}" font-size="{size}"{slant}>{text_of}</text>"#);
    left + sans_width(text, size)
}

fn outline(path: &str, out: &mut String) {
    let _ =
        write!(out, r#"<path d="{path}" fill="none" stroke="currentColor" stroke-width="0.7"/>"#);
}

fn draw(cell: &Cell<'_>, mut left: f64, top: f64, out: &mut String) -> Corner {
    if let Some(tag) = cell.tag {
        let right = text(&tag.to_string(), left + 3.0, top, false, out) + 3.0;
        outline(&format!("M{left:.0} {:.0}H{right:.0}v13H{left:.0}z", top + 2.0), out);
        left = right + 3.0;
    }
    let value = cell.value.unwrap_or_default();
    if cell.rows.is_empty() {
        let right = if value.is_empty() { left } else { text(value, left, top, true, out) };
        return Corner { right, bottom: top + LINE };
    }
    let inside = left + GAP;
    let mut corner = Corner { right: inside, bottom: top + 2.0 };
    if !cell.is_list && !value.is_empty() {
        corner.right = text(value, inside, corner.bottom, true, out);
        corner.bottom += LINE;
    }
    let is_labelled = |label: &str| !cell.is_list || label == OPEN_END;
    let labels = cell.rows.iter().map(|row| &*row.label).filter(|label| is_labelled(label));
    let column = labels.map(|label| sans_width(label, FEATURE_SIZE) + GAP).fold(0.0, f64::max);
    for row in &cell.rows {
        if is_labelled(&row.label) {
            text(&row.label, inside, corner.bottom, false, out);
        }
        let below = draw(&row.cell, inside + column, corner.bottom, out);
        corner = Corner { right: corner.right.max(below.right), bottom: below.bottom };
    }
    let right = corner.right + GAP;
    let height = corner.bottom - top;
    for (edge, inward) in [(left, SERIF), (right, -SERIF)] {
        let start = format!("M{:.0} {:.0}", edge + inward, top + 1.0);
        let half = height / 2.0;
        let bracket = match cell.is_list {
            true => format!("{start}l{} {half}l{inward} {half}", -inward),
            false => format!("{start}H{edge:.0}v{height}h{inward}"),
        };
        outline(&bracket, out);
    }
    Corner { right, bottom: corner.bottom + 3.0 }
}
