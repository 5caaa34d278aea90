//! A field's settings, converted to the parameters that both the shaders and the CPU evaluate the density from.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, IVec3, Quat, Vec2, Vec3, Vec4};

use super::block::SampleBox;
use super::constants::{FIELD_MAX_FLAT_SPOTS, FIELD_MAX_OCTAVES, FIELD_MAX_SHELVES, FIELD_MAX_WARPS, FIELD_RAY_PAIRS};
use super::noise::{NoiseVolumes, OctaveBlock};
use super::{FlatSpot, Ground, Limit, Octave, Procedural, Volume};
use crate::formats::Picture;
use crate::gpu::{shader_constant, shader_options};

/// `FlatSpotBlock` in `glsl/voxel/field.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FlatSpotBlock {
    pub cell: IVec2,
    pub within: Vec2,
    pub height: f32,
    pub outer_radius: f32,
    pub per_metre: f32,
    pub weight: f32,
}

/// `FieldBlock` in `glsl/voxel/field.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FieldBlock {
    /// With `high`, the samples that may be solid.
    pub low: IVec3,
    pub cell_size: f32,
    pub high: IVec3,
    /// About how much the density changes over a cell.
    pub per_cell: f32,
    /// The sizes of the [`Ground`].
    pub shape: Vec3,
    /// In cells.
    pub occlusion_range: f32,
    pub floor_height: f32,
    pub floor_softness: f32,
    pub ceiling_height: f32,
    pub ceiling_softness: f32,
    pub terraces_per_metre: f32,
    pub terrace_strength: f32,
    pub tunnel_radius: f32,
    pub unused: f32,
    pub map_corner: IVec2,
    pub map_size: IVec2,
    /// Texels for each cell, and the texel at the corner.
    pub map_placement: Vec4,
    pub octaves: [OctaveBlock; FIELD_MAX_OCTAVES],
    pub warps: [OctaveBlock; FIELD_MAX_WARPS],
    /// Its amplitude turns noise into metres from a tunnel's axis.
    pub tunnels: OctaveBlock,
    /// Height, one over half the thickness, and strength.
    pub shelves: [Vec4; FIELD_MAX_SHELVES],
    pub flat_spots: [FlatSpotBlock; FIELD_MAX_FLAT_SPOTS],
    /// One of each opposite pair.
    pub rays: [Vec4; FIELD_RAY_PAIRS],
}

/// The values of `SHAPE` in the shaders.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Plain = shader_constant!("voxel/constants.glsl", PLAIN) as isize,
    Planet = shader_constant!("voxel/constants.glsl", PLANET) as isize,
    Rock = shader_constant!("voxel/constants.glsl", ROCK) as isize,
    Arch = shader_constant!("voxel/constants.glsl", ARCH) as isize,
    Volume = shader_constant!("voxel/constants.glsl", VOLUME) as isize,
}

shader_options! { "voxel/features.glsl":
    pub(super) struct FieldFeatures { IS_BOUNDED, HAS_MAP, HAS_TUNNELS, HAS_OCCLUSION, USES_FEEDBACK, READS_STORAGE }
}

pub(super) struct FieldParams {
    pub block: FieldBlock,
    pub shape: Shape,
    pub is_bounded: bool,
    pub octaves: usize,
    pub broad_octaves: usize,
    pub warps: usize,
    pub shelves: usize,
    pub flat_spots: usize,
    pub noise: NoiseVolumes,
    pub map: Option<Arc<Picture>>,
    pub volume: Option<Arc<Volume>>,
}

impl FieldParams {
    /// `occlusion_range` is in metres.
    pub fn procedural(settings: &Procedural, cell_size: f64, bounds: Option<SampleBox>, occlusion_range: f64) -> Self {
        let (shape, sizes) = match settings.ground {
            Ground::Plain => (Shape::Plain, [0.0; 3]),
            Ground::Planet { radius } => (Shape::Planet, [radius; 3]),
            Ground::Rock { bias } => (Shape::Rock, [bias; 3]),
            Ground::Arch { span, height, thickness } => {
                (Shape::Arch, [0.5 * (span + thickness), height + 0.5 * thickness, 0.5 * thickness])
            }
        };
        let (SampleBox { low, high }, shape_sizes) =
            (bounds.unwrap_or(SampleBox::WORLD), sizes.map(|size| size as f32).into());
        let limit = |limit: Option<Limit>, absent: f32| {
            limit.map_or((absent, 1e-6), |limit| (limit.height as f32, limit.softness.max(1e-6) as f32))
        };
        let mut block = FieldBlock { low, high, shape: shape_sizes, rays: rays(), ..Zeroable::zeroed() };
        (block.cell_size, block.per_cell) = (cell_size as f32, cell_size as f32);
        block.occlusion_range = (occlusion_range / cell_size) as f32;
        (block.floor_height, block.floor_softness) = limit(settings.floor, -1e20);
        (block.ceiling_height, block.ceiling_softness) = limit(settings.ceiling, 1e20);
        if let Some(terraces) = settings.terraces {
            (block.terraces_per_metre, block.terrace_strength) =
                (terraces.spacing.recip() as f32, terraces.strength as f32);
        }
        if let Some(tunnels) = settings.tunnels {
            let noise = Octave::new(tunnels.spacing.max(cell_size), 0.9 * tunnels.spacing);
            (block.tunnels, block.tunnel_radius) = (OctaveBlock::new(&noise, 20, cell_size), tunnels.radius as f32);
        }
        if let Some(map) = &settings.control_map {
            let (corner, within) = split(map.corner / cell_size);
            let per_cell = (map.picture.size().as_dvec2() * cell_size / map.size).as_vec2();
            (block.map_corner, block.map_size) = (corner, map.picture.size().as_ivec2());
            block.map_placement = (per_cell, -within * per_cell - 0.5).into();
        }

        let mut by_size = settings.octaves.clone();
        by_size.sort_by(|a, b| b.wavelength.total_cmp(&a.wavelength));
        let resolved = |octaves: &[Octave], first: i32, blocks: &mut [OctaveBlock]| {
            let kept = (first..).zip(octaves).filter(|(_, octave)| OctaveBlock::is_resolved(octave, cell_size));
            fill(blocks, kept.map(|(number, octave)| OctaveBlock::new(octave, number, cell_size)))
        };
        let shelves = settings.shelves.iter().map(|shelf| [shelf.height, 2.0 / shelf.thickness, shelf.strength, 0.0]);
        let octaves = resolved(&by_size, 0, &mut block.octaves);
        Self {
            shape,
            is_bounded: bounds.is_some(),
            octaves,
            broad_octaves: by_size.len().saturating_sub(3).max(3).min(octaves),
            warps: resolved(&settings.warps, 16, &mut block.warps),
            shelves: fill(&mut block.shelves, shelves.map(|shelf| shelf.map(|value| value as f32).into())),
            flat_spots: fill(&mut block.flat_spots, settings.flat_spots.iter().map(|spot| flat_spot(spot, cell_size))),
            noise: NoiseVolumes::new(settings.seed),
            map: settings.control_map.as_ref().map(|map| map.picture.clone()),
            volume: None,
            block,
        }
    }

