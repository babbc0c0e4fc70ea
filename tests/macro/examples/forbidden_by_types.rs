//! Leaves a subtype out of a `match`, and asks for a feature that a type lacks.

grammarc_macros::grammar!("../grammars/drawing.tdl", ast = ["order"], open = ["COLOUR"]);

fn is_hollow(shape: &ast::Round) -> bool {
    match shape {
        ast::Round::Ring { .. } => true,
        ast::Round::Disc { .. } => false,
    }
}

fn is_coloured(place: &ast::Place) -> bool {
    place.colour.is_some()
}

fn main() {
    let _ = (is_hollow, is_coloured);
}
