use std::fmt::Write;

use super::*;
use crate::input::text::Repp;
use crate::input::text::fuzz::Random;

const WORDS: &str = r#"tags 5
0 . 1 -1.6
1 DT 1 -1.6
2 NN 1 -1.6
3 VBZ 1 -1.6
4 NNP 1 -1.6

words 4
0 "" 1 1
> 0 . 0.0
1 "the" 1 1
> 1 DT 0.0
2 "walks" 2 2
> 2 NN -0.9
> 3 VBZ -0.5
3 "Neither" 1 1
> 1 DT 0.0
"#;

/// The model with the given log P(tag | earlier, previous).
fn model(mut transition: impl FnMut([usize; 3]) -> f64) -> String {
    let mut text = format!("{WORDS}hmm states 25\n");
    for (tag, previous) in (0..25).map(|state| (state / 5, state % 5)) {
        writeln!(text, "state {tag} {previous} 5").unwrap();
        for earlier in 0..5 {
            writeln!(text, "> {earlier} {}", transition([earlier, previous, tag])).unwrap();
        }
    }
    text
}

fn nouns_follow_determiners() -> String {
    model(|trigram| if trigram[1..] == [1, 2] { -0.1 } else { -2.0 })
}

fn tags(tagger: &Tagger<'_>, sentence: &str) -> String {
    let mut tokens = Repp::default().tokenize(sentence).unwrap();
    tagger.tag(&mut tokens);
    assert!(tokens.iter().all(|token| token.tags.len() == 1 && token.tags[0].1 == "1.0"));
    tokens.iter().map(|token| &*token.tags[0].0).collect::<Vec<_>>().join(" ")
}

#[test]
fn tags_by_word_shape_and_context() {
    let table = Tagger::compile(&nouns_follow_determiners()).unwrap();
    let tagger = Tagger::new(&table).unwrap();
    assert_eq!(tags(&tagger, "the walks walks ,"), "DT NN VBZ .");
    assert_eq!(tags(&tagger, "Blick blicks blick"), "NNP VBZ NN");
    assert_eq!(tags(&tagger, "The (neither)"), "NNP DT");
    assert_eq!(tags(&tagger, "Blicks Blicks"), "VBZ NNP");
    assert_eq!(tags(&tagger, ""), "");
}

fn path_score(tagger: &Tagger<'_>, path: &[TagCandidate]) -> f64 {
    path.windows(3).map(|w| tagger.transition(w[0][0], w[1][0], w[2][0]) + score(w[2][1])).sum()
}

#[test]
fn viterbi_finds_the_best_of_all_paths() {
    let mut random = Random(5);
    for length in (1..6).cycle().take(40) {
        let table = Tagger::compile(&model(|_| random.below(9_999) as f64 / -999.0)).unwrap();
        let tagger = Tagger::new(&table).unwrap();
        let mut columns: Vec<&[TagCandidate]> = vec![&[BOUNDARY]; 2];
        columns.extend(
            (0..length).map(|_| tagger.look_up(random.pick(&["the", "walks", "Xs"]), false)),
        );
        let paths = columns.iter().fold(vec![vec![]], |paths, column| {
            let extend = |path| column.iter().map(move |&next| [path, &[next][..]].concat());
            paths.iter().map(Vec::as_slice).flat_map(extend).collect()
        });
        let best = &paths[argmax(paths.iter().map(|path| path_score(&tagger, path))).0];
        let best: Vec<_> = best[2..].iter().map(|candidate| candidate[0]).collect();
        assert_eq!(tagger.best_path(&columns), best);
    }
}

#[test]
fn faults_are_placed() {
    for (good, bad, line, cause) in [
        ("tags 5", "tags 500", 1, "1..=128"),
        ("> 2 NN", "> 5 NN", 14, "0..5"),
        ("-0.5", "NaN", 15, "a logarithm"),
        ("words 4", "words 5", 18, "a word in quotes"),
        ("states 25", "states 24", 163, "the end"),
    ] {
        let fault = Tagger::compile(&nouns_follow_determiners().replace(good, bad)).unwrap_err();
        assert!(fault.0 == line && fault.1.contains(cause), "{fault:?}");
    }
}

#[test]
fn mutated_models_and_tables_are_refused_or_tag_every_token() {
    let mut random = Random(6);
    let seed = format!("{WORDS}hmm states 1\nstate 1 0 1\n> 0 -0.5\n");
    let mut used = 0;
    for round in 0..2_000 {
        let text = if round % 2 == 0 { random.mutate(&seed) } else { seed.clone() };
        let Ok(mut table) = Tagger::compile(&text) else { continue };
        let at = random.below(table.len());
        match random.below(4) {
            0 => table.truncate(at),
            _ => table[at] = random.pick(&[0, 1, 7, 1 << 31, u32::MAX]),
        }
        let Some(tagger) = Tagger::new(&table) else { continue };
        let mut tokens =
            ["the", "walks", "Xs", "."].map(|form| Token { form: form.into(), ..Token::default() });
        tagger.tag(&mut tokens);
        assert!(tokens.iter().all(|token| token.tags.len() == 1));
        used += 1;
    }
    assert!(used > 500, "{used}");
}
