//! Filling a mesh system, rendering it, and comparing pictures.

use orogen::formats::model::Model;
use orogen::glam::{DAffine3, DMat3, DQuat, DVec3, UVec2, Vec4};
use orogen::gpu::FrameStats;
use orogen::mesh::{BatchId, Batching, Instance, InstanceId, MeshSettings, Meshes};
use orogen::standalone::Headless;
use orogen::view::{Camera, Depth, Light, View};

use crate::common::{Random, on_device};

pub const SIZE: UVec2 = UVec2::new(80, 60);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    pub batching: Batching,
    pub culls_on_gpu: bool,
}

impl Method {
    pub const fn cpu_culled(batching: Batching) -> Self {
        Self { batching, culls_on_gpu: false }
    }

    pub const fn gpu_culled(batching: Batching) -> Self {
        Self { batching, culls_on_gpu: true }
    }
}

pub const INDIVIDUAL: Method = Method::cpu_culled(Batching::Individual);
pub const GPU_CULLED: Method = Method::gpu_culled(Batching::Instanced);
pub const METHODS: [Method; 9] = [
    INDIVIDUAL,
    Method::cpu_culled(Batching::Static),
    Method::cpu_culled(Batching::Dynamic),
    Method::cpu_culled(Batching::Constants),
    Method::cpu_culled(Batching::Instanced),
    GPU_CULLED,
    Method::cpu_culled(Batching::Segments),
    Method::cpu_culled(Batching::Pooled),
    Method::gpu_culled(Batching::Pooled),
];

pub fn on_small_device<T>(test: impl FnOnce(&mut Headless) -> T) -> T {
    on_device(SIZE.x, SIZE.y, test)
}

pub fn look(eye: [f64; 3], target: [f64; 3]) -> View {
    Camera::look_at(eye.into(), target.into()).view(SIZE, Depth::Reversed)
}

pub fn settings_for(method: Method) -> MeshSettings {
    let mut settings = MeshSettings::default();
    settings.gpu_culling_from = if method.culls_on_gpu { 1 } else { u32::MAX };
    settings
}

pub fn empty(host: &Headless, settings: &MeshSettings) -> Meshes {
    Meshes::new(host.gpu(), host.target(), settings).unwrap()
}

/// Adds a batch, which alone holds its model.
pub fn fill(
    meshes: &mut Meshes,
    name: &str,
    model: &Model,
    batching: Batching,
    instances: &[Instance],
) -> (BatchId, Vec<InstanceId>) {
    let model = meshes.add_model(name, model).unwrap();
    let batch = meshes.add_batch(model, batching).unwrap();
    meshes.release_model(model).unwrap();
    (batch, instances.iter().map(|instance| meshes.add_instance(batch, instance).unwrap()).collect())
}

pub fn filled(host: &Headless, method: Method, model: &Model, instances: &[Instance]) -> (Meshes, Vec<InstanceId>) {
    let mut meshes = empty(host, &settings_for(method));
    let (_, ids) = fill(&mut meshes, "model", model, method.batching, instances);
    (meshes, ids)
}

/// Anywhere within `reach` of the origin, turned and coloured at random, and in turn plain, mirrored, stretched,
/// sheared, and all of those.
pub fn scatter(random: &mut Random, count: usize, reach: [f64; 3]) -> Vec<Instance> {
    let shear = DMat3::from_cols(DVec3::X, DVec3::new(0.8, 1.0, 0.0), DVec3::Z);
    let [mirror, stretch] = [[-1.0, 1.0, 1.0], [1.0, 3.0, 1.0]].map(|scale| DMat3::from_diagonal(scale.into()));
    let shapes = [DMat3::IDENTITY, mirror, stretch, shear, mirror * shear * stretch].into_iter().cycle().take(count);
    let instance = |shape| {
        let mut vector = || DVec3::from([(); 3].map(|()| random.range(-1.0, 1.0)));
        let turn = DMat3::from_quat(DQuat::from_scaled_axis(3.0 * vector()));
        let mut instance = Instance::new(DAffine3::from_mat3_translation(turn * shape, vector() * DVec3::from(reach)));
        instance.color = (0.6 + 0.4 * vector().as_vec3()).extend(1.0);
        instance
    };
    shapes.map(instance).collect()
}

pub fn colored(position: [f64; 3], color: [f32; 4]) -> Instance {
    let mut instance = Instance::at(position.into());
    instance.color = Vec4::from(color);
    instance
}

pub fn render(host: &mut Headless, meshes: &mut Meshes, prepared: &View, drawn: &View) -> orogen::Result<FrameStats> {
    host.render(|canvas| {
        meshes.prepare(canvas.frame(), prepared, &Light::default())?;
        canvas.draw(|pass| meshes.draw(pass, drawn))
    })
}

pub struct Shot {
    pub colors: Vec<[u8; 4]>,
    /// Metres along the view; infinite where nothing is drawn.
    pub distances: Vec<f32>,
    pub stats: FrameStats,
}

pub fn shoot(host: &mut Headless, meshes: &mut Meshes, view: &View) -> Shot {
    shoot_another(host, meshes, view, view)
}

pub fn shoot_another(host: &mut Headless, meshes: &mut Meshes, prepared: &View, drawn: &View) -> Shot {
    let stats = render(host, meshes, prepared, drawn).unwrap();
    Shot::read(host, drawn, stats)
}

pub fn shoot_model(host: &mut Headless, method: Method, model: &Model, instances: &[Instance], view: &View) -> Shot {
    shoot(host, &mut filled(host, method, model, instances).0, view)
}

pub fn color_difference(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

impl Shot {
    /// The frame that `host` has just drawn of `view`.
    pub fn read(host: &mut Headless, view: &View, stats: FrameStats) -> Self {
        let distances = host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect();
        Self { colors: host.read_color().unwrap().pixels().to_vec(), distances, stats }
    }

    pub fn covered(&self) -> usize {
        self.distances.iter().filter(|distance| distance.is_finite()).count()
    }

    /// The colour this far across and down the picture, from 0 to 1.
    pub fn at(&self, x: f32, y: f32) -> [u8; 4] {
        self.colors[((y * SIZE.y as f32) as u32 * SIZE.x + (x * SIZE.x as f32) as u32) as usize]
    }

    pub fn is_exactly(&self, other: &Self) -> bool {
        self.colors == other.colors && self.distances == other.distances
    }

    /// Arithmetic in another order may move an edge across a pixel's centre, so one in a hundred may differ.
    pub fn looks_like(&self, other: &Self) -> bool {
        let differing = self.colors.iter().zip(&other.colors).filter(|(a, b)| color_difference(**a, **b) > 3).count();
        let painted = self.colors.iter().filter(|color| color[..3] != [0; 3]).count();
        assert!(painted > 100, "the picture is almost empty");
        100 * differing <= painted
    }
}
