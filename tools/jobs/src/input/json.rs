//! The MRSs in an object of JSON.

use serde_json::Value;

/// The strings under the key `mrs`, wherever it stands, but for those of fragments. An answer of
/// ours may have none; any other object must have one.
pub(super) fn mrss(text: &str) -> Result<Vec<String>, String> {
    let value: Value = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => "is cut short".to_owned(),
        false => format!("is malformed: {error} of the object"),
    })?;
    let is_answer = value["results"].is_array() && value.get("readings").is_some();
    let mut found = Vec::new();
    collect(value, &mut found)?;
    if found.is_empty() && !is_answer {
        return Err("has no MRS under a key `mrs`".to_owned());
    }
    Ok(found)
}

fn collect(value: Value, found: &mut Vec<String>) -> Result<(), String> {
    match value {
        Value::Array(items) => items.into_iter().try_for_each(|item| collect(item, found))?,
        Value::Object(mut fields) => {
            fields.remove("fragments");
            match fields.remove("mrs") {
                None | Some(Value::Null) => {}
                Some(Value::String(mrs)) => found.push(mrs),
                Some(_) => return Err("has an `mrs` that is no string of SimpleMRS".to_owned()),
            }
            fields.into_iter().try_for_each(|(_, value)| collect(value, found))?;
        }
        _ => {}
    }
    Ok(())
}
