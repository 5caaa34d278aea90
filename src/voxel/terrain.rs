//! The built-in density function on the CPU, step for step as in `glsl/voxel/terrain.glsl`.

use glam::{FloatExt, IVec2, IVec3, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::block::SampleBox;
use super::constants::FIELD_CONTROL_UNIT;
use super::params::{FieldParams, Shape};

pub(super) fn smooth_maximum(a: f32, b: f32, softness: f32) -> f32 {
    let overlap = (softness - (a - b).abs()).max(0.0);
    a.max(b) + overlap * overlap / (4.0 * softness)
}

fn ease(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}

fn ledge_wave(phase: f32) -> f32 {
    let t = phase - phase.floor();
    2.0 * ease((t / 0.7).min((1.0 - t) / 0.3)) - 1.0
}

impl FieldParams {
    pub fn terrain_density(&self, cell: IVec3, offset: Vec3) -> f32 {
        let (field, noise) = (&self.block, &self.noise);
        let point = (cell.as_vec3() + offset) * field.cell_size;
        let [squash, roughness, warpedness] = self.control_factors(cell, offset).to_array();
        let mut warp = Vec3::ZERO;
        for octave in &field.warps[..self.warps] {
            let texel = octave.texel(cell, offset);
            warp += Vec3::from([0, 1, 2].map(|volume| noise.sample(texel, volume))) * (octave.amplitude * warpedness);
        }
        let warped = point + warp;
        let moved = offset + (warp + Vec3::Y * (point.y * (squash - 1.0))) / field.cell_size;

        let (broad, fine) = field.octaves[..self.octaves].split_at(self.broad_octaves);
        let [broad, fine]: [f32; 2] =
            [broad, fine].map(|all| all.iter().map(|one| noise.octave(one, cell, moved)).sum());
        let (mut density, fine) = (self.ground_shape(warped) + broad, fine * roughness);
        if field.tunnel_radius > 0.0 {
            let texel = field.tunnels.texel(cell, moved);
            let from_axis = noise.sample(texel, 3).hypot(noise.sample(texel, 1)) * field.tunnels.amplitude;
            density = -smooth_maximum(-density, field.tunnel_radius - from_axis, field.tunnel_radius);
        }
        for shelf in &field.shelves[..self.shelves] {
            density += shelf.z * (1.0 - ease(((warped.y - shelf.x).abs() * shelf.y).min(1.0)));
        }
        let phase = warped.y * field.terraces_per_metre;
        density += fine + field.terrace_strength * (0.7 * ledge_wave(phase) + 0.3 * ledge_wave(2.618 * phase));

        density = -smooth_maximum(-density, point.y - field.ceiling_height - fine, field.ceiling_softness);
        density = smooth_maximum(density, field.floor_height - point.y + 0.25 * fine, field.floor_softness);
        for spot in &field.flat_spots[..self.flat_spots] {
            let away = ((cell.xz() - spot.cell).as_vec2() + offset.xz() - spot.within).length() * field.cell_size;
            let flatness = spot.weight * ((spot.outer_radius - away) * spot.per_metre).clamp(0.0, 1.0);
            density = density.lerp(spot.height - point.y, flatness);
        }
        density
    }

    fn control_factors(&self, cell: IVec3, offset: Vec3) -> Vec3 {
        let (Some(map), field) = (&self.map, &self.block) else { return Vec3::ONE };
        let cells = (cell.xz() - field.map_corner).as_vec2() + offset.xz();
        let texel =
            (cells * field.map_placement.xy() + field.map_placement.zw()).clamp(Vec2::ZERO, field.map_size.as_vec2());
        let read = |x: i32, y: i32| {
            let at = (texel.as_ivec2() + IVec2::new(x, y)).min(field.map_size - 1);
            let [red, green, blue, _] = map.pixels()[(at.y * field.map_size.x + at.x) as usize].map(f32::from);
            Vec3::new(red, green, blue) / FIELD_CONTROL_UNIT
        };
        let t = texel.fract();
        read(0, 0).lerp(read(1, 0), t.x).lerp(read(0, 1).lerp(read(1, 1), t.x), t.y)
    }

    fn ground_shape(&self, point: Vec3) -> f32 {
        let sizes = self.block.shape;
        match self.shape {
            Shape::Planet => sizes.x - (point + Vec3::Y * sizes.x).length(),
            Shape::Rock => sizes.x,
            Shape::Arch => {
                let above = Vec2::new(point.x, point.y.max(0.0) + 1e-3);
                let from_ring = above.length() * (1.0 - (above / sizes.xy()).length_recip());
                let lowness = (1.0 - point.y / sizes.y).clamp(0.0, 1.2);
                let westness = (-point.x / sizes.x).clamp(-1.0, 1.0);
                let girth = sizes.z * (1.0 + lowness * lowness * (0.62 + 0.25 * westness) + 0.1 * westness);
                let section = Vec2::new(from_ring - 0.7 * (girth - sizes.z), 0.8 * point.z);
                girth - (section * section).length().sqrt()
            }
            Shape::Plain | Shape::Volume => -point.y,
        }
    }

    /// Whether all of `region` is rock, or all is air, if the settings alone prove either. Bounds and edits aside.
    pub fn uniform_solidity(&self, region: SampleBox) -> Option<bool> {
        let field = &self.block;
        let [low, high] = [region.low, region.high].map(|corner| corner.as_vec3() * field.cell_size);
        let painted = if self.map.is_some() { 2.0 } else { 1.0 };
        let total = |octaves: &[super::noise::OctaveBlock]| octaves.iter().map(|one| one.amplitude.abs()).sum::<f32>();
        let fine = painted * total(&field.octaves[self.broad_octaves..self.octaves]);
        let ledges = field.shelves.iter().map(|shelf| shelf.z.abs()).sum::<f32>() + field.terrace_strength.abs();
        let warp = painted * 3_f32.sqrt() * total(&field.warps);
        let noise = total(&field.octaves[..self.broad_octaves]) + fine + ledges + warp;

        let centre = Vec3::NEG_Y * field.shape.x;
        let [least, most] = match self.shape {
            Shape::Plain => [-high.y, -low.y],
            Shape::Rock => [field.shape.x; 2],
            Shape::Planet => [(low - centre).abs().max((high - centre).abs()), centre.clamp(low, high) - centre]
                .map(|away| field.shape.x - away.length()),
            Shape::Arch | Shape::Volume => return None,
        };
        let least = if field.tunnel_radius > 0.0 { f32::MIN } else { least - noise };
        let least = least.min(field.ceiling_height - high.y - fine) - 0.25 * field.ceiling_softness;
        let least = least.max(field.floor_height - high.y - 0.25 * fine);
        let most = (most + noise).min(field.ceiling_height - low.y + fine);
        let most = smooth_maximum(most, field.floor_height - low.y + 0.25 * fine, field.floor_softness);
        let spots = field.flat_spots[..self.flat_spots].iter();
        let [least, most] = spots.fold([least, most], |[least, most], spot| {
            [least.min(spot.height - high.y), most.max(spot.height - low.y)]
        });
        // The device's rounding differs a little from this.
        let epsilon = 0.01 * field.cell_size + 1e-5 * (noise + field.shape.x.abs() + low.y.abs());
        if least > epsilon { Some(true) } else { (most < -epsilon).then_some(false) }
    }
}
