//! DMRS, EDS, `--include` and `export`.

use serde_json::json;

use crate::training::{TREEBANK, copy_treebank};
use crate::{ENGLISH, Run, grammarc, scratch};

const SENTENCE: &str = "Kim sees the dog";

fn parsed(options: &[&str]) -> String {
    grammarc(&[&["parse", ENGLISH, SENTENCE], options].concat()).run().ok()
}

#[test]
fn included_parts_are_objects() {
    let line =
        parsed(&["--format", "jsonl", "--include", "dmrs,eds,mrs", "--include=tree,structure"]);
    let result = &serde_json::from_str::<serde_json::Value>(&line).unwrap()["results"][0];
    let top = &result["eds"]["nodes"][result["eds"]["top"].as_str().unwrap()];
    assert_eq!(top["label"], "_see_v_1");
    assert_eq!(result["eds"]["nodes"][top["edges"]["ARG1"].as_str().unwrap()]["carg"], "Kim");
    assert_eq!(result["dmrs"]["links"][0]["post"], "H");
    assert_eq!(result["mrs"]["constraints"][0]["relation"], "qeq");
    let predicate = &result["tree"]["daughters"][1];
    assert_eq!((&predicate["cfrom"], &predicate["text"]), (&json!(4), &json!("sees the dog")));
    assert_eq!(result["structure"]["SYN"]["HEAD"]["*type*"], "verb");
    assert!(result.get("features").is_none());
    grammarc(&["parse", ENGLISH, "--format=ace", "--include=eds"]).run().fails(1, "use jsonl");
}

#[test]
fn a_structure_shows_the_meaning_of_a_grammar_without_mrs() {
    let (_folder, path) = scratch("g.fcfg");
    std::fs::write(&path, "S[N=2, T='a b', +B, L=[x, y], C=(1)[SELF->(1)]] -> 'a'").unwrap();
    let answers =
        grammarc(&["parse", &path, "a", "--format=jsonl", "--include=structure,dmrs"]).run();
    let result = &answers.json()[0]["results"][0];
    let cycle = json!({"*type*": "[]", "*tag*": 1, "SELF": {"*tag*": 1}});
    let structure = &result["structure"];
    assert_eq!(
        [&structure["N"], &structure["T"], &structure["B"]],
        [&json!(2), &json!("a b"), &json!(true)]
    );
    assert_eq!((&structure["L"], &structure["C"]["SELF"]), (&json!(["x", "y"]), &cycle["SELF"]));
    assert_eq!((&structure["C"]["*tag*"], &result["dmrs"]), (&cycle["*tag*"], &json!(null)));
}

#[test]
fn generation_reads_each_form_of_a_meaning_once() {
    let line = parsed(&["--format=jsonl", "--include=dmrs,mrs,eds,tree"]);
    let result = &serde_json::from_str::<serde_json::Value>(&line).unwrap()["results"][0];
    let forms = [
        parsed(&["--format=dmrs"]),
        parsed(&["--include=dmrs,eds,structure"]),
        format!("{}\n", result["dmrs"]),
        format!("{:#}\n", result["mrs"]),
        line.clone(),
    ];
    for form in forms {
        let answers =
            grammarc(&["generate", ENGLISH, "--format=jsonl"]).given(form.repeat(2)).json();
        assert_eq!(answers.len(), 2, "{form}");
        let results = answers[1]["results"].as_array().unwrap();
        assert!(results.iter().any(|result| result["surface"] == SENTENCE), "{form}");
    }
    let faulty = "\ndmrs {\n 1 [a];\n 1:ARG1/EQ -> 2;\n}\n{\"nodes\": [], \"top\": 3}\ndmrs {\n";
    let answers = grammarc(&["generate", ENGLISH, "--format=jsonl"]).given(faulty).json();
    let errors: Vec<_> = answers.iter().map(|answer| &answer["error"]).collect();
    assert_eq!(
        errors,
        [
            "malformed DMRS at line 4, column 15: there is no node 2",
            "the JSON at line 6 has no node 3",
            "malformed DMRS at line 7, column 7: expected a node, a link or `}`"
        ]
    );
}

#[test]
fn text_in_a_drawing_stays_text() {
    use grammarc_runtime::{Dmrs, GraphNode};

    let mut node = GraphNode::default();
    node.predicate = "<script>".to_owned();
    let mut dmrs = Dmrs::default();
    dmrs.nodes.push(node);
    assert!(grammarc_jobs::format::drawing::draw_dmrs(&dmrs).contains(">&#60;script&#62;</text>"));
    assert_eq!(parsed(&["--format=html"]).matches("class=\"graph\"").count(), 2);
}

#[test]
fn a_treebank_is_exported_as_its_sentences_parse() {
    let options = ["--format=jsonl", "--include=eds"];
    let exported = grammarc(&[&["export", ENGLISH, TREEBANK], &options[..]].concat()).run().json();
    let inputs: String =
        exported.iter().map(|it| format!("{}\n", it["input"].as_str().unwrap())).collect();
    let answers = grammarc(&[&["parse", ENGLISH], &options[..]].concat()).given(inputs).json();
    assert!(answers.iter().any(|answer| answer["readings"] != 1));
    for (gold, answer) in exported.iter().zip(&answers) {
        assert!(gold["id"].is_i64() && gold["readings"] == 1, "{gold}");
        assert!(answer["results"].as_array().unwrap().contains(&gold["results"][0]), "{gold}");
    }

    let (_folder, stale) = scratch("gold");
    copy_treebank(&stale, |_, text| text.replacen("subject-head", "old-rule", 1));
    let ran = grammarc(&["export", ENGLISH, &stale, "--format=eds-penman"]).run();
    assert!(ran.err.contains("the grammar lacks a rule: old-rule"), "{}", ran.err);
    assert!(ran.err.contains(&format!("1 of {} trees could not", exported.len())));
    assert_eq!(ran.ok().matches("# ::snt").count(), exported.len() - 1);
}
