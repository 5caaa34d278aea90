//! The keys of `[voxels]` turned into a field.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::context::Context;
use super::ground::ground_under;
use crate::formats::npy::read_grid;
use crate::formats::{FormatError, Picture};
use crate::scene::keys::voxels::{self as voxel_keys, Voxels};
use crate::voxel::{
    Brush, ControlMap, Density, Edit, FieldSettings, FlatSpot, Limit, Octave, Procedural, Shelf, Terraces, Tunnels,
    Volume, VoxelField,
};

/// As in the chapter, a trace of the land shows through a flat spot.
const FLAT_SPOT_WEIGHT: f64 = 0.97;
/// The default of `voxels.occlusion_range`, in cells.
const OCCLUSION_CELLS: f64 = 28.0;

pub(super) fn settings(context: Context<'_>, keys: &Voxels) -> Result<FieldSettings, FormatError> {
    let mut settings = match &keys.volume {
        Some(path) => {
            let (size, values) = read_grid(path)?;
            let volume = Volume::new(size, values).map_err(|error| FormatError::invalid(path, error.to_string()))?;
            FieldSettings { cell_size: 1.0, ..FieldSettings::new(Density::Volume(volume.into())) }
        }
        None => match keys.preset(context.catalog) {
            Some(preset) => (preset.settings)(keys.size),
            None => FieldSettings::new(Density::Procedural(Procedural::default())),
        },
    };
    if let Density::Procedural(procedural) = &mut settings.density {
        adjust(procedural, keys)?;
    }
    settings.cell_size = keys.voxel_size.unwrap_or(settings.cell_size);
    settings.occlusion_range = keys.occlusion_range.unwrap_or(OCCLUSION_CELLS * settings.cell_size);
    settings.bounds = keys.bounds.map(|corners| corners.map(DVec3::from)).or(settings.bounds);
    (settings.origin, settings.heading) = (keys.origin.into(), keys.heading);
    if keys.on_ground {
        let fault = |cause: String| context.invalid(format!("voxels.on_ground: {cause}"));
        settings.origin.y += ground_under(settings.origin, context.terrain).map_err(fault)?;
    }
    keys.density.as_ref().map_or(Ok(()), |path| compile(path, &mut settings))?;
    Ok(settings)
}

/// The field of `settings`, with the scene's edits.
pub(super) fn field(scene: &Path, keys: &Voxels, settings: &FieldSettings) -> Result<VoxelField, FormatError> {
    let fault = |key: &str, error: crate::Error| FormatError::invalid(scene, format!("{key}: {error}"));
    let mut field = VoxelField::new(settings).map_err(|error| fault("voxels", error))?;
    for (index, keys) in keys.edits.iter().enumerate() {
        field.edit(&edit(keys)).map_err(|error| fault(&format!("voxels.edits.{index}"), error))?;
    }
    Ok(field)
}

fn adjust(procedural: &mut Procedural, keys: &Voxels) -> Result<(), FormatError> {
    fn replace<K: Copy, T>(list: &mut Vec<T>, rows: &Option<Vec<K>>, make: impl Fn(K) -> T) {
        if let Some(rows) = rows {
            *list = rows.iter().copied().map(make).collect();
        }
    }
    let octave = |[wavelength, amplitude, squash]: [f64; 3]| Octave { wavelength, amplitude, squash };
    replace(&mut procedural.octaves, &keys.octaves, octave);
    replace(&mut procedural.warps, &keys.warps, octave);
    replace(&mut procedural.shelves, &keys.shelves, |[height, thickness, strength]| Shelf {
        height,
        thickness,
        strength,
    });
    replace(&mut procedural.flat_spots, &keys.flat_spots, |[x, z, height, inner_radius, outer_radius]| FlatSpot {
        centre: DVec2::new(x, z),
        height,
        inner_radius,
        outer_radius,
        weight: FLAT_SPOT_WEIGHT,
    });
    procedural.seed = keys.seed.unwrap_or(procedural.seed);
    let tunnels = |[spacing, radius]: [f64; 2]| (radius != 0.0).then_some(Tunnels { spacing, radius });
    let terraces = |[spacing, strength]: [f64; 2]| (strength != 0.0).then_some(Terraces { spacing, strength });
    let limit = |[height, softness]: [f64; 2]| (!height.is_infinite()).then_some(Limit { height, softness });
    procedural.tunnels = keys.tunnels.map_or(procedural.tunnels, tunnels);
    procedural.terraces = keys.terraces.map_or(procedural.terraces, terraces);
    procedural.floor = keys.floor.map_or(procedural.floor, limit);
    procedural.ceiling = keys.ceiling.map_or(procedural.ceiling, limit);
    if let Some((path, area)) = keys.control_map.as_ref().zip(keys.control_map_area) {
        let ([corner, far], picture) = (area.map(DVec2::from), Arc::new(Picture::read(path)?));
        procedural.control_map = Some(ControlMap { picture, corner, size: far - corner });
    }
    Ok(())
}

fn edit(keys: &voxel_keys::Edit) -> Edit {
    let (centre, radius) = (DVec3::from(keys.at), keys.radius.unwrap_or_default());
    let brush = match (keys.size, keys.to) {
        (Some(size), _) => Brush::Box { centre, size: size.into() },
        (None, Some(to)) => Brush::Capsule { ends: [centre, to.into()], radius },
        (None, None) => Brush::Sphere { centre, radius },
    };
    Edit { brush, builds: keys.build, softness: keys.softness }
}

#[cfg(feature = "shaderc")]
fn compile(path: &Path, settings: &mut FieldSettings) -> Result<(), FormatError> {
    // SAFETY: the user named this shader in order to run it, as they would a program of their own.
    let shader = unsafe { crate::voxel::DensityShader::compile(path) }.map_err(|error| match error {
        crate::gpu::ShaderError::Io { path, cause } => FormatError::io(path, cause),
        other => FormatError::invalid(path, format!("does not compile: {other}")),
    });
    shader.map(|shader| settings.shader = Some(shader))
}

#[cfg(not(feature = "shaderc"))]
fn compile(path: &Path, _: &mut FieldSettings) -> Result<(), FormatError> {
    Err(FormatError::unsupported(path, "is a density shader, which needs Orogen built with --features shaderc"))
}
