//! A scene's `[terrain]` table turned into a [`Terrain`] and its colours.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::rescaled::{Rescale, Rescaled};
use crate::formats::elevation::{Elevation, ImportSettings, PngEncoding};
use crate::formats::oro::Pyramid;
use crate::formats::{FormatError, Raster, RasterInfo, RasterSummary};
use crate::scene::keys;
use crate::scene::keys::paths::has_extension;
use crate::terrain::stream::{StreamSettings, StreamedHeights};
use crate::terrain::{HeightGrid, HeightSource, Palette, Region, Terrain, TerrainSettings, Voids};

/// The finest spacing of fractal terrain, in metres, unless the scene gives one.
const FRACTAL_SPACING: f64 = 2.0;
/// Blocks hold only a window of it, which at the finer spacing would be less than one mountain.
const FRACTAL_BLOCK_SPACING: f64 = 16.0;

/// The terrain's files, with only their headers read.
#[allow(clippy::large_enum_variant, reason = "there is one for a scene")]
pub(in crate::scene) enum Opened {
    Files(Elevation),
    Pyramid(Rescaled<Pyramid>),
}

pub(in crate::scene) fn open(keys: &keys::Terrain) -> Result<Opened, FormatError> {
    let Some(path) = keys.source.iter().find(|path| has_extension(path, "oro")) else {
        let encoding = keys.encoding.map(|encoding| match encoding {
            keys::Encoding::Gray => PngEncoding::Gray,
            keys::Encoding::TerrainRgb => PngEncoding::TerrainRgb,
            keys::Encoding::Terrarium => PngEncoding::Terrarium,
        });
        let keys::Terrain { size, spacing, height_scale, height_offset, nodata, .. } = *keys;
        let options = ImportSettings { size, spacing, height_scale, height_offset, nodata, encoding };
        return Elevation::open(&keys.source, &options).map(Opened::Files);
    };
    if keys.source.len() > 1 {
        return Err(FormatError::unsupported(
            path,
            "a pyramid cannot be a tile of a mosaic; bake the original tiles together",
        ));
    }
    if keys.nodata.is_some() {
        return Err(FormatError::unsupported(
            path,
            "a pyramid's voids are fixed when it is baked; set terrain.nodata then",
        ));
    }
    let pyramid = Pyramid::open(path)?;
    let info = RasterInfo { spacing: keys.spacing.unwrap_or(pyramid.info().spacing), ..pyramid.info().clone() };
    let rescale = Rescale { scale: keys.height_scale.unwrap_or(1.0), offset: keys.height_offset.unwrap_or(0.0) };
    Ok(Opened::Pyramid(Rescaled { inner: pyramid, rescale, info }))
}

impl Opened {
    pub fn summary(&mut self) -> Result<RasterSummary, FormatError> {
        match self {
            Self::Files(elevation) => elevation.summary(),
            Self::Pyramid(Rescaled { inner, rescale, .. }) => {
                let [min, max] = rescale.range([inner.summary().min, inner.summary().max]);
                Ok(RasterSummary { min, max, ..inner.summary() })
            }
        }
    }

    pub fn into_raster(self) -> Box<dyn Raster> {
        match self {
            Self::Files(elevation) => Box::new(elevation),
            Self::Pyramid(Rescaled { inner, rescale, info }) => {
                Box::new(Rescaled { inner: inner.into_raster(), rescale, info })
            }
        }
    }
}

/// The height that `on_ground` adds at a point, or why there is none.
pub(in crate::scene) fn ground_under(DVec3 { x, z, .. }: DVec3, terrain: Option<&Terrain>) -> Result<f64, String> {
    let terrain = terrain.ok_or("the scene has no terrain; add one, or remove the key")?;
    let height = terrain.height_at(x, z).map_err(|error| error.to_string())?;
    height.ok_or_else(|| format!("there is no ground at x = {x}, z = {z}; move it"))
}

pub(in crate::scene) struct Ground {
    pub terrain: Terrain,
    /// `None` for fractal terrain.
    pub info: Option<RasterInfo>,
    pub stream: Option<StreamedHeights>,
    /// The source's lowest and highest height.
    pub range: [f32; 2],
}

