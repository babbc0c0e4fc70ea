//! The goals of rules and entries: their disjunctions, those of their types, and their calls.

use grammarc_core::graph::{Node, Step};
use grammarc_core::id::{Feature, Type};
use grammarc_runtime::parse::goals::Relation;

use super::{TdlContext, relations};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::expand::Description;
use crate::syntax::SettingKey;
use crate::syntax::ast::Definition;

/// Where goals come from, besides a definition's own disjunctions.
#[derive(Default)]
pub(super) struct Calls {
    /// The path to a sign's list of calls.
    path: Option<Vec<Feature>>,
    /// Each type of call, with the string that names its relation.
    relations: Vec<(Type, Type, Relation)>,
    inherited: Vec<InheritedGoal>,
}

/// A disjunction in a type, which each rule or entry of that type takes on.
struct InheritedGoal {
    owner: Type,
    path: Vec<Feature>,
    /// The string that names its relation.
    key: Type,
    span: Span,
}

impl Calls {
    pub fn new(cx: &mut TdlContext<'_>) -> Self {
        let mut calls = Self { path: cx.path(SettingKey::CallsPath), ..Self::default() };
        for (ty, relation) in relations::read(cx) {
            let key = cx.expander.unifier.types.intern(&format!("\0type {}", ty.0));
            calls.relations.push((ty, key, relation));
        }
        for (ty, descriptions) in Type::all().zip(&cx.expander.descriptions) {
            for description in descriptions {
                let goal = |(step, key)| InheritedGoal {
                    owner: ty,
                    path: description.path_at(step),
                    key,
                    span: description.spans[step],
                };
                calls.inherited.extend(description.goals().map(goal));
            }
        }
        let descriptions = cx.expander.descriptions.iter().flatten();
        cx.diagnostics.extend(
            descriptions
                .filter_map(|description| calls.misuse(&cx.expander.hierarchy, description)),
        );
        calls
    }

    /// A type's constraint holds no goals, so a type with a disjunction cannot be a value.
    fn misuse(
        &self,
        hierarchy: &grammarc_core::hierarchy::Hierarchy,
        description: &Description,
    ) -> Option<Diagnostic> {
        let mut depth = 0;
        for (&step, &span) in description.steps.iter().zip(&description.spans) {
            match Step::decode(step) {
                Step::Enter(_) | Step::Goal(_) => depth += 1,
                Step::Leave => depth -= 1,
                Step::Type(ty) if depth > 0 => {
                    if let Some(goal) =
                        self.inherited.iter().find(|goal| hierarchy.subsumes(goal.owner, ty))
                    {
                        let error = Diagnostic::error(
                            Code::Disjunction,
                            "a type with a disjunction is used as a value",
                        );
                        let error = error.at(span, "here").also(goal.span, "its disjunction");
                        return Some(
                            error.hint("such a type can only be a supertype of rules and entries"),
                        );
                    }
                }
                _ => {}
            }
        }
        None
    }
}

impl TdlContext<'_> {
    /// Expands a rule or an entry into the side table, with all its goals.
    pub(super) fn expand_with_goals(
        &mut self,
        definition: &Definition,
    ) -> Option<(Node, Description)> {
        let (root, mut description) = self.expander.instance(definition, self.diagnostics)?;
        if self.calls.inherited.is_empty() && self.calls.path.is_none() {
            return Some((root, description));
        }
        let hierarchy = &self.expander.hierarchy;
        let ty = self.expander.unifier.type_of(root);
        self.diagnostics.extend(self.calls.misuse(hierarchy, &description));
        let inherited =
            self.calls.inherited.iter().filter(|goal| hierarchy.subsumes(goal.owner, ty));
        let mut goals: Vec<_> = inherited.map(|goal| (goal.path.clone(), goal.key)).collect();
        goals.extend(self.calls_of(root, definition));

        for (tag, (path, key)) in (description.tag_count()..).zip(goals) {
            let goal = [Step::Tag(tag), Step::Goal(key), Step::Tag(tag), Step::Leave];
            let steps = path.iter().map(|&feature| Step::Enter(feature)).chain(goal);
            description
                .steps
                .extend(steps.chain(path.iter().map(|_| Step::Leave)).map(Step::encode));
        }
        description.spans.resize(description.steps.len(), definition.name.span);
        let unifier = &mut self.expander.unifier;
        unifier.clear();
        let root = unifier.fresh(Type::TOP)?;
        unifier.describe(root, &description.steps).ok().map(|()| (root, description))
    }

    /// The path to each call of a sign, and the name of its relation.
    fn calls_of(&mut self, root: Node, definition: &Definition) -> Vec<(Vec<Feature>, Type)> {
        let mut goals = Vec::new();
        let (Some(mut path), Some(&[first, rest])) =
            (self.calls.path.clone(), self.path_of(["FIRST", "REST"]).as_deref())
        else {
            return goals;
        };
        let unifier = &self.expander.unifier;
        while let Some(ty) = unifier.type_at(root, &[&path[..], &[first]].concat()) {
            match self
                .calls
                .relations
                .iter()
                .find(|relation| unifier.types.subsumes(relation.0, ty))
            {
                Some(relation) => goals.push(([&path[..], &[first]].concat(), relation.1)),
                None => self.diagnostics.push(
                    Diagnostic::error(
                        Code::UnknownRelation,
                        format!("`{}` is not a relation", unifier.types.text(ty)),
                    )
                    .at(definition.name.span, "called in this definition")
                    .hint("name it in the `relation-tables`, `taxonomies` or `procedures` setting"),
                ),
            }
            path.push(rest);
        }
        goals
    }
}

/// Every relation that a goal names, in the order of their names' numbers.
pub(super) fn relations(cx: &mut TdlContext<'_>) -> Vec<(Type, Relation)> {
    let calls = std::mem::take(&mut cx.calls.relations).into_iter();
    let mut relations: Vec<_> = calls.map(|(_, key, relation)| (key, relation)).collect();
    for (name, descriptions) in std::mem::take(&mut cx.expander.disjunctions) {
        let key = cx.expander.unifier.types.intern(&name.text);
        let name = crate::syntax::ast::Name { text: "this alternative".to_owned(), ..name };
        let graph = |description| {
            let root = cx.expander.describe(&name, description, cx.diagnostics)?;
            cx.expander.unifier.copy(&[root])
        };
        let alternatives = descriptions.iter().filter_map(graph).collect();
        relations.push((key, Relation::Disjunction { alternatives }));
    }
    relations.sort_by_key(|pair| pair.0);
    relations
}
