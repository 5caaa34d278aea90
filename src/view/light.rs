//! The sun, the sky's light and the air.

use glam::Vec3;

/// The light of a scene, in linear units in which a white surface that faces the noon sun is about 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Towards the sun; of any length.
    pub sun_direction: Vec3,
    /// What a white surface that faces the sun reflects of it.
    pub sun_color: Vec3,
    /// The sky overhead. With the horizon, it lights what the sun does not.
    pub zenith_color: Vec3,
    /// The sky at the horizon, which is also the colour of the haze.
    pub horizon_color: Vec3,
    /// The metres of air at `haze_base` that hide about two thirds of what is behind them. Infinity is clear air.
    pub haze_distance: f32,
    /// The world height at which the haze has that density.
    pub haze_base: f64,
    /// The rise, in metres, over which the haze thins to about a third.
    pub haze_height: f32,
    /// What light is multiplied by before tone mapping.
    pub exposure: f32,
}

impl Light {
    /// Where the default sun stands, in degrees.
    pub(crate) const AZIMUTH: f32 = 235.0;
    pub(crate) const ELEVATION: f32 = 21.0;

    /// A clear day. `azimuth` is clockwise from north and `elevation` above the horizon, both in degrees.
    pub fn daylight(azimuth: f32, elevation: f32) -> Self {
        let (azimuth, rise) = (azimuth.to_radians(), elevation.to_radians());
        let sun_direction = Vec3::new(azimuth.sin() * rise.cos(), rise.sin(), -azimuth.cos() * rise.cos());
        // A low sun shines through more air, which takes out the blue. The path is about 30 times longer at the horizon.
        let air = 1.0 / (rise.sin().max(0.0) + 0.033);
        let transmitted = (Vec3::new(-0.045, -0.088, -0.175) * air).exp();
        let (above_horizon, day) = ((elevation / 2.0 + 0.5).clamp(0.0, 1.0), (elevation / 30.0 + 0.3).clamp(0.02, 1.0));
        Self {
            sun_direction,
            sun_color: 1.35 * above_horizon * transmitted,
            zenith_color: day * Vec3::new(0.020, 0.115, 0.34),
            horizon_color: day * Vec3::new(0.40, 0.50, 0.66) * transmitted.lerp(Vec3::ONE, 0.7),
            haze_distance: 60_000.0,
            haze_base: 0.0,
            haze_height: 2_500.0,
            exposure: 1.7,
        }
    }

    pub(crate) fn towards_sun(&self) -> Vec3 {
        self.sun_direction.normalize_or(Vec3::Y)
    }
}

impl Default for Light {
    /// An afternoon sun in the south-west.
    fn default() -> Self {
        Self::daylight(Self::AZIMUTH, Self::ELEVATION)
    }
}
