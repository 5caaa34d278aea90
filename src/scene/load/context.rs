//! What the loading of every table needs.

use std::path::Path;

use crate::formats::FormatError;
use crate::scene::catalog::Catalog;
use crate::terrain::Terrain;

#[derive(Clone, Copy)]
pub(in crate::scene) struct Context<'a> {
    /// The scene's name, for messages.
    pub scene: &'a Path,
    pub catalog: &'a Catalog,
    /// What `on_ground` stands things on.
    pub terrain: Option<&'a Terrain>,
}

impl Context<'_> {
    /// An error that names the scene.
    pub fn invalid(&self, cause: impl ToString) -> FormatError {
        FormatError::invalid(self.scene, cause.to_string())
    }
}
