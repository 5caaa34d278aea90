//! The voxel fields that a scene can name. Each function takes the scene's `voxels.size`.

use glam::DVec3;

use crate::voxel::{Density, FieldSettings, Ground, Procedural};

/// No noise of the planet reaches further than this many metres from its sphere.
const PLANET_RELIEF: f64 = 36.0;
/// Metres, unless the scene gives a size.
const ARCH_SPAN: f64 = 30.0;

fn endless(procedural: Procedural) -> FieldSettings {
    FieldSettings::new(Density::Procedural(procedural))
}

pub(super) fn flat(_: Option<f64>) -> FieldSettings {
    endless(Procedural::default())
}

pub(super) fn canyons(_: Option<f64>) -> FieldSettings {
    endless(Procedural::canyons())
}

pub(super) fn arches(_: Option<f64>) -> FieldSettings {
    endless(Procedural::arches())
}

pub(super) fn caves(_: Option<f64>) -> FieldSettings {
    endless(Procedural::caves())
}

pub(super) fn planet(diameter: Option<f64>) -> FieldSettings {
    let mut planet = Procedural::planet();
    planet.ground = diameter.map_or(planet.ground, |diameter| Ground::Planet { radius: 0.5 * diameter });
    let bounds = match planet.ground {
        Ground::Planet { radius } => Some([-1.0, 1.0].map(|side| side * (radius + PLANET_RELIEF) - DVec3::Y * radius)),
        _ => None,
    };
    FieldSettings { bounds, ..endless(planet) }
}

pub(super) fn arch(span: Option<f64>) -> FieldSettings {
    FieldSettings::arch(span.unwrap_or(ARCH_SPAN))
}
