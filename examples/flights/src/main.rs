//! Answers travel queries: `cargo run -p flights -- 'which flights leave Boston on Monday?'`.

grammarc_runtime::include_grammar!(mod travel);

use std::collections::BTreeSet;

use grammarc_runtime::Parser;
use travel::ast::{Condition, Query};

const FIELDS: [&str; 8] =
    ["number", "airline", "origin", "destination", "day", "meal", "kind", "fare"];

/// A made-up timetable.
const TIMETABLE: [[&str; 8]; 6] = [
    ["101", "KS", "BOS", "DEN", "Mon", "breakfast", "nonstop", "$240"],
    ["102", "KS", "DEN", "BOS", "Fri", "dinner", "nonstop", "$255"],
    ["215", "OS", "BOS", "ORD", "Mon", "", "shuttle", "$120"],
    ["217", "OS", "BOS", "MDW", "Fri", "dinner", "shuttle", "$110"],
    ["330", "KS", "BOS", "DFW", "Sun", "dinner", "flight", "$198"],
    ["404", "OS", "DFW", "DEN", "Mon", "", "flight", "$149"],
];

/// The answers to one reading of a query.
fn look_up(query: &Query) -> impl Iterator<Item = String> {
    let is_of_kind = |row: &[&str; 8]| match query.kind() {
        "shuttle" => row[6] == "shuttle",
        "nonstop" => row[6] != "flight",
        _ => true,
    };
    let meets_conditions = |row: &[&str; 8]| {
        query.conditions().iter().all(|Condition { field, equals }| {
            FIELDS.iter().zip(row).any(|(name, value)| name == field && value == equals)
        })
    };
    let line = |[number, airline, origin, destination, day, .., fare]: [&str; 8]| {
        let detail = if query.kind() == "fare" { fare } else { day };
        format!("{airline}{number} {origin}-{destination} {detail}")
    };
    TIMETABLE.into_iter().filter(is_of_kind).filter(meets_conditions).map(line)
}

fn answer(parser: &mut Parser<'_>, question: &str) -> String {
    let mut parse = parser.parse(question);
    let read = |reading| Query::try_from(&reading).expect("the grammar leaves no query vague");
    let queries: Vec<_> = parse.by_ref().map(read).collect();
    let lines: BTreeSet<_> = queries.iter().flat_map(look_up).collect();
    match parse.error() {
        Some(error) => format!("I do not understand: {error}."),
        None if queries.is_empty() => "I do not understand.".to_owned(),
        None if lines.is_empty() => "There are none.".to_owned(),
        None => Vec::from_iter(lines).join("\n"),
    }
}

fn main() {
    let mut parser = travel::grammar().parser();
    std::env::args().skip(1).for_each(|question| println!("{}", answer(&mut parser, &question)));
}

#[test]
fn it_answers() {
    let mut parser = travel::grammar().parser();
    for (question, expected) in [
        ("Which flights leave Boston on Monday?", "KS101 BOS-DEN Mon\nOS215 BOS-ORD Mon"),
        ("show me the fares to Chicago", "OS215 BOS-ORD $120\nOS217 BOS-MDW $110"),
        ("I need a nonstop on Kestrel with dinner", "KS102 DEN-BOS Fri"),
        ("list shuttles to Denver", "There are none."),
        ("show flights from Monday", "I do not understand."),
        ("show flights to Paris", "I do not understand: unknown word `Paris`."),
    ] {
        assert_eq!(answer(&mut parser, question), expected);
    }
}
