//! The feature structure of a reading, as data that outlives the parser's memory.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_core::map::Map;
use grammarc_core::sort;

use super::nltk;
use crate::base::names::{FeatureId, Names, TypeId};
use crate::parse::goals::terms;

/// A structure spelled out in full. Its first nodes are the roots.
#[derive(Clone, Debug)]
pub struct Graph<'g> {
    names: &'g Names,
    nodes: Vec<StructureNode>,
    arcs: Vec<(Feature, u32)>,
}

#[derive(Clone, Debug)]
struct StructureNode {
    ty: Type,
    text: Option<Box<str>>,
    arcs: std::ops::Range<u32>,
    /// How many arcs lead to it.
    parents: u32,
    /// Its type has subtypes, or is that of all strings.
    is_open: bool,
    /// Its type is one of TDL's types of lists.
    is_list: bool,
}

/// The features of TDL's lists and difference lists.
pub mod lists {
    use grammarc_core::graph::Unifier;
    use grammarc_core::id::Type;

    /// A list's first item.
    pub const FIRST: &str = "FIRST";
    /// A list less its first item.
    pub const REST: &str = "REST";
    /// Where a difference list starts.
    pub const LIST: &str = "LIST";
    /// Where a difference list ends.
    pub const LAST: &str = "LAST";

    /// The supertype of all lists, which an image does not name.
    pub fn supertype(unifier: &Unifier<'_>) -> Option<Type> {
        let tables = &unifier.types.tables;
        let rest = tables.feature(REST)?;
        let cons = tables.introducer(rest)?;
        unifier.types.slot(cons, tables.feature(FIRST)?)?;
        let candidates =
            [tables.ty("*list*"), tables.ty("list"), unifier.type_below(cons, &[rest])];
        let is_above_cons = |&ty: &Type| ty != Type::TOP && unifier.types.subsumes(ty, cons);
        candidates.into_iter().flatten().find(is_above_cons)
    }
}

/// A node of a feature structure. Two are equal if they are the same node, as in a coreference.
///
/// It displays in the grammar's own notation on one line; TDL is indented with `{:#}`. With the
/// Cargo feature `serde`, it is a `Deserializer`.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let reading = grammar.parser().parse("the dog barks").next().unwrap();
/// assert_eq!(reading.structure().unwrap().at("SYN.HEAD").unwrap().name(), "verb");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Structure<'a> {
    graph: &'a Graph<'a>,
    node: u32,
}

impl<'g> Graph<'g> {
    /// Copies a structure out of the side table. Fails if it outgrows that.
    pub fn new(names: &'g Names, unifier: &mut Unifier<'_>, root: Node) -> Option<Self> {
        Self::with_roots(names, unifier, &[root])
    }

    /// Likewise for several structures that may share nodes.
    pub fn with_roots(names: &'g Names, unifier: &mut Unifier<'_>, roots: &[Node]) -> Option<Self> {
        let mut graph = Self { names, nodes: Vec::new(), arcs: Vec::new() };
        let mut numbers = Map::default();
        let mut found = Vec::new();
        let list = lists::supertype(unifier);
        for &root in roots {
            *numbers.get_or_add(Self::settle(unifier, root)?, || 0) = found.len();
            found.push((root, 1));
        }
        while let Some(&(node, _)) = found.get(graph.nodes.len()) {
            let ty = unifier.type_of(node);
            let start = graph.arcs.len();
            let mut features = unifier.types.features(ty).to_vec();
            features.retain(|&feature| feature != Feature::NONE);
            sort::by_key(&mut features, |&feature| feature);
            for feature in features {
                let value = unifier.arc(node, feature)?;
                let number = *numbers.get_or_add(Self::settle(unifier, value)?, || {
                    found.push((value, 0));
                    found.len() - 1
                });
                found[number].1 += 1;
                graph.arcs.push((feature, number as u32));
            }
            let types = &unifier.types;
            let text = types.is_string(ty).then(|| types.text(ty).into());
            let has_subtypes = text.is_none() && types.tables.subtypes(ty).len() > 1;
            graph.nodes.push(StructureNode {
                ty,
                text,
                arcs: start as u32..graph.arcs.len() as u32,
                parents: 0,
                is_open: has_subtypes || ty == types.tables.string,
                is_list: list.is_some_and(|list| types.subsumes(list, ty)),
            });
        }
        graph.nodes.iter_mut().zip(found).for_each(|(item, (_, parents))| item.parents = parents);
        Some(graph)
    }

    /// A node's identity, after any spelling out that would move it.
    fn settle(unifier: &mut Unifier<'_>, node: Node) -> Option<Node> {
        if !unifier.types.features(unifier.type_of(node)).is_empty() {
            unifier.spelled_out(node)?;
        }
        Some(unifier.identity(node))
    }

    /// The same, with another borrow of its grammar's names.
    pub(super) fn rebind(self, names: &Names) -> Graph<'_> {
        Graph { names, nodes: self.nodes, arcs: self.arcs }
    }

    /// The root.
    pub fn root(&self) -> Structure<'_> {
        self.nth_root(0)
    }

    pub(super) fn nth_root(&self, node: u32) -> Structure<'_> {
        Structure { graph: self, node }
    }
}

