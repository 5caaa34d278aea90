//! Where the cascades stand for a view.

use glam::{DQuat, DVec3, I64Vec2, UVec2, Vec4};

use super::ShadowSettings;
use crate::gpu::{MAX_CASCADES, ShadowBlock};
use crate::view::{Camera, Depth, Projection, View};

/// Each cascade reaches this many times as far as the one before.
const GROWTH: f64 = 3.5;
crate::gpu::shader_constants! { "common/constants.glsl":
    const CASCADE_FADE_START: f64;
}
/// Radii are rounded up to this many steps an octave, so that a jittered projection does not resize the texels.
const STEPS_PER_OCTAVE: f64 = 16.0;
/// Steady depths start afresh each time that the camera has moved this share of `caster_distance` along the sun's rays.
const DEPTH_STEP: f64 = 1.0 / 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Cascade {
    /// Along the light's axes, from the world's origin.
    centre: DVec3,
    half_width: f64,
    /// How much further its depths reach, away from the sun and towards it.
    extra_depths: [f64; 2],
    /// Which stretch of the way to the sun those depths are counted in.
    depth_step: f64,
}

/// Two cascades that differ only in their first texel give the same depths to all that both cover.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Placement {
    /// Among texels that are counted from the world's origin.
    pub first_texel: I64Vec2,
    pub orientation: DQuat,
    pub half_width: f64,
    pub depth_step: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Cascades {
    /// Takes the light's axes to the world's; its +Z points at the sun.
    orientation: DQuat,
    cascades: [Cascade; MAX_CASCADES],
    settings: ShadowSettings,
    time: f64,
}

impl Cascades {
    pub fn fit(view: &View, towards_sun: DVec3, settings: &ShadowSettings) -> Self {
        let orientation = Camera::look_at(towards_sun, DVec3::ZERO).orientation;
        let mut cascades = [Cascade::default(); MAX_CASCADES];
        for (coarseness, cascade) in (0..).zip(cascades[..settings.cascades as usize].iter_mut().rev()) {
            let (ahead, radius) = bounding_sphere(view, f64::from(settings.distance) / GROWTH.powi(coarseness));
            let half_width =
                (((radius / CASCADE_FADE_START).log2() * STEPS_PER_OCTAVE).ceil() / STEPS_PER_OCTAVE).exp2();
            let texel = 2.0 * half_width / f64::from(settings.size);
            let centre = orientation.inverse() * (view.eye() - view.backward.as_dvec3() * ahead);
            *cascade = Cascade { centre: (centre / texel).round() * texel, half_width, ..Cascade::default() };
        }
        Self { orientation, cascades, settings: *settings, time: view.time() }
    }

    /// The same cascades, with depths that stay as they are while the camera moves a little, as a cache needs.
    pub fn with_steady_depths(mut self) -> Self {
        for cascade in &mut self.cascades[..self.settings.cascades as usize] {
            let step = cascade.half_width.max(f64::from(self.settings.caster_distance) * DEPTH_STEP);
            cascade.depth_step = (cascade.centre.z / step).floor();
            let below = cascade.centre.z - cascade.depth_step * step;
            cascade.extra_depths = [below, step - below];
        }
        self
    }

    /// The same with none in use.
    pub fn unlit(self) -> Self {
        Self { settings: ShadowSettings { cascades: 0, ..self.settings }, ..self }
    }

    pub fn count(&self) -> usize {
        self.settings.cascades as usize
    }

    /// Texels along a side.
    pub fn size(&self) -> u32 {
        self.settings.size
    }

    pub fn placement(&self, index: usize) -> Placement {
        let Cascade { centre, half_width, depth_step, .. } = self.cascades[index];
        let texels = (centre * f64::from(self.settings.size) / (2.0 * half_width)).round().as_i64vec3();
        // Rows run down the map.
        Placement {
            first_texel: I64Vec2::new(texels.x, texels.y.saturating_neg()),
            orientation: self.orientation,
            half_width,
            depth_step,
        }
    }

    /// What the sun sees of cascade `index`.
    pub fn view(&self, index: usize) -> View {
        let Cascade { centre, half_width, extra_depths: [below, above], .. } = self.cascades[index];
        // Standing close, with the near plane far behind, keeps the receivers' positions precise.
        let mut camera = Camera::look_at(self.orientation * (centre + DVec3::Z * half_width), DVec3::ZERO);
        let width = 2.0 * half_width as f32;
        camera.orientation = self.orientation;
        camera.projection = Projection::Orthographic {
            height: width,
            near: -self.settings.caster_distance - above as f32,
            far: width + below as f32,
        };
        camera.view(UVec2::splat(self.settings.size), Depth::Reversed).at_time(self.time)
    }

