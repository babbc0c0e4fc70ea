//! PENMAN, which writes a graph as a tree from its top. An arc that is followed against its
//! direction has `-of` after its role. The attributes are named as PyDelphin names them.

use super::components::Components;
use super::dmrs::Dmrs;
use super::eds::Eds;
use super::node::GraphNode;
use crate::base::print::push_quoted;

/// The indentation grows no further, or the text would grow with the square of the depth.
const MAX_INDENTED: usize = 40;

struct RoleArc {
    from: usize,
    to: usize,
    role: String,
}

struct PenmanGraph<'a> {
    top: Option<usize>,
    nodes: &'a [GraphNode],
    names: Vec<String>,
    arcs: Vec<RoleArc>,
    /// The attribute for a node's sort.
    sort_role: &'static str,
}

/// What is left to write.
enum PenmanTask {
    /// A node, at a depth.
    Node(usize, usize),
    /// An arc that has been reached at one of its ends.
    Arc {
        arc: usize,
        end: usize,
        depth: usize,
    },
    Close,
}

impl Dmrs {
    /// The graph in PENMAN notation. That can hold only the nodes that are connected to the top.
    pub fn to_penman(&self) -> String {
        let name = |(place, node): (usize, &GraphNode)| {
            let is_quantifier = self.links.iter().any(|it| it.from == place && it.role == "RSTR");
            let letter = if is_quantifier { "q" } else { node.sort.as_deref().unwrap_or("u") };
            format!("{letter}{}", place + 1)
        };
        let arcs = self.sound_links().map(|link| RoleArc {
            from: link.from,
            to: link.to,
            role: format!("{}-{}", link.role, link.scope),
        });
        let names = self.nodes.iter().enumerate().map(name).collect();
        let top = self.top;
        let nodes = &self.nodes[..];
        PenmanGraph { top, nodes, names, arcs: arcs.collect(), sort_role: "cvarsort" }.write()
    }

    /// Whether links lead from each node to every other, if their directions are ignored.
    pub fn is_connected(&self) -> bool {
        is_connected(self.nodes.len(), self.sound_links().map(|link| [link.from, link.to]))
    }
}

impl Eds {
    /// The graph in PENMAN notation. That can hold only the nodes that are connected to the top.
    pub fn to_penman(&self) -> String {
        let arcs = self.sound_edges().map(|it| RoleArc {
            from: it.from,
            to: it.to,
            role: it.role.clone(),
        });
        let names = self.nodes.iter().map(|node| node.id.clone()).collect();
        let top = self.top;
        let nodes = &self.nodes[..];
        PenmanGraph { top, nodes, names, arcs: arcs.collect(), sort_role: "type" }.write()
    }

    /// Whether edges lead from each node to every other, if their directions are ignored.
    pub fn is_connected(&self) -> bool {
        is_connected(self.nodes.len(), self.sound_edges().map(|edge| [edge.from, edge.to]))
    }
}

fn is_connected(nodes: usize, arcs: impl Iterator<Item = [usize; 2]>) -> bool {
    let mut parts = Components::new(nodes);
    arcs.for_each(|ends| parts.join(ends[0], ends[1]));
    (0..nodes).all(|node| parts.of(node) == 0)
}

/// A value, in quotes if PENMAN would take it for syntax.
fn atom(text: &str) -> String {
    let is_syntax = |c: char| c.is_whitespace() || "\"()/:~#".contains(c);
    if text.is_empty() || text.contains(is_syntax) { quoted(text) } else { text.to_owned() }
}

fn quoted(text: &str) -> String {
    let mut out = String::new();
    push_quoted(&mut out, text);
    out
}

fn start_line(out: &mut String, depth: usize, role: &str) {
    out.extend(["\n", &"   ".repeat(depth.min(MAX_INDENTED)), ":", role, " "]);
}

impl PenmanGraph<'_> {
    fn write(&self) -> String {
        if self.nodes.is_empty() {
            return "()".to_owned();
        }
        let mut out = String::new();
        let mut is_written = vec![false; self.nodes.len()];
        let mut is_followed = vec![false; self.arcs.len()];
        let top = self.top.filter(|&top| top < self.nodes.len()).unwrap_or(0);
        let mut tasks = vec![PenmanTask::Node(top, 1)];
        while let Some(task) = tasks.pop() {
            match task {
                PenmanTask::Node(node, _) if is_written[node] => out += &self.names[node],
                PenmanTask::Node(node, depth) => {
                    is_written[node] = true;
                    self.open(node, depth, &mut out);
                    tasks.push(PenmanTask::Close);
                    // A node's own arguments come before what modifies it.
                    let all = || self.arcs.iter().enumerate().rev();
                    let incoming = all().filter(|(_, arc)| arc.to == node);
                    let arcs = incoming.chain(all().filter(|(_, arc)| arc.from == node));
                    tasks.extend(arcs.map(|(arc, _)| PenmanTask::Arc { arc, end: node, depth }));
                }
                PenmanTask::Arc { arc: number, end, depth } => {
                    let RoleArc { from, to, role } = &self.arcs[number];
                    let is_inverted = *from != end;
                    // A node that is open writes its own arcs, and in their own direction.
                    if is_followed[number] || is_inverted && is_written[*from] {
                        continue;
                    }
                    is_followed[number] = true;
                    let suffix = if is_inverted { "-of" } else { "" };
                    start_line(&mut out, depth, &format!("{role}{suffix}"));
                    tasks.push(PenmanTask::Node(if is_inverted { *from } else { *to }, depth + 1));
                }
                PenmanTask::Close => out.push(')'),
            }
        }
        out
    }

    /// Writes a node's bracket, its name and its attributes.
    fn open(&self, place: usize, depth: usize, out: &mut String) {
        let node = &self.nodes[place];
        out.extend(["(", &self.names[place], " / ", &atom(&node.predicate)]);
        let mut attribute = |role: &str, value: String| {
            start_line(out, depth, role);
            out.push_str(&value);
        };
        if let Some(span) = &node.span {
            attribute("lnk", format!("\"<{}:{}>\"", span.start, span.end));
        }
        node.constant.iter().for_each(|constant| attribute("carg", quoted(constant)));
        node.sort.iter().for_each(|sort| attribute(self.sort_role, atom(sort)));
        for (name, value) in &node.properties {
            attribute(&name.to_lowercase(), atom(value));
        }
    }
}
