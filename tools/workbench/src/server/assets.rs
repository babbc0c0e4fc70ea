//! The stylesheet and the scripts. They are in the binary, and no path leads to the disk.

use grammarc_jobs::format::drawing;

use super::http::{Response, Status};
use crate::views::VIEWS;

const STYLESHEET: &str = include_str!("../../assets/base.css");
const ICON: &str = include_str!("../../assets/icon.svg");
/// The first imports the others.
const MODULES: [(&str, &str); 5] = [
    ("main", include_str!("../../assets/main.js")),
    ("keys", include_str!("../../assets/keys.js")),
    ("lights", include_str!("../../assets/lights.js")),
    ("navigation", include_str!("../../assets/navigation.js")),
    ("place", include_str!("../../assets/place.js")),
];

/// The names of the scripts that every page loads.
pub fn scripts() -> impl Iterator<Item = &'static str> {
    let of_views = VIEWS.iter().filter(|view| view.script.is_some()).map(|view| view.name);
    std::iter::once(MODULES[0].0).chain(of_views)
}

/// The file with a name below `/assets`.
pub fn find(name: &str) -> Option<Response> {
    let found = |media_type, text| Some(Response::new(Status::Ok, media_type, text));
    match name {
        "icon.svg" => found("image/svg+xml", ICON.to_owned()),
        "style.css" => {
            let of_views = VIEWS.iter().map(|view| view.stylesheet);
            found(
                "text/css",
                [drawing::STYLESHEET, STYLESHEET].into_iter().chain(of_views).collect(),
            )
        }
        _ => {
            let name = name.strip_suffix(".js")?;
            let of_views = VIEWS.iter().filter_map(|view| Some((view.name, view.script?)));
            let (_, text) = MODULES.into_iter().chain(of_views).find(|module| module.0 == name)?;
            found("text/javascript", text.to_owned())
        }
    }
}
