//! What the viewer draws, and from where.

use orogen::glam::DVec3;
use orogen::renderer::{Diagnostics, Renderer};
use orogen::scene::{Animator, Scene};
use orogen::standalone::{Canvas, Overlay};
use orogen::view::Camera;
use orogen::visibility::Culling;

/// In the order that the key steps through.
const METHODS: [Culling; 6] =
    [Culling::Auto, Culling::Frustum, Culling::StopAndWait, Culling::Chc, Culling::Predicated, Culling::Hiz];
/// Where the second camera stands if the scene does not say: above and behind.
const OBSERVER: DVec3 = DVec3::new(0.0, 150.0, 60.0);

pub struct SceneView<'a> {
    pub scene: &'a Scene,
    pub renderer: Renderer,
    pub animator: Animator,
    pub diagnostics: Diagnostics,
    /// Seconds of animation.
    pub time: f64,
    pub camera: Camera,
    /// The camera that culling and detail stay with.
    pub frozen: Option<Camera>,
    /// Whether the picture is from a second camera that follows the first.
    pub is_observed: bool,
}

impl SceneView<'_> {
    /// `overlay` comes with the whole number that its pixels are enlarged by.
    pub fn draw(&mut self, canvas: &mut Canvas<'_, '_>, overlay: Option<(&mut Overlay, u32)>) -> orogen::Result<()> {
        let view = canvas.view(self.frozen.as_ref().unwrap_or(&self.camera)).at_time(self.time);
        let above = || self.scene.observer(&self.camera, self.scene.observer_offset().unwrap_or(OBSERVER));
        let observer = if self.is_observed { Some(above()) } else { self.frozen.map(|_| self.camera) };
        let observer = observer.map(|camera| canvas.view(&camera));
        self.renderer.set_diagnostics(self.diagnostics);
        self.animator.advance(&mut self.renderer, self.time)?;
        self.renderer.prepare(canvas.frame(), &view, self.scene.light())?;
        canvas.draw(|pass| {
            match &observer {
                Some(observer) => self.renderer.draw_observed(pass, &view, observer),
                None => self.renderer.draw(pass, &view),
            }?;
            overlay.map_or(Ok(()), |(overlay, scale)| overlay.draw(pass, &view, scale))
        })
    }

    /// Switches to the next method of culling, and says so.
    pub fn next_culling(&mut self) -> String {
        let Some(occlusion) = &mut self.renderer.occlusion else {
            return "this scene has no meshes to cull".into();
        };
        let mut settings = *occlusion.settings();
        let next = METHODS.iter().position(|method| *method == settings.culling).map_or(0, |at| at + 1);
        (settings.culling, self.diagnostics.no_culling) = (METHODS[next % METHODS.len()], false);
        occlusion
            .configure(&settings)
            .map_or_else(|error| error.to_string(), |()| format!("culling = {}", settings.culling))
    }
}
