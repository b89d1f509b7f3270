//! Pages and pictures for people. Each is one file that needs no network.

mod comparison;
mod copies;
mod drawing;
mod explanation;
mod json;
