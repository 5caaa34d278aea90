//! A scene's terrain as blocks, and the visible sets that are baked or read for it.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::UVec2;

use crate::blocks::{
    BlockDiagnostics, BlockMap, BlockMapError, BlockMapSettings, BlockSettings, Blocks, VisibleSetSettings, VisibleSets,
};
use crate::clipmap::ClipmapSettings;
use crate::formats::{AtomicFile, FormatError, FormatErrorKind};
use crate::gpu::{Gpu, Target};
use crate::scene::SceneError;
use crate::scene::keys::{self, Culling, Method};
use crate::terrain::{Region, Terrain};

/// The columns and rows of fractal terrain that are taken, around its origin, unless the scene gives a size.
const FRACTAL_SIZE: [u32; 2] = [1025; 2];

pub(in crate::scene) struct BlockGround {
    map: Arc<BlockMap>,
    settings: BlockSettings,
    diagnostics: BlockDiagnostics,
    baking: VisibleSetSettings,
    /// Where the sets are kept between runs.
    file: Option<PathBuf>,
    sets: OnceLock<Arc<VisibleSets>>,
}

impl BlockGround {
    /// `None` unless the scene asks for blocks. They look as the clipmap would with `clipmap`.
    pub fn load(
        scene: &Path,
        keys: &keys::Terrain,
        render: &keys::Render,
        terrain: &Terrain,
        clipmap: &ClipmapSettings,
    ) -> Result<Option<Self>, FormatError> {
        if keys.method != Method::Blocks {
            return Ok(None);
        }
        if keys.eye_heights.is_some_and(|heights| !heights.is_sorted()) {
            return Err(FormatError::invalid(scene, "terrain.eye_heights: give the lowest first"));
        }
        let size = UVec2::from(keys.size.unwrap_or(FRACTAL_SIZE)).min(UVec2::splat(1 << 28)).as_ivec2();
        let region = keys.is_fractal().then(|| Region::new(-size / 2, size - size / 2));
        let map = BlockMap::new(terrain, &BlockMapSettings { region, levels: keys.block_lod_pixels.is_some() });
        let map = map.map_err(|error| match error {
            BlockMapError::Size(_) => FormatError::too_large(scene, error.to_string()),
            _ => FormatError::invalid(scene, error.to_string()),
        })?;
        Ok(Some(Self {
            map: Arc::new(map),
            settings: BlockSettings {
                visible_sets: None,
                lod_pixels: keys.block_lod_pixels.unwrap_or_default() as f32,
                shadows: clipmap.shadows,
                palette: clipmap.palette,
                drape: clipmap.drape.clone(),
                unlit: clipmap.unlit,
            },
            diagnostics: BlockDiagnostics {
                wireframe: render.wireframe,
                color_by_level: render.color_by_level,
                no_culling: render.culling == Culling::None,
                frustum_only: render.culling == Culling::Frustum,
            },
            baking: VisibleSetSettings { square_cells: keys.square_cells, eye_heights: keys.eye_heights },
            file: keys.visible_sets.clone(),
            sets: OnceLock::new(),
        }))
    }

    pub fn create(&self, gpu: &Gpu, target: &Target) -> Result<Blocks, SceneError> {
        let visible_sets = self.visible_sets(|_, _| ControlFlow::Continue(()))?;
        let settings = BlockSettings { visible_sets, ..self.settings.clone() };
        let mut blocks = Blocks::new(gpu, target, self.map.clone(), &settings)?;
        *blocks.diagnostics_mut() = self.diagnostics;
        Ok(blocks)
    }

    pub fn visible_sets(
        &self,
        progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Option<Arc<VisibleSets>>, SceneError> {
        if self.sets.get().is_none() && !self.diagnostics.no_culling && !self.diagnostics.frustum_only {
            let sets = match self.stored()? {
                Some(sets) => Some(sets),
                None => self.bake(progress)?,
            };
            return Ok(sets.map(|sets| self.sets.get_or_init(|| Arc::new(sets)).clone()));
        }
        Ok(self.sets.get().cloned())
    }

    /// The file's sets, if they are what baking would give. A file that holds anything else than sets is an error, so
    /// that it is never written over.
    fn stored(&self) -> Result<Option<VisibleSets>, FormatError> {
        let Some(path) = &self.file else { return Ok(None) };
        let sets = match VisibleSets::read(path) {
            Err(FormatError { kind: FormatErrorKind::NotFound, .. }) => return Ok(None),
            read => read?,
        };
        let (asked, found) = (self.baking, sets.settings());
        let is_current = sets.is_for(&self.map)
            && asked.square_cells.or(found.square_cells) == found.square_cells
            && asked.eye_heights.or(found.eye_heights) == found.eye_heights;
        if !is_current {
            log::warn!("{path:?} was baked for other heights or settings, so it is baked again");
        }
        Ok(is_current.then_some(sets))
    }

    fn bake(&self, progress: impl FnMut(u64, u64) -> ControlFlow<()>) -> Result<Option<VisibleSets>, SceneError> {
        // Started first, so that a folder that cannot be written is reported before the work.
        let output = self.file.as_ref().map(AtomicFile::create).transpose()?;
        let sets = VisibleSets::bake(&self.map, &self.baking, progress)?;
        if let (Some(sets), Some(output), Some(path)) = (&sets, output, &self.file) {
            output.file().write_all(&sets.to_bytes()).map_err(|error| FormatError::io(path, error))?;
            output.commit()?;
        }
        Ok(sets)
    }
}
