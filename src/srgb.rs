//! The sRGB transfer curve (IEC 61966-2-1), both ways.

use glam::Vec3;

/// Both are from 0 to 1.
pub(crate) fn linear_from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

fn srgb_from_linear(linear: f32) -> f32 {
    if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// The nearest pixel to a linear colour. What is outside 0 to 1 is clamped, and alpha stays linear.
pub(crate) fn srgb_pixel(color: Vec3, alpha: f32) -> [u8; 4] {
    (color.map(srgb_from_linear).extend(alpha) * 255.0 + 0.5).to_array().map(|byte| byte as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_colours_get_their_known_bytes() {
        // A gamma of 2.2 would give 186, 117 and 11.
        assert_eq!(srgb_pixel(Vec3::new(0.5, 0.18, 0.001), 0.5), [188, 118, 3, 128]);
        assert_eq!(srgb_pixel(Vec3::new(0.0, 1.0, 0.01), 1.0), [0, 255, 25, 255]);
        assert_eq!(srgb_pixel(Vec3::new(-1.0, 7.0, f32::NAN), 2.0), [0, 255, 0, 255]);
        assert!((linear_from_srgb(128.0 / 255.0) - 0.215_860_5).abs() < 1e-6);
    }

    #[test]
    fn every_byte_survives_decoding_and_encoding() {
        for byte in 0..=255 {
            assert_eq!(
                srgb_pixel(Vec3::splat(linear_from_srgb(f32::from(byte) / 255.0)), 1.0),
                [byte, byte, byte, 255]
            );
        }
    }
}
