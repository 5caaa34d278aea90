//! Shadows against a ray cast, the sky, and the glow against its formula.

#![allow(clippy::unwrap_used, reason = "a failed step should fail the test")]

#[path = "../common/mod.rs"]
mod common;
mod glow;
mod shadows;
mod sky;
mod techniques;

use orogen::formats::Picture;
use orogen::gpu::FrameStats;
use orogen::renderer::Renderer;
use orogen::standalone::Headless;
use orogen::view::{Camera, Light};

fn shoot(
    host: &mut Headless,
    renderer: &mut Renderer,
    camera: &Camera,
    light: &Light,
    time: f64,
) -> (Picture, FrameStats) {
    let stats = host.render(|canvas| {
        let view = canvas.view(camera).at_time(time);
        renderer.prepare(canvas.frame(), &view, light)?;
        canvas.draw(|pass| renderer.draw(pass, &view))
    });
    assert!(renderer.is_complete());
    (host.read_color().unwrap(), stats.unwrap())
}
