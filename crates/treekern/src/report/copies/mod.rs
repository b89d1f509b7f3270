//! Copies, shown to people.

mod page;
mod table;
