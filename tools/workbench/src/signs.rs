//! From an address to the structure that it names.
//!
//! | Fields | Name |
//! |---|---|
//! | `s`, `reading` | A reading of a sentence |
//! | `s`, `part` | An edge or a lexeme, by its key |
//! | `s`, `rule`, `d`… | What a rule makes of such parts |
//! | `node`, with any of those | A node of its tree, counted from 1 |
//! | `name`, `nth` | A definition |

use grammarc_inspect::explain::{ChartInquiry, ChartSign, drawn_tree};
use grammarc_inspect::provenance::TraceSubject;
use grammarc_inspect::show::GrammarBrowser;
use grammarc_jobs::Error;
use grammarc_jobs::format::drawing::{DrawnTree, Matrix};
use grammarc_runtime::{Part, Reading};

use crate::address::Fields;
use crate::edges::{ChartIndex, ChartItem};
use crate::links;
use crate::sentence::{Parsed, with_parse};
use crate::view::{SENTENCE, Visit};

/// A structure, and where it stands.
pub struct ShownSign {
    /// Its rule, its entry or its type.
    pub name: String,
    /// Its vertices and words, or what kind of definition it is.
    pub place: String,
    /// The tree of which it is a node. A definition's is empty.
    pub tree: DrawnTree,
    pub matrix: Matrix,
    pub subject: Option<TraceSubject>,
}

pub fn find(visit: &Visit, fields: &Fields) -> Result<ShownSign, Error> {
    if let Some(name) = fields.get("name") {
        let mut browser = GrammarBrowser::new(visit.grammar(), visit.revision.source());
        let portrait = browser.portrait(name, fields.ordinal("nth")? - 1, 0)?;
        return Ok(ShownSign {
            name: portrait.definition.name,
            place: portrait.definition.kind.to_owned(),
            tree: DrawnTree::default(),
            matrix: portrait.matrix.ok_or("its structure is too large to show")?,
            subject: portrait.subject,
        });
    }
    let sentence = fields.get(SENTENCE).ok_or("the address names no sentence and no definition")?;
    with_parse(visit, sentence, fields.ordinal("reading")?, |parsed| {
        in_parse(visit, parsed, fields)
    })
}

fn in_parse(visit: &Visit, parsed: &mut Parsed<'_>, fields: &Fields) -> Result<ShownSign, Error> {
    let source = visit.revision.source();
    let (mut inquiry, top) = if fields.get("part").or(fields.get("rule")).is_some() {
        let index = parsed.index.get_or_init(|| ChartIndex::new(&parsed.parser.forest()));
        let mut inquiry = ChartInquiry::new(&mut parsed.parser, source);
        let top = in_chart(&mut inquiry, index, fields)?;
        (inquiry, top)
    } else {
        let reading = parsed.reading(fields.ordinal("reading")?)?.clone();
        let mut inquiry = ChartInquiry::new(&mut parsed.parser, source);
        let top = of_reading(&mut inquiry, &reading)?;
        (inquiry, top)
    };
    let number = fields.ordinal("node")?;
    let sign = top.sign.node(number - 1).ok_or_else(|| format!("the tree has no node {number}"))?;
    let phrase = inquiry.phrase(&sign);
    Ok(ShownSign {
        name: phrase.name.rsplit(" + ").next().unwrap_or_default().to_owned(),
        place: format!("{} {}", links::vertices(&phrase.span), phrase.words),
        tree: top.tree,
        matrix: inquiry.matrix(&sign)?,
        subject: inquiry.subject(&sign),
    })
}

struct TopSign<'g> {
    sign: ChartSign<'g>,
    tree: DrawnTree,
}

fn in_chart<'g>(
    inquiry: &mut ChartInquiry<'_, 'g>,
    index: &ChartIndex<'g>,
    fields: &Fields,
) -> Result<TopSign<'g>, String> {
    let Some(rule) = fields.get("rule") else {
        return of_item(inquiry, index.find(fields.get("part").unwrap_or_default())?);
    };
    let daughters = daughters(inquiry, index, fields)?;
    let (_, mother) = inquiry.apply(rule, &daughters)?;
    Ok(unlabelled(inquiry, mother.ok_or_else(|| format!("`{rule}` does not apply to these"))?))
}

fn of_reading<'g>(
    inquiry: &mut ChartInquiry<'_, 'g>,
    reading: &Reading<'g>,
) -> Result<TopSign<'g>, String> {
    let root = reading.derivation().root();
    Ok(TopSign { sign: inquiry.node(root)?, tree: root.into() })
}

fn unlabelled<'g>(inquiry: &ChartInquiry<'_, 'g>, sign: ChartSign<'g>) -> TopSign<'g> {
    TopSign { tree: drawn_tree(&inquiry.rows(&sign)), sign }
}

fn of_item<'g>(
    inquiry: &mut ChartInquiry<'_, 'g>,
    item: &ChartItem<'g>,
) -> Result<TopSign<'g>, String> {
    match item.part {
        Part::Edge(edge) => inquiry.best_tree(edge).and_then(|best| of_reading(inquiry, &best)),
        Part::Lexeme(lexeme) => Ok(unlabelled(inquiry, inquiry.lexeme(lexeme))),
        Part::Made(_) => unreachable!("a chart holds only edges and lexemes"),
    }
}

/// The signs that the fields `d` name.
pub fn daughters<'g>(
    inquiry: &mut ChartInquiry<'_, 'g>,
    index: &ChartIndex<'g>,
    fields: &Fields,
) -> Result<Vec<ChartSign<'g>>, String> {
    fields.all("d").map(|key| Ok(of_item(inquiry, index.find(key)?)?.sign)).collect()
}
