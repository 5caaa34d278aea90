//! Stands in for a swapchain: two frames in flight, and no more. It also notes when the first whole frame is done.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use bevy::prelude::*;
use bevy::render::render_resource::{CachedPipeline, PipelineCache, PipelineDescriptor, PollType};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::{Render, RenderApp, RenderSystems};

/// Set once the meshes' pipeline exists and no other is awaited. No earlier frame can be whole.
pub fn install(app: &mut App) -> Arc<OnceLock<Instant>> {
    let first_finished = Arc::new(OnceLock::new());
    let (finished, mut previous) = (first_finished.clone(), None);
    let pace = move |device: Res<RenderDevice>, queue: Res<RenderQueue>, pipelines: Res<PipelineCache>| {
        let wait = |submission_index| {
            device.poll(PollType::Wait { submission_index, timeout: None }).expect("the device was lost");
        };
        if let Some(previous) = previous.replace(queue.submit([])) {
            wait(Some(previous));
        }
        if finished.get().is_none()
            && pipelines.waiting_pipelines().next().is_none()
            && pipelines.pipelines().any(draws_meshes)
        {
            wait(None);
            finished.get_or_init(Instant::now);
        }
    };
    app.sub_app_mut(RenderApp).add_systems(Render, pace.in_set(RenderSystems::Cleanup));
    first_finished
}

fn draws_meshes(pipeline: &CachedPipeline) -> bool {
    let PipelineDescriptor::RenderPipelineDescriptor(descriptor) = &pipeline.descriptor else { return false };
    descriptor.label.as_ref().is_some_and(|label| label.ends_with("opaque_mesh_pipeline"))
}
