//! The handles of the mesh system.

use crate::handle::Key;

/// A model in a [`Meshes`](super::Meshes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModelId(pub(super) Key);

/// A batch in a [`Meshes`](super::Meshes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BatchId(pub(super) Key);

/// An instance in a batch. It stays the same however the batch reorders its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId {
    pub(super) batch: BatchId,
    pub(super) key: Key,
}
