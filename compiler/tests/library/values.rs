//! Structures as a program's own values: through serde, and by the types that it asks for.

use std::collections::BTreeMap;

use grammarc::Compiler;
use grammarc_runtime::Grammar;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{inline, place};

fn drawing() -> Compiler {
    Compiler::new(place("tests/grammars/drawing.tdl"))
}

fn read<T: DeserializeOwned>(grammar: &Grammar, sentence: &str, path: &str) -> Result<T, String> {
    let reading = grammar.parser().parse(sentence).next().unwrap();
    T::deserialize(reading.structure().unwrap().at(path).unwrap()).map_err(|it| it.to_string())
}

#[derive(Debug, PartialEq, Deserialize)]
enum Order {
    Draw { shape: Shape, at: Point },
    Stack { items: Vec<Shape> },
}

#[derive(Debug, PartialEq, Deserialize)]
enum Shape {
    Ring { colour: Option<String> },
    Block,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Point {
    x: u8,
    y: Option<f32>,
}

#[test]
fn a_typed_structure_fills_a_programs_types() {
    let grammar = drawing().compile().unwrap().into_grammar();
    let order = |sentence| read::<Order>(&grammar, sentence, "SEM");
    let shape = Shape::Ring { colour: Some("red".into()) };
    assert_eq!(order("align red ring"), Ok(Order::Draw { shape, at: Point { x: 0, y: None } }));
    let items = vec![Shape::Ring { colour: None }, Shape::Block];
    assert_eq!(order("stack ring"), Ok(Order::Stack { items }));

    let error = |sentence| order(sentence).unwrap_err();
    assert_eq!(error("draw ring"), "at AT.X: expected u8, found an underspecified `string`");
    assert_eq!(
        error("stack disc"),
        "at ITEMS.0: unknown variant `disc`, expected `Ring` or `Block`"
    );
    let atom = read::<Vec<String>>(&grammar, "draw red ring", "SEM.SHAPE.COLOUR");
    assert_eq!(atom.unwrap_err(), "expected a list, found `red`");
    assert!(read::<[Shape; 1]>(&grammar, "stack ring", "SEM.ITEMS").is_err());
}

#[test]
fn a_structure_describes_itself() {
    let grammar = drawing().compile().unwrap().into_grammar();
    let ring = json!({ "*type*": "ring", "COLOUR": "red" });
    let note = json!({ "*type*": "note", "WORDS": ["a"], "ANYTHING": ring });
    assert_eq!(read::<Value>(&grammar, "note red ring", "SEM"), Ok(note));
    let place = BTreeMap::from([("X".to_owned(), 0), ("Y".to_owned(), 0)]);
    assert_eq!(read(&grammar, "centre ring", "SEM.AT"), Ok(place));
}

#[test]
fn nltks_values_keep_their_kinds() {
    let text = "S[+ON, N=3, ROOM='the hall', AGR=[NUM=sg], L=[a, b], E=[a], T=(x, y), F=<f(x)>, \
                Z=None] -> 'go'";
    let grammar = inline("g.fcfg", text);
    let expected = json!({
        "*type*": "S", "ON": true, "N": 3, "ROOM": "the hall", "AGR": { "NUM": "sg" },
        "L": ["a", "b"], "E": ["a"], "T": ["x", "y"], "F": "f(x)", "Z": null,
    });
    assert_eq!(read::<Value>(&grammar, "go", ""), Ok(expected));

    #[derive(Debug, PartialEq, Deserialize)]
    struct Switch {
        on: bool,
        n: u8,
        room: String,
        absent: Option<String>,
    }
    let switch = Switch { on: true, n: 3, room: "the hall".into(), absent: None };
    assert_eq!(read(&grammar, "go", ""), Ok(switch));
}

#[test]
fn a_cycle_is_an_error() {
    let grammar = inline("g.fcfg", "S[A=(1)[B->(1)]] -> 'go'");
    let error = read::<Value>(&grammar, "go", "").unwrap_err();
    assert!(error.starts_with("at A.B.B") && error.contains("cyclic"), "{error}");
}

#[test]
fn a_request_for_types_is_checked() {
    let error = |compiler: Compiler| compiler.compile().unwrap_err().to_string();
    assert!(error(drawing().ast(&["ordre"])).contains("did you mean `order`?"));
    assert!(error(drawing().ast(&["order"]).open(&["COLOR"])).contains("did you mean `COLOUR`?"));
    assert!(error(drawing().ast(&["shapes"])).contains("`shapes` cannot be an enum or a struct"));
    assert!(error(drawing().open(&["COLOUR"])).contains("`ast` names no type"));
    assert!(error(Compiler::inline("g.cfg", "S -> 'a'").ast(&["S"])).contains("with serde"));
}
