//! A grating and chain mail: shapes with holes and overhangs, which no height map can hold.

use glam::{Mat3, UVec3, Vec2, Vec3};

use super::solids::{Grid, Solid};
use crate::error::Result;
use crate::scene::catalog::BakedRelief;

/// The points within `radius` of a box, or of a circle round the box's Z axis.
struct Iron {
    centre: Vec3,
    turn: Mat3,
    core: Core,
    radius: f32,
    color: Vec3,
}

enum Core {
    Box(Vec3),
    Circle(f32),
}

impl Solid for Iron {
    fn extent(&self) -> [Vec3; 2] {
        let half = match self.core {
            Core::Box(half) => half,
            Core::Circle(radius) => Vec3::new(radius, radius, 0.0),
        };
        [self.centre, self.turn.abs() * half + self.radius]
    }

    fn distance(&self, point: Vec3, _beyond: f32) -> f32 {
        let local = self.turn.transpose() * (point - self.centre);
        match self.core {
            Core::Box(half) => (local.abs() - half).max(Vec3::ZERO).length() - self.radius,
            Core::Circle(radius) => Vec2::new(local.truncate().length() - radius, local.z).length() - self.radius,
        }
    }

    fn color(&self, _point: Vec3) -> Vec3 {
        self.color
    }
}

/// Flat bars that cross each other, riveted, with a ring in each opening.
pub(in crate::demos) fn grating() -> Result<BakedRelief> {
    let (color, brass) = (Vec3::new(0.061, 0.061, 0.069), Vec3::new(0.58, 0.36, 0.124));
    let grid = Grid { size: UVec3::new(64, 64, 16), voxel: 0.2 / 64.0, tile: [true; 2], background: color };
    let iron = |centre: [f32; 3], core, radius, color| Iron {
        centre: centre.into(),
        turn: Mat3::IDENTITY,
        core,
        radius,
        color,
    };
    let mut relief = grid.bake(&[
        iron([0.0, 0.1, 0.018], Core::Box(Vec3::new(0.011, 0.1, 0.001)), 0.006, color),
        iron([0.1, 0.0, 0.031], Core::Box(Vec3::new(0.1, 0.011, 0.001)), 0.006, color),
        iron([0.0, 0.0, 0.025], Core::Box(Vec3::Z * 0.011), 0.011, brass),
        iron([0.1, 0.1, 0.025], Core::Circle(0.078), 0.0065, color),
    ])?;
    (relief.surface.roughness, relief.surface.metallic) = (0.45, 0.4);
    Ok(relief)
}

/// The European four-in-one weave: rows of rings that lean alternate ways, each through two above and two below.
pub(in crate::demos) fn chain_mail() -> Result<BakedRelief> {
    let (steel, voxel) = (Vec3::new(0.58, 0.59, 0.63), 0.001);
    let grid = Grid { size: UVec3::new(48, 72, 44), voxel, tile: [true; 2], background: steel };
    let ring = |row: f32| Iron {
        centre: Vec3::new(24.0 * row, 36.0 * row, 22.0) * voxel,
        turn: Mat3::from_rotation_y(0.5 - row),
        core: Core::Circle(30.0 * voxel),
        radius: 4.6 * voxel,
        color: steel * (1.0 - 0.2 * row),
    };
    let mut relief = grid.bake(&[ring(0.0), ring(1.0)])?;
    (relief.surface.roughness, relief.surface.metallic) = (0.38, 0.85);
    Ok(relief)
}
