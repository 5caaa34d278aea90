//! Mountains, a hamlet and a wood, with shadows, in a window. `docs/guide.md` builds this program step by step.

use std::f32::consts::TAU;
use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::formats::model::{Material, MeshData, Model, Part};
use orogen::glam::{DAffine3, DQuat, DVec2, DVec3, UVec2, Vec3};
use orogen::gpu::{Gpu, Target};
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::sky::{Sky, SkySettings};
use orogen::standalone::{StandaloneSettings, Windowed};
use orogen::terrain::{Terrain, TerrainSettings};
use orogen::view::{Camera, Light};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::KeyCode;
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn mountains() -> Result<Terrain> {
    let mut settings = TerrainSettings::default();
    settings.spacing = DVec2::splat(2.0);
    // Shifts the mountains so that the floor of one valley lies at the world's origin.
    settings.origin = DVec3::new(-36_500.0, -830.0, -33_792.0);
    Ok(Terrain::fractal(&settings, 1.0)?)
}

/// The point on the ground at `place`, which is an x and a z.
fn on_ground(terrain: &Terrain, place: DVec2) -> Result<DVec3> {
    let height = terrain.height_at(place.x, place.y)?.ok_or("there is no ground there")?;
    Ok(DVec3::new(place.x, height, place.y))
}

fn clipmap(gpu: &Gpu, target: &Target, terrain: &Terrain) -> Result<Clipmap> {
    let mut settings = ClipmapSettings::default();
    settings.shadows = true;
    settings.palette.sea_level = Some(830.0);
    settings.palette.tree_line = 1500.0;
    settings.palette.snow_line = 1950.0;
    Ok(Clipmap::new(gpu, target, terrain.clone(), &settings)?)
}

/// Spins an outline of `[radius, height]` points, lowest first, round the Y axis.
fn lathe(sides: u32, outline: &[[f32; 2]]) -> MeshData {
    let mut mesh = MeshData::default();
    for &[radius, height] in outline {
        let corner = Vec3::new(radius, height, 0.0);
        mesh.positions.extend((0..sides).map(|side| corner.rotate_y(TAU * side as f32 / sides as f32)));
    }
    for here in 0..mesh.positions.len() as u32 - sides {
        let next = here - here % sides + (here + 1) % sides;
        mesh.indices.extend([here, next, next + sides, here, next + sides, here + sides]);
    }
    mesh
}

/// A model with a plain material for each of its parts. Colours are linear.
fn painted(parts: [(MeshData, Vec3); 2]) -> Model {
    let mut model = Model::default();
    for (mesh, color) in parts {
        let mut material = Material::default();
        material.base_color = color.extend(1.0);
        model.parts.push(Part::new(mesh, model.materials.len()));
        model.materials.push(material);
    }
    model
}

fn house() -> Model {
    let walls = lathe(4, &[[5.0, -2.0], [5.0, 4.0]]);
    let roof = lathe(4, &[[5.0, 4.0], [6.2, 3.8], [0.0, 8.0]]);
    painted([(walls, Vec3::new(0.7, 0.62, 0.5)), (roof, Vec3::new(0.4, 0.06, 0.03))])
}

fn fir() -> Model {
    let trunk = lathe(5, &[[0.4, -1.0], [0.3, 2.0]]);
    let crown = lathe(7, &[[0.0, 2.0], [3.2, 2.0], [1.3, 6.0], [2.4, 5.8], [0.7, 9.5], [1.5, 9.3], [0.0, 13.5]]);
    painted([(trunk, Vec3::new(0.1, 0.06, 0.03)), (crown, Vec3::new(0.03, 0.09, 0.03))])
}

