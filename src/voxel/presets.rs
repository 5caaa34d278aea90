//! Ready-made fields.

use glam::DVec3;

use super::{Density, FieldSettings, Ground, Limit, Octave, Procedural, Shelf, Terraces, Tunnels};

const fn squashed(wavelength: f64, amplitude: f64, squash: f64) -> Octave {
    Octave { wavelength, amplitude, squash }
}

/// Small-scale roughness: vertical grooves, horizontal layers and lumps.
const WEATHERING: [Octave; 3] = [squashed(4.3, 1.2, 0.2), squashed(3.9, 0.5, 3.0), Octave::new(1.3, 0.22)];

impl Procedural {
    /// Mesas with sheer, terraced walls, on a sandy floor.
    pub fn canyons() -> Self {
        let broad = [
            squashed(131.0, 130.0, 0.1),
            squashed(59.0, 62.0, 0.15),
            squashed(23.0, 17.0, 0.2),
            squashed(9.7, 4.0, 0.3),
        ];
        Self {
            octaves: [&broad[..], &WEATHERING].concat(),
            warps: vec![Octave::new(47.0, 2.5)],
            shelves: vec![Shelf { height: 36.0, thickness: 9.0, strength: 6.0 }],
            terraces: Some(Terraces { spacing: 8.5, strength: 2.0 }),
            // Off zero, where it would weave in and out of two layers of blocks.
            floor: Some(Limit { height: 2.0, softness: 9.0 }),
            ceiling: Some(Limit { height: 40.0, softness: 2.0 }),
            ..Self::default()
        }
    }

    /// Cliffs pierced by tunnels, with arches and bridges where the walls are thin.
    pub fn arches() -> Self {
        let broad = [squashed(67.0, 42.0, 0.1), squashed(29.0, 44.0, 0.2), squashed(11.3, 6.0, 0.35)];
        Self {
            octaves: [broad, WEATHERING].concat(),
            warps: vec![Octave::new(37.0, 2.0)],
            tunnels: Some(Tunnels { spacing: 36.0, radius: 5.0 }),
            shelves: vec![
                Shelf { height: 12.0, thickness: 10.0, strength: 5.0 },
                Shelf { height: -9.0, thickness: 12.0, strength: -3.0 },
            ],
            terraces: Some(Terraces { spacing: 5.5, strength: 1.1 }),
            floor: Some(Limit { height: -14.0, softness: 7.0 }),
            ceiling: Some(Limit { height: 15.0, softness: 3.0 }),
            ..Self::default()
        }
    }

    /// Chambers and tunnels without end, under a broken surface at a height of zero.
    pub fn caves() -> Self {
        let broad = [squashed(37.0, 11.0, 1.6), squashed(17.0, 8.0, 1.3), squashed(9.1, 3.2, 0.6)];
        Self {
            ground: Ground::Rock { bias: 4.5 },
            octaves: [&broad[..], &WEATHERING].concat(),
            warps: vec![Octave::new(29.0, 4.0)],
            tunnels: Some(Tunnels { spacing: 34.0, radius: 3.5 }),
            terraces: Some(Terraces { spacing: 6.0, strength: 0.6 }),
            ceiling: Some(Limit { height: 0.0, softness: 5.0 }),
            ..Self::default()
        }
    }

    /// A craggy ball, 160 m across.
    pub fn planet() -> Self {
        let sizes = [(61.0, 11.0), (27.0, 8.0), (12.3, 4.0), (5.3, 1.3), (2.4, 0.45), (1.1, 0.15)];
        Self {
            ground: Ground::Planet { radius: 80.0 },
            octaves: sizes.map(|(wavelength, amplitude)| Octave::new(wavelength, amplitude)).into(),
            warps: vec![Octave::new(23.0, 6.0)],
            ..Self::default()
        }
    }
}

impl FieldSettings {
    /// One natural arch along X, with an opening `span` metres wide, in bounds that just hold it. Its feet go a third
    /// of that below the origin, so it can stand on uneven ground.
    pub fn arch(span: f64) -> Self {
        let scale = span / 30.0;
        let sized = |octave: Octave| squashed(scale * octave.wavelength, scale * octave.amplitude, octave.squash);
        let broad = [Octave::new(13.0, 1.1), squashed(6.1, 0.9, 0.35)];
        let fine = [squashed(2.3, 0.38, 0.2), squashed(4.1, 0.18, 5.0), Octave::new(0.9, 0.1)];
        let arch = Procedural {
            ground: Ground::Arch { span, height: 18.0 * scale, thickness: 7.0 * scale },
            octaves: [&broad[..], &[squashed(9.0, 0.35, 4.0)], &fine].concat().into_iter().map(sized).collect(),
            warps: vec![sized(Octave::new(17.0, 1.3))],
            shelves: vec![
                Shelf { height: 23.0 * scale, thickness: 5.0 * scale, strength: 0.6 * scale },
                Shelf { height: 6.0 * scale, thickness: 4.0 * scale, strength: -0.7 * scale },
            ],
            terraces: Some(Terraces { spacing: 3.4 * scale, strength: 0.17 * scale }),
            ceiling: Some(Limit { height: 24.3 * scale, softness: 0.8 * scale }),
            ..Procedural::default()
        };
        Self {
            cell_size: 0.4 * scale,
            bounds: Some([DVec3::new(-38.0, -10.0, -12.4) * scale, DVec3::new(31.6, 25.2, 12.4) * scale]),
            occlusion_range: 9.0 * scale,
            ..Self::new(Density::Procedural(arch))
        }
    }
}
