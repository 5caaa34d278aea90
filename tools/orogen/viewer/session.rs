//! An open window: what its keys do, and its frames.

use std::collections::HashSet;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen::ash::vk;
use orogen::glam::{DVec3, UVec2};
use orogen::gpu::{Features, FrameStats};
use orogen::scene::Pace;
use orogen::standalone::{Overlay, StandaloneSettings, Windowed};
use winit::event::WindowEvent;
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::window::Window;

use super::fly_camera::FlyCamera;
use super::hud;
use super::scene_view::SceneView;
use crate::arguments::Drawing;
use crate::failure::{Outcome, print, printable};
use crate::host::{SceneSetup, Shaders, check_validation};

/// How often the panel is redrawn and shaders are checked.
const REFRESH: Duration = Duration::from_millis(330);
/// After a longer stall, the camera moves as if for this many seconds, so that it does not leap.
const LONGEST_STEP: f64 = 0.25;

pub enum Next {
    Continue,
    /// The window cannot be drawn to just now.
    Pause,
    Quit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Panel {
    WithKeys,
    Statistics,
    Hidden,
}

pub struct Session<'a> {
    window: Arc<Window>,
    /// Kept from events, because asking a window that has just been destroyed panics.
    size: UVec2,
    host: Windowed,
    scene_view: SceneView<'a>,
    overlay: Overlay,
    shaders: Shaders,
    setup: &'a SceneSetup,
    settings: &'a StandaloneSettings,
    fly_camera: FlyCamera,
    /// Until the user moves it, the camera follows the scene's path.
    has_left_path: bool,
    panel: Panel,
    /// The last thing that happened, for the panel.
    notice: String,
    reported: HashSet<String>,
    stats: FrameStats,
    frame: u64,
    last_frame: Option<u64>,
    stepped: Instant,
    /// When the panel was last redrawn, and at which frame; `None` to redraw it now.
    refreshed: Option<(Instant, u64)>,
    frame_time: Duration,
}

impl<'a> Session<'a> {
    pub fn new(
        window: Arc<Window>,
        arguments: &Drawing,
        setup: &'a SceneSetup,
        settings: &'a StandaloneSettings,
    ) -> Outcome<Self> {
        let size = UVec2::new(window.inner_size().width, window.inner_size().height);
        let host = Windowed::new(window.clone(), size, settings)?;
        let (renderer, animator) = setup.scene.renderer(host.gpu(), host.target(), Pace::Interactive)?;
        print(hud::KEYS)?;
        Ok(Self {
            scene_view: SceneView {
                renderer,
                animator,
                time: setup.time(0),
                scene: &setup.scene,
                camera: setup.camera(0),
                frozen: None,
                diagnostics: setup.scene.diagnostics(),
                is_observed: setup.scene.observer_offset().is_some(),
            },
            overlay: Overlay::new(host.gpu(), host.target(), hud::SIZE)?,
            shaders: Shaders::watch(host.gpu(), arguments),
            window,
            size,
            host,
            setup,
            settings,
            fly_camera: FlyCamera::new(&setup.scene),
            has_left_path: false,
            panel: Panel::WithKeys,
            notice: String::new(),
            reported: HashSet::new(),
            stats: FrameStats::default(),
            frame: 0,
            last_frame: arguments.frames,
            stepped: Instant::now(),
            refreshed: None,
            frame_time: Duration::ZERO,
        })
    }

