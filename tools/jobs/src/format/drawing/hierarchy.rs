//! Some types and their parents, in columns from the general to the specific. Names are long and
//! subtypes many, so the hierarchy lies on its side.

use std::fmt::Write;

use super::super::escape::Escaped;
use super::latex::Latex;
use super::svg::{self, SANS, sans_width};

// In pixels.
const SIZE: f64 = 12.0;
const LINE: f64 = 20.0;
const GAP: f64 = 44.0;
const PADDING: f64 = 4.0;

/// A part of a hierarchy.
#[derive(Clone, Debug, Default)]
pub struct DrawnHierarchy(pub Vec<DrawnType>);

/// A type of a [`DrawnHierarchy`].
#[derive(Clone, Debug, Default)]
pub struct DrawnType {
    /// Its name.
    pub name: String,
    /// Its column, from 0.
    pub column: usize,
    /// The indices of its parents, which are in earlier columns.
    pub parents: Vec<usize>,
    /// Where a click on it leads.
    pub link: Option<String>,
    /// It is bold.
    pub is_subject: bool,
}

/// Where a name stands.
struct Label {
    left: f64,
    right: f64,
    middle: f64,
}

impl DrawnHierarchy {
    /// Each column is centred on the longest, or near its top if that is very long.
    fn labels(&self) -> Vec<Label> {
        const CENTRED_ROWS: usize = 13;
        let width = |ty: &DrawnType| sans_width(&ty.name, SIZE * 1.08) + 2.0 * PADDING;
        let columns = self.0.iter().map(|ty| ty.column + 1).max().unwrap_or(0);
        let mut counts = vec![0; columns];
        let mut widths = vec![0.0_f64; columns];
        for ty in &self.0 {
            counts[ty.column] += 1;
            widths[ty.column] = widths[ty.column].max(width(ty) + GAP);
        }
        let longest = counts.iter().copied().max().unwrap_or(0).min(CENTRED_ROWS);
        let mut rows: Vec<_> =
            counts.iter().map(|&count| longest.saturating_sub(count) as f64 / 2.0).collect();
        let label = |ty: &DrawnType| {
            let left = 1.0 + widths[..ty.column].iter().sum::<f64>();
            rows[ty.column] += 1.0;
            Label { left, right: left + width(ty), middle: LINE * (rows[ty.column] - 0.5) }
        };
        self.0.iter().map(label).collect()
    }

    /// One `<svg>` element.
    pub fn svg(&self) -> String {
        let labels = self.labels();
        let mut lines = String::new();
        let mut names = String::new();
        for (ty, Label { left, right, middle }) in self.0.iter().zip(&labels) {
            for parent in ty.parents.iter().map(|&parent| &labels[parent]) {
                let (start, bend) = (left - GAP, left - GAP / 2.0);
                let _ = write!(
                    lines,
                    "M{:.0} {y}H{start:.0}C{bend:.0} {y} {bend:.0} {middle} {left:.0} {middle}",
                    parent.right,
                    y = parent.middle
                );
            }
            let name = format!(
                "<rect x=\"{left:.0}\" y=\"{}\" width=\"{:.0}\" height=\"18\" rx=\"3\" fill=\"none\"/>\
                 <text x=\"{:.0}\" y=\"{}\" text-anchor=\"start\" font-weight=\"{}\">{}</text>",
                middle - 9.0,
                right - left,
                left + PADDING,
                middle + 4.0,
                if ty.is_subject { "bold" } else { "normal" },
                Escaped(&ty.name)
            );
            let _ = match &ty.link {
                Some(link) => write!(names, r#"<a href="{}">{name}</a>"#, Escaped(link)),
                None => write!(names, "{name}"),
            };
        }
        let width = labels.iter().map(|label| label.right + 1.0).fold(0.0, f64::max);
        let height = labels.iter().map(|label| label.middle + LINE / 2.0).fold(0.0, f64::max);
        let body = format!(r#"<path d="{lines}" stroke="gray" fill="none"/>{names}"#);
        svg::element("hierarchy", width, height, SANS, &body)
    }

    /// A TikZ picture.
    pub fn latex(&self) -> String {
        let mut out = "% \\usepackage{tikz}\n\\begin{tikzpicture}[x=0.8pt, y=-0.8pt]\n".to_owned();
        for (index, (ty, label)) in self.0.iter().zip(self.labels()).enumerate() {
            let font = if ty.is_subject { "textbf" } else { "textit" };
            let place = format!("({:.0}, {})", label.left, label.middle);
            let name = Latex(&ty.name);
            let _ = writeln!(out, "  \\node[right] (t{index}) at {place} {{\\{font}{{{name}}}}};");
        }
        for (index, ty) in self.0.iter().enumerate() {
            for parent in &ty.parents {
                let _ = writeln!(out, "  \\draw (t{parent}.east) -- (t{index}.west);");
            }
        }
        out + "\\end{tikzpicture}\n"
    }
}
