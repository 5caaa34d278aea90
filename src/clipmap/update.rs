//! The passes that bring the textures up to date: residuals in, then heights, shadows and shading, coarse to fine.

use std::sync::Arc;

use bytemuck::Pod;
use glam::{Vec3, Vec3Swizzles};

use super::layout::Layout;
use super::plan::{Strip, Strips, shadow_steps};
use super::textures::Textures;
use super::uniforms::{HeightsPush, ShadingPush, ShadowsPush, StripBlock};
use super::window::{texel, unwrapped};
use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputeProgram, Device, Frame, Image, Staged, Use, shader};
use crate::terrain::Terrain;

/// A strip of data that waits in staging memory.
struct StagedStrip {
    strip: Strip,
    residuals: Staged,
    holes: Option<Staged>,
}

pub(super) struct UpdatePasses {
    bindings: Bindings,
    heights: ComputeProgram,
    shadows: ComputeProgram,
    shading: ComputeProgram,
    staged: Vec<StagedStrip>,
    layout: Layout,
    coarsest: i32,
}

impl UpdatePasses {
    pub fn new(device: &Arc<Device>, textures: &Textures, layout: Layout, levels: u32) -> Result<Self> {
        // Every descriptor must be written, so an absent texture's place is taken by one that is never read there.
        let shadows = textures.shadows.as_ref().unwrap_or(&textures.heights);
        let images = [&textures.heights, shadows, &textures.shading].map(Binding::Storage);
        let bindings = Bindings::new(device, "clipmap update", &images)?;
        Ok(Self {
            heights: ComputeProgram::new(device, shader!("clipmap/heights.comp"), &bindings)?,
            shadows: ComputeProgram::new(device, shader!("clipmap/shadows.comp"), &bindings)?,
            shading: ComputeProgram::new(device, shader!("clipmap/shading.comp"), &bindings)?,
            bindings,
            staged: Vec::with_capacity(4 * levels as usize),
            layout,
            coarsest: levels as i32 - 1,
        })
    }

    /// Whether hot reload has replaced a shader, so that everything must be computed again.
    pub fn refresh(&mut self) -> bool {
        self.heights.refresh() | self.shadows.refresh() | self.shading.refresh()
    }

    pub fn stage(&mut self, frame: &mut Frame<'_>, strip: Strip, residuals: &[f32], holes: &[bool]) -> Result<()> {
        let holes = (!holes.is_empty()).then(|| frame.stage(holes)).transpose()?;
        self.staged.push(StagedStrip { strip, residuals: frame.stage(residuals)?, holes });
        Ok(())
    }

    /// Records all that was planned and staged, and returns the number of texels that it writes.
    pub fn record(
        &mut self,
        frame: &mut Frame<'_>,
        terrain: &Terrain,
        textures: &Textures,
        strips: &mut Strips,
        sun: Vec3,
    ) -> u64 {
        let unpredicted = self.staged.iter().map(|staged| &staged.strip).filter(|strip| strip.level == self.coarsest);
        let all = unpredicted.chain(&strips.heights).chain(&strips.shadows).chain(&strips.shading);
        let texels = all.map(|strip| strip.region.len() as u64).sum();
        if texels == 0 {
            return 0;
        }
        let heights_use =
            if self.staged.is_empty() { Use::DrawSampled } else { self.copy_residuals(frame, terrain, textures) };

        let commands = frame.commands();
        let lighting = [Some(&textures.shading), textures.shadows.as_ref()].into_iter().flatten();
        commands.image_barrier(&textures.heights, heights_use, Use::ComputeStorage);
        lighting.clone().for_each(|image| commands.image_barrier(image, Use::DrawSampled, Use::ComputeStorage));

        frame.scope(c"clipmap heights", |frame| self.compute_heights(frame, terrain, textures, &strips.heights));
        if let Some(shadows) = &textures.shadows {
            frame
                .scope(c"clipmap shadows", |frame| self.compute_shadows(frame, terrain, shadows, &strips.shadows, sun));
        }
        frame.scope(c"clipmap shading", |frame| self.compute_shading(frame, terrain, textures, &strips.shading));

        let commands = frame.commands();
        lighting
            .chain([&textures.heights])
            .for_each(|image| commands.image_barrier(image, Use::ComputeStorage, Use::DrawSampled));
        self.staged.clear();
        [&mut strips.heights, &mut strips.shadows, &mut strips.shading].into_iter().for_each(Vec::clear);
        texels
    }

