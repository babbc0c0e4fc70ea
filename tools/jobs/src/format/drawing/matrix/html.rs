//! A matrix as HTML, which folds without a script.

use std::fmt::Write;

use super::super::super::escape::Escaped;
use super::graph::Matrix;
use super::layout::{Cell, lay_out};

/// How much of a matrix is unfolded at first, and what stands out.
#[derive(Clone, Debug, Default)]
pub struct Unfolding {
    /// All is unfolded down to this depth.
    pub depth: usize,
    /// Each value has its `data-path`, and each fold an `id` that starts with this.
    pub id: Option<String>,
    /// The value at this path is in view, and has the class `chosen`.
    pub chosen: Option<String>,
    /// Those at these paths have the class `marked`.
    pub marked: Vec<String>,
}

impl Matrix {
    /// The part below a node as a `<div>`. `tags` is raised to the number of classes of tags that
    /// it needs.
    pub fn html(&self, top: usize, unfolding: &Unfolding, tags: &mut usize) -> String {
        let top = lay_out(self, top, unfolding.chosen.as_deref().unwrap_or_default());
        let mut writer = HtmlWriter { unfolding, tags, out: "<div class=matrix>".to_owned() };
        writer.cell(&top, 0);
        writer.out + "</div>"
    }
}

struct HtmlWriter<'a> {
    unfolding: &'a Unfolding,
    tags: &'a mut usize,
    out: String,
}

impl HtmlWriter<'_> {
    fn cell(&mut self, cell: &Cell<'_>, depth: usize) {
        if cell.rows.is_empty() {
            return self.head(cell);
        }
        let Unfolding { id, chosen, marked, .. } = self.unfolding;
        let lies_below = |path: &String| {
            let rest = path.strip_prefix(&cell.path);
            rest.is_some_and(|rest| rest.starts_with('.') || cell.path.is_empty())
        };
        let is_open = depth < self.unfolding.depth
            || chosen.as_ref() == Some(&cell.path)
            || chosen.iter().chain(marked).any(lies_below);
        self.out += if is_open { "<details open" } else { "<details" };
        if let Some(id) = id {
            let _ = write!(self.out, " id=\"{}:{}\"", Escaped(id), Escaped(&cell.path));
        }
        self.out += "><summary>";
        self.head(cell);
        self.out += if cell.is_list { "</summary><dl class=items>" } else { "</summary><dl>" };
        for row in &cell.rows {
            let _ = write!(self.out, "<dt>{}</dt><dd>", Escaped(&row.label));
            self.cell(&row.cell, depth + 1);
            self.out += "</dd>";
        }
        self.out += "</dl></details>";
    }

    fn head(&mut self, cell: &Cell<'_>) {
        let Unfolding { id, chosen, marked, .. } = self.unfolding;
        self.out += match &cell.path {
            path if chosen.as_ref() == Some(path) => "<span class=chosen data-reveal",
            path if marked.contains(path) => "<span class=marked",
            _ => "<span",
        };
        if id.is_some() {
            let _ = write!(self.out, " data-path=\"{}\"", Escaped(&cell.path));
        }
        self.out += ">";
        if let Some(tag) = cell.tag {
            *self.tags = (tag + 1).max(*self.tags);
            let gap = if cell.value.is_some() { " " } else { "" };
            let _ = write!(self.out, "<span class='tag t{tag}'>{tag}</span>{gap}");
        }
        if let Some(value) = cell.value {
            let _ = write!(self.out, "<i>{}</i>", Escaped(value));
        }
        self.out += "</span>";
    }
}