fn meshes(gpu: &Gpu, target: &Target, terrain: &Terrain) -> Result<Meshes> {
    let mut meshes = Meshes::new(gpu, target, &MeshSettings::default())?;
    let house = meshes.add_model("house", &house())?;
    let fir = meshes.add_model("fir", &fir())?;
    let houses = meshes.add_batch(house, Batching::Auto)?;
    let firs = meshes.add_batch(fir, Batching::Auto)?;

    // Places on a spiral, as in a sunflower. The houses get those in the middle.
    for number in 0..4000 {
        let (angle, radius) = (2.4 * f64::from(number), 13.0 * f64::from(number).sqrt());
        let position = on_ground(terrain, DVec2::from_angle(angle) * radius)?;
        let scale = DVec3::splat(1.0 + 0.25 * f64::from(number).sin());
        let transform = DAffine3::from_scale_rotation_translation(scale, DQuat::from_rotation_y(angle), position);
        let is_dry = position.y > 0.5;
        if is_dry {
            meshes.add_instance(if number < 24 { houses } else { firs }, &Instance::new(transform))?;
        }
    }
    Ok(meshes)
}

fn renderer(gpu: &Gpu, target: &Target, terrain: &Terrain) -> Result<Renderer> {
    let mut shadows = ShadowSettings::default();
    shadows.distance = 500.0;
    let mut sky = SkySettings::default();
    sky.clouds = 0.3;

    let mut renderer = Renderer::default();
    renderer.clipmap = Some(clipmap(gpu, target, terrain)?);
    renderer.meshes = Some(meshes(gpu, target, terrain)?);
    renderer.shadows = Some(Shadows::new(gpu, &shadows)?);
    renderer.sky = Some(Sky::new(gpu, target, &sky)?);
    Ok(renderer)
}

struct Game {
    window: Arc<Window>,
    host: Windowed,
    terrain: Terrain,
    renderer: Renderer,
    started: Instant,
}

impl Game {
    fn new(events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes().with_inner_size(PhysicalSize::new(1024, 576));
        let window = Arc::new(events.create_window(attributes)?);
        let size = window.inner_size();

        let mut settings = StandaloneSettings::default();
        settings.samples = 4;
        let host = Windowed::new(window.clone(), UVec2::new(size.width, size.height), &settings)?;
        let terrain = mountains()?;
        let renderer = renderer(host.gpu(), host.target(), &terrain)?;
        Ok(Self { window, host, terrain, renderer, started: Instant::now() })
    }

    fn draw(&mut self) -> Result<()> {
        let seconds = self.started.elapsed().as_secs_f64();
        let eye = on_ground(&self.terrain, DVec2::from_angle(0.02 * seconds) * -120.0)? + DVec3::Y * 26.0;
        let camera = Camera::look_at(eye, DVec3::Y * (eye.y + 12.0));
        let light = Light::daylight(185.0, 27.0);

        let stats = self.host.render(|canvas| {
            let view = canvas.view(&camera).at_time(seconds);
            self.renderer.prepare(canvas.frame(), &view, &light)?;
            canvas.draw(|pass| self.renderer.draw(pass, &view))
        })?;
        match stats {
            Some(stats) => self.window.set_title(&format!("{seconds:.2} s: {} triangles", stats.triangles)),
            // The window cannot be drawn to just now, as when it is minimised.
            None => std::thread::sleep(Duration::from_millis(50)),
        }
        self.window.request_redraw();
        Ok(())
    }
}

struct App {
    game: Option<Game>,
    outcome: Result<()>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = Game::new(events).map(|game| self.game = Some(game));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(game) = &mut self.game else { return };
        match event {
            WindowEvent::RedrawRequested => self.outcome = game.draw(),
            WindowEvent::Resized(size) => game.host.resize(UVec2::new(size.width, size.height)),
            WindowEvent::KeyboardInput { event, .. } if event.physical_key == KeyCode::Escape => events.exit(),
            WindowEvent::CloseRequested => events.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The swapchain must go while the connection to the display is still open.
        self.game = None;
    }
}

fn main() -> Result<()> {
    let mut app = App { game: None, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
