//! What reading a control mesh from a file gives.

use glam::{DVec3, Vec3, Vec4};

use super::warnings::warn;
use super::{Cage, Material};

/// A control mesh as a file holds it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CageFile {
    /// It has passed [`Cage::check`].
    pub cage: Cage,
    /// That of the most faces. The base colours of several materials go into the cage's colours.
    pub material: Material,
    /// What the points are relative to: zero, unless the file is in map coordinates.
    pub origin: DVec3,
    /// What was skipped or replaced, a sentence each.
    pub warnings: Vec<String>,
}

impl CageFile {
    /// A surface has one material, so the others, which `of_corners` indexes, live on as colours.
    pub(super) fn set_materials(&mut self, materials: &[Material], of_corners: &[usize]) {
        let mut counts = vec![0; materials.len()];
        of_corners.iter().for_each(|material| counts[*material] += 1);
        let Some(most) = (0..counts.len()).max_by_key(|material| counts[*material]) else { return };
        self.material = materials[most].clone();
        if counts[most] == of_corners.len() {
            return;
        }
        self.material.base_color = Vec4::ONE;
        self.cage.colors.resize(of_corners.len(), Vec3::ONE);
        for (color, material) in self.cage.colors.iter_mut().zip(of_corners) {
            *color *= materials[*material].base_color.truncate();
        }
        if materials.iter().any(|material| material.maps().next().is_some()) {
            warn(&mut self.warnings, format!("a surface has one set of maps: that of {:.60?}", self.material.name));
        }
    }
}
