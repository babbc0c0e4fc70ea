//! The manual's tables of codes and settings are made from the enums. `INSTA_UPDATE=always` renews them.

use std::fs;

use grammarc_front::diagnostics::Code;
use grammarc_front::syntax::SettingKey;

use crate::place;

fn tables<T: Copy>(
    topics: &[(&str, &[T])],
    column: &str,
    name: fn(T) -> &'static str,
    meaning: fn(T) -> &'static str,
) -> String {
    let mut text = String::new();
    for &(topic, items) in topics {
        text += &format!("\n## {topic}\n\n| {column} | Meaning |\n|---|---|\n");
        for &item in items {
            text += &format!("| `{}` | {} |\n", name(item), meaning(item).replace('|', "\\|"));
        }
    }
    text + "\n"
}

#[track_caller]
fn assert_page_has(page: &str, tables: &str) {
    let text = fs::read_to_string(place(page)).unwrap().replace("\r\n", "\n");
    let opening = "manual.rs. -->\n";
    let start = text.find(opening).unwrap() + opening.len();
    let end = text.find("<!-- End of what is made. -->").unwrap();
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        fs::write(place(page), [&text[..start], tables, &text[end..]].concat()).unwrap();
    } else {
        assert!(&text[start..end] == tables, "{page} is out of date: run with INSTA_UPDATE=always");
    }
}

#[test]
fn every_code_has_its_meaning() {
    assert_page_has(
        "docs/write/warnings.md",
        &tables(Code::BY_TOPIC, "Code", Code::name, Code::meaning),
    );
}

#[test]
fn every_setting_has_its_meaning() {
    let tables = tables(SettingKey::BY_TOPIC, "Setting", SettingKey::name, SettingKey::meaning);
    assert_page_has("docs/write/settings.md", &tables);
}