    pub fn block(&self, eye: DVec3) -> ShadowBlock {
        let eye = self.orientation.inverse() * eye;
        let placed = |cascade: Cascade| (cascade.centre - eye).extend(cascade.half_width.max(1e-30).recip()).as_vec4();
        let depth_scale = |cascade: Cascade| {
            let extra = cascade.extra_depths[0] + cascade.extra_depths[1];
            (2.0 * cascade.half_width as f32 + self.settings.caster_distance + extra as f32).recip()
        };
        ShadowBlock {
            across: (self.orientation * DVec3::X).as_vec3(),
            texel: (self.settings.size as f32).recip(),
            up: (self.orientation * DVec3::Y).as_vec3(),
            count: self.settings.cascades as i32,
            cascades: self.cascades.map(placed),
            depth_scales: Vec4::from_array(self.cascades.map(depth_scale)),
            depth_offsets: Vec4::from_array(
                self.cascades.map(|cascade| cascade.extra_depths[0] as f32 * depth_scale(cascade)),
            ),
        }
    }
}

/// The smallest sphere on the view's axis that holds all it sees up to `distance`: how far ahead, and its radius.
fn bounding_sphere(view: &View, distance: f64) -> (f64, f64) {
    let (near, far) = (view.half_diagonal(0.0), view.half_diagonal(distance));
    let ahead = ((distance * distance + far * far - near * near) / (2.0 * distance)).min(distance);
    (ahead, (distance - ahead).hypot(far))
}

#[cfg(test)]
mod tests {
    use glam::{DVec4, Vec3Swizzles};

    use super::*;
    use crate::random::Random;

    const SUN: DVec3 = DVec3::new(0.48, 0.6, -0.64);

    fn some_view(random: &mut Random, projection: Projection) -> View {
        let mut point = |reach: f64| DVec3::from_array([(); 3].map(|()| random.range(-reach, reach)));
        let eye = DVec3::new(5e5, 0.0, 5e6) + point(50.0);
        let mut camera = Camera::look_at(eye, eye + point(1.0));
        camera.projection = projection;
        camera.view(UVec2::new(16, 9), Depth::Reversed)
    }

    #[test]
    fn all_that_shows_within_the_distance_is_wholly_inside_the_last_cascade() {
        let (mut random, settings) = (Random::new(1), ShadowSettings::default());
        let lenses = [0.2, 1.0, 2.5].map(|fov_y| Projection::Perspective { fov_y, near: 0.1 });
        for projection in lenses.into_iter().chain([Projection::Orthographic { height: 90.0, near: 0.0, far: 900.0 }]) {
            let view = some_view(&mut random, projection);
            let sun_view = Cascades::fit(&view, SUN, &settings).view(2);
            for (x, y) in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)] {
                let [near, middle] = [1.0, 0.5].map(|depth| view.relative_from_clip() * DVec4::new(x, y, depth, 1.0));
                let (near, ray) = (near.truncate() / near.w, (middle / middle.w - near / near.w).truncate());
                for corner in [near, near + ray * (249.0 / -ray.dot(view.backward.as_dvec3()))] {
                    let clip =
                        sun_view.clip_from_relative().project_point3((view.eye() + corner - sun_view.eye()).as_vec3());
                    assert!(
                        clip.xy().abs().max_element() < CASCADE_FADE_START as f32 + 1e-3 && clip.z > 0.0,
                        "{projection:?}: {clip}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_point_keeps_its_place_within_a_texel_however_the_camera_moves() {
        let (mut random, settings) = (Random::new(2), ShadowSettings::default());
        let point = DVec3::new(5e5 + 0.3, 1.7, 5e6 - 0.9);
        let mut within_texel = || {
            let view = some_view(&mut random, Projection::Perspective { fov_y: 1.0, near: 0.1 });
            let sun_view = Cascades::fit(&view, SUN, &settings).view(0);
            let clip = sun_view.clip_from_relative().project_point3((point - sun_view.eye()).as_vec3());
            (clip.xy() * 1024.0).rem_euclid(glam::Vec2::ONE)
        };
        let first = within_texel();
        for _ in 0..200 {
            let moved = within_texel() - first;
            assert!((moved - moved.round()).abs().max_element() < 0.01, "{moved}");
        }
    }
}