impl Ground {
    /// `scene` is blamed for settings that do not go together.
    pub fn load(scene: &Path, keys: &keys::Terrain) -> Result<Self, FormatError> {
        let refused = |error: crate::Error| FormatError::invalid(scene, error.to_string());
        let is_synthesised = keys.is_fractal() || keys.detail_levels > 0;
        let spacing = if keys.method == keys::Method::Blocks { FRACTAL_BLOCK_SPACING } else { FRACTAL_SPACING };
        let mut settings = TerrainSettings {
            origin: keys.origin.into(),
            spacing: keys.spacing.map_or(DVec2::splat(spacing), DVec2::from),
            detail_levels: keys.detail_levels,
            roughness: keys.roughness.unwrap_or(f64::from(is_synthesised)) as f32,
            seed: keys.seed,
        };
        if keys.is_fractal() {
            settings.origin.y += keys.height_offset.unwrap_or(0.0);
            return Ok(Self::new(
                Terrain::fractal(&settings, keys.height_scale.unwrap_or(1.0)).map_err(refused)?,
                None,
                None,
            ));
        }
        let voids = match keys.voids {
            keys::Voids::Fill => Voids::Fill,
            keys::Voids::Holes => Voids::Holes,
        };
        let (source, info, stream): (Arc<dyn HeightSource>, _, _) = match open(keys)? {
            Opened::Files(mut elevation) => {
                let heights = elevation.read_all()?;
                let grid = HeightGrid::new(elevation.info().size.into(), heights, voids);
                (
                    Arc::new(grid.map_err(|error| FormatError::invalid(&keys.source[0], error.to_string()))?),
                    elevation.info().clone(),
                    None,
                )
            }
            Opened::Pyramid(Rescaled { inner, rescale, info }) => {
                let cache_bytes =
                    keys.cache_mb.map_or(StreamSettings::default().cache_bytes, |megabytes| (megabytes as usize) << 20);
                let stream = StreamedHeights::new(inner, &StreamSettings { cache_bytes, voids });
                (Arc::new(Rescaled { inner: stream.clone(), rescale, info: info.clone() }), info, Some(stream))
            }
        };
        settings.spacing = info.spacing.into();
        Ok(Self::new(Terrain::new(source, &settings).map_err(refused)?, Some(info), stream))
    }

    fn new(terrain: Terrain, info: Option<RasterInfo>, stream: Option<StreamedHeights>) -> Self {
        let samples: Region = terrain.extent(terrain.detail_levels() as i32);
        Self { range: terrain.source().bounds(samples), terrain, info, stream }
    }

    /// Real places get the Alps' tree and snow lines. Heights of unknown meaning get lines that suit their range.
    pub fn palette(&self, keys: &keys::Terrain, is_bare: bool) -> Palette {
        let ([low, high], mut palette) = (self.range, Palette::default());
        let is_on_earth = self.info.as_ref().is_some_and(|info| info.georeference.is_some());
        let is_unscaled = keys.height_scale.is_none_or(|scale| scale == 1.0);
        if is_on_earth || keys.is_fractal() {
            let offset = if is_on_earth { keys.height_offset.unwrap_or(0.0) } else { 0.0 };
            let scaled = |line: f32| (f64::from(line) * keys.height_scale.unwrap_or(1.0).abs() + offset) as f32;
            (palette.tree_line, palette.snow_line) = (scaled(palette.tree_line), scaled(palette.snow_line));
        } else if high > low {
            (palette.tree_line, palette.snow_line) = (low + 0.42 * (high - low), low + 0.70 * (high - low));
        }
        let has_coast = is_bare && is_on_earth && is_unscaled && low <= 0.0 && high > 50.0;
        let height = |given: Option<f64>, default: f32| given.map_or(default, |metres| metres as f32);
        let color = |given: Option<[f64; 3]>, default| given.map_or(default, |color| DVec3::from(color).as_vec3());
        Palette {
            tree_line: height(keys.tree_line, palette.tree_line),
            snow_line: height(keys.snow_line, palette.snow_line),
            // Half a metre up, because files in whole metres store the sea as zero.
            sea_level: keys.sea_level.map(|metres| metres as f32).or(has_coast.then_some(0.5)),
            grass: color(keys.colors.grass, palette.grass),
            forest: color(keys.colors.forest, palette.forest),
            pasture: color(keys.colors.pasture, palette.pasture),
            rock: color(keys.colors.rock, palette.rock),
            snow: color(keys.colors.snow, palette.snow),
            water: color(keys.colors.water, palette.water),
        }
    }
}
