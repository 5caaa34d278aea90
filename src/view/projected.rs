//! One view of the world, as techniques see it.

use glam::{DMat4, DQuat, DVec3, DVec4, Mat4, UVec2, Vec3};

use super::{Depth, Frustum};

/// A camera's position and matrices for one picture.
///
/// The eye is kept in `f64`, and the GPU sees only positions relative to it, so precision does not depend on where
/// in the world the camera is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    eye: DVec3,
    projection: Mat4,
    clip_from_relative: DMat4,
    size: UVec2,
    time: f64,
    /// The unit direction opposite to the one that the camera looks in.
    pub(crate) backward: Vec3,
    pub(crate) frustum: Frustum,
}

impl View {
    /// A view from a host's own camera, for a picture of `size` pixels.
    ///
    /// Before `orientation` turns it, the camera looks along -Z with +Y up. `projection` takes that space to
    /// Vulkan's clip space: y down, and depth from 0 to 1 in either direction. It may be jittered or off-centre.
    pub fn new(eye: DVec3, orientation: DQuat, projection: Mat4, size: UVec2) -> Self {
        let clip_from_relative = projection.as_dmat4() * DMat4::from_quat(orientation.normalize().inverse());
        let (backward, frustum) = (orientation.normalize() * DVec3::Z, Frustum::new(eye, &clip_from_relative));
        Self { eye, projection, clip_from_relative, size, time: 0.0, backward: backward.as_vec3(), frustum }
    }

    /// The same view at a moment of animation; without this it is at zero. Techniques take the time from the view
    /// given to `prepare`, so all the views of a frame show one moment.
    #[must_use]
    pub fn at_time(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }

    /// The moment of animation, in seconds.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The same view, but culled with the frustum of `other`. Use it to watch culling from a second camera.
    #[must_use]
    pub fn culled_like(self, other: &Self) -> Self {
        Self { frustum: other.frustum, ..self }
    }

    /// Where the camera stands.
    pub fn eye(&self) -> DVec3 {
        self.eye
    }

    /// The picture's size in pixels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Takes a world position minus [`eye`](Self::eye) to clip space. Use it for your own draws.
    pub fn clip_from_relative(&self) -> Mat4 {
        self.clip_from_relative.as_mat4()
    }

    /// Metres along the camera's forward axis for a value from the depth buffer; infinity for the far value.
    pub fn distance(&self, depth: f32) -> f32 {
        if depth == self.depth().far() {
            return f32::INFINITY;
        }
        let (z, w, depth) = (self.projection.z_axis.as_dvec4(), self.projection.w_axis.as_dvec4(), f64::from(depth));
        ((depth * w.w - w.z) / (depth * z.w - z.z)) as f32
    }

    pub(crate) fn relative_from_clip(&self) -> DMat4 {
        self.clip_from_relative.inverse()
    }

    pub(crate) fn depth(&self) -> Depth {
        // The sign of depth's derivative along +Z, which points at the viewer.
        let (z, w) = (self.projection.z_axis, self.projection.w_axis);
        if z.z * w.w - w.z * z.w > 0.0 { Depth::Reversed } else { Depth::Forward }
    }

    /// The pixels that a metre covers: at a distance of one metre in perspective, and anywhere otherwise.
    pub(crate) fn pixels_per_metre(&self) -> f32 {
        0.5 * self.size.y as f32 * self.projection.y_axis.y.abs()
    }

    /// How far from the camera's axis the picture's furthest corner is, at `distance` along that axis.
    pub(crate) fn half_diagonal(&self, distance: f64) -> f64 {
        let (projection, on_axis) = (self.projection.as_dmat4(), DVec4::new(0.0, 0.0, -distance, 1.0));
        let centre = projection * on_axis;
        let half = |offset: f64, scale: f64| (centre.w.abs() + offset.abs()) / scale.abs();
        half(centre.x, projection.x_axis.x).hypot(half(centre.y, projection.y_axis.y))
    }

    pub(crate) fn is_perspective(&self) -> bool {
        self.projection.z_axis.w != 0.0
    }

    /// Whether the projection flips one axis more than Vulkan's own, and so the winding.
    pub(crate) fn is_mirrored(&self) -> bool {
        let (x, y) = (self.projection.x_axis, self.projection.y_axis);
        x.x * y.y - x.y * y.x > 0.0
    }

    #[cfg(feature = "capi")]
    pub(crate) fn projection(&self) -> Mat4 {
        self.projection
    }
}
