//! From nothing to a finished arch.

use std::time::Instant;

use orogen::glam::{DVec3, UVec2};
use orogen::standalone::Headless;
use orogen::view::{Camera, Light};
use orogen::voxel::{FieldSettings, VoxelField, VoxelSettings, Voxels};

use crate::{Result, milliseconds};

pub fn run(host: &mut Headless) -> Result {
    let (started, mut settings) = (Instant::now(), VoxelSettings::default());
    (settings.budget, settings.fade_frames, settings.detail) = (None, 0, 5.0);
    let mut voxels = Voxels::new(host.gpu(), host.target(), VoxelField::new(&FieldSettings::arch(30.0))?, &settings)?;
    let view = Camera::look_at(DVec3::new(0.0, 2.0, 50.0), DVec3::Y * 10.0).view(UVec2::ONE, host.target().depth);
    let created = started.elapsed();
    while !voxels.stats().complete {
        host.render(|canvas| voxels.prepare(canvas.frame(), &view, &Light::default()))?;
    }
    let [created, meshed] = [created, started.elapsed()].map(milliseconds);
    println!(
        "\nThe arch: created in {created:.0} ms, and {} triangles meshed by {meshed:.0} ms.",
        voxels.stats().triangles
    );
    Ok(())
}
