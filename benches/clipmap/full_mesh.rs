//! The baseline: every triangle of the map, in chunks that are frustum-culled with their true height bounds, drawn
//! near to far in cache order with back faces culled, and lit for each vertex, which is cheaper than the clipmap's way.

use ash::vk;
use orogen::glam::{DMat4, DVec3, IVec2, Vec3};
use orogen::terrain::Region;
use orogen::view::View;

use crate::Outcome;
use crate::engine::{Engine, Pipeline};
use crate::frames::MAP_SIDE;

/// `CHUNK_CELLS` in `glsl/examples/chunk.glsl`.
const CELLS: i32 = 64;
const ACROSS: i32 = MAP_SIDE as i32 / CELLS;

pub struct FullMesh {
    pipeline: Pipeline,
    vertices: vk::Buffer,
    indices: vk::Buffer,
    /// Each chunk's lowest and highest corner, in cells across and metres up.
    bounds: Vec<[DVec3; 2]>,
    spacing: f64,
}

fn square(side: i32) -> impl Iterator<Item = IVec2> {
    Region::new(IVec2::ZERO, IVec2::splat(side)).samples()
}

impl FullMesh {
    pub fn new(engine: &mut Engine, heights: &[f32], spacing: f64) -> Outcome<Self> {
        let height = |at: IVec2| {
            let at = at.clamp(IVec2::ZERO, IVec2::splat(MAP_SIDE as i32 - 1));
            heights[(at.y * MAP_SIDE as i32 + at.x) as usize]
        };
        let (mut vertices, mut bounds) = (Vec::new(), Vec::new());
        for first in square(ACROSS).map(|chunk| chunk * CELLS) {
            let mut extremes = [DVec3::INFINITY, DVec3::NEG_INFINITY];
            for at in square(CELLS + 1).map(|within| first + within) {
                let fall = |step: IVec2| height(at - step) - height(at + step);
                let normal = Vec3::new(fall(IVec2::X), 2.0 * spacing as f32, fall(IVec2::Y)).normalize() * 127.0;
                vertices.extend(
                    height(at)
                        .to_ne_bytes()
                        .into_iter()
                        .chain(normal.extend(0.0).to_array().map(|part| part as i8 as u8)),
                );
                let point = DVec3::new(at.x.into(), height(at).into(), at.y.into());
                extremes = [extremes[0].min(point), extremes[1].max(point)];
            }
            bounds.push(extremes);
        }
        let in_bands = (0..CELLS * CELLS).map(|at| at / (8 * CELLS) * 8 + at % 8 + at / 8 % CELLS * (CELLS + 1));
        let indices: Vec<u16> = in_bands
            .flat_map(|first| [0, CELLS + 1, CELLS + 2, 0, CELLS + 2, 1].map(|corner| (first + corner) as u16))
            .collect();

        let stream = [vk::VertexInputBindingDescription::default().stride(8)];
        let attributes = [(0, vk::Format::R32_SFLOAT), (1, vk::Format::R8G8B8A8_SNORM)].map(|(location, format)| {
            vk::VertexInputAttributeDescription { location, binding: 0, format, offset: 4 * location }
        });
        let (shader, attributes): (&[u8], _) = match engine.depth_only {
            true => (include_bytes!("../../glsl/spv/examples/chunk_depth.vert.spv"), &attributes[..1]),
            false => (include_bytes!("../../glsl/spv/examples/chunk.vert.spv"), &attributes[..]),
        };
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&stream)
            .vertex_attribute_descriptions(attributes);
        Ok(Self {
            pipeline: Pipeline::new(engine, shader, &input)?,
            vertices: engine.upload(&vertices)?,
            indices: engine.upload(bytemuck::cast_slice(&indices))?,
            bounds,
            spacing,
        })
    }

    /// Draws and waits for a frame, and returns its triangles.
    pub fn frame(&self, engine: &mut Engine, view: &View) -> Outcome<u64> {
        let relative_from_cells =
            DMat4::from_translation(-view.eye()) * DMat4::from_scale(DVec3::new(self.spacing, 1.0, self.spacing));
        let clip_from_cells = view.clip_from_relative().as_dmat4() * relative_from_cells;
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_cells.row(row));
        let planes = [w + x, w - x, w + y, w - y, w - z];
        let shows = |[low, high]: [DVec3; 2]| {
            planes.iter().all(|plane| {
                plane.dot(DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), high, low).extend(1.0)) >= 0.0
            })
        };
        let mut visible: Vec<_> = (0..self.bounds.len()).filter(|chunk| shows(self.bounds[*chunk])).collect();
        visible.sort_by_key(|chunk| w.dot(self.bounds[*chunk][0].extend(1.0)) as i64);

        let constants = [bytemuck::bytes_of(&clip_from_cells.as_mat4()), &ACROSS.to_ne_bytes()].concat();
        let (commands, _) = engine.begin_frame()?;
        // SAFETY: inside the engine's scope, and every chunk's vertices and indices are in the buffers.
        engine.render(|| unsafe {
            let device = &engine.device;
            self.pipeline.bind(commands, &constants);
            device.cmd_bind_vertex_buffers(commands, 0, &[self.vertices], &[0]);
            device.cmd_bind_index_buffer(commands, self.indices, 0, vk::IndexType::UINT16);
            for chunk in &visible {
                device.cmd_draw_indexed(commands, 6 * CELLS.pow(2) as u32, 1, 0, *chunk as i32 * (CELLS + 1).pow(2), 0);
            }
        });
        engine.submit()?;
        engine.finish()?;
        Ok(visible.len() as u64 * 2 * CELLS.pow(2) as u64)
    }
}
