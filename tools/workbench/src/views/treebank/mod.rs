//! The Treebank view: a profile's items, and the choice of each one's tree.
//!
//! The profile is the only record. Each click is saved at once, and the next page is made from what
//! the disk then holds.

// Each imports only from those above it.
mod profile;

mod review;

mod session;

mod action;

mod list;

mod discriminants;

mod item;

use grammarc_jobs::Error;
use maud::html;

use self::action::Action;
use self::profile::{ITEM, OpenProfile, SAVED, VIEW_NAME};
use crate::view::{Reply, View, Visit};

pub const VIEW: View =
    View { name: VIEW_NAME, title: "Treebank", takes_sentence: false, show, act: Some(act) };

fn show(visit: &Visit) -> Result<Reply, Error> {
    let Some(profile) = OpenProfile::chosen(visit)? else {
        let body = html! {
            p.empty { "To treebank, start the workbench with " code { "--suite PROFILE" } "." }
        };
        return Ok(Reply::page("", body));
    };
    match visit.query().parsed(ITEM)? {
        Some(id) => item::page(visit, &profile, id, None),
        None => list::page(visit, &profile),
    }
}

fn act(visit: &Visit) -> Result<Reply, Error> {
    let profile = OpenProfile::chosen(visit)?.ok_or("there is no profile")?;
    let Some(id) = visit.query().parsed(ITEM)? else {
        review::restart(visit, &profile)?;
        return Ok(Reply::Redirect(visit.address.clone()));
    };
    let action = Action::read(&visit.form)?;
    if let Err(error) = action.save(visit, &profile, id) {
        return item::page(visit, &profile, id, Some(&error.to_string()));
    }
    if !action.settles_the_item() {
        return Ok(Reply::Redirect(profile.item_address(id)));
    }
    let next = review::current(visit, &profile)?.next_for_a_person(&profile.items()?, id);
    let address = next.map_or_else(|| profile.address(), |next| profile.item_address(next));
    Ok(Reply::Redirect(address.with(SAVED, id)))
}
