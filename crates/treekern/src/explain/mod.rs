//! What two trees share, and how much of their kernel each part makes.

mod explanation;
mod fragment;
mod page;

pub use explanation::{Explanation, SharedPart};
