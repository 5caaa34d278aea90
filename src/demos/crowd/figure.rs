//! People: one skeleton, bodies, and clothes apart from them so that an instance's colour tints only the cloth.
//!
//! A figure stands at the origin and faces +Z.

use glam::{Vec2, Vec3};

use super::motion::{ARMS, CHEST, HEAD, LEGS, PELVIS};
use crate::demos::mesh_builder::{LoftRing, MeshBuilder, rgb};

#[derive(Clone, Copy)]
pub(super) enum Headwear {
    ShortHair,
    LongHair,
    Hat,
}

/// In sRGB.
#[derive(Clone, Copy)]
pub(super) struct Appearance {
    skin: u32,
    hair: u32,
    trousers: u32,
    headwear: Headwear,
}

pub(super) const APPEARANCES: [Appearance; 8] = [
    Appearance { skin: 0xe8b894, hair: 0x4a2f1c, trousers: 0x33415c, headwear: Headwear::ShortHair },
    Appearance { skin: 0x8d5a3b, hair: 0x1a1412, trousers: 0xb9a888, headwear: Headwear::ShortHair },
    Appearance { skin: 0xd9a074, hair: 0xb8b4ac, trousers: 0x4b4038, headwear: Headwear::ShortHair },
    Appearance { skin: 0xc98d62, hair: 0x2a1d16, trousers: 0x56604a, headwear: Headwear::Hat },
    Appearance { skin: 0xf0c6a6, hair: 0xd1a450, trousers: 0x42587c, headwear: Headwear::LongHair },
    Appearance { skin: 0xb97c52, hair: 0x1c1513, trousers: 0x2e2e34, headwear: Headwear::LongHair },
    Appearance { skin: 0xecbd9c, hair: 0x93401f, trousers: 0x5a4636, headwear: Headwear::LongHair },
    Appearance { skin: 0x6f452e, hair: 0x15100e, trousers: 0x39465e, headwear: Headwear::Hat },
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Garment {
    Shirt,
    Dress,
}

fn ring(centre: [f32; 3], radii: [f32; 2], joints: [u16; 2]) -> LoftRing {
    LoftRing { centre: centre.into(), radii: Vec2::from(radii), joints: Some(joints) }
}

/// Heights and radii, stacked on one joint over the point `[x, z]`.
fn stack<const N: usize>([x, z]: [f32; 2], joint: u16, profile: [[f32; 2]; N]) -> [LoftRing; N] {
    profile.map(|[y, radius]| ring([x, y, z], [radius; 2], [joint; 2]))
}

pub(super) fn body(appearance: Appearance) -> MeshBuilder {
    let mut body = MeshBuilder::default();
    let (skin, hair) = (rgb(appearance.skin), rgb(appearance.hair));
    body.loft(6, &stack([0.0, 0.01], HEAD, [[1.44, 0.045], [1.52, 0.05], [1.57, 0.105], [1.70, 0.115]]), skin);
    body.loft(6, &stack([0.0, -0.005], HEAD, [[1.685, 0.132], [1.77, 0.105], [1.80, 0.0]]), hair);
    match appearance.headwear {
        Headwear::LongHair => {
            body.loft(6, &stack([0.0, -0.05], HEAD, [[1.36, 0.0], [1.46, 0.125], [1.72, 0.118]]), hair)
        }
        _ => body.loft(6, &stack([0.0, -0.03], HEAD, [[1.56, 0.085], [1.70, 0.122]]), hair),
    }
    for x in [-0.035, 0.035] {
        body.loft(3, &stack([x, 0.105], HEAD, [[1.625, 0.0], [1.645, 0.017], [1.665, 0.0]]), rgb(0x241a16));
    }
    if let Headwear::Hat = appearance.headwear {
        let profile = [[1.74, 0.0], [1.72, 0.25], [1.755, 0.125], [1.84, 0.105], [1.85, 0.0]];
        body.loft(8, &stack([0.0; 2], HEAD, profile), rgb(0xd8bd7e));
    }
    for (side, [upper, fore]) in ARMS {
        let x = 0.245 * side;
        let wrist = stack([x, 0.0], fore, [[0.76, 0.0], [0.83, 0.047], [0.90, 0.035]]);
        body.loft(4, &[wrist[0], wrist[1], wrist[2], ring([x, 1.15, 0.0], [0.048; 2], [upper, fore])], skin);
    }
    for (side, [thigh, shin]) in LEGS {
        let x = 0.095 * side;
        let leg = [
            ring([x, 0.07, 0.0], [0.052; 2], [shin; 2]),
            ring([x, 0.50, 0.01], [0.072; 2], [thigh, shin]),
            ring([0.85 * x, 0.95, 0.0], [0.092; 2], [PELVIS, thigh]),
        ];
        body.loft(5, &leg, rgb(appearance.trousers));
        let shoe = [ring([x, 0.0, 0.05], [0.07, 0.18], [shin; 2]), ring([x, 0.10, 0.0], [0.06, 0.08], [shin; 2])];
        body.loft(4, &shoe, rgb(0x2f241d));
    }
    body
}

pub(super) fn clothes(garment: Garment) -> MeshBuilder {
    let mut clothes = MeshBuilder::default();
    let hem = match garment {
        Garment::Shirt => ring([0.0, 0.86, 0.0], [0.205, 0.145], [PELVIS; 2]),
        Garment::Dress => ring([0.0, 0.52, 0.02], [0.29, 0.30], [PELVIS; 2]),
    };
    clothes.loft(8, &torso(hem), Vec3::ONE);
    for (side, [upper, fore]) in ARMS {
        let sleeve = [
            ring([0.245 * side, 1.12, 0.0], [0.056; 2], [upper, fore]),
            ring([0.225 * side, 1.41, 0.0], [0.066; 2], [upper; 2]),
            ring([0.16 * side, 1.46, 0.0], [0.0; 2], [CHEST; 2]),
        ];
        clothes.loft(5, &sleeve, Vec3::splat(0.9));
    }
    clothes.multiply_colors(0, |at| Vec3::splat((0.3 + 0.5 * at.y).min(1.0)));
    clothes
}

fn torso(hem: LoftRing) -> [LoftRing; 4] {
    [
        hem,
        ring([0.0, 1.06, 0.0], [0.17, 0.125], [PELVIS, CHEST]),
        ring([0.0, 1.40, 0.0], [0.215, 0.13], [CHEST; 2]),
        ring([0.0, 1.50, 0.0], [0.0; 2], [CHEST; 2]),
    ]
}

/// The fewest triangles that cast a figure's outline.
pub(super) fn silhouette() -> MeshBuilder {
    let mut shape = MeshBuilder::default();
    shape.loft(5, &torso(ring([0.0, 0.82, 0.0], [0.2, 0.15], [PELVIS; 2])), Vec3::ONE);
    shape.loft(5, &stack([0.0; 2], HEAD, [[1.42, 0.0], [1.60, 0.12], [1.73, 0.12], [1.80, 0.0]]), Vec3::ONE);
    let limbs = [(ARMS, 0.24, [0.78, 1.15, 1.43], 0.06), (LEGS, 0.095, [0.0, 0.5, 0.95], 0.09)];
    for (pair, apart, [end, bend, root], radius) in limbs {
        for (side, [upper, lower]) in pair {
            let at = |y: f32, joints| ring([apart * side, y, 0.0], [radius; 2], joints);
            shape.loft(3, &[at(end, [lower; 2]), at(bend, [upper, lower]), at(root, [upper; 2])], Vec3::ONE);
        }
    }
    // With none, each flattened triangle is lit as level, like the ground that it lies on.
    shape.mesh.normals.clear();
    shape
}
