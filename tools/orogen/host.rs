//! What `view` and `render` do alike: load the scene, choose each frame's camera, and set up the device.

use orogen::formats::elevation::is_elevation_path;
use orogen::formats::read_camera_path;
use orogen::glam::{DVec2, DVec3, IVec2};
use orogen::gpu::Gpu;
use orogen::scene::{Description, Scene};
use orogen::standalone::{StandaloneSettings, Validation};
use orogen::terrain::Region;
use orogen::view::Camera;

use crate::arguments::Drawing;
use crate::failure::{Failure, Outcome, printable};
use crate::progress::Spinner;

/// A scene, and the cameras that the command line puts in place of its own.
pub struct SceneSetup {
    pub scene: Scene,
    cameras: Vec<[DVec3; 2]>,
    fixed_time: Option<f64>,
}

impl SceneSetup {
    pub fn describe(arguments: &Drawing) -> Outcome<Description> {
        if arguments.eye.is_some() && arguments.eye == arguments.target {
            return Err(Failure::Usage("--eye and --target are the same point; move one of them".into()));
        }
        describe_with(arguments, None)
    }

    pub fn load(arguments: &Drawing, description: &Description) -> Outcome<Self> {
        let mut cameras = arguments.path.as_ref().map(read_camera_path).transpose()?.unwrap_or_default();
        let spinner = Spinner::new();
        spinner.begin("loading the scene");
        let mut scene = Scene::load(description)?;
        drop(spinner);
        if let Some(metres) = spacing_to_show(arguments, &scene) {
            let spacing = format!("terrain.spacing=[{metres},{metres}]");
            log::warn!("at 1 m a sample this map would be a needle, so it is shown with --set {spacing}");
            scene = Scene::load(&describe_with(arguments, Some(spacing))?)?;
        }
        scene.warnings().for_each(|warning| log::warn!("{}", printable(warning)));
        crate::visible_sets::fetch(&scene)?;
        if arguments.eye.is_some() || arguments.target.is_some() {
            let [eye, target] = scene.start();
            cameras.push([arguments.eye.unwrap_or(eye), arguments.target.unwrap_or(target)]);
        }
        Ok(Self { scene, cameras, fixed_time: arguments.time })
    }

    /// How many frames the command line's camera path has; one if there is none.
    pub fn frames(&self) -> u64 {
        self.cameras.len().max(1) as u64
    }

    pub fn camera(&self, frame: u64) -> Camera {
        let given = self.cameras.get(frame as usize).or(self.cameras.last());
        given.map_or_else(|| self.scene.camera(frame), |&[eye, target]| self.scene.camera_at(eye, target))
    }

    /// The animation's time, in seconds.
    pub fn time(&self, frame: u64) -> f64 {
        self.fixed_time.unwrap_or(frame as f64 / Scene::FRAMES_PER_SECOND)
    }

    pub fn device_settings(&self, arguments: &Drawing) -> StandaloneSettings {
        let mut settings = StandaloneSettings::default();
        settings.device.clone_from(&arguments.device);
        settings.validation = arguments.validate.then(Validation::default);
        (settings.samples, settings.glow) = (self.scene.samples(), self.scene.glow());
        settings
    }
}

fn describe_with(arguments: &Drawing, last_override: Option<String>) -> Outcome<Description> {
    let fov = arguments.fov.map(|degrees| format!("camera.fov={degrees:?}"));
    let overrides: Vec<_> = arguments.input.overrides.iter().chain(&fov).chain(&last_override).collect();
    Ok(Description::read(&arguments.input.inputs, &overrides)?)
}

/// A picture or raw file has no spacing, and at the default of 1 m is often far taller than wide. If the user has said
/// nothing that depends on where its samples stand, this is a spacing that gives it the proportions of mountains.
fn spacing_to_show(arguments: &Drawing, scene: &Scene) -> Option<f64> {
    const WIDTH_PER_RELIEF: f64 = 6.0;
    let is_placed = arguments.eye.or(arguments.target).is_some()
        || arguments.path.is_some()
        || arguments.input.overrides.iter().any(|set| set.contains("terrain.spacing") || set.contains("camera."));
    let is_bare = arguments.input.inputs.first().is_some_and(|input| is_elevation_path(input));
    let terrain =
        scene.terrain().filter(|terrain| is_bare && !is_placed && terrain.settings().spacing == DVec2::ONE)?;
    let size = terrain.source().size()?;
    let [low, high] = terrain.source().bounds(Region::new(IVec2::ZERO, size.as_ivec2()));
    let relief_per_width = f64::from(high - low) / f64::from(size.max_element());
    (relief_per_width > 2.0).then(|| (WIDTH_PER_RELIEF * relief_per_width).round().min(1e7))
}

/// Fails if the layer has said anything. Call it once more after the device is gone, for leaks.
pub fn check_validation(settings: &StandaloneSettings) -> Outcome {
    let messages = settings.validation.iter().flat_map(Validation::take_messages);
    match messages.inspect(|message| log::error!("{message}")).count() {
        0 => Ok(()),
        count => Err(Failure::Run(format!("the validation layer gave {count} messages"))),
    }
}

/// The `--shaders` option, which exists only with the `shaderc` feature.
pub struct Shaders(#[cfg(feature = "shaderc")] Option<orogen::gpu::HotReload>);

#[cfg(feature = "shaderc")]
impl Shaders {
    pub fn watch(gpu: &Gpu, arguments: &Drawing) -> Self {
        // SAFETY: the user named these shaders in order to run them, as they would a program of their own.
        Self(arguments.shaders.as_ref().map(|folder| unsafe { orogen::gpu::HotReload::new(gpu, folder) }))
    }

    /// Compiles what has changed, and returns how many shaders that replaced.
    pub fn reload(&mut self) -> Outcome<usize> {
        let results = self.0.iter_mut().flat_map(orogen::gpu::HotReload::poll);
        let (replaced, failed): (Vec<_>, Vec<_>) = results.partition(Result::is_ok);
        match failed.into_iter().filter_map(Result::err).inspect(|error| log::error!("{error}")).count() {
            0 => Ok(replaced.len()),
            count => Err(Failure::Run(format!("{count} shaders did not compile"))),
        }
    }
}

#[cfg(not(feature = "shaderc"))]
impl Shaders {
    pub fn watch(_: &Gpu, _: &Drawing) -> Self {
        Self()
    }

    pub fn reload(&mut self) -> Outcome<usize> {
        Ok(0)
    }
}
