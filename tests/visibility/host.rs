//! A host that culls triangles of its own, with its own command buffers and frames in flight.

use std::sync::atomic::Ordering::Relaxed;

use orogen::Error;
use orogen::ash::vk;
use orogen::glam::{DVec3, UVec2, Vec3Swizzles, Vec4};
use orogen::gpu::{DepthImage, Features, FrameNumbers, FrameStats, Gpu, Interruptions, Pass, Target};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::{Camera, Depth, View};
use orogen::visibility::{Culling, Hierarchy, Occlusion, OcclusionSettings};

use crate::common::{Random, on_device, on_device_with};
use crate::depth_host::DepthHost;
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine, Pipeline};
use crate::support::*;

/// Long enough for answers that are four frames late to have come back several times.
const LAST_STEP: u32 = 14;

fn view_at(step: u32) -> View {
    Camera::look_at(DVec3::new(0.5 * f64::from(step) - 7.0, 0.0, 9.0), DVec3::NEG_Z * 9.0).view(SIZE, Depth::Reversed)
}

/// The last frame of a run.
struct LastFrame {
    depth: Vec<f32>,
    stats: FrameStats,
    /// The method that ran.
    culling: Culling,
    /// The host's own triangles that were drawn, without the boxes of queries.
    own_triangles: u64,
}

/// What the host lets the library do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Allows {
    Nothing,
    Resuming,
    Everything,
}

struct Host {
    /// First, so that it waits for the device before the rest drops.
    pipeline: Pipeline,
    engine: Engine,
    indices: vk::Buffer,
    triangles: Vec<[DVec3; 3]>,
    objects: Hierarchy,
    /// In the last frame. Its other draws are the boxes of queries.
    own_draws: u32,
}

impl Host {
    /// Small triangles, and before them a few that are large enough to hide most, all facing +Z.
    fn new(headless: &Headless, frames_in_flight: u32) -> Self {
        // SAFETY: the borrowed device has these features and is otherwise idle, and the engine waits for it as it drops.
        let mut engine = unsafe { Engine::new(headless.gpu().raw(), SIZE.to_array(), frames_in_flight) }.unwrap();
        let shader = include_bytes!("../../glsl/spv/examples/triangle.vert.spv");
        let pipeline = Pipeline::new(&engine, shader, &Default::default()).unwrap();
        let indices = engine.upload(bytemuck::bytes_of(&[0_u32, 1, 2])).unwrap();
        let (mut random, mut objects) = (Random(1), Hierarchy::default());
        let triangle = |key: u64| {
            let (size, z) = if key < 4 { (5.0, -random.range(0.0, 3.0)) } else { (0.5, -random.range(4.0, 30.0)) };
            let foot = DVec3::new(random.range(-9.0, 9.0), random.range(-3.0, 3.0) - 0.5 * size, z);
            let corners = [DVec3::NEG_X, DVec3::X, DVec3::Y * 2.0].map(|corner| foot + size * corner);
            objects.insert(key, corners[0], corners[1].with_y(corners[2].y)).unwrap();
            corners
        };
        let triangles = (0..200).map(triangle).collect();
        Self { pipeline, engine, indices, triangles, objects, own_draws: 0 }
    }

    fn frame(
        &mut self,
        gpu: &mut Gpu,
        occlusion: &mut Occlusion,
        step: u32,
        allows: Allows,
    ) -> orogen::Result<FrameStats> {
        let view = view_at(step);
        let eye = view.eye();
        let (commands, completed) = self.engine.begin_frame().unwrap();
        let (engine, target) = (&self.engine, Target::new(COLOR_FORMAT, DEPTH_FORMAT));
        // SAFETY: the engine has waited for `completed`, and the commands are submitted below whatever happens.
        let mut frame =
            unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }.unwrap();
        let prepared = occlusion.prepare(&mut frame, &view, &mut self.objects);

