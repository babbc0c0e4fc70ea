//! A matrix as LaTeX. It needs only amsmath, as the packages for matrices all differ.

use std::fmt::Write;

use super::super::latex::Latex;
use super::graph::Matrix;
use super::layout::{Cell, OPEN_END, lay_out};

impl Matrix {
    /// The part below a node, as a formula.
    pub fn latex(&self, top: usize) -> String {
        let mut out = "% \\usepackage{amsmath}\n$".to_owned();
        write_cell(&lay_out(self, top, ""), 0, &mut out);
        out + "$\n"
    }
}

fn write_cell(cell: &Cell<'_>, margin: usize, out: &mut String) {
    if let Some(tag) = cell.tag {
        let _ = write!(out, "\\boxed{{\\scriptstyle {tag}}}\\,");
    }
    let Some(value) = cell.value else { return };
    let value = match value {
        "⟨ ⟩" => "\\langle\\,\\rangle".to_owned(),
        _ => format!("\\textit{{{}}}", Latex(value)),
    };
    if cell.is_list {
        *out += "\\left\\langle ";
        for (index, row) in cell.rows.iter().enumerate() {
            *out += match index {
                0 => "",
                _ if row.label == OPEN_END => " \\mid ",
                _ => ", ",
            };
            write_cell(&row.cell, margin, out);
        }
        *out += " \\right\\rangle";
    } else if cell.rows.is_empty() {
        *out += &value;
    } else {
        *out += "\\left[\\begin{array}{@{}ll@{}}";
        if cell.value != Some("") {
            let _ = write!(out, "\\multicolumn{{2}}{{@{{}}l@{{}}}}{{{value}}} \\\\");
        }
        for row in &cell.rows {
            let _ = write!(out, "\n{:margin$}  \\text{{\\small {}}} & ", "", Latex(&row.label));
            write_cell(&row.cell, margin + 2, out);
            *out += " \\\\";
        }
        let _ = write!(out, "\n{:margin$}\\end{{array}}\\right]", "");
    }
}
