//! What a call draws of the opaque surfaces.

use crate::mesh::instances::clusters::Class;
use crate::visibility::Selected;

#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    /// All that the view's frustum may hold.
    InView,
    /// Of those, the ones whose shadows can be cached and are not yet, or else all the others.
    Casters { are_still: bool },
    /// Those that the GPU has listed last for the camera.
    Lists,
    /// Those that a walk through the hierarchy chose.
    Objects(&'a [Selected]),
}

impl Selection<'_> {
    pub fn takes(self, class: Class) -> bool {
        !matches!(self, Self::Casters { are_still } if are_still != class.is_still())
    }
}
