//! The manual, so that rustdoc compiles its snippets with the tests.

#[doc = include_str!("../README.md")]
mod readme {}
