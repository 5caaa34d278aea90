//! `orogen view`: the window and its events.

mod fly_camera;
mod hud;
mod scene_view;
mod session;

use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen::glam::UVec2;
use orogen::standalone::StandaloneSettings;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use self::session::{Next, Session};
use crate::arguments::{Drawing, View};
use crate::failure::{Failure, Outcome};
use crate::host::{SceneSetup, check_validation};
use crate::interrupt;

/// How often a window that cannot be drawn to is tried again.
const RETRY: Duration = Duration::from_millis(200);

pub fn run(arguments: &View) -> Outcome {
    let arguments = &arguments.drawing;
    let setup = SceneSetup::load(arguments, &SceneSetup::describe(arguments)?)?;
    let events = EventLoop::new().map_err(|error| {
        log::debug!("{error}");
        Failure::Run(
            "there is no display to open a window on; set DISPLAY or WAYLAND_DISPLAY, or use `orogen render`".into(),
        )
    })?;
    // One core is left for the thread that draws.
    let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).clamp(1, 4));
    let workers = setup.scene.stream().map(|stream| stream.spawn_workers(threads)).transpose();
    let _workers = workers.map_err(|error| Failure::Run(format!("cannot start the decoding threads: {error}")))?;
    interrupt::catch();

    let settings = setup.device_settings(arguments);
    let mut viewer =
        Viewer { arguments, setup: &setup, settings: &settings, session: None, due: Instant::now(), outcome: Ok(()) };
    events.run_app(&mut viewer).map_err(|error| Failure::Run(format!("the window system failed: {error}")))?;
    viewer.outcome.and(check_validation(&settings))
}

struct Viewer<'a> {
    arguments: &'a Drawing,
    setup: &'a SceneSetup,
    settings: &'a StandaloneSettings,
    session: Option<Session<'a>>,
    /// When to draw next.
    due: Instant,
    outcome: Outcome,
}

impl Viewer<'_> {
    fn open(&mut self, events: &ActiveEventLoop) -> Outcome<Next> {
        let UVec2 { x, y } = self.arguments.size;
        let attributes = Window::default_attributes().with_title("Orogen").with_inner_size(PhysicalSize::new(x, y));
        let window =
            events.create_window(attributes).map_err(|error| Failure::Run(format!("cannot open a window: {error}")))?;
        self.session = Some(Session::new(Arc::new(window), self.arguments, self.setup, self.settings)?);
        Ok(Next::Continue)
    }

    fn follow(&mut self, events: &ActiveEventLoop, next: Outcome<Next>) {
        match next {
            Ok(Next::Continue) => {}
            Ok(Next::Pause) => self.due = Instant::now() + RETRY,
            Ok(Next::Quit) | Err(_) => {
                self.outcome = next.map(drop);
                self.session = None;
                events.exit();
            }
        }
    }
}

impl ApplicationHandler for Viewer<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.session.is_none() {
            let opened = self.open(events);
            self.follow(events, opened);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(next) = self.session.as_mut().map(|session| session.handle(&event)) {
            self.follow(events, next);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(session) = &self.session else { return };
        if interrupt::requested() {
            return self.follow(events, Ok(Next::Quit));
        }
        // Asking for a redraw ends the wait at once, except where a hidden window's redraws are held back.
        if Instant::now() >= self.due {
            session.request_redraw();
        }
        events.set_control_flow(ControlFlow::wait_duration(RETRY));
    }
}
