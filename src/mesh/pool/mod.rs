//! The pool: the instances of all pooled batches in one array, which the GPU culls and draws in a few commands.
//!
//! An *object* is one piece of one instance, so each node of a level is culled on its own. Objects that can share a
//! pipeline, a slab and a descriptor set form a *group*. Each view takes one multi-draw for each group and handedness.

pub(super) mod buffers;
pub(super) mod casters;
pub(super) mod culler;
pub(super) mod objects;
pub(super) mod surfaces;
pub(super) mod textures;