impl<'a> Structure<'a> {
    fn item(self) -> &'a StructureNode {
        &self.graph.nodes[self.node as usize]
    }

    pub(crate) fn arcs(self) -> impl Iterator<Item = (Feature, Self)> {
        let graph = self.graph;
        let arcs = &self.item().arcs;
        let arcs = graph.arcs[arcs.start as usize..arcs.end as usize].iter();
        arcs.map(move |&(feature, node)| (feature, Self { graph, node }))
    }

    /// Its type, unless it is a string.
    pub fn ty(self) -> Option<TypeId> {
        self.item().text.is_none().then_some(TypeId(self.item().ty.0))
    }

    /// Its text, if it is a string.
    pub fn string(self) -> Option<&'a str> {
        self.item().text.as_deref()
    }

    /// Its type's name, or its text if it is a string.
    pub fn name(self) -> &'a str {
        self.string().unwrap_or_else(|| self.graph.names.ty(self.item().ty))
    }

    /// The value of a feature, if its type carries that.
    pub fn get(self, feature: FeatureId) -> Option<Self> {
        self.arcs().find(|arc| arc.0.0 == feature.0).map(|arc| arc.1)
    }

    /// The value at a path of names, such as `SYNSEM.LOCAL.CAT`.
    pub fn at(self, path: &str) -> Option<Self> {
        let mut names = path.split(['.', ' ']).filter(|name| !name.is_empty());
        names.try_fold(self, |node, name| {
            node.get(FeatureId(self.graph.names.feature_named(name)?.0))
        })
    }

    /// Each feature's name, with its value. In one of NLTK's grammars, those are the features of
    /// which something is known, if only that they share a variable.
    pub fn features(self) -> impl Iterator<Item = (&'a str, Self)> {
        let names = self.graph.names;
        // There every category has room for the features of all structures that have no category.
        let is_shown = move |&(name, value): &(&str, Self)| {
            let is_blank = value.is_top() && value.coreference().is_none();
            !names.is_nltk || !is_blank && (name, value.name()) != (nltk::SLASH, "False")
        };
        self.arcs().map(|(feature, value)| (names.feature(feature), value)).filter(is_shown)
    }

    /// The items, if it is a list or a difference list. One whose end is open has those known so far.
    ///
    /// ```
    /// # let grammar = grammarc::Compiler::new("../grammars/flights").compile()?.into_grammar();
    /// let reading = grammar.parser().parse("list flights from Boston to Denver").next().unwrap();
    /// let conditions = reading.structure().unwrap().at("CONDITIONS").unwrap();
    /// assert_eq!(conditions.items().unwrap().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn items(self) -> Option<Vec<Self>> {
        if self.names().is_nltk {
            let is_list = self.ty().is_some() && [nltk::CONS, nltk::END].contains(&self.name());
            return is_list.then(|| self.items_up_to(None, nltk::LIST));
        }
        let features = [lists::FIRST, lists::REST];
        if self.item().is_list {
            return Some(self.items_up_to(None, features));
        }
        let start = self.child(lists::LIST).filter(|start| start.item().is_list)?;
        Some(start.items_up_to(Some(self.child(lists::LAST)?), features))
    }

    /// Quicker than [`at`](Self::at), which looks through all the grammar's features.
    fn child(self, name: &str) -> Option<Self> {
        self.arcs().find(|&(feature, _)| self.names().feature(feature) == name).map(|arc| arc.1)
    }

    fn items_up_to(self, end: Option<Self>, [first, rest]: [&str; 2]) -> Vec<Self> {
        let cells = std::iter::successors(Some(self), |cell| cell.child(rest));
        // The bound ends a list that is a cycle.
        let cells = cells.take(self.graph.nodes.len()).take_while(|&cell| Some(cell) != end);
        cells.map_while(|cell| cell.child(first)).collect()
    }

    /// Whether unification could yet give it a more specific type.
    pub(crate) fn is_open(self) -> bool {
        self.item().is_open
    }

    /// Whether its type has any features.
    pub(crate) fn is_complex(self) -> bool {
        !self.item().arcs.is_empty()
    }

    /// A number that only this node has, if several arcs lead to it.
    pub fn coreference(self) -> Option<u32> {
        (self.item().parents > 1).then_some(self.node)
    }

    /// Whether it says nothing at all.
    pub fn is_top(self) -> bool {
        self.item().ty == Type::TOP
    }

    /// The items, if it is one of NLTK's sequences or sets.
    pub fn sequence(self) -> Option<Vec<String>> {
        terms::items(self.string().filter(|_| self.names().is_nltk)?)
    }

    pub(crate) fn names(self) -> &'a Names {
        self.graph.names
    }
}

impl PartialEq for Structure<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.graph, other.graph) && self.node == other.node
    }
}

impl Eq for Structure<'_> {}

impl std::hash::Hash for Structure<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.node.hash(state);
    }
}
