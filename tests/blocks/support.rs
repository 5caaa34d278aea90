//! Makes block terrain and takes pictures of it.

use std::ops::ControlFlow;
use std::sync::Arc;

use orogen::blocks::{BlockMap, BlockMapSettings, BlockSettings, Blocks, VisibleSetSettings, VisibleSets};
use orogen::glam::{DVec2, DVec3, IVec2};
use orogen::standalone::{Canvas, Headless};
use orogen::terrain::Terrain;
use orogen::view::{Camera, Light, View};

use crate::common::Random;
use crate::terrain_support::{Shot, terrain};

/// Neither square nor whole blocks.
pub const ALPS_SIZE: [u32; 2] = [150, 121];
pub const ALPS_SPACING: f64 = 10.0;

/// Sharp ridges between valleys, some 300 metres from bottom to top.
pub fn alps(at: IVec2) -> f32 {
    let at = at.as_vec2();
    let ridges = (at.x / 13.0 + (at.y / 17.0).sin()).sin().abs() + (at.y / 15.0 + (at.x / 21.0).cos()).cos().abs();
    1200.0 - 150.0 * ridges + 2.0 * (at.x * at.y).sin()
}

pub fn alpine() -> Terrain {
    terrain(ALPS_SIZE, ALPS_SPACING, alps)
}

pub fn map(terrain: &Terrain, levels: bool) -> Arc<BlockMap> {
    let mut settings = BlockMapSettings::default();
    settings.levels = levels;
    Arc::new(BlockMap::new(terrain, &settings).unwrap())
}

pub fn bake(map: &BlockMap, square_cells: u32) -> Arc<VisibleSets> {
    let mut settings = VisibleSetSettings::default();
    settings.square_cells = Some(square_cells);
    Arc::new(VisibleSets::bake(map, &settings, |_, _| ControlFlow::Continue(())).unwrap().unwrap())
}

pub fn blocks(host: &Headless, map: Arc<BlockMap>, change: impl FnOnce(&mut BlockSettings)) -> Blocks {
    let mut settings = BlockSettings::default();
    change(&mut settings);
    Blocks::new(host.gpu(), host.target(), map, &settings).unwrap()
}

/// With visible sets.
pub fn baked(host: &Headless, terrain: &Terrain, levels: bool) -> Blocks {
    let map = map(terrain, levels);
    blocks(host, map.clone(), |settings| settings.visible_sets = Some(bake(&map, 4)))
}

pub fn shoot_views(host: &mut Headless, blocks: &mut Blocks, prepared: &View, drawn: &View, light: &Light) -> Shot {
    let stats = host.render(|canvas| {
        blocks.prepare(canvas.frame(), prepared, light)?;
        canvas.draw(|pass| blocks.draw(pass, drawn))
    });
    // With several samples a pixel there is no depth to read.
    let depth = if host.target().samples.as_raw() == 1 { host.read_depth().unwrap() } else { Vec::new() };
    let depth = depth.into_iter().map(|depth| drawn.distance(depth)).collect();
    Shot { picture: host.read_color().unwrap(), depth, stats: stats.unwrap() }
}

pub fn view(host: &mut Headless, camera: &Camera) -> View {
    let mut view = None;
    let note_view = |canvas: &mut Canvas<'_, '_>| {
        view = Some(canvas.view(camera));
        Ok(())
    };
    host.render(note_view).unwrap();
    view.unwrap()
}

pub fn shoot(host: &mut Headless, blocks: &mut Blocks, camera: &Camera) -> Shot {
    let view = view(host, camera);
    shoot_views(host, blocks, &view, &view, &Light::default())
}

/// Asserts that the frustum alone, and all culling together, give the unculled picture and depth to the bit.
/// Returns the shots with all culling, with the frustum and with none. The first is taken first, so nothing primes it.
#[track_caller]
pub fn compare_modes(host: &mut Headless, blocks: &mut Blocks, camera: &Camera) -> [Shot; 3] {
    let view = view(host, camera);
    let shots = [(false, false), (false, true), (true, false)].map(|mode| {
        let diagnostics = blocks.diagnostics_mut();
        (diagnostics.no_culling, diagnostics.frustum_only) = mode;
        shoot_views(host, blocks, &view, &view, &Light::default())
    });
    blocks.diagnostics_mut().no_culling = false;
    for (shot, mode) in shots.iter().zip(["auto", "frustum"]) {
        assert!(shot.depth == shots[2].depth && shot.picture == shots[2].picture, "{mode} from {camera:?}");
    }
    shots
}

/// A place over the map, up to `height` above the ground or, over a hole, above 1000 metres.
pub fn anywhere(terrain: &Terrain, random: &mut Random, height: f64) -> DVec3 {
    let span = (terrain.source().size().unwrap() - 1).as_dvec2() * terrain.settings().spacing;
    let origin = terrain.settings().origin;
    let (x, z) = (origin.x + random.range(0.0, span.x), origin.z + random.range(0.0, span.y));
    DVec3::new(x, terrain.height_at(x, z).unwrap().unwrap_or(1000.0) + height, z)
}

pub fn looking_around(eye: DVec3, random: &mut Random) -> Camera {
    let heading = DVec2::from_angle(random.range(0.0, 7.0));
    Camera::look_at(eye, eye + DVec3::new(heading.x, random.range(-0.4, 0.2), heading.y))
}
