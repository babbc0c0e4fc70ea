//! From JSON to the MRS that generation and transfer take.

use std::ops::Range;

use grammarc_runtime::{
    Dmrs, DmrsLink, GraphNode, OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue, ScopeMark,
};
use serde_json::Value;

/// The meaning that an object is, if it looks like an MRS or a DMRS. An error goes on from "has".
pub(crate) fn meaning(object: &Value) -> Option<Result<OwnedMrs, String>> {
    if object["relations"].is_array() {
        return Some(mrs(object));
    }
    object["nodes"].is_array().then(|| Ok(OwnedMrs::from(&dmrs(object)?)))
}

fn text(object: &Value, key: &str) -> Option<String> {
    object[key].as_str().map(str::to_owned)
}

fn required(object: &Value, key: &str, whose: &str) -> Result<String, String> {
    text(object, key).ok_or_else(|| format!("{whose} with no `{key}`"))
}

fn items<'a>(object: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    object[key].as_array().into_iter().flatten()
}

/// A string's text, or else the value as JSON writes it.
fn spelled(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// The fields of an object, with their names in capitals.
fn pairs(object: &Value) -> Vec<(String, String)> {
    let fields = object.as_object().into_iter().flatten();
    fields.map(|(name, value)| (name.to_uppercase(), spelled(value))).collect()
}

fn span(object: &Value) -> Option<Range<usize>> {
    let end = |key| usize::try_from(object["lnk"][key].as_u64()?).ok();
    Some(end("from")?..end("to")?)
}

fn dmrs(object: &Value) -> Result<Dmrs, String> {
    let mut dmrs = Dmrs::default();
    for given in items(object, "nodes") {
        let mut node = GraphNode::default();
        node.id = spelled(&given["nodeid"]);
        if dmrs.nodes.iter().any(|known| known.id == node.id) {
            return Err(format!("two nodes whose `nodeid` is {}", node.id));
        }
        node.predicate = required(given, "predicate", "a node")?;
        node.span = span(given);
        node.constant = text(given, "carg");
        node.sort = text(&given["sortinfo"], "cvarsort");
        node.properties = pairs(&given["sortinfo"]);
        node.properties.retain(|(name, _)| name != "CVARSORT");
        dmrs.nodes.push(node);
    }
    let place = |id: &Value| {
        let id = spelled(id);
        dmrs.nodes.iter().position(|node| node.id == id).ok_or_else(|| format!("no node {id}"))
    };
    let hook = |key| (!object[key].is_null()).then(|| place(&object[key])).transpose();
    dmrs.top = hook("top")?;
    dmrs.index = hook("index")?;
    for link in items(object, "links") {
        // Older files have a link from 0 in place of `top`.
        if link["from"] == 0 && place(&link["from"]).is_err() {
            dmrs.top = Some(place(&link["to"])?);
            continue;
        }
        let scope = link["post"].as_str().and_then(ScopeMark::named);
        let scope = scope.ok_or("a link whose `post` is not EQ, NEQ, H or HEQ")?;
        let role = text(link, "rargname").filter(|role| !role.is_empty());
        let role = role.as_deref().unwrap_or("MOD").to_uppercase();
        dmrs.links.push(DmrsLink::new(place(&link["from"])?, role, scope, place(&link["to"])?));
    }
    Ok(dmrs)
}

fn mrs(object: &Value) -> Result<OwnedMrs, String> {
    let mut mrs = OwnedMrs::default();
    mrs.top = text(object, "top");
    mrs.index = text(object, "index");
    for given in items(object, "relations") {
        let mut predication = OwnedPredication::default();
        predication.predicate = required(given, "predicate", "a relation")?;
        predication.label = text(given, "label");
        predication.span = span(given);
        for (role, value) in pairs(&given["arguments"]) {
            let kind = if role == "CARG" { OwnedValue::Constant } else { OwnedValue::Variable };
            predication.arguments.push((role, kind(value)));
        }
        mrs.predications.push(predication);
    }
    for given in items(object, "constraints") {
        let field = |key| required(given, key, "a constraint");
        let (list, [left, right]) = match given.get("high") {
            Some(_) => (&mut mrs.handle_constraints, ["high", "low"]),
            None => (mrs.individual_constraints.get_or_insert_default(), ["left", "right"]),
        };
        list.push(OwnedConstraint::new(field(left)?, field("relation")?, field(right)?));
    }
    for (name, about) in object["variables"].as_object().into_iter().flatten() {
        mrs.properties.insert(name.clone(), pairs(&about["properties"]));
    }
    Ok(mrs)
}
