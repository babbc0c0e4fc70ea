//! A DMRS or an EDS as SVG: the nodes in a row, and each arc above those that it spans.

use std::fmt::Write;

use grammarc_runtime::{Dmrs, Eds, GraphNode, ScopeMark};

use super::super::escape::Escaped;
use super::latex::Latex;
use super::svg::{self, is_wide, span_attribute};

// In pixels, for a font of fixed width.
const CHARACTER: f64 = 7.3;
const NARROWEST: f64 = 72.0;
const GAP: f64 = 18.0;
const LINE: f64 = 15.0;
/// From one level of arcs to the next.
const LEVEL: f64 = 20.0;
/// Between the ends of two arcs at one node.
const PORT: f64 = 8.0;

struct DrawnArc {
    from: usize,
    to: usize,
    label: String,
    /// It is an argument that takes scope.
    is_dashed: bool,
}

impl DrawnArc {
    fn left(&self) -> usize {
        self.from.min(self.to)
    }

    fn right(&self) -> usize {
        self.from.max(self.to)
    }
}

fn links(dmrs: &Dmrs) -> Vec<DrawnArc> {
    let arcs = dmrs.links.iter().map(|link| DrawnArc {
        from: link.from,
        to: link.to,
        label: format!("{}/{}", link.role, link.scope),
        is_dashed: matches!(link.scope, ScopeMark::H | ScopeMark::Heq),
    });
    arcs.collect()
}

/// A DMRS as one `<svg>` element. Links to handles are dashed.
pub fn draw_dmrs(dmrs: &Dmrs) -> String {
    draw(&dmrs.nodes, dmrs.top, links(dmrs))
}

/// A DMRS as an environment of the package tikz-dependency.
pub fn dmrs_latex(dmrs: &Dmrs) -> String {
    // That package takes an escaped ampersand for the end of a word.
    let text = |text: &str| Latex(text).to_string().replace("\\&", "\\symbol{38}");
    let word = |node: &GraphNode| match &node.constant {
        Some(constant) => text(&format!("{}({constant})", node.predicate)),
        None => text(&node.predicate),
    };
    let words: Vec<_> = dmrs.nodes.iter().map(word).collect();
    let mut out = format!(
        "% \\usepackage{{tikz-dependency}}\n\\begin{{dependency}}\n  \
         \\begin{{deptext}}[column sep=1em]\n    {} \\\\\n  \\end{{deptext}}\n",
        words.join(" \\& ")
    );
    if let Some(top) = dmrs.top {
        let _ = writeln!(out, "  \\deproot[edge below]{{{}}}{{TOP}}", top + 1);
    }
    for DrawnArc { from, to, label, is_dashed } in links(dmrs) {
        let style = if is_dashed { "[dashed]" } else { "" };
        let _ =
            writeln!(out, "  \\depedge{style}{{{}}}{{{}}}{{{}}}", from + 1, to + 1, text(&label));
    }
    out + "\\end{dependency}\n"
}

/// An EDS as one `<svg>` element.
pub fn draw_eds(eds: &Eds) -> String {
    let arcs = eds.edges.iter().map(|edge| DrawnArc {
        from: edge.from,
        to: edge.to,
        label: edge.role.clone(),
        is_dashed: false,
    });
    draw(&eds.nodes, eds.top, arcs.collect())
}

/// A node's lines of text, each with its attributes.
fn lines(node: &GraphNode, is_top: bool) -> Vec<(String, &'static str)> {
    let mut lines = vec![(node.predicate.clone(), r#"font-weight="bold""#)];
    lines.extend(node.constant.iter().map(|it| (format!("\"{it}\""), r#"font-style="italic""#)));
    let span = node.span.as_ref().map(|span| format!("{}:{}", span.start, span.end));
    let details = [is_top.then(|| "top".to_owned()), node.sort.clone(), span];
    lines.push((details.into_iter().flatten().collect::<Vec<_>>().join(" "), r#"opacity="0.6""#));
    lines
}

fn width(text: &str) -> f64 {
    text.chars().map(|c| if is_wide(c) { 2.0 * CHARACTER } else { CHARACTER }).sum()
}

/// The level of each arc, from 1. Shorter arcs must come first.
fn levels(arcs: &[DrawnArc], nodes: usize) -> Vec<usize> {
    // The highest arc so far over the gap after each node.
    let mut heights = vec![0; nodes];
    let mut level = |arc: &DrawnArc| {
        let gaps = &mut heights[arc.left()..arc.right().max(arc.left() + 1)];
        let level = 1 + gaps.iter().max().unwrap_or(&0);
        gaps.fill(level);
        level
    };
    arcs.iter().map(&mut level).collect()
}

/// How far from a node's middle an arc ends. The lower it is, the further out, so none cross there.
fn port(arcs: &[DrawnArc], arc: usize, node: usize, goes_right: bool) -> f64 {
    let shares = |it: &&DrawnArc| node == if goes_right { it.left() } else { it.right() };
    let offset = PORT * (arcs[arc + 1..].iter().filter(shares).count() as f64 + 0.5);
    if goes_right { offset } else { -offset }
}

fn draw(nodes: &[GraphNode], top: Option<usize>, mut arcs: Vec<DrawnArc>) -> String {
    arcs.retain(|arc| arc.right() < nodes.len());
    arcs.sort_by_key(|arc| arc.right() - arc.left());
    let levels = levels(&arcs, nodes.len());
    let base = LEVEL * (levels.iter().copied().max().unwrap_or(0) as f64 + 0.8);

    let mut body = String::new();
    let mut middles = Vec::new();
    let mut right = 0.0;
    let mut bottom = base;
    for (place, node) in nodes.iter().enumerate() {
        let lines = lines(node, top == Some(place));
        let room = lines.iter().map(|line| width(&line.0)).fold(NARROWEST, f64::max) + GAP;
        let middle = right + room / 2.0;
        right += room;
        middles.push(middle);
        let span = span_attribute(node.span.as_ref());
        let _ = write!(body, "<g{span}><title>{}", Escaped(&node.id));
        for (name, value) in &node.properties {
            let _ = write!(body, ", {} {}", Escaped(name), Escaped(value));
        }
        body += "</title>";
        let mut y = base;
        for (text, style) in &lines {
            y += LINE;
            let _ = write!(
                body,
                r#"<text x="{middle:.0}" y="{y:.0}" {style}>{}</text>"#,
                Escaped(text)
            );
        }
        body += "</g>";
        bottom = bottom.max(y);
    }
    for (number, (arc, &level)) in arcs.iter().zip(&levels).enumerate() {
        let left = middles[arc.left()] + port(&arcs, number, arc.left(), true);
        let right = middles[arc.right()] + port(&arcs, number, arc.right(), false);
        let y = base - LEVEL * level as f64;
        let dashes = if arc.is_dashed { r#" stroke-dasharray="4 2""# } else { "" };
        let tip = if arc.to == arc.left() { left } else { right };
        let _ = write!(
            body,
            "<path d=\"M{left:.0} {base:.0}V{:.0}q0 -6 6 -6H{:.0}q6 0 6 6V{base:.0}\" fill=\"none\" \
             stroke=\"gray\"{dashes}/><path d=\"M{tip:.0} {:.0}l-3 -7h6z\"/>\
             <text x=\"{:.0}\" y=\"{:.0}\" font-size=\"10\">{}</text>",
            y + 6.0,
            right - 6.0,
            base + 2.0,
            (left + right) / 2.0,
            y - 3.0,
            Escaped(&arc.label),
        );
    }
    svg::element("graph", right, bottom + 6.0, "monospace", &body)
}
