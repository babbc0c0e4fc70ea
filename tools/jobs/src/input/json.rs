//! The MRSs in an object of JSON.

use serde_json::Value;

use crate::delphin_json::meaning;

/// As SimpleMRS: the meanings under the key `mrs`, or else `dmrs`, wherever it stands, but for
/// those of fragments; or the object itself. An answer of ours may have none; any other object
/// must have one.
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
    if let Some(mrs) = meaning(&value) {
        found.push(mrs.map_err(|what| format!("has {what}"))?.to_string());
        return Ok(());
    }
    match value {
        Value::Array(items) => items.into_iter().try_for_each(|item| collect(item, found))?,
        Value::Object(mut fields) => {
            fields.remove("fragments");
            // Both are one meaning.
            let given = ["mrs", "dmrs"].map(|key| fields.remove(key).filter(|it| !it.is_null()));
            match given.into_iter().flatten().next() {
                None => {}
                Some(Value::String(mrs)) => found.push(mrs),
                Some(object) if meaning(&object).is_some() => collect(object, found)?,
                Some(_) => return Err("has an `mrs` that is no string of SimpleMRS".to_owned()),
            }
            fields.into_iter().try_for_each(|(_, value)| collect(value, found))?;
        }
        _ => {}
    }
    Ok(())
}
