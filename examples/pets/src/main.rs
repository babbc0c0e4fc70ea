//! Says who does what.

grammarc_runtime::include_grammar!(mod pets);

use pets::features::{AGENT, MEANING};

fn main() {
    let mut parser = pets::grammar().parser();
    for sentence in ["Rex sleeps", "cats sleeps", "cats sleep"] {
        for reading in parser.parse(sentence) {
            let sign = reading.structure().unwrap();
            let [act, who] = [MEANING, AGENT].map(|feature| sign.get(feature).unwrap());
            println!("{sentence}: {}({})", act.name(), who.name());
        }
    }
}
