//! What the unit tests share.

use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2};

use crate::noise::gradient_noise;
use crate::standalone::{Headless, StandaloneSettings, Validation};
use crate::terrain::{HeightGrid, HeightSource, Terrain, TerrainSettings};

/// Hills with a metre of noise on them, in heights that are not round numbers.
pub fn rough_grid(size: UVec2) -> Arc<HeightGrid> {
    let height =
        |at: IVec2| 900.0 + 40.0 * gradient_noise(at.as_dvec2() / 11.3, 1) + gradient_noise(at.as_dvec2() * 0.83, 2);
    Arc::new(HeightGrid::from_fn(size, |at| height(at) as f32).unwrap())
}

pub fn placed(source: Arc<dyn HeightSource>, spacing: f64) -> Terrain {
    Terrain::new(source, &TerrainSettings { spacing: DVec2::splat(spacing), ..Default::default() }).unwrap()
}

/// Runs `test` under the validation layer, and returns its messages up to and including the device's destruction.
pub fn validation_messages(settings: StandaloneSettings, test: impl FnOnce(&mut Headless)) -> Vec<String> {
    let validation = Validation::default();
    let settings = StandaloneSettings { validation: Some(validation.clone()), ..settings };
    test(&mut Headless::new(UVec2::new(48, 36), &settings).unwrap());
    validation.take_messages()
}

/// Runs `test` on a device, and fails on any validation message or leak.
pub fn on_device(test: impl FnOnce(&mut Headless)) {
    assert_eq!(validation_messages(StandaloneSettings::default(), test), Vec::<String>::new());
}