    pub fn request_redraw(&self) {
        self.window.request_redraw();
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Outcome<Next> {
        self.fly_camera.handle(event);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return Ok(Next::Quit),
            WindowEvent::RedrawRequested => return self.draw(),
            WindowEvent::Resized(size) => {
                self.size = UVec2::new(size.width, size.height);
                self.host.resize(self.size);
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() && !event.repeat =>
            {
                if let PhysicalKey::Code(key) = event.physical_key {
                    return Ok(self.press(key));
                }
            }
            _ => {}
        }
        Ok(Next::Continue)
    }

    fn press(&mut self, key: KeyCode) -> Next {
        let has_wireframe = self.host.gpu().features().contains(Features::FILL_MODE_NON_SOLID);
        match key {
            KeyCode::Escape => return Next::Quit,
            KeyCode::KeyF if !has_wireframe => self.notice = "this device cannot draw wireframes".into(),
            KeyCode::KeyF => self.scene_view.diagnostics.wireframe ^= true,
            KeyCode::KeyL => self.scene_view.diagnostics.color_by_level ^= true,
            KeyCode::KeyC => self.scene_view.frozen = self.scene_view.frozen.xor(Some(self.scene_view.camera)),
            KeyCode::KeyO => self.notice = self.scene_view.next_culling(),
            KeyCode::KeyV => self.scene_view.is_observed ^= true,
            KeyCode::KeyR => (self.scene_view.camera, self.has_left_path) = (self.setup.camera(0), true),
            KeyCode::KeyP | KeyCode::F12 => {
                self.notice = self.screenshot().unwrap_or_else(|failure| printable(failure.message()));
                log::warn!("{}", self.notice);
            }
            KeyCode::KeyH | KeyCode::F1 => {
                self.panel = match self.panel {
                    Panel::WithKeys => Panel::Statistics,
                    Panel::Statistics => Panel::Hidden,
                    Panel::Hidden => Panel::WithKeys,
                };
            }
            _ => return Next::Continue,
        }
        self.refreshed = None;
        Next::Continue
    }

    fn screenshot(&mut self) -> Outcome<String> {
        let unused =
            (1..).map(|number: u32| PathBuf::from(format!("orogen-{number:04}.png"))).find(|path| !path.exists());
        let path = unused.unwrap_or_default();
        self.host.capture(self.size, |canvas| self.scene_view.draw(canvas, None))?.write_png(&path)?;
        Ok(format!("saved {}", path.display()))
    }

    fn draw(&mut self) -> Outcome<Next> {
        self.move_camera();
        self.scene_view.time = self.setup.time(self.frame);
        let is_due = self.refreshed.is_none_or(|(when, _)| when.elapsed() > REFRESH);
        let pixels = is_due.then(|| self.refresh());
        let scale = self.window.scale_factor().round() as u32;
        let stats = self.host.render(|canvas| {
            if let Some(pixels) = &pixels {
                self.overlay.prepare(canvas.frame(), pixels)?;
            }
            self.scene_view.draw(canvas, (self.panel != Panel::Hidden).then_some((&mut self.overlay, scale)))
        });
        if let Err(orogen::Error::Vulkan { result: vk::Result::ERROR_SURFACE_LOST_KHR, .. }) = stats {
            return Ok(Next::Quit);
        }
        check_validation(self.settings)?;
        let Some(stats) = stats? else { return Ok(Next::Pause) };
        (self.stats, self.frame) = (stats, self.frame + 1);
        // The panel should not report its own upload.
        self.stats.uploaded_bytes -= pixels.map_or(0, |pixels| size_of_val(pixels.as_slice()) as u64);

        if let Some(error) = self.scene_view.renderer.take_source_error() {
            self.notice = "damaged data is drawn coarser; see the log".into();
            if self.reported.insert(error.to_string()) {
                log::error!("{}", printable(&error.to_string()));
            }
        }
        Ok(if Some(self.frame) == self.last_frame { Next::Quit } else { Next::Continue })
    }

    fn move_camera(&mut self) {
        let seconds = std::mem::replace(&mut self.stepped, Instant::now()).elapsed().as_secs_f64().min(LONGEST_STEP);
        // The drawn ground, and not the finest, because its data is already loaded.
        let (clipmap, blocks) = (self.scene_view.renderer.clipmap.as_ref(), self.scene_view.renderer.blocks.as_ref());
        let ground = |eye: DVec3| match blocks {
            Some(blocks) => blocks.drawn_height_at(eye.x, eye.z),
            None => clipmap?.drawn_height_at(eye.x, eye.z).ok()?,
        };
        self.has_left_path |= self.fly_camera.step(&mut self.scene_view.camera, seconds, ground);
        if !self.has_left_path {
            self.scene_view.camera = self.setup.camera(self.frame);
        }
    }

    /// Does what is done a few times a second, and returns the panel's pixels.
    fn refresh(&mut self) -> Vec<[u8; 4]> {
        if let Some((when, frame)) =
            self.refreshed.replace((Instant::now(), self.frame)).filter(|(_, frame)| *frame < self.frame)
        {
            self.frame_time = when.elapsed() / (self.frame - frame) as u32;
        }
        match self.shaders.reload() {
            Ok(0) => {}
            Ok(count) => self.notice = format!("compiled {count} shaders"),
            Err(failure) => self.notice = format!("{}; see the log", failure.message()),
        }
        #[cfg(feature = "shaderc")]
        match self.scene_view.renderer.voxels.as_mut().map_or(Ok(false), |voxels| voxels.reload_density()) {
            Ok(false) => {}
            Ok(true) => self.notice = "compiled the density".into(),
            Err(error) => {
                log::error!("{error}");
                self.notice = "the density did not compile; see the log".into();
            }
        }
        let (size, rate) = (self.size, self.frame_time.as_secs_f64().recip().min(9999.0));
        if self.frame > 0 {
            self.window
                .set_title(&format!("Orogen - {}x{} - frame {} - {rate:.0} a second", size.x, size.y, self.frame));
        }
        hud::paint(&self.panel_text().unwrap_or_default())
    }

    fn panel_text(&self) -> Result<String, std::fmt::Error> {
        let (stats, eye, mut text) = (&self.stats, self.scene_view.camera.eye, String::new());
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        writeln!(text, "{}", self.host.adapter().name)?;
        writeln!(
            text,
            "frame {:.1} ms, of which our CPU {:.2} ms",
            milliseconds(self.frame_time),
            milliseconds(stats.cpu_time)
        )?;
        writeln!(text, "{} triangles in {} draws", stats.triangles, stats.draws)?;
        writeln!(
            text,
            "GPU memory {:.1} MB, uploaded {} B",
            stats.gpu_memory_bytes as f64 / 1e6,
            stats.uploaded_bytes
        )?;
        if let Some(clipmap) = self.scene_view.renderer.clipmap.as_ref().map(|clipmap| clipmap.stats()) {
            writeln!(
                text,
                "levels {} of {}, {} texels updated",
                clipmap.active_levels, clipmap.levels, clipmap.updated_texels
            )?;
        }
        if let Some(blocks) = self.scene_view.renderer.blocks.as_ref().map(|blocks| blocks.stats()) {
            let (drawn, hidden) =
                (blocks.drawn_blocks.iter().sum::<u32>(), blocks.hidden_blocks + blocks.back_facing_blocks);
            writeln!(text, "{drawn} of {} blocks, {hidden} hidden", blocks.blocks)?;
        }
        if let Some(meshes) = self.scene_view.renderer.meshes.as_ref().map(|meshes| meshes.stats()) {
            writeln!(text, "{} instances in {} batches", meshes.instances, meshes.batches)?;
        }
        if let Some(occlusion) = self.scene_view.renderer.occlusion.as_ref().map(|occlusion| occlusion.stats()) {
            let FrameStats { queries, query_waits, submits, .. } = stats;
            writeln!(text, "{}: {queries} queries, {query_waits} waits, {submits} submits", occlusion.culling)?;
        }
        if let Some(cache) = self.setup.scene.stream().map(|stream| stream.stats()) {
            writeln!(text, "tile cache {:.0} MB, {} queued", cache.resident_bytes as f64 / 1e6, cache.queued)?;
        }
        writeln!(text, "eye {:.0},{:.0},{:.0} at {:.0} m/s", eye.x, eye.y, eye.z, self.fly_camera.speed)?;
        for pass in self.host.gpu().gpu_times().passes.iter().filter(|pass| !pass.name.starts_with("overlay")) {
            writeln!(text, "  {:20}{:8.2} ms", pass.name, milliseconds(pass.time))?;
        }
        let frozen = if self.scene_view.frozen.is_some() { "culling and detail are frozen" } else { "" };
        for line in [frozen, &self.notice].into_iter().filter(|line| !line.is_empty()) {
            writeln!(text, "{line}")?;
        }
        if self.panel == Panel::WithKeys {
            write!(text, "\n{}", hud::KEYS)?;
        }
        Ok(text)
    }
}