    /// `samples` is where the volume stands.
    pub fn sampled(volume: &Arc<Volume>, cell_size: f64, samples: SampleBox, occlusion_range: f64) -> Self {
        let mut params = Self::procedural(&Procedural::default(), cell_size, Some(samples), occlusion_range);
        params.block.per_cell = volume.change_per_cell();
        Self { shape: Shape::Volume, volume: Some(volume.clone()), ..params }
    }

    pub fn has_occlusion(&self) -> bool {
        self.block.occlusion_range > 0.0
    }

    /// The specialisation constants of `glsl/voxel/field.glsl`, with the field's own features added to `features`.
    pub fn specialization_constants(&self, mut features: FieldFeatures) -> Vec<u32> {
        features.set(FieldFeatures::IS_BOUNDED, self.is_bounded);
        features.set(FieldFeatures::HAS_MAP, self.map.is_some());
        features.set(FieldFeatures::HAS_TUNNELS, self.block.tunnel_radius > 0.0);
        features.set(FieldFeatures::HAS_OCCLUSION, self.has_occlusion());
        let counts = [self.octaves, self.broad_octaves, self.warps, self.shelves, self.flat_spots];
        [self.shape as u32, features.bits()].into_iter().chain(counts.map(|count| count as u32)).collect()
    }
}

/// Returns how many there were.
fn fill<T>(slots: &mut [T], values: impl Iterator<Item = T>) -> usize {
    slots.iter_mut().zip(values).fold(0, |count, (slot, value)| {
        *slot = value;
        count + 1
    })
}

fn split(cells: DVec2) -> (IVec2, Vec2) {
    let whole =
        cells.floor().clamp(DVec2::splat(SampleBox::WORLD.low.x.into()), DVec2::splat(SampleBox::WORLD.high.x.into()));
    (whole.as_ivec2(), (cells - whole).as_vec2())
}

fn flat_spot(spot: &FlatSpot, cell_size: f64) -> FlatSpotBlock {
    let (cell, within) = split(spot.centre / cell_size);
    let per_metre = (spot.outer_radius - spot.inner_radius).max(1e-6).recip();
    let [height, outer_radius, per_metre, weight] =
        [spot.height, spot.outer_radius, per_metre, spot.weight].map(|value| value as f32);
    FlatSpotBlock { cell, within, height, outer_radius, per_metre, weight }
}

/// With their opposites, the corners of an icosahedron and of its dual: 32 directions spread as evenly as any.
fn rays() -> [Vec4; FIELD_RAY_PAIRS] {
    let golden = std::f32::consts::GOLDEN_RATIO;
    let cycled = |[a, b]: [f32; 2]| [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]];
    let edges = [[1.0, golden], [-1.0, golden], [golden, 1.0 / golden], [golden, -1.0 / golden]].map(cycled);
    let diagonals = [[1.0, 1.0, 1.0], [-1.0, 1.0, 1.0], [1.0, 1.0, -1.0], [-1.0, 1.0, -1.0]];
    // Tilted, so that none runs along a level floor.
    let tilt = Quat::from_rotation_x(0.2) * Quat::from_rotation_z(0.3);
    let mut rays = [Vec4::ZERO; FIELD_RAY_PAIRS];
    let directions = edges.as_flattened().iter().chain(&diagonals);
    fill(&mut rays, directions.map(|direction| (tilt * Vec3::from(*direction).normalize()).extend(0.0)));
    rays
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(OctaveBlock: x, amplitude, y, volume, z, unused);
        assert_layout!(FlatSpotBlock: cell, within, height, outer_radius, per_metre, weight);
        assert_layout!(FieldBlock: low, cell_size, high, per_cell, shape, occlusion_range, floor_height, floor_softness,
            ceiling_height, ceiling_softness, terraces_per_metre, terrace_strength, tunnel_radius, unused, map_corner,
            map_size, map_placement, octaves, warps, tunnels, shelves, flat_spots, rays);
    }

    #[test]
    fn no_two_of_the_32_rays_are_within_37_degrees() {
        let rays = rays();
        for (index, ray) in rays.iter().enumerate() {
            assert!(rays[..index].iter().all(|other| ray.dot(*other).abs() < 37_f32.to_radians().cos()));
        }
    }
}
