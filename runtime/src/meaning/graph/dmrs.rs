//! Dependency MRS (Copestake 2009).

use std::fmt;

use super::links::{Links, arguments};
use super::node::GraphNode;
use crate::meaning::extract::Mrs;
use crate::meaning::owned::OwnedMrs;

/// The number of a DMRS's first node, by custom.
const FIRST_ID: usize = 10_000;
/// The role of a link that only says that two nodes share their label.
pub(super) const SHARED_LABEL: &str = "MOD";

/// A meaning as a graph whose links say how each argument is scoped.
///
/// It is made from an MRS with [`From`], and an [`OwnedMrs`] for generation is made from it in the
/// same way. It displays as SimpleDMRS on one line, or with `{:#}` indented, and [`str::parse`]
/// reads that. A link whose ends are no places in `nodes` is passed over.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// use grammarc_runtime::Dmrs;
///
/// let reading = grammar.parser().parse("the dog barks").next().unwrap();
/// let dmrs = Dmrs::from(reading.mrs().unwrap());
/// assert_eq!(dmrs.nodes[dmrs.top.unwrap()].predicate, "_bark_v_1");
/// let mut generator = grammar.generator()?;
/// assert_eq!(generator.generate(&(&dmrs).into()).next().unwrap().surface(), "The dog barks");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Dmrs {
    /// The place in `nodes` of the node with the widest scope, quantifiers aside.
    pub top: Option<usize>,
    /// The place of the main event or individual.
    pub index: Option<usize>,
    /// One for each predication.
    pub nodes: Vec<GraphNode>,
    /// The links.
    pub links: Vec<DmrsLink>,
}

/// A link of a [`Dmrs`], such as `ARG1/NEQ`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DmrsLink {
    /// The place of the node that has the role.
    pub from: usize,
    /// The place of the node that fills it.
    pub to: usize,
    /// The role, or `MOD` if the two only share their label.
    pub role: String,
    /// What stands after the slash.
    pub scope: ScopeMark,
}

/// How the two ends of a [`DmrsLink`] are scoped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "UPPERCASE"))]
pub enum ScopeMark {
    /// The argument is the target's variable, and they share their label.
    Eq,
    /// Likewise, and they do not.
    Neq,
    /// The argument is a handle that is `qeq` the target's label.
    H,
    /// The argument is the target's label.
    Heq,
}

impl ScopeMark {
    /// The mark with a name such as `NEQ`, in either case.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = [Self::Eq, Self::Neq, Self::H, Self::Heq].into_iter();
        all.find(|mark| mark.to_string().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for ScopeMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Eq => "EQ",
            Self::Neq => "NEQ",
            Self::H => "H",
            Self::Heq => "HEQ",
        })
    }
}

impl DmrsLink {
    /// A link between the nodes at two places.
    pub fn new(from: usize, role: impl Into<String>, scope: ScopeMark, to: usize) -> Self {
        Self { from, to, role: role.into(), scope }
    }
}

impl Dmrs {
    /// The links whose ends exist.
    pub(super) fn sound_links(&self) -> impl Iterator<Item = &DmrsLink> {
        self.links.iter().filter(|link| link.from.max(link.to) < self.nodes.len())
    }
}

impl From<&OwnedMrs> for Dmrs {
    fn from(mrs: &OwnedMrs) -> Self {
        let links = Links::new(mrs);
        let mut dmrs = Self {
            top: mrs.top.as_ref().and_then(|top| links.target(top)),
            index: mrs.index.as_ref().and_then(|index| links.owner(index)),
            ..Self::default()
        };
        for (from, predication) in mrs.predications.iter().enumerate() {
            dmrs.nodes.push(GraphNode::new((FIRST_ID + from).to_string(), predication, mrs));
            for (role, variable) in arguments(predication) {
                let (to, scope) = match (links.owner(variable), links.target(variable)) {
                    (Some(to), _) if mrs.predications[to].label == predication.label => {
                        (to, ScopeMark::Eq)
                    }
                    (Some(to), _) => (to, ScopeMark::Neq),
                    (None, Some(to)) if links.resolve(variable) != variable => (to, ScopeMark::H),
                    (None, Some(to)) => (to, ScopeMark::Heq),
                    (None, None) => continue,
                };
                dmrs.links.push(DmrsLink::new(from, role, scope, to));
            }
        }
        let shared = |(from, to)| DmrsLink::new(from, SHARED_LABEL, ScopeMark::Eq, to);
        dmrs.links.extend(links.runners_up().into_iter().map(shared));
        dmrs
    }
}

impl From<&Mrs<'_>> for Dmrs {
    fn from(mrs: &Mrs<'_>) -> Self {
        Self::from(&OwnedMrs::from(mrs))
    }
}
