//! The keys of a scene's shadows, sky and glow, turned into settings.

use std::sync::Arc;

use super::Keys;
use super::check::{Fault, within};
use crate::formats::{FormatError, Picture};
use crate::shadow::ShadowSettings;
use crate::sky::{GlowSettings, SkySettings};
use crate::view::Light;

impl Keys {
    pub(in crate::scene) fn check_light(&self) -> Result<(), Fault> {
        let Self { render, light, .. } = self;
        within("render.shadow_cascades", render.shadow_cascades.map(f64::from), 1.0..=4.0)?;
        within("render.shadow_size", render.shadow_size.map(f64::from), 16.0..=8192.0)?;
        within("render.shadow_distance", render.shadow_distance, 1e-6..=1e9)?;
        within("render.glow_strength", render.glow_strength, 0.0..=10.0)?;
        within("render.glow_radius", render.glow_radius, 0.0..=0.1)?;
        within("render.gauze", [render.gauze], 0.0..=1.0)?;
        within("light.sun_azimuth", light.sun_azimuth, -360.0..=360.0)?;
        within("light.sun_elevation", light.sun_elevation, -90.0..=90.0)?;
        within("light.haze_distance", light.haze_distance, 1.0..=f64::INFINITY)?;
        within("light.exposure", light.exposure, 0.0..=1e6)?;
        within("light.clouds", [light.clouds], 0.0..=1.0)
    }

    pub(in crate::scene) fn shadow_settings(&self) -> Option<ShadowSettings> {
        let (render, default) = (&self.render, ShadowSettings::default());
        let distance = render.shadow_distance.map_or(default.distance, |metres| metres as f32);
        render.shadows.then_some(ShadowSettings {
            cascades: render.shadow_cascades.unwrap_or(default.cascades),
            size: render.shadow_size.unwrap_or(default.size),
            distance,
            caster_distance: default.caster_distance.max(4.0 * distance).min(1e9),
            ..default
        })
    }

    pub(in crate::scene) fn sky_settings(&self) -> Result<SkySettings, FormatError> {
        let picture = self.light.sky.as_ref().map(Picture::read).transpose()?.map(Arc::new);
        Ok(SkySettings { clouds: self.light.clouds as f32, picture, ..SkySettings::default() })
    }

    pub(in crate::scene) fn glow_settings(&self, light: &Light) -> Option<GlowSettings> {
        let (render, default) = (&self.render, GlowSettings::default());
        let strength = render.glow_strength.map_or(default.strength, |strength| strength as f32);
        (render.glow || render.gauze > 0.0).then_some(GlowSettings {
            strength: if render.glow { strength } else { 0.0 },
            gauze: render.gauze as f32,
            radius: render.glow_radius.map_or(default.radius, |radius| radius as f32),
            exposure: light.exposure,
        })
    }
}
