//! The least that a frame could cost: only the objects that own a pixel, already posed and projected, near to far in
//! one draw, from a command buffer that is recorded once.

use std::time::Instant;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use orogen::glam::{Vec3, Vec4};
use orogen::standalone::{Headless, StandaloneSettings};
use serde_json::json;

use crate::convert;
use crate::engine::{Engine, Pipeline};
use crate::objects::{self, Object};
use crate::shared::{Contestant, Outcome, Reader, Stage, Trial};

/// An object's number is drawn in the top six bits of each channel, which survive the target's sRGB encoding.
const MOST_OBJECTS: usize = (1 << 18) - 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 4],
    color: [u16; 4],
}

pub struct Floor {
    pipeline: Pipeline,
    engine: Engine,
    /// Last, since it owns the device.
    host: Headless,
    commands: vk::CommandBuffer,
    objects: usize,
    triangles: usize,
}

fn color_of(number: usize) -> Vec4 {
    let decode = |srgb: f32| if srgb < 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) };
    Vec3::from([0, 6, 12].map(|shift| decode((4 * (number >> shift & 63) + 2) as f32 / 255.0))).extend(1.0)
}

fn number_of(pixel: [u8; 4]) -> usize {
    (0..3).map(|channel| usize::from(pixel[channel] / 4) << (6 * channel)).sum()
}

impl Floor {
    /// Records and runs a frame of `objects`. If they are `numbered`, from 1, that is their colour.
    fn record(&mut self, objects: &[Object], numbered: bool) -> Outcome {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for (number, object) in (1..).zip(objects) {
            let (first, label) = (vertices.len() as u32, numbered.then(|| color_of(number)));
            indices.extend(object.indices.iter().map(|index| first + index));
            vertices.extend(object.vertices.iter().map(|(position, color)| Vertex {
                position: position.to_array(),
                color: (label.unwrap_or(*color) * 65_535.0).round().as_u16vec4().into(),
            }));
        }
        let engine = &mut self.engine;
        let vertex_buffer = engine.upload(bytemuck::cast_slice(&vertices))?;
        let index_buffer = engine.upload(bytemuck::cast_slice(&indices))?;
        let (commands, _) = engine.begin_frame()?;
        // SAFETY: inside the engine's scope, and every index is in range.
        engine.render(|| unsafe {
            self.pipeline.bind(commands, &[0; 4]);
            engine.device.cmd_bind_vertex_buffers(commands, 0, &[vertex_buffer], &[0]);
            engine.device.cmd_bind_index_buffer(commands, index_buffer, 0, vk::IndexType::UINT32);
            engine.device.cmd_draw_indexed(commands, indices.len() as u32, 1, 0, 0, 0);
        });
        (self.commands, self.objects, self.triangles) = (commands, objects.len(), indices.len() / 3);
        engine.submit().and_then(|()| engine.finish())
    }
}

impl Contestant for Floor {
    fn start(trial: &Trial, stage: Stage, reader: &Reader) -> Outcome<(Self, Instant)> {
        let view = convert::view(&stage, trial.picture_frame());
        let mut objects = objects::in_view(&stage, reader, &view, trial.banded)?;
        if !(1..=MOST_OBJECTS).contains(&objects.len()) {
            return Err(format!("{} objects are in view; the floor takes 1 to {MOST_OBJECTS}", objects.len()).into());
        }
        let mut settings = StandaloneSettings::default();
        settings.device.clone_from(&trial.device);
        let host = Headless::new([1, 1].into(), &settings)?;
        // SAFETY: the standalone device has these features, is otherwise idle, and is dropped last.
        let engine = unsafe { Engine::new(host.gpu().raw(), stage.size, 1) }?;

        let stream = [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
        let attributes =
            [(0, vk::Format::R32G32B32A32_SFLOAT), (1, vk::Format::R16G16B16A16_UNORM)].map(|(location, format)| {
                vk::VertexInputAttributeDescription { location, binding: 0, format, offset: 16 * location }
            });
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&stream)
            .vertex_attribute_descriptions(&attributes);
        let pipeline = Pipeline::new(&engine, include_bytes!("../../glsl/spv/examples/projected.vert.spv"), &input)?;
        let mut floor = Self { pipeline, engine, host, commands: vk::CommandBuffer::null(), objects: 0, triangles: 0 };

        floor.record(&objects, true)?;
        let mut shows = vec![false; MOST_OBJECTS + 1];
        floor.engine.read_pixels()?.into_iter().for_each(|pixel| shows[number_of(pixel)] = true);
        let mut shows = shows.into_iter().skip(1);
        objects.retain(|_| shows.next() == Some(true));
        floor.record(&objects, false)?;
        Ok((floor, Instant::now()))
    }

    fn frame(&mut self, _: usize) -> Outcome {
        let (device, commands) = (&self.engine.device, [self.commands]);
        // SAFETY: the commands were recorded for any number of submissions, and the last has finished.
        unsafe {
            let queue = device.get_device_queue(self.engine.queue_family, 0);
            device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&commands)], vk::Fence::null())?;
        }
        self.engine.finish()
    }

    fn picture(&mut self, _: usize) -> Outcome<Vec<u8>> {
        Ok(self.engine.read_pixels()?.into_flattened())
    }

    fn facts(&self) -> serde_json::Value {
        json!({"device": self.host.adapter().name, "objects": self.objects, "triangles": self.triangles})
    }
}
