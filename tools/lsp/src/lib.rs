//! A language server for TDL and NLTK's feature grammars.
//!
//! One thread holds the open documents and answers requests. It never checks a grammar itself, so
//! it is free while others do. An edit is followed up in three steps, of which a newer edit cancels
//! whatever is left:
//!
//! 1. If only rules and entries have changed, they are rechecked on the types that are at hand.
//! 2. The whole grammar is analysed: at once if the first step did not apply, and otherwise when
//!    the typing pauses. This gives a new `Snapshot`.
//! 3. If there are no errors, the lints are run.
//!
//! Hover and completion read the definition from the editor's text, and take the types from the
//! last snapshot. What must be exact, such as a renaming, waits for a snapshot of the present text.
//!
//! | Module | Holds |
//! |---|---|
//! | `text` | Documents, addresses, and TDL that may be half typed |
//! | `snapshot` | An analysed grammar, as questions need it |
//! | `answers` | A file for each kind of request |
//! | `disk`, `discovery` | The saved files, and which grammar a file belongs to |
//! | `worker`, `project` | The three steps, and when to take them |
//! | `workspace`, `publisher` | All documents and grammars, and what the editor is told of them |
//! | `methods`, `requests`, `server`, `transport` | The protocol |
//!
//! This crate serves grammarc alone. Its items may change in any release.

mod answers;
mod discovery;
mod disk;
mod methods;
mod project;
mod publisher;
mod requests;
mod server;
mod snapshot;
mod text;
mod transport;
mod worker;
mod workspace;

pub use server::serve;
pub use text::uri::uri_of;
pub use transport::serve_streams;
