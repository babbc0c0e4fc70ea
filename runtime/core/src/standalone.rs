//! The unifier as a program of its own sees it: the part that is promised to stay.

use crate::graph::{self, Node};
use crate::id::{Feature, Type};
use crate::types;

/// One thread's means of unifying, copying and comparing graphs. A [`Signature`](crate::Signature)
/// makes one.
pub struct StandaloneUnifier<'g> {
    /// The hierarchy.
    pub types: StandaloneTypes<'g>,
}

/// The hierarchy, and the strings met so far.
pub struct StandaloneTypes<'g> {
    /// What was declared.
    pub tables: StandaloneTables<'g>,
    /// It is here because interning a string changes it.
    unifier: graph::Unifier<'g>,
}

/// A hierarchy that is closed under greatest lower bounds, and numbered so that supertypes come first.
#[derive(Clone, Debug)]
pub struct StandaloneTables<'g>(types::TypeTables<'g>);

impl<'g> StandaloneUnifier<'g> {
    pub(crate) fn new(unifier: graph::Unifier<'g>) -> Self {
        let tables = StandaloneTables(unifier.types.tables.clone());
        Self { types: StandaloneTypes { tables, unifier } }
    }
}

impl StandaloneUnifier<'_> {
    /// Brings a stored graph in, and returns its first root.
    pub fn load(&mut self, graph: &[u32]) -> Option<Node> {
        self.types.unifier.load(graph)
    }

    /// A new structure of a type, or a string.
    pub fn fresh(&mut self, ty: Type) -> Option<Node> {
        self.types.unifier.fresh(ty)
    }

    /// Unifies two nodes. After a failure the table is fit only to be cleared.
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        self.types.unifier.unify(a, b)
    }

    /// Unifies a type, with its constraint, or a string into a node.
    pub fn constrain(&mut self, node: Node, ty: Type) -> bool {
        self.types.unifier.constrain(node, ty)
    }

    /// The graph with these roots, or `None` if it is cyclic. Clear the table next.
    pub fn copy(&mut self, roots: &[Node]) -> Option<Vec<u32>> {
        self.types.unifier.copy(roots)
    }

    /// Voids all that was loaded and unified.
    pub fn clear(&mut self) {
        self.types.unifier.clear()
    }

    /// Whether a stored graph is at least as general as a node. It may say no when a reentrancy is
    /// only implied by a type's constraint.
    pub fn subsumes(&mut self, general: &[u32], specific: Node) -> bool {
        self.types.unifier.subsumes(general, specific)
    }

    /// The same value for all handles on one node.
    pub fn identity(&self, node: Node) -> Node {
        self.types.unifier.identity(node)
    }

    /// A node's type.
    pub fn type_of(&self, node: Node) -> Type {
        self.types.unifier.type_of(node)
    }

    /// The value of a feature, if the node's type carries it.
    pub fn arc(&mut self, node: Node, feature: Feature) -> Option<Node> {
        self.types.unifier.arc(node, feature)
    }

    /// The value at a path, if the types on the way carry it.
    pub fn path(&mut self, node: Node, path: &[Feature]) -> Option<Node> {
        self.types.unifier.path(node, path)
    }

    /// The value at a path, making each type on the way specific enough to carry it.
    pub fn demand(&mut self, node: Node, path: &[Feature]) -> Option<Node> {
        self.types.unifier.demand(node, path)
    }

    /// The type at a path. Quicker than [`path`](Self::path), and changes nothing.
    pub fn type_at(&self, node: Node, path: &[Feature]) -> Option<Type> {
        self.types.unifier.type_at(node, path)
    }

    /// The type at a path of a stored graph, which need not be loaded.
    pub fn type_in(&self, graph: &[u32], path: &[Feature]) -> Option<Type> {
        self.types.unifier.type_in(graph, path)
    }

    /// Does something, and then undoes all that it did to the side table.
    pub fn trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.types.unifier.checkpoint();
        let result = work(self);
        self.types.unifier.restore(&before);
        result
    }
}

impl StandaloneTypes<'_> {
    /// The greatest lower bound, if the two are compatible.
    pub fn meet(&self, a: Type, b: Type) -> Option<Type> {
        self.unifier.types.meet(a, b)
    }

    /// Whether `specific` is `general` or below it.
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        self.unifier.types.subsumes(general, specific)
    }

    /// Whether the type is a string literal.
    pub fn is_string(&self, ty: Type) -> bool {
        self.unifier.types.is_string(ty)
    }

    /// A type's name or a string's text.
    pub fn text(&self, ty: Type) -> &str {
        self.unifier.types.text(ty)
    }

    /// The type of a string literal.
    pub fn intern(&mut self, text: &str) -> Type {
        self.unifier.types.intern(text)
    }
}

impl StandaloneTables<'_> {
    /// The type with a name.
    pub fn ty(&self, name: &str) -> Option<Type> {
        self.0.ty(name)
    }

    /// The feature with a name.
    pub fn feature(&self, name: &str) -> Option<Feature> {
        self.0.feature(name)
    }

    /// A feature's name.
    pub fn feature_name(&self, feature: Feature) -> &str {
        self.0.feature_name(feature)
    }

    /// All the types, supertypes first.
    pub fn all(&self) -> impl Iterator<Item = Type> + Clone + use<> {
        self.0.all()
    }

    /// A type and all its subtypes, in order.
    pub fn subtypes(&self, ty: Type) -> &[Type] {
        self.0.subtypes(ty)
    }

    /// The most general type that carries a feature.
    pub fn introducer(&self, feature: Feature) -> Option<Type> {
        self.0.introducer(feature)
    }
}
