//! The error for model data that is inconsistent.

/// Model data breaks a rule. The message names the element at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidModel(pub(super) String);
