//! Boxes, and the order and the tree that keep neighbours together.

pub(super) mod extent;
pub(super) mod order;
pub(super) mod tree;
