//! Why a scene could not be read or loaded.

use crate::formats::FormatError;

/// Why a scene could not be read or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The scene, or a file that it names, is at fault.
    #[error(transparent)]
    File(#[from] FormatError),
    /// An override, or the name of a demo, is at fault.
    #[error("{0}")]
    Argument(String),
    /// The device could not do what the scene asks.
    #[error(transparent)]
    Device(#[from] crate::Error),
}
