//! The server, as an editor sees it.

mod desk;
mod diagnostics;
mod editor;
mod navigation;
mod outline;
mod protocol;
mod random_edits;
mod typing;
