//! A predication as a node.

use std::ops::Range;

use super::links::{constant, intrinsic, is_quantifier};
use crate::base::print::push_quoted;
use crate::meaning::extract::normalise;
use crate::meaning::owned::{OwnedMrs, OwnedPredication, push_name, sort_of};

/// A node of a [`Dmrs`](crate::Dmrs) or an [`Eds`](crate::Eds).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct GraphNode {
    /// Its name in the text formats, such as `10002` or `x3`.
    pub id: String,
    /// The predicate: in lower case, and without `_rel`.
    pub predicate: String,
    /// The characters of a sentence that it comes from.
    pub span: Option<Range<usize>>,
    /// Its `CARG`, such as a name.
    pub constant: Option<String>,
    /// The sort of its own variable, such as `e` or `x`. A quantifier has none.
    pub sort: Option<String>,
    /// The names and values of that variable's properties.
    pub properties: Vec<(String, String)>,
}

/// The variable that a predication introduces. A quantifier only binds another's.
pub(super) fn own_variable(predication: &OwnedPredication) -> Option<&str> {
    intrinsic(predication).filter(|_| !is_quantifier(predication))
}

impl GraphNode {
    pub(super) fn new(id: String, predication: &OwnedPredication, mrs: &OwnedMrs) -> Self {
        let own = own_variable(predication);
        let properties = own.map_or(&[][..], |own| mrs.properties_of(own)).iter();
        Self {
            id,
            predicate: normalise(&predication.predicate),
            span: predication.span.clone(),
            constant: constant(predication).map(str::to_owned),
            sort: own.map(|own| sort_of(own).to_owned()),
            properties: properties
                .map(|(name, value)| (name.to_uppercase(), value.to_lowercase()))
                .collect(),
        }
    }

    /// `named<0:3>("Kim")`, as both text formats have it.
    pub(super) fn heading(&self) -> String {
        let mut text = String::new();
        if self.predicate.contains(['(', ')', '{', '}', ';', ',', '=']) {
            push_quoted(&mut text, &self.predicate);
        } else {
            push_name(&mut text, &self.predicate);
        }
        text.extend(self.span.as_ref().map(|span| format!("<{}:{}>", span.start, span.end)));
        if let Some(constant) = &self.constant {
            text.push('(');
            push_quoted(&mut text, constant);
            text.push(')');
        }
        text
    }
}
