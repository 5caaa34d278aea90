//! What a call draws of the opaque surfaces.

use crate::visibility::Selected;

#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    /// All that the view's frustum may hold.
    InView,
    /// Those that the GPU has listed last for the camera.
    Lists,
    /// Those that a walk through the hierarchy chose.
    Objects(&'a [Selected]),
}
