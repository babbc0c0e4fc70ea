//! What the page asks at each keystroke.

grammarc_runtime::include_grammar!(mod home);

use std::time::Duration;

use grammarc_runtime::{NewWord, Options, Parser, Suggester};
use home::ast::Command;
use wasm_bindgen::prelude::*;

/// What there is to say about a line.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Answer {
    /// The line, less the word that is being typed.
    pub before: String,
    /// The words that can come there.
    pub words: Vec<String>,
    /// The kinds of word that can.
    pub kinds: Vec<String>,
    /// Its command, if it is one.
    pub value: Option<String>,
    /// Why it is not.
    pub error: Option<String>,
    /// The stretches of it that were understood all the same.
    pub pieces: Vec<String>,
}

/// Reads the commands of one house.
#[wasm_bindgen]
pub struct Assistant {
    parser: Parser<'static>,
    suggester: Suggester<'static>,
}

#[wasm_bindgen]
impl Assistant {
    /// For a house that also has these lamps. No parse takes longer than `milliseconds`.
    #[wasm_bindgen(constructor)]
    pub fn new(lamps: Vec<String>, milliseconds: u32) -> Result<Assistant, JsError> {
        let words = lamps.into_iter().map(|name| NewWord::new(name, "lamp"));
        // The grammar is needed for as long as the page is open.
        let grammar = Box::leak(Box::new(home::grammar().with_words(words)?));
        let mut options = Options::default();
        options.limits.time = Some(Duration::from_millis(milliseconds.into()));
        options.robust = true;
        Ok(Self {
            parser: grammar.parser_with(&options),
            suggester: grammar.suggester_with(&options),
        })
    }

    /// Reads a line, which may be unfinished.
    pub fn read(&mut self, line: &str) -> Result<Answer, JsError> {
        let mut answer = Answer::default();
        if let Ok(next) = self.suggester.suggest(line) {
            answer.before = line[..next.start].to_owned();
            answer.words = next.words;
            answer.kinds = next.kinds;
        }
        let mut parse = self.parser.parse(line);
        if let Some(reading) = parse.next() {
            answer.value = Some(format!("{:#?}", Command::try_from(&reading)?));
        } else {
            answer.error = self.suggester.diagnose(line).map(|rejection| rejection.to_string());
            let pieces = parse.fragments().iter().filter_map(|it| it.derivation().root().text());
            answer.pieces = pieces.map(str::to_owned).collect();
        }
        Ok(answer)
    }
}
