//! What treebankers have decided about a profile's items: reading it, saving it, and carrying it
//! over to another grammar.

mod decision_rows;
mod gold;
mod item;
mod precedent;
mod receipt;
mod replay;
mod ruling;
mod update;
mod vertices;

pub use gold::WordedNode;
pub use item::{AnnotatedItem, Standing, read_annotations};
pub use receipt::Receipt;
pub use replay::{Fate, ItemUpdate, Provisional};
pub use ruling::{Ruling, user_name};
pub use update::Updater;
