//! [incr tsdb()] profiles: a folder with a schema, and a file of rows for each table.

mod journal;
mod lines;
mod reader;
mod row;
mod schema;
mod standard;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use lines::each_line;
pub use reader::Profile;
pub use row::{TableRow, timestamp};
pub(crate) use schema::SCHEMA;
pub use schema::Schema;
pub use writer::ProfileWriter;
