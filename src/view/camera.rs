//! A camera for callers that have none of their own.

use glam::{DMat3, DQuat, DVec3, Mat4, UVec2, Vec4};

use super::{Depth, View};

/// How a [`Camera`] maps the world to the picture. Distances are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// With no far plane.
    Perspective {
        /// The vertical field of view, in radians.
        fov_y: f32,
        /// The distance to the near plane.
        near: f32,
    },
    /// Parallel rays.
    Orthographic {
        /// How much of the world the picture's height spans.
        height: f32,
        /// The distance to the near plane.
        near: f32,
        /// The distance to the far plane.
        far: f32,
    },
}

/// A position, an orientation and a projection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it stands in the world.
    pub eye: DVec3,
    /// Unrotated, it looks north (-Z) with +Y up.
    pub orientation: DQuat,
    /// The default is 60 degrees, with the near plane at 5 cm.
    pub projection: Projection,
}

impl Camera {
    /// Looks from `eye` at `target` with +Y up. Looking straight up or down, east is to the right.
    pub fn look_at(eye: DVec3, target: DVec3) -> Self {
        let back = (eye - target).normalize_or(DVec3::Z);
        let right = DVec3::Y.cross(back).normalize_or(DVec3::X);
        let orientation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back));
        Self { eye, orientation, projection: Projection::Perspective { fov_y: 60_f32.to_radians(), near: 0.05 } }
    }

    /// The direction that it looks in.
    pub fn forward(&self) -> DVec3 {
        self.orientation * DVec3::NEG_Z
    }

    /// The view for a picture of `size` pixels.
    pub fn view(&self, size: UVec2, depth: Depth) -> View {
        let aspect = size.x.max(1) as f32 / size.y.max(1) as f32;
        // Built reversed; the rows are clip x, y (down, as Vulkan has it), z and w.
        let (scale, z, w) = match self.projection {
            Projection::Perspective { fov_y, near } => (1.0 / (0.5 * fov_y).tan(), Vec4::W * near, Vec4::NEG_Z),
            Projection::Orthographic { height, near, far } => {
                (2.0 / height, Vec4::new(0.0, 0.0, 1.0, far) / (far - near), Vec4::W)
            }
        };
        let z = if depth == Depth::Reversed { z } else { w - z };
        let projection = Mat4::from_cols(Vec4::X * (scale / aspect), Vec4::NEG_Y * scale, z, w).transpose();
        View::new(self.eye, self.orientation, projection, size)
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn depth_comes_back_as_distance_in_every_convention() {
        let mut camera = Camera::look_at(DVec3::new(5e5, 10.0, -5e6), DVec3::new(5e5 + 3.0, 9.0, -5e6 + 4.0));
        for projection in [camera.projection, Projection::Orthographic { height: 9.0, near: 1.0, far: 50.0 }] {
            for depth in [Depth::Reversed, Depth::Forward] {
                camera.projection = projection;
                let view = camera.view(UVec2::new(4, 3), depth);
                let projected = view.clip_from_relative().project_point3((camera.forward() * 20.0).as_vec3());
                assert!(projected.truncate().length() < 1e-5);
                assert!((view.distance(projected.z) - 20.0).abs() < 0.01);
                assert_eq!(view.distance(depth.far()), f32::INFINITY);
                assert_eq!(view.depth(), depth);
                assert!(!view.is_mirrored());
            }
        }
    }

    #[test]
    fn looking_straight_down_puts_north_at_the_top() {
        let view = Camera::look_at(DVec3::Y * 10.0, DVec3::ZERO).view(UVec2::ONE, Depth::Reversed);
        let north_east = view.clip_from_relative().project_point3(Vec3::new(1.0, -10.0, -1.0));
        assert!(north_east.x > 0.0 && north_east.y < 0.0);
    }
}
