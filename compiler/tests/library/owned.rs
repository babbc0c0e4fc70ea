//! The owned parser and readings against the borrowing ones.

use std::sync::Arc;

use grammarc_runtime::{Options, OwnedParser, OwnedReading, ParseError, Reading};

use crate::{own, sentences};

/// All that a reading says. It is a macro, as the two kinds have only their methods' names in common.
macro_rules! shown {
    ($reading:expr) => {{
        let (reading, top) = (&$reading, $reading.derivation().root());
        format!(
            "{} {:?}",
            reading.derivation(),
            (
                (reading.root(), reading.score(), top.label(), top.rule(), top.ty()),
                reading.mrs().map(ToString::to_string),
                reading.structure().map(|root| root.to_string()),
            )
        )
    }};
}

fn sent<T: Send + 'static>(value: T) -> T {
    std::thread::spawn(move || value).join().unwrap()
}

#[test]
fn owned_readings_say_the_same_and_outlive_their_parser() {
    let mut options = Options::default();
    options.labels = true;
    for name in ["english", "japanese", "flights"] {
        let grammar = Arc::new(own(name));
        let mut borrowing = grammar.parser_with(&options);
        let mut owned = sent(OwnedParser::with_options(grammar.clone(), &options));
        let mut expected = Vec::<Reading<'_>>::new();
        let mut kept = Vec::<OwnedReading>::new();
        for (sentence, _) in sentences(name) {
            let (mut ours, mut theirs) =
                (sent(owned.into_parse(&sentence)), borrowing.parse(&sentence));
            assert_eq!(ours.packed_trees(), theirs.packed_trees());
            while let Some(reading) = theirs.next() {
                let copy = ours.next().unwrap();
                assert_eq!(ours.probability(&copy), theirs.probability(&reading));
                expected.push(reading);
                kept.push(copy);
            }
            assert_eq!((ours.count_readings(), ours.error()), (0, theirs.error()));
            drop(theirs);
            owned = ours.into_parser();
            expected.extend(borrowing.fragments(&sentence).unwrap());
            kept.extend(owned.fragments(&sentence).unwrap());
        }
        let expected: Vec<_> = expected.iter().map(|reading| shown!(reading)).collect();
        drop((borrowing, owned));
        drop(grammar);
        assert_eq!(sent(kept).iter().map(|reading| shown!(reading)).collect::<Vec<_>>(), expected);
        assert!(expected.len() > 20);
    }
}

#[test]
fn owned_readings_are_unpacked_as_they_are_taken() {
    let mut parser = OwnedParser::new(own("english"));
    let sentence = format!("the dog sees the cat{}", " in the park".repeat(12));
    let mut readings = parser.parse(&sentence);
    assert!(readings.next().is_some() && readings.packed_trees() > 100_000);
    drop(readings);
    let replays = parser.stats().counters().find(|counter| counter.0 == "replays").unwrap().1;
    assert!(replays < 1000, "{replays}");
    assert!(matches!(parser.parse("wugs bark").error(), Some(ParseError::UnknownWords(_))));
}