    /// Puts residuals in the texels that their heights will take, and returns the use that this leaves the heights in.
    fn copy_residuals(&self, frame: &mut Frame<'_>, terrain: &Terrain, textures: &Textures) -> Use {
        frame.scope(c"clipmap residuals", |frame| {
            let (commands, side) = (frame.commands(), self.layout.texture_side());
            let copy = |source: Staged, texel_bytes: u32, Strip { region, .. }: Strip, image: &Image, layer: i32| {
                for part in unwrapped(region, side) {
                    let source =
                        source.rows_from(region.index_of(part.start) as u32 * texel_bytes, region.size().x as u32);
                    commands.copy_to_image(
                        source,
                        image,
                        0,
                        layer as u32,
                        texel(part.start, side),
                        part.size().as_uvec2(),
                    );
                }
            };
            commands.image_barrier(&textures.heights, Use::DrawSampled, Use::CopyDestination);
            for staged in &self.staged {
                copy(staged.residuals, 4, staged.strip, &textures.heights, staged.strip.level + 1);
            }
            if let Some(image) = &textures.holes {
                commands.image_barrier(image, Use::DrawSampled, Use::CopyDestination);
                for (holes, strip) in self.staged.iter().filter_map(|staged| Some((staged.holes?, staged.strip))) {
                    copy(holes, 1, strip, image, strip.level - terrain.detail_levels() as i32);
                }
                commands.image_barrier(image, Use::CopyDestination, Use::DrawSampled);
            }
            Use::CopyDestination
        })
    }

    fn compute_heights(&self, frame: &mut Frame<'_>, terrain: &Terrain, textures: &Textures, strips: &[Strip]) {
        self.run(frame, terrain, &self.heights, &textures.heights, strips, |strip| {
            let is_synthesised = strip.level < terrain.detail_levels() as i32;
            let synthesis = if is_synthesised { terrain.synthesis(strip.level) } else { Default::default() };
            HeightsPush { strip, synthesis, is_synthesised: is_synthesised.into() }
        });
    }

    fn compute_shadows(&self, frame: &mut Frame<'_>, terrain: &Terrain, shadows: &Image, strips: &[Strip], sun: Vec3) {
        self.run(frame, terrain, &self.shadows, shadows, strips, |strip| {
            // Nudged so that a sun straight overhead still has a direction.
            let cells = (sun.xz() + 1e-6) / terrain.cell_size(strip.level).as_vec2();
            let length = cells.abs().max_element().recip();
            let steps = shadow_steps(self.layout, strip.level == self.coarsest);
            ShadowsPush { strip, step: cells * length, climb: sun.y * length, steps }
        });
    }

    fn compute_shading(&self, frame: &mut Frame<'_>, terrain: &Terrain, textures: &Textures, strips: &[Strip]) {
        self.run(frame, terrain, &self.shading, &textures.shading, strips, |strip| ShadingPush {
            strip,
            spacing: terrain.cell_size(strip.level - 1).as_vec2(),
            has_shadows: textures.shadows.is_some().into(),
        });
    }

    /// Runs `program` over `strips` of `output`.
    fn run<T: Pod>(
        &self,
        frame: &mut Frame<'_>,
        terrain: &Terrain,
        program: &ComputeProgram,
        output: &Image,
        strips: &[Strip],
        push: impl Fn(StripBlock) -> T,
    ) {
        frame.bind_compute(program, &self.bindings);
        let map = terrain.extent(0);
        for &Strip { level, region } in strips {
            let strip = StripBlock {
                start: region.start,
                size: region.size(),
                map_first: map.start,
                map_last: map.end - 1,
                level,
                coarsest: self.coarsest,
                texture_side: self.layout.texture_side(),
                _padding: 0,
            };
            frame.dispatch(program, &push(strip), region.size().as_uvec2());
            // The next finer level reads this one, and so does the next pass. Strips of one level are independent, but
            // validation cannot see that, and a steady frame has at most two.
            frame.commands().image_barrier(output, Use::ComputeStorage, Use::ComputeStorage);
        }
    }
}
