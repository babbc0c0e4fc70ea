//! The stylesheets and the scripts. They are in the binary, and no path leads to the disk.

use grammarc_jobs::format::drawing;

use super::http::{Response, Status};

/// Some files of the folder `assets`, each with its name.
macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../assets/", $name)))),*]
    };
}

/// They are served as one. The class of `<main>` is `view-` and the view's name.
const STYLESHEETS: &[(&str, &str)] = embedded![
    "base.css",
    "parse.css",
    "structure.css",
    "chart.css",
    "grammar.css",
    "generate.css",
    "test.css",
    "treebank.css"
];

/// The first imports the others.
const SCRIPTS: &[(&str, &str)] = embedded![
    "main.js",
    "keys.js",
    "lights.js",
    "matrix.js",
    "navigation.js",
    "offers.js",
    "place.js"
];

/// The file with a name below `/assets`.
pub fn find(name: &str) -> Option<Response> {
    let (media_type, text) = match name {
        "icon.svg" => ("image/svg+xml", include_str!("../../assets/icon.svg").to_owned()),
        "style.css" => {
            let own = STYLESHEETS.iter().map(|file| file.1);
            ("text/css", [drawing::STYLESHEET].into_iter().chain(own).collect())
        }
        _ => ("text/javascript", SCRIPTS.iter().find(|file| file.0 == name)?.1.to_owned()),
    };
    Some(Response::new(Status::Ok, media_type, text))
}
