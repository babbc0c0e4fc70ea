//! A tree as SVG or LaTeX. Sisters stand as close as their outlines allow (Reingold and Tilford 1981).

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use grammarc_runtime::Constituent;

use super::super::escape::Escaped;
use super::latex::Latex;
use super::svg::{self, SANS, sans_width, span_attribute};

// In pixels.
const LABEL_SIZE: f64 = 13.0;
const NAME_SIZE: f64 = 10.0;
const WORDS_SIZE: f64 = 14.0;
const LABEL_LINE: f64 = 15.0;
const NAME_LINE: f64 = 11.0;
const BRANCH: f64 = 13.0;
const GAP: f64 = 12.0;
const MARGIN: f64 = 4.0;

/// A category of a large NLTK grammar has dozens of features, which would make a tree far too wide.
const MAX_DETAIL_CHARACTERS: usize = 48;

/// A tree to draw: its nodes, each mother before her daughters.
#[derive(Clone, Debug, Default)]
pub struct DrawnTree(pub Vec<DrawnNode>);

/// A node of a [`DrawnTree`].
#[derive(Clone, Debug, Default)]
pub struct DrawnNode {
    /// How many nodes are above it.
    pub depth: usize,
    /// Its first line, such as `NP`.
    pub label: String,
    /// A second line in small letters, such as its rule.
    pub detail: Option<String>,
    /// The words below it, if it is an entry.
    pub words: Option<String>,
    /// The characters of the input that it covers.
    pub characters: Option<Range<usize>>,
    /// Where a click on it leads.
    pub link: Option<String>,
    /// It gets the class `chosen`.
    pub is_chosen: bool,
}

impl DrawnNode {
    /// A node for a rule or an entry with this name.
    pub fn new(depth: usize, name: &str, label: Option<&str>) -> Self {
        let label = label.filter(|&label| label != "?").unwrap_or(name);
        // In NLTK's grammars, a label is the name and then the features.
        let (label, detail) = match label.strip_prefix(name) {
            Some("") => (name, None),
            Some(features) if features.starts_with('[') => (name, Some(features)),
            _ => (label, Some(name)),
        };
        Self { depth, label: label.into(), detail: detail.map(String::from), ..Self::default() }
    }

    fn shortened_detail(&self) -> Option<Cow<'_, str>> {
        let detail = self.detail.as_deref()?;
        Some(match detail.char_indices().nth(MAX_DETAIL_CHARACTERS) {
            Some((end, _)) => format!("{}…", &detail[..end]).into(),
            None => detail.into(),
        })
    }
}

impl From<Constituent<'_>> for DrawnTree {
    fn from(top: Constituent<'_>) -> Self {
        let mut nodes = Vec::new();
        let mut depth = 0;
        for (node, opens) in top.walk() {
            if !opens {
                depth -= 1;
                continue;
            }
            nodes.push(DrawnNode {
                words: node.words().filter(|words| !words.is_empty()).map(String::from),
                characters: node.characters(),
                ..DrawnNode::new(depth, node.name(), node.label())
            });
            depth += 1;
        }
        Self(nodes)
    }
}

/// A node, or the words below one.
struct Cell<'t> {
    node: &'t DrawnNode,
    words: Option<&'t str>,
    depth: usize,
    mother: Option<usize>,
}

