//! Reads meanings as values of the generated types.

use build_script_consumer::drawing::ast::{Colour, FilledAndRound, Order, Place, Round, Shape};
use build_script_consumer::drawing::{self, rules::Rule};
use grammarc_runtime::{Options, Reading, UntypedValue};

const RING: Shape = Shape::Ring { colour: None };

fn reading(sentence: &str) -> Reading<'static> {
    drawing::grammar().parser().parse(sentence).next().unwrap()
}

fn order(sentence: &str) -> Order {
    Order::try_from(&reading(sentence)).unwrap()
}

fn error(sentence: &str) -> String {
    Order::try_from(&reading(sentence)).unwrap_err().to_string()
}

#[test]
fn a_type_with_two_supertypes_is_a_variant_of_both() {
    let colour = Some(Colour::Red);
    let Order::Roll { shape } = order("roll red disc") else { panic!() };
    assert_eq!(shape, Round::Disc { colour });
    assert_eq!(shape.colour(), &colour);
    assert_eq!(Shape::from(shape), Shape::Disc { colour });
    assert_eq!(order("polish red disc"), Order::Polish { shape: FilledAndRound::Disc { colour } });
}

#[test]
fn only_what_is_open_may_be_underspecified() {
    assert_eq!(order("draw ring"), Order::Draw { shape: RING, at: None });
    let at = Some(Place { x: "0".into(), y: "0".into() });
    assert_eq!(order("centre polygon"), Order::Draw { shape: Shape::Polygon { colour: None }, at });
    assert_eq!(
        error("draw thing"),
        "at SEM.SHAPE: expected a specific `shape`, found an underspecified `shape`"
    );
}

#[test]
fn what_was_half_said_is_not_none() {
    assert_eq!(
        error("draw warm ring"),
        "at SEM.SHAPE.COLOUR: expected a specific `colour`, found an underspecified `warm`"
    );
    assert_eq!(
        error("align ring"),
        "at SEM.AT.Y: expected a string, found an underspecified `string`"
    );
}

#[test]
fn lists_are_vectors() {
    let items = vec![RING, Shape::Block { colour: None }];
    assert_eq!(order("stack ring"), Order::Stack { items: Some(items) });
    assert_eq!(order("heap ring"), Order::Stack { items: None });
    assert!(error("stack thing").starts_with("at SEM.ITEMS.0: "));

    let colour = UntypedValue::Node { name: "red".into(), features: Vec::new() };
    let anything =
        UntypedValue::Node { name: "ring".into(), features: vec![("COLOUR".into(), colour)] };
    let words = vec![UntypedValue::String("a".into())];
    assert_eq!(order("note red ring"), Order::Note { words, anything });
}

#[test]
fn a_coreference_is_copied_within_a_limit() {
    let shape = Shape::Pair { colour: None, left: Box::new(RING), right: Box::new(RING) };
    assert_eq!(order("draw two ring"), Order::Draw { shape, at: None });
    let error = error(&format!("draw {}ring", "two ".repeat(40)));
    assert!(error.ends_with("the value has over 1000000 parts") && error.contains('…'), "{error}");
}

#[test]
fn any_node_can_be_read() {
    let reading = reading("draw ring");
    let sign = reading.structure().unwrap();
    assert_eq!(Shape::try_from(sign.at("SEM.SHAPE").unwrap()), Ok(RING));
    let error = Shape::try_from(sign).unwrap_err();
    assert_eq!(error.to_string(), "expected a specific `shape`, found `clause`");
}

#[test]
fn a_reading_without_its_structure_says_so() {
    let mut options = Options::default();
    options.structures = false;
    let reading = drawing::grammar().parser_with(&options).parse("draw ring").next().unwrap();
    assert!(Order::try_from(&reading).unwrap_err().to_string().contains("Options::structures"));
}

#[test]
fn rules_are_an_enum() {
    let reading = reading("draw red ring");
    let top = reading.derivation().root();
    assert_eq!(Rule::of(top), Some(Rule::VerbObject));
    assert_eq!(top.children().map(Rule::of).collect::<Vec<_>>(), [None, Some(Rule::AdjectiveNoun)]);
}

#[test]
fn docstrings_are_comments() {
    let module = include_str!(concat!(env!("OUT_DIR"), "/drawing.rs"));
    assert!(module.contains("/// Something to draw.\n    ///\n    /// The type `shape`.\n"));
    assert!(module.contains("/// A verb takes its object.\n"));
    let hostile = include_str!(concat!(env!("OUT_DIR"), "/hostile.rs"));
    assert!(hostile.contains(r"/// \*/ pub struct Injected; /\*"));
    assert!(hostile.contains(r"/// \<script\>alert(1)\</script\> \[nowhere\] \u{202e}"));
}
