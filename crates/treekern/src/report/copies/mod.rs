//! Copies, shown to people.

mod data;
mod names;
mod page;
mod table;
