//! The workbench: a grammar in a browser tab.
//!
//! Every page is made on the server, from its address alone. One small script fetches pages in
//! place of the browser, so that the reader keeps her place, and fetches again after a recompile.
//!
//! # Adding a view
//!
//! Write a module in `views` with a `VIEW` constant, and list it in that folder's mod.rs. Its
//! stylesheet goes into `assets` and server/assets.rs, and its test into tests/workbench.
//!
//! - `show` answers GET and changes nothing. `act` answers POST, and ends with a redirect. Both get
//!   a `Visit`: the address, the form's fields, the grammar as it is now, and the user's options.
//! - `show` may take long. The page then shows progress, and has a button to cancel. Parse with
//!   `Visit::options`, whose limits hear that button.
//! - Work that must outlast a page, such as a suite's run, is a `Task`. Put `widgets::progress` on
//!   the page, which is then fetched again until the task is done.
//! - What must be kept between requests goes on the workbench's `Shelf`.
//!
//! Links and forms need no script. These attributes ask for more:
//!
//! | Attribute | Means |
//! |---|---|
//! | `data-key="n"` | That key clicks or focuses the element. `?` lists it, by its `title` or text |
//! | `id` | Its scroll position and focus, and whether a `<details>` is open, survive a new page |
//! | `data-span="0:3"` | Pointing at it lights the `.word`s in those characters, within `.linked` |
//! | `data-submit` | A change of this field submits its form |
//! | `data-reveal` | It is scrolled into view |
//! | `download` | The link is left to the browser. End its path in an extension, so that it gets no page of progress |

// Each imports only from those above it.
mod address;

mod shelf;

mod task;

mod revision;

mod workbench;

mod watch;

mod view;

mod links;

mod widgets;

mod edges;

mod sentence;

mod signs;

mod views;

mod server;

pub use revision::{Compilation, CompiledGrammar};
pub use server::Server;
pub use workbench::Settings;