        let (attachments, (image, depth)) = (engine.attachments(vk::AttachmentLoadOp::LOAD), engine.depth());
        let mut submit = |commands: &mut vk::CommandBuffer, fence| engine.submit_part(commands, fence);
        self.own_draws = 0;
        let draw = |pass: &mut Pass<'_, '_>, keys: &[u64]| {
            self.own_draws += keys.len() as u32;
            for key in keys {
                let to_clip = |corner: DVec3| view.clip_from_relative() * (corner - eye).as_vec3().extend(1.0);
                let corners: [Vec4; 3] = self.triangles[*key as usize].map(to_clip);
                // SAFETY: this is the engine's scope, and the buffer holds three indices.
                unsafe {
                    self.pipeline.bind(pass.command_buffer(), bytemuck::bytes_of(&corners));
                    engine.device.cmd_bind_index_buffer(pass.command_buffer(), self.indices, 0, vk::IndexType::UINT32);
                    pass.draw_object(vk::DrawIndexedIndirectCommand::default().index_count(3).instance_count(1));
                }
            }
            Ok(())
        };
        let drawn = engine.render(|| {
            let mut interruptions = Interruptions::new(engine.scope(&attachments));
            if allows == Allows::Everything {
                interruptions.submit = Some(&mut submit);
                interruptions.depth = Some(DepthImage { image, view: depth, layout: vk::ImageLayout::GENERAL });
            }
            // SAFETY: this is the engine's scope, which stores those attachments.
            let mut pass = unsafe {
                match allows {
                    Allows::Nothing => frame.pass(&target, engine.area()),
                    _ => frame.interruptible_pass(&target, engine.area(), interruptions),
                }
            };
            occlusion.draw(&mut pass, &view, &self.objects, draw)
        });
        let stats = frame.finish();
        self.engine.submit().unwrap();
        prepared.and(drawn).map(|()| stats)
    }

    /// Draws a few frames that nothing waits for.
    fn run(&mut self, gpu: &mut Gpu, settings: &OcclusionSettings, allows: Allows) -> orogen::Result<LastFrame> {
        let mut occlusion = Occlusion::new(gpu, &Target::new(COLOR_FORMAT, DEPTH_FORMAT), settings)?;
        (0..LAST_STEP).try_for_each(|step| self.frame(gpu, &mut occlusion, step, allows).map(|_| ()))?;
        let stats = self.frame(gpu, &mut occlusion, LAST_STEP, allows)?;
        let depth = self.engine.read_depth().unwrap();
        assert!(4 * depth.iter().filter(|depth| **depth > 0.0).count() > depth.len(), "the picture is almost empty");
        // SAFETY: reading has waited for the device.
        unsafe { gpu.reclaim(self.engine.frame - 1) };
        let stats = gpu.settle(stats);
        let culling = occlusion.stats().culling;
        let own_triangles = match culling {
            // These record draws that the device then skips, and one draw of 12 triangles for each query.
            Culling::Predicated | Culling::Hiz => stats.triangles - 12 * u64::from(stats.draws - self.own_draws),
            _ => self.own_draws.into(),
        };
        Ok(LastFrame { depth, stats, culling, own_triangles })
    }

    /// How many triangles have a box that some pixel's ray reaches. No method that tests boxes can draw fewer.
    fn boxes_that_show(&self, view: &View) -> u64 {
        let mut shows = vec![false; self.triangles.len()];
        for pixel in (0..SIZE.element_product()).map(|at| UVec2::new(at % SIZE.x, at / SIZE.x).as_dvec2() + 0.5) {
            let clip = (2.0 * pixel / SIZE.as_dvec2() - 1.0).extend(0.5);
            let ray = view.clip_from_relative().as_dmat4().inverse().project_point3(clip);
            // Where the ray crosses a triangle's plane. Its box is from -1 to 1 across, and from 0 to 1 up.
            let within = |[left, right, top]: &[DVec3; 3]| {
                let foot = left.midpoint(*right);
                let crossing = view.eye() + ray * ((foot.z - view.eye().z) / ray.z);
                (crossing - foot).xy() / (right.with_y(top.y) - foot).xy()
            };
            let is_hit = |corners: &&[DVec3; 3]| (0.0..=1.0 - within(corners).x.abs()).contains(&within(corners).y);
            let nearest_z = self.triangles.iter().filter(is_hit).map(|corners| corners[0].z).fold(f64::MIN, f64::max);
            for (corners, shows) in self.triangles.iter().zip(&mut shows) {
                let at = within(corners);
                *shows |= corners[0].z >= nearest_z && at.x.abs() <= 1.0 && (0.0..=1.0).contains(&at.y);
            }
        }
        shows.into_iter().map(u64::from).sum()
    }
}