impl Cell<'_> {
    fn width(&self) -> f64 {
        let detail = sans_width(&self.node.shortened_detail().unwrap_or_default(), NAME_SIZE);
        match self.words {
            Some(words) => sans_width(words, WORDS_SIZE),
            None => sans_width(&self.node.label, LABEL_SIZE * 1.08).max(detail),
        }
    }

    fn height(&self) -> f64 {
        let has_detail = self.words.is_none() && self.node.detail.is_some();
        LABEL_LINE + if has_detail { NAME_LINE } else { 0.0 }
    }

    fn write(&self, x: f64, top: f64, out: &mut String) {
        let DrawnNode { label, detail, characters, link, is_chosen, .. } = self.node;
        let span = span_attribute(characters.as_ref());
        let y = top + LABEL_LINE - 3.0;
        let width = self.width() + 6.0;
        let frame = format!(
            r#"<rect x="{:.0}" y="{top:.0}" width="{width:.0}" height="{:.0}" rx="3" fill="none"/>"#,
            x - width / 2.0,
            self.height() + 1.0
        );
        let text = |text: &str, y: f64, style: &str| {
            format!(r#"<text x="{x:.0}" y="{y:.0}" {style}>{}</text>"#, Escaped(text))
        };
        if let Some(words) = self.words {
            let slant = if words.is_ascii() { r#" font-style="italic""# } else { "" };
            let words = text(words, y, &format!(r#"font-size="{WORDS_SIZE}"{slant}"#));
            let _ = write!(out, r#"<g class="word"{span}>{frame}{words}</g>"#);
            return;
        }
        let mut lines = text(label, y, &format!(r#"font-size="{LABEL_SIZE}" font-weight="bold""#));
        if let Some((whole, shown)) = detail.as_deref().zip(self.node.shortened_detail()) {
            let style = format!(r#"font-size="{NAME_SIZE}" opacity="0.65""#);
            lines += &text(&shown, y + NAME_LINE, &style);
            if shown != whole {
                let _ = write!(lines, "<title>{}</title>", Escaped(whole));
            }
        }
        let class = if *is_chosen { "node chosen" } else { "node" };
        let group = format!(r#"<g class="{class}"{span}>{frame}{lines}</g>"#);
        let _ = match link {
            Some(link) => write!(out, r#"<a href="{}">{group}</a>"#, Escaped(link)),
            None => write!(out, "{group}"),
        };
    }
}

/// How far a subtree reaches to either side of its top, at each depth from there down.
type Outline = Vec<Range<f64>>;

/// Each cell's distance to the right of its mother.
fn offsets(cells: &[Cell<'_>]) -> Vec<f64> {
    let mut offsets = vec![0.0; cells.len()];
    // Backwards, a cell finds its daughters on top of the stack, the first uppermost.
    let mut done: Vec<(usize, Outline)> = Vec::new();
    for (index, cell) in cells.iter().enumerate().rev() {
        let mut below = Outline::new();
        let mut daughters = Vec::new();
        while let Some((daughter, outline)) = done.pop_if(|it| cells[it.0].mother == Some(index)) {
            let needed =
                below.iter().zip(&outline).map(|(left, right)| left.end + GAP - right.start);
            let shift = needed.fold(0.0, f64::max);
            for (depth, reach) in outline.iter().enumerate() {
                match below.get_mut(depth) {
                    Some(joined) => joined.end = reach.end + shift,
                    None => below.push(reach.start + shift..reach.end + shift),
                }
            }
            offsets[daughter] = shift;
            daughters.push(daughter);
        }
        let middle = daughters.last().map_or(0.0, |&last| offsets[last] / 2.0);
        daughters.iter().for_each(|&daughter| offsets[daughter] -= middle);
        let half = cell.width() / 2.0;
        let below = below.iter().map(|reach| reach.start - middle..reach.end - middle);
        done.push((index, std::iter::once(-half..half).chain(below).collect()));
    }
    offsets
}

impl DrawnTree {
    fn cells(&self) -> Vec<Cell<'_>> {
        let mut cells = Vec::new();
        let mut above = Vec::new();
        for node in &self.0 {
            above.truncate(node.depth);
            let index = cells.len();
            let depth = above.len();
            cells.push(Cell { node, words: None, depth, mother: above.last().copied() });
            above.push(index);
            if let Some(words) = node.words.as_deref() {
                cells.push(Cell {
                    node,
                    words: Some(words),
                    depth: depth + 1,
                    mother: Some(index),
                });
            }
        }
        cells
    }

    /// An environment of the package forest.
    pub fn latex(&self) -> String {
        let mut out = "% \\usepackage{forest}\n\\begin{forest} ".to_owned();
        out += "for tree={align=center, parent anchor=south, child anchor=north}";
        for (index, node) in self.0.iter().enumerate() {
            let _ = write!(out, "\n{:1$}[{{{2}", "", 2 * node.depth, Latex(&node.label));
            if let Some(detail) = &node.detail {
                let _ = write!(out, "\\\\\\scriptsize {}", Latex(detail));
            }
            out += "}";
            if let Some(words) = &node.words {
                let _ = write!(out, " [{{\\textit{{{}}}}}]", Latex(words));
            }
            let next = self.0.get(index + 1).map_or(0, |next| next.depth);
            out += &"]".repeat((node.depth + 1).saturating_sub(next));
        }
        out + "\n\\end{forest}\n"
    }

    /// One `<svg>` element. Words in a right-to-left script run that way.
    pub fn svg(&self) -> String {
        let cells = self.cells();
        let letters = cells.iter().filter_map(|cell| cell.words).flat_map(str::chars);
        let direction = if svg::is_right_to_left(letters) { -1.0 } else { 1.0 };
        let mut middles = offsets(&cells);
        let mut heights: Vec<f64> = Vec::new();
        let mut reach = 0.0..0.0_f64;
        for (index, cell) in cells.iter().enumerate() {
            let x = direction * middles[index] + cell.mother.map_or(0.0, |mother| middles[mother]);
            middles[index] = x;
            reach.start = reach.start.min(x - cell.width() / 2.0);
            reach.end = reach.end.max(x + cell.width() / 2.0);
            heights.resize(heights.len().max(cell.depth + 1), 0.0);
            heights[cell.depth] = heights[cell.depth].max(cell.height());
        }
        middles.iter_mut().for_each(|x| *x += MARGIN - reach.start);
        let mut tops = vec![MARGIN];
        for (depth, height) in heights.iter().enumerate() {
            tops.push(tops[depth] + height + BRANCH);
        }

        let mut branches = String::new();
        let mut body = String::new();
        for (cell, &x) in cells.iter().zip(&middles) {
            let top = tops[cell.depth];
            cell.write(x, top, &mut body);
            if let Some(mother) = cell.mother {
                let foot = tops[cell.depth - 1] + cells[mother].height() + 1.0;
                let _ = write!(branches, "M{:.0} {foot:.0}L{x:.0} {top:.0}", middles[mother]);
            }
        }
        let body = format!(r#"<path d="{branches}" stroke="gray" fill="none"/>{body}"#);
        let height = tops[heights.len()] - BRANCH + MARGIN + 2.0;
        svg::element("tree", reach.end - reach.start + 2.0 * MARGIN, height.max(0.0), SANS, &body)
    }
}
