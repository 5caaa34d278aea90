//! A host with one technique, through which surfaces pass.

use orogen::formats::model::Cage;
use orogen::glam::UVec2;
use orogen::gpu::FrameStats;
use orogen::standalone::Headless;
use orogen::subdiv::{Refinement, Subdivision, SubdivisionSettings, SurfaceId, SurfaceSettings, Tessellation};
use orogen::view::{Camera, Depth, Light, View};

pub const SIZE: UVec2 = UVec2::new(96, 72);

pub struct Tessellator<'a> {
    pub host: &'a mut Headless,
    pub subdivision: Subdivision,
}

pub fn look(eye: [f64; 3], target: [f64; 3]) -> View {
    Camera::look_at(eye.into(), target.into()).view(SIZE, Depth::Reversed)
}

pub fn refined(refinement: Refinement) -> SurfaceSettings {
    let mut settings = SurfaceSettings::default();
    settings.refinement = refinement;
    settings
}

/// With a budget that is ample for small pictures, and quick to download.
pub fn flat_to(pixels: f32) -> SurfaceSettings {
    let mut settings = refined(Refinement::Flatness(pixels));
    settings.max_triangles = Some(150_000);
    settings
}

impl<'a> Tessellator<'a> {
    pub fn new(host: &'a mut Headless) -> Self {
        Self {
            subdivision: Subdivision::new(host.gpu(), host.target(), &SubdivisionSettings::default()).unwrap(),
            host,
        }
    }

    pub fn add(&mut self, cage: &Cage, settings: &SurfaceSettings) -> SurfaceId {
        self.subdivision.add("cage", cage, settings).unwrap()
    }

    pub fn prepare(&mut self, view: &View) -> FrameStats {
        self.host.render(|canvas| self.subdivision.prepare(canvas.frame(), view, &Light::default())).unwrap()
    }

    pub fn render(&mut self, prepared: &View, drawn: &View) -> FrameStats {
        let stats = self.host.render(|canvas| {
            self.subdivision.prepare(canvas.frame(), prepared, &Light::default())?;
            canvas.draw(|pass| self.subdivision.draw(pass, drawn))
        });
        stats.unwrap()
    }

    pub fn download(&mut self, surface: SurfaceId, view: &View) -> Tessellation {
        let mut pending = None;
        let recorded = self.host.render(|canvas| {
            self.subdivision.prepare(canvas.frame(), view, &Light::default())?;
            self.subdivision.download(canvas.frame(), surface).map(|download| pending = Some(download))
        });
        recorded.unwrap();
        let tessellation = pending.unwrap().read(self.host.gpu()).unwrap().unwrap();
        // The tests loop over these lists, and would pass on empty ones.
        let mesh = &tessellation.mesh;
        assert!(!mesh.indices.is_empty());
        let lengths = [mesh.normals.len(), mesh.uvs.len(), mesh.tangents.len(), tessellation.welds.len()];
        assert_eq!(lengths, [mesh.positions.len(); 4]);
        tessellation
    }

    pub fn tessellate(&mut self, cage: &Cage, settings: &SurfaceSettings, view: &View) -> Tessellation {
        let surface = self.add(cage, settings);
        let tessellation = self.download(surface, view);
        self.subdivision.remove(surface).unwrap();
        tessellation
    }

    pub fn at_level(&mut self, cage: &Cage, level: u32) -> Tessellation {
        self.tessellate(cage, &refined(Refinement::Level(level)), &look([0.0, 0.0, 5.0], [0.0; 3]))
    }
}

pub fn triangles(tessellation: &Tessellation) -> usize {
    tessellation.mesh.indices.len() / 3
}