#[test]
fn its_own_geometry_is_culled_by_what_it_allows_with_any_frames_in_flight() {
    for (frames_in_flight, masked) in
        [(1, Features::empty()), (2, Features::CONDITIONAL_RENDERING), (4, Features::empty())]
    {
        let mut device = StandaloneSettings::default();
        device.masked_features = masked;
        on_device_with(SIZE, device, |headless| {
            let gpu = &mut DepthHost::new(headless, SIZE).unwrap().gpu;
            let mut host = Host::new(headless, frames_in_flight);
            let unculled = host.run(gpu, &settings(Culling::None, |_| {}), Allows::Nothing).unwrap();
            assert_eq!(unculled.stats.triangles, 200);
            let lesser = [
                (Culling::Auto, Allows::Everything, Culling::Hiz),
                (Culling::Auto, Allows::Resuming, Culling::Predicated),
                (Culling::Chc, Allows::Resuming, Culling::Frustum),
                (Culling::Hiz, Allows::Resuming, Culling::Frustum),
                (Culling::Predicated, Allows::Nothing, Culling::Frustum),
            ];
            let full = METHODS.map(|culling| (culling, Allows::Everything, culling));
            for (asked, allows, granted) in full.into_iter().chain(lesser.into_iter().filter(|_| frames_in_flight == 2))
            {
                let LastFrame { depth, stats, culling, own_triangles } =
                    host.run(gpu, &settings(asked, |_| {}), allows).unwrap();
                assert!(depth == unculled.depth && culling == granted, "{asked} ran as {culling}");
                if matches!(culling, Culling::Predicated | Culling::Hiz) {
                    assert_eq!((stats.query_waits, stats.submits), (0, 0), "{culling}");
                }
                assert_eq!(own_triangles == 200, culling == Culling::Frustum, "{culling}");
            }

            // By default objects share leaves, and are taken to stay visible for a dozen frames. Without those savings
            // each method comes close to the fewest triangles possible.
            let fewest = host.boxes_that_show(&view_at(LAST_STEP));
            assert!((8..50).contains(&fewest), "some small triangles should show, and most should not: {fewest}");
            for culling in METHODS {
                let eager = settings(culling, |it| (it.leaf_objects, it.visible_frames) = (1, 1));
                let LastFrame { depth, own_triangles, .. } = host.run(gpu, &eager, Allows::Everything).unwrap();
                // Boxes are widened a little. All but stop-and-wait also draw what showed a few frames ago.
                let extra = if culling == Culling::StopAndWait { 2 } else { (200 - fewest) / 5 };
                assert!(depth == unculled.depth, "{culling}");
                assert!((fewest..=fewest + extra).contains(&own_triangles), "{culling}: {own_triangles} for {fewest}");
            }
        });
    }
}

#[test]
fn a_failed_allocation_is_an_error_that_leaks_nothing_and_leaves_it_usable() {
    on_device(SIZE.x, SIZE.y, |headless| {
        let (mut lender, mut host) = (DepthHost::new(headless, SIZE).unwrap(), Host::new(headless, 2));
        let (gpu, counts) = (&mut lender.gpu, &lender.counts);
        let expected = host.run(gpu, &settings(Culling::Hiz, |_| {}), Allows::Everything).unwrap().depth;
        let (live, target) = (counts.live.load(Relaxed), Target::new(COLOR_FORMAT, DEPTH_FORMAT));
        let mut failures = Vec::new();
        for nth in 1.. {
            counts.fails_in.store(nth, Relaxed);
            let attempt = || Occlusion::new(gpu, &target, &settings(Culling::Hiz, |_| {}));
            let mut occlusion = attempt().map_err(|error| failures.push(error)).or_else(|()| attempt()).unwrap();
            failures.extend((4..6).filter_map(|step| host.frame(gpu, &mut occlusion, step, Allows::Everything).err()));
            if counts.fails_in.swap(0, Relaxed) > 0 {
                assert!(failures.len() as i64 == nth - 1 && failures.len() > 5);
                assert!(failures.iter().all(|error| matches!(error, Error::OutOfMemory { .. })), "{failures:?}");
                break;
            }
            host.frame(gpu, &mut occlusion, LAST_STEP, Allows::Everything).unwrap();
            assert!(host.engine.read_depth().unwrap() == expected);
        }
        host.engine.finish().unwrap();
        // SAFETY: the device is idle.
        unsafe { gpu.reclaim(host.engine.frame) };
        assert!(counts.live.load(Relaxed) <= live);
    });
}
