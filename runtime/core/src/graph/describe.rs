//! Descriptions: a definition's constraints as a list of steps.
//!
//! The compiler expands every definition by running its description. Lexical entries stay in this
//! form in the image, where it is far smaller than their graphs.

use super::{Node, Unifier};
use crate::id::{Feature, Type};
use crate::word::{Header, Slot, Word};

/// One step of a description.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The current node has this type.
    Type(Type),
    /// Go down to the value of this feature.
    Enter(Feature),
    /// Go back up.
    Leave,
    /// The current node is every other node with this tag. Tags are numbered as they first occur.
    Tag(u32),
    /// Go to a new node, the argument of a goal whose relation this string names.
    Goal(Type),
}

impl Step {
    /// The step as one word.
    pub fn encode(self) -> u32 {
        match self {
            Self::Type(ty) => ty.0 << 2,
            Self::Enter(feature) => feature.0 << 2 | 1,
            Self::Leave => 2,
            Self::Goal(key) => key.0 << 2 | 2,
            Self::Tag(tag) => tag << 2 | 3,
        }
    }

    /// The inverse of [`encode`](Self::encode).
    pub fn decode(word: u32) -> Self {
        match word & 3 {
            0 => Self::Type(Type(word >> 2)),
            1 => Self::Enter(Feature(word >> 2)),
            2 if word == 2 => Self::Leave,
            2 => Self::Goal(Type(word >> 2)),
            _ => Self::Tag(word >> 2),
        }
    }
}

impl Unifier<'_> {
    /// Gives a type the constraint that has just these types in its slots.
    pub(crate) fn define_by_values(&mut self, ty: Type, values: &[Type]) {
        if !values.is_empty() {
            let mut node = vec![Header::new(ty, values.len() as u32).word()];
            node.extend(values.iter().copied().map(Word::leaf));
            let tree = self.trees.intern(&node);
            self.types.define(ty, &[tree.0]);
        }
    }

    /// Adds a goal, and returns its argument.
    fn add_goal(&mut self, key: Type) -> Option<Node> {
        let node = [Header::new(Type::TUPLE, 2).word(), Word::leaf(key), Word::BLANK];
        let goal = self.load(bytemuck::cast_slice(&node))?;
        self.goals.push(goal);
        self.hold(goal.cell(Slot(1)))
    }

    /// Makes a node satisfy a description, less what that says of features that are not there.
    pub fn describe_carried(&mut self, root: Node, steps: &[u32]) -> bool {
        let mut nodes = vec![Some(root)];
        let mut tags = Vec::new();
        steps.iter().all(|&step| match (Step::decode(step), nodes.last().copied().flatten()) {
            (Step::Enter(feature), node) => {
                nodes.push(node.and_then(|node| self.arc(node, feature)));
                true
            }
            (Step::Leave, _) => nodes.pop().is_some(),
            (Step::Type(ty), Some(node)) => self.constrain(node, ty),
            (Step::Tag(tag), Some(node)) => {
                tags.push((tag, node));
                tags.iter()
                    .find(|pair| pair.0 == tag)
                    .is_some_and(|first| self.unify(first.1, node))
            }
            _ => true,
        })
    }

    /// Makes a node satisfy a description, or gives the index of the step that failed.
    pub fn describe(&mut self, root: Node, steps: &[u32]) -> Result<(), usize> {
        if !self.accepts_description(steps) {
            return Err(0);
        }
        self.describe_accepted(root, steps)
    }

    /// Whether a description from an image is well-formed.
    pub fn accepts_description(&self, steps: &[u32]) -> bool {
        self.types.audit.is_none_or(|audit| audit.accepts_description(steps))
    }

    /// Like [`describe`](Self::describe), for steps that are known to be well-formed.
    pub fn describe_accepted(&mut self, root: Node, steps: &[u32]) -> Result<(), usize> {
        let mut node = root;
        let mut above = Vec::new();
        let mut tags = Vec::new();
        for (index, &step) in steps.iter().enumerate() {
            let done = match Step::decode(step) {
                Step::Type(ty) => self.constrain(node, ty),
                Step::Enter(feature) => self
                    .demand(node, &[feature])
                    .map(|below| above.push(std::mem::replace(&mut node, below)))
                    .is_some(),
                Step::Goal(key) => self
                    .add_goal(key)
                    .map(|argument| above.push(std::mem::replace(&mut node, argument)))
                    .is_some(),
                Step::Leave => above.pop().map(|parent| node = parent).is_some(),
                Step::Tag(tag) => match tags.get(tag as usize) {
                    Some(&other) => self.unify(other, node),
                    None => {
                        tags.push(node);
                        true
                    }
                },
            };
            if !done {
                return Err(index);
            }
        }
        Ok(())
    }
}
