//! The choices whose best value depends on the scene and the driver. The suite tries them.

use crate::shared::Outcome;

#[derive(Default)]
pub struct Settings {
    /// `direct`: `NoIndirectDrawing`, so the CPU alone culls.
    pub direct: bool,
    /// `gpu-culling`: `NoCpuCulling` on every mesh.
    pub gpu_culling: bool,
    /// `prepass`: `DepthPrepass`.
    pub prepass: bool,
    /// `occlusion`: `OcclusionCulling`, with the prepass that it needs.
    pub occlusion: bool,
    /// `standard`: an unlit `StandardMaterial` in place of the smallest custom one.
    pub standard: bool,
    /// `chunk=N`: the cells along a chunk of terrain.
    pub chunk_cells: usize,
}

impl Settings {
    pub fn parse(words: &[String]) -> Outcome<Self> {
        let mut settings = Self { chunk_cells: 64, ..Self::default() };
        for word in words {
            match word.split_once('=').unwrap_or((word, "")) {
                ("direct", "") => settings.direct = true,
                ("gpu-culling", "") => settings.gpu_culling = true,
                ("prepass", "") => settings.prepass = true,
                ("occlusion", "") => (settings.prepass, settings.occlusion) = (true, true),
                ("standard", "") => settings.standard = true,
                ("chunk", cells) => settings.chunk_cells = cells.parse::<std::num::NonZero<usize>>()?.get(),
                _ => return Err(format!("there is no setting '{word}'").into()),
            }
        }
        Ok(settings)
    }
}
