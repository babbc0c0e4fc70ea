//! From a grammar's names to Rust's.
//!
//! An identifier depends on the name alone, unless several names would share it: then none keeps
//! it, so that it cannot quietly change its meaning, and each gets a suffix that again depends on
//! the name alone.

use proc_macro2::Ident;
use quote::format_ident;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};
use unicode_security::{GeneralSecurityProfile, is_potential_mixed_script_confusable_char};

/// Distinct identifiers in capitals, which are never keywords.
pub(super) fn identifiers(names: &[&str]) -> Vec<String> {
    distinct(names, mangle)
}

/// Distinct identifiers for fields and functions.
pub(super) fn snake_case(names: &[&str]) -> Vec<Ident> {
    let identifiers = identifiers(names).into_iter().map(|it| unreserved(it.to_ascii_lowercase()));
    identifiers.map(|identifier| format_ident!("{identifier}")).collect()
}

/// Distinct identifiers for types and variants.
pub(super) fn camel_case(names: &[&str]) -> Vec<Ident> {
    let identifiers = distinct(names, |name| unreserved(camel(&mangle(name))));
    identifiers.iter().map(|identifier| format_ident!("{identifier}")).collect()
}

/// An identifier, with an underscore after it if it is a keyword.
pub(super) fn unreserved(identifier: String) -> String {
    let is_keyword = identifier == "gen" || syn::parse_str::<Ident>(&identifier).is_err();
    if is_keyword { identifier + "_" } else { identifier }
}

fn distinct(names: &[&str], spell: impl Fn(&str) -> String) -> Vec<String> {
    let mut identifiers: Vec<_> = names.iter().map(|name| spell(name)).collect();
    for index in shared(&identifiers) {
        // No mangled name has two underscores in a row.
        identifiers[index] += &format!("__{:08X}", crc32fast::hash(names[index].as_bytes()));
    }
    for index in shared(&identifiers) {
        identifiers[index] += &format!("_{index}");
    }
    identifiers
}

/// `TurnOn` for `TURN_ON`.
fn camel(capitals: &str) -> String {
    let lower = |c: char| match c.to_lowercase().collect::<Vec<_>>()[..] {
        [small] if small.identifier_allowed() => small,
        _ => c,
    };
    let mut camel = String::from(if capitals.starts_with('_') { "_" } else { "" });
    for word in capitals.split('_') {
        let mut letters = word.chars();
        camel.extend(letters.next());
        camel.extend(letters.map(lower));
    }
    camel.nfc().collect()
}

/// The places of the identifiers that are equal to another, or that rustc warns look like another.
fn shared(identifiers: &[String]) -> Vec<usize> {
    let look = |identifier: &String| match identifier.is_ascii() {
        true => identifier.clone(),
        false => unicode_security::skeleton(identifier).collect(),
    };
    let looks: Vec<_> = identifiers.iter().map(look).collect();
    let mut counts = FxHashMap::<_, usize>::default();
    looks.iter().for_each(|look| *counts.entry(look).or_default() += 1);
    (0..looks.len()).filter(|&index| counts[&looks[index]] > 1).collect()
}

fn mangle(name: &str) -> String {
    let name: Vec<_> = name.to_uppercase().nfc().collect();
    // Those lints on identifiers can only be allowed for a whole crate, so they must not fire: a
    // script is kept only if some letter here could not be taken for another script's.
    let is_allowed = |c: char| unicode_ident::is_xid_continue(c) && c.identifier_allowed();
    let is_clear = |c: &char| is_allowed(*c) && !is_potential_mixed_script_confusable_char(*c);
    let mut scripts = vec![Script::Latin, Script::Common, Script::Inherited];
    for script in name.iter().filter(|c| !c.is_ascii() && is_clear(c)).map(UnicodeScript::script) {
        if !scripts.contains(&script) {
            scripts.push(script);
        }
    }
    let is_kept = |c: char| {
        c.is_ascii_alphanumeric() || !c.is_ascii() && is_allowed(c) && scripts.contains(&c.script())
    };
    let first = name.iter().position(|&c| c != '-').unwrap_or(name.len());
    let last = name.iter().rposition(|&c| c != '-').unwrap_or(0);
    let mut spaced = String::new();
    for (at, &c) in name.iter().enumerate() {
        match c {
            '-' if at < first || at > last => spaced += " MINUS ",
            '-' | '_' | ' ' | '.' | ',' | '[' | ']' | '(' | ')' => spaced.push(' '),
            _ if is_kept(c) => spaced.push(c),
            _ => spaced += &format!(" {} ", spelled(c)),
        }
    }
    let joined = spaced.split_whitespace().collect::<Vec<_>>().join("_");
    match joined.chars().next() {
        None => "BLANK".to_owned(),
        Some(first) if unicode_ident::is_xid_start(first) => joined,
        Some(_) => format!("_{joined}"),
    }
}

fn spelled(c: char) -> String {
    let word = match c {
        '+' => "PLUS",
        '*' => "STAR",
        '/' => "SLASH",
        '|' => "BAR",
        '\'' => "PRIME",
        '?' => "QUERY",
        '>' => "TO",
        _ => return format!("U{:04X}", u32::from(c)),
    };
    word.to_owned()
}

#[cfg(test)]
mod tests {
    use super::{camel_case, identifiers};

    #[test]
    fn types_are_in_camel_case() {
        let names = ["turn-on", "*top*", "+", "3sg", "self", "küche", "a-1", "a1"];
        let made: Vec<_> = camel_case(&names).iter().map(ToString::to_string).collect();
        assert_eq!(made[..6], ["TurnOn", "StarTopStar", "Plus", "_3sg", "Self_", "Küche"]);
        assert!(made[6] != made[7] && made[6..].iter().all(|name| name.starts_with("A1__")));
    }

    #[test]
    fn names_stay_readable() {
        let names = ["hd-cmp_u_c", "*top*", "+", "-", "--key", "3sg", "self", "名詞", "имя", "_"];
        let expected =
            "HD_CMP_U_C STAR_TOP_STAR PLUS MINUS MINUS_MINUS_KEY _3SG SELF 名詞 ИМЯ BLANK";
        assert_eq!(identifiers(&names).join(" "), expected);
    }

    #[test]
    fn a_collision_touches_only_its_names_and_not_by_their_order() {
        let two = identifiers(&["a-b", "a_b", "c"]);
        let three = identifiers(&["a.b", "a_b", "a-b"]);
        assert_eq!([&two[0], &two[1], &two[2]], [&three[2], &three[1], "C"]);
        assert!(two[0] != two[1] && two[0].starts_with("A_B__"));
    }

    #[test]
    fn any_names_give_distinct_identifiers() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet: Vec<_> = "aA_-+*/\"\\\n1ßSıİаα力カ\u{301}\u{202e}🦀".chars().collect();
        let mut name =
            |_| (0..random.usize(1..4)).map(|_| random.choice(&alphabet).unwrap()).collect();
        let names: std::collections::BTreeSet<String> = (0..3000).map(&mut name).collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let camels = camel_case(&names).iter().map(ToString::to_string).collect();
        for made in [identifiers(&names), camels] {
            made.iter().for_each(|text| drop(syn::parse_str::<syn::Ident>(text).expect(text)));
            assert_eq!(made.iter().collect::<std::collections::BTreeSet<_>>().len(), names.len());
        }
    }
}
