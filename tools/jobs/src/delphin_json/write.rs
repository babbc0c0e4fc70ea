//! From meanings to JSON.

use std::ops::Range;

use grammarc_runtime::meaning::extract::normalise;
use grammarc_runtime::meaning::owned::sort_of;
use grammarc_runtime::{Dmrs, Eds, GraphNode, OwnedConstraint, OwnedMrs, OwnedValue};
use serde_json::{Map, Value, json};

/// An object without its empty fields.
fn compact(mut object: Value) -> Value {
    if let Value::Object(fields) = &mut object {
        fields.retain(|_, value| !value.is_null());
    }
    object
}

fn link_to_text(span: Option<&Range<usize>>) -> Option<Value> {
    span.map(|span| json!({"from": span.start, "to": span.end}))
}

fn properties(pairs: &[(String, String)]) -> Option<Map<String, Value>> {
    let fields = pairs.iter().map(|(name, value)| (name.clone(), value.as_str().into()));
    (!pairs.is_empty()).then(|| fields.collect())
}

/// A DMRS's nodes are known by numbers.
fn number(node: &GraphNode) -> Value {
    node.id.parse::<u64>().map_or_else(|_| node.id.as_str().into(), Value::from)
}

/// As `delphin.codecs.dmrsjson` has it.
pub fn dmrs(dmrs: &Dmrs) -> Value {
    let id = |place: usize| dmrs.nodes.get(place).map(number);
    let nodes = dmrs.nodes.iter().map(|node| {
        let mut sort = properties(&node.properties);
        if let Some(name) = &node.sort {
            sort.get_or_insert_default().insert("cvarsort".to_owned(), name.as_str().into());
        }
        compact(json!({
            "nodeid": number(node),
            "predicate": node.predicate,
            "sortinfo": sort,
            "carg": node.constant,
            "lnk": link_to_text(node.span.as_ref()),
        }))
    });
    let links = dmrs.links.iter().map(|link| {
        let post = link.scope.to_string();
        json!({"from": id(link.from), "to": id(link.to), "rargname": link.role, "post": post})
    });
    compact(json!({
        "top": dmrs.top.and_then(id),
        "index": dmrs.index.and_then(id),
        "nodes": Value::from_iter(nodes),
        "links": Value::from_iter(links),
    }))
}

/// As `delphin.codecs.edsjson` has it.
pub fn eds(eds: &Eds) -> Value {
    let id = |place: usize| eds.nodes.get(place).map(|node| &*node.id);
    let nodes = eds.nodes.iter().enumerate().map(|(place, node)| {
        let edges = eds.edges.iter().filter(|edge| edge.from == place);
        let fields = json!({
            "label": node.predicate,
            "edges": Value::from_iter(edges.map(|edge| (&*edge.role, id(edge.to)))),
            "lnk": link_to_text(node.span.as_ref()),
            "type": node.sort,
            "properties": properties(&node.properties),
            "carg": node.constant,
        });
        (&*node.id, compact(fields))
    });
    json!({"top": eds.top.and_then(id), "nodes": Value::from_iter(nodes)})
}

/// As `delphin.codecs.mrsjson` has it.
pub fn mrs(mrs: &OwnedMrs) -> Value {
    let mut variables = Map::new();
    let mut mention = |name: &str| {
        let about =
            json!({"type": sort_of(name), "properties": properties(mrs.properties_of(name))});
        variables.insert(name.to_owned(), compact(about));
        Value::from(name)
    };
    let mut relations = Vec::new();
    for predication in &mrs.predications {
        let arguments = predication.arguments.iter().map(|(role, value)| match value {
            OwnedValue::Variable(name) => (role, mention(name)),
            OwnedValue::Constant(text) | OwnedValue::Type(text) => (role, text.as_str().into()),
            _ => (role, Value::Null),
        });
        let arguments = Value::from_iter(arguments);
        relations.push(compact(json!({
            "label": predication.label.as_deref().map(&mut mention),
            "predicate": normalise(&predication.predicate),
            "arguments": arguments,
            "lnk": link_to_text(predication.span.as_ref()),
        })));
    }
    let mut constraints = Vec::new();
    for OwnedConstraint { left, relation, right, .. } in &mrs.handle_constraints {
        constraints
            .push(json!({"relation": relation, "high": mention(left), "low": mention(right)}));
    }
    for OwnedConstraint { left, relation, right, .. } in mrs.individual_constraints.iter().flatten()
    {
        constraints
            .push(json!({"relation": relation, "left": mention(left), "right": mention(right)}));
    }
    let [top, index] = [&mrs.top, &mrs.index].map(|hook| hook.as_deref().map(&mut mention));
    json!({
        "top": top,
        "index": index,
        "relations": relations,
        "constraints": constraints,
        "variables": variables,
    })
}
