//! From a packed forest to readings.

pub mod ranking;
pub mod reading;
pub mod search;
pub mod unpack;
pub mod values;
