//! Every public function, field and constant of the release, used with the types that it had there. It only has to
//! compile. cargo-semver-checks sees names that go, but not types that change. Generated from the release's rustdoc.

use orogen::ash::vk;
use orogen::*;

mod blocks_block_map {
    use super::*;
    fn new(terrain: &terrain::Terrain, settings: &blocks::BlockMapSettings) { let _: std::result::Result<blocks::BlockMap, blocks::BlockMapError> = blocks::BlockMap::new(terrain, settings); }
    fn terrain(it: &blocks::BlockMap) { let _: &terrain::Terrain = blocks::BlockMap::terrain(it); }
    fn size(it: &blocks::BlockMap) { let _: glam::UVec2 = blocks::BlockMap::size(it); }
    fn may_see(it: &blocks::BlockMap, eye: glam::DVec3, min: glam::DVec3, max: glam::DVec3) { let _: bool = blocks::BlockMap::may_see(it, eye, min, max); }
    fn constants() {
        let _: u32 = blocks::BlockMap::MAX_SIDE;
        let _: u32 = blocks::BlockMap::MAX_SAMPLES;
    }
}

mod blocks_block_map_error {
    use super::*;
    fn fields(it: &blocks::BlockMapError) {
        if let blocks::BlockMapError::Size { 0: field, .. } = it { let _: &glam::UVec2 = field; }
        if let blocks::BlockMapError::Source { 0: field, .. } = it { let _: &terrain::SourceError = field; }
    }
}

mod blocks_block_map_settings {
    use super::*;
    fn fields(it: &blocks::BlockMapSettings) {
        let _: &Option<terrain::Region> = &it.region;
        let _: &bool = &it.levels;
    }
}

mod blocks_visible_set_settings {
    use super::*;
    fn fields(it: &blocks::VisibleSetSettings) {
        let _: &Option<u32> = &it.square_cells;
        let _: &Option<[f32; 4]> = &it.eye_heights;
    }
}

mod blocks_visible_sets {
    use super::*;
    fn bake(map: &blocks::BlockMap, settings: &blocks::VisibleSetSettings, progress: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) { let _: Result<Option<blocks::VisibleSets>> = blocks::VisibleSets::bake(map, settings, progress); }
    fn is_for(it: &blocks::VisibleSets, map: &blocks::BlockMap) { let _: bool = blocks::VisibleSets::is_for(it, map); }
    fn settings(it: &blocks::VisibleSets) { let _: blocks::VisibleSetSettings = blocks::VisibleSets::settings(it); }
    fn to_bytes(it: &blocks::VisibleSets) { let _: Vec<u8> = blocks::VisibleSets::to_bytes(it); }
    fn read(path: impl AsRef<std::path::Path>) { let _: std::result::Result<blocks::VisibleSets, formats::FormatError> = blocks::VisibleSets::read(path); }
    fn from_bytes(name: impl AsRef<std::path::Path>, bytes: &[u8]) { let _: std::result::Result<blocks::VisibleSets, formats::FormatError> = blocks::VisibleSets::from_bytes(name, bytes); }
}

mod blocks_block_diagnostics {
    use super::*;
    fn fields(it: &blocks::BlockDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
        let _: &bool = &it.frustum_only;
    }
}

mod blocks_block_settings {
    use super::*;
    fn fields(it: &blocks::BlockSettings) {
        let _: &Option<std::sync::Arc<blocks::VisibleSets>> = &it.visible_sets;
        let _: &f32 = &it.lod_pixels;
        let _: &bool = &it.shadows;
        let _: &clipmap::Palette = &it.palette;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.drape;
        let _: &bool = &it.unlit;
    }
}

mod blocks_block_stats {
    use super::*;
    fn fields(it: &blocks::BlockStats) {
        let _: &u32 = &it.blocks;
        let _: &[u32; 4] = &it.drawn_blocks;
        let _: &u32 = &it.hidden_blocks;
        let _: &u32 = &it.back_facing_blocks;
        let _: &bool = &it.used_visible_set;
        let _: &bool = &it.complete;
    }
}

mod blocks_blocks {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, map: std::sync::Arc<blocks::BlockMap>, settings: &blocks::BlockSettings) { let _: Result<blocks::Blocks> = blocks::Blocks::new(gpu, target, map, settings); }
    fn prepare(it: &mut blocks::Blocks, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = blocks::Blocks::prepare(it, frame, view, light); }
    fn draw(it: &mut blocks::Blocks, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = blocks::Blocks::draw(it, pass, view); }
    fn set_visible_sets(it: &mut blocks::Blocks, sets: Option<std::sync::Arc<blocks::VisibleSets>>) { let _: Result<()> = blocks::Blocks::set_visible_sets(it, sets); }
    fn may_show(it: &blocks::Blocks, view: &view::View, min: glam::DVec3, max: glam::DVec3) { let _: bool = blocks::Blocks::may_show(it, view, min, max); }
    fn drawn_height_at(it: &blocks::Blocks, x: f64, z: f64) { let _: Option<f64> = blocks::Blocks::drawn_height_at(it, x, z); }
    fn map(it: &blocks::Blocks) { let _: &std::sync::Arc<blocks::BlockMap> = blocks::Blocks::map(it); }
    fn stats(it: &blocks::Blocks) { let _: blocks::BlockStats = blocks::Blocks::stats(it); }
    fn palette_mut(it: &mut blocks::Blocks) { let _: &mut clipmap::Palette = blocks::Blocks::palette_mut(it); }
    fn diagnostics_mut(it: &mut blocks::Blocks) { let _: &mut blocks::BlockDiagnostics = blocks::Blocks::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = blocks::Blocks::REQUIREMENTS;
    }
}

mod clipmap_palette {
    use super::*;
    fn fields(it: &clipmap::Palette) {
        let _: &f32 = &it.tree_line;
        let _: &f32 = &it.snow_line;
        let _: &Option<f32> = &it.sea_level;
        let _: &glam::Vec3 = &it.grass;
        let _: &glam::Vec3 = &it.forest;
        let _: &glam::Vec3 = &it.pasture;
        let _: &glam::Vec3 = &it.rock;
        let _: &glam::Vec3 = &it.snow;
        let _: &glam::Vec3 = &it.water;
    }
}

mod clipmap_clipmap_diagnostics {
    use super::*;
    fn fields(it: &clipmap::ClipmapDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
    }
}

mod clipmap_clipmap_settings {
    use super::*;
    fn fields(it: &clipmap::ClipmapSettings) {
        let _: &u32 = &it.size;
        let _: &Option<u32> = &it.levels;
        let _: &bool = &it.shadows;
        let _: &clipmap::Palette = &it.palette;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.drape;
        let _: &bool = &it.unlit;
        let _: &Option<u32> = &it.budget;
        let _: &bool = &it.wait_for_source;
    }
}

mod clipmap_clipmap_stats {
    use super::*;
    fn fields(it: &clipmap::ClipmapStats) {
        let _: &u32 = &it.levels;
        let _: &u32 = &it.active_levels;
        let _: &u64 = &it.updated_texels;
        let _: &u64 = &it.texels;
        let _: &bool = &it.complete;
    }
}

mod clipmap_clipmap {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, terrain: terrain::Terrain, settings: &clipmap::ClipmapSettings) { let _: Result<clipmap::Clipmap> = clipmap::Clipmap::new(gpu, target, terrain, settings); }
    fn prepare(it: &mut clipmap::Clipmap, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = clipmap::Clipmap::prepare(it, frame, view, light); }
    fn draw(it: &mut clipmap::Clipmap, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = clipmap::Clipmap::draw(it, pass, view); }
    fn mark_changed(it: &mut clipmap::Clipmap, region: terrain::Region) { let _: () = clipmap::Clipmap::mark_changed(it, region); }
    fn drawn_height_at(it: &clipmap::Clipmap, x: f64, z: f64) { let _: Result<Option<f64>, terrain::SourceError> = clipmap::Clipmap::drawn_height_at(it, x, z); }
    fn terrain(it: &clipmap::Clipmap) { let _: &terrain::Terrain = clipmap::Clipmap::terrain(it); }
    fn stats(it: &clipmap::Clipmap) { let _: clipmap::ClipmapStats = clipmap::Clipmap::stats(it); }
    fn take_source_error(it: &mut clipmap::Clipmap) { let _: Option<terrain::SourceError> = clipmap::Clipmap::take_source_error(it); }
    fn palette_mut(it: &mut clipmap::Clipmap) { let _: &mut clipmap::Palette = clipmap::Clipmap::palette_mut(it); }
    fn diagnostics_mut(it: &mut clipmap::Clipmap) { let _: &mut clipmap::ClipmapDiagnostics = clipmap::Clipmap::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = clipmap::Clipmap::REQUIREMENTS;
    }
}

mod flora_built_in {
    use super::*;
    fn of_kind(kind: flora::LayerKind) { let _: &'static [flora::BuiltIn] = flora::BuiltIn::of_kind(kind); }
    fn generate(it: flora::BuiltIn) { let _: flora::Species = flora::BuiltIn::generate(it); }
}

mod flora_ground_triangle {
    use super::*;
    fn fields(it: &flora::GroundTriangle) {
        let _: &[glam::DVec3; 3] = &it.corners;
        let _: &[glam::Vec3; 3] = &it.normals;
        let _: &flora::Materials = &it.material;
    }
    fn new(corners: [glam::DVec3; 3], material: flora::Materials) { let _: flora::GroundTriangle = flora::GroundTriangle::new(corners, material); }
}

mod flora_triangle_soup {
    use super::*;
    fn new(triangles: impl IntoIterator<Item = flora::GroundTriangle>) { let _: flora::TriangleSoup = flora::TriangleSoup::new(triangles); }
    fn triangles_of(mesh: &formats::model::MeshData, to_world: glam::DAffine3, material: flora::Materials) { let _: Option<flora::GroundTriangle> = { flora::TriangleSoup::triangles_of(mesh, to_world, material) }.next(); }
}

mod flora_triangle_source {
    use super::*;
    fn triangles_in<This: flora::TriangleSource>(it: &This, low: glam::DVec2, high: glam::DVec2, visit: &mut dyn FnMut(&flora::GroundTriangle)) { let _: () = <This as flora::TriangleSource>::triangles_in(it, low, high, visit); }
}

mod flora_layer {
    use super::*;
    fn fields(it: &flora::Layer) {
        let _: &flora::LayerKind = &it.kind;
        let _: &Vec<flora::Species> = &it.species;
        let _: &f64 = &it.density;
        let _: &f64 = &it.range;
        let _: &u32 = &it.seed;
        let _: &Option<f64> = &it.thinning;
        let _: &flora::Rules = &it.rules;
        let _: &bool = &it.on_terrain;
        let _: &Vec<std::sync::Arc<dyn flora::TriangleSource>> = &it.on_triangles;
        let _: &Option<f32> = &it.storeys;
        let _: &Vec<flora::PlacedPlant> = &it.placed;
        let _: &f32 = &it.detail;
        let _: &bool = &it.casts_shadows;
        let _: &bool = &it.shaded_by_trees;
    }
    fn new(kind: flora::LayerKind) { let _: flora::Layer = flora::Layer::new(kind); }
    fn with_species(kind: flora::LayerKind, species: Vec<flora::Species>) { let _: flora::Layer = flora::Layer::with_species(kind, species); }
}

mod flora_placed_plant {
    use super::*;
    fn fields(it: &flora::PlacedPlant) {
        let _: &usize = &it.species;
        let _: &glam::DVec3 = &it.position;
        let _: &bool = &it.on_terrain;
        let _: &f32 = &it.scale;
        let _: &f32 = &it.turn;
        let _: &Option<[f32; 3]> = &it.transitions;
    }
    fn new(species: usize, position: glam::DVec3) { let _: flora::PlacedPlant = flora::PlacedPlant::new(species, position); }
}

mod flora_plant {
    use super::*;
    fn fields(it: &flora::Plant) {
        let _: &glam::DVec3 = &it.position;
        let _: &glam::Vec3 = &it.normal;
        let _: &usize = &it.species;
        let _: &f32 = &it.scale;
        let _: &f32 = &it.turn;
        let _: &glam::Vec3 = &it.tint;
        let _: &[f32; 3] = &it.transitions;
        let _: &[f32; 2] = &it.past_terrain;
        let _: &[f32; 2] = &it.past_trees;
    }
}

mod flora_planter {
    use super::*;
    fn new(settings: &flora::FloraSettings) { let _: Result<flora::Planter> = flora::Planter::new(settings); }
    fn plants_in(it: &mut flora::Planter, layer: usize, pair2: [glam::DVec2; 2], towards_sun: Option<glam::Vec3>) { let _: Result<Vec<flora::Plant>, terrain::SourceError> = flora::Planter::plants_in(it, layer, pair2, towards_sun); }
    fn forget_terrain(it: &mut flora::Planter) { let _: () = flora::Planter::forget_terrain(it); }
}

mod flora_clearing {
    use super::*;
    fn around(points: Vec<glam::DVec2>, radius: f64) { let _: flora::Clearing = flora::Clearing::around(points, radius); }
    fn inside(points: Vec<glam::DVec2>, radius: f64) { let _: flora::Clearing = flora::Clearing::inside(points, radius); }
    fn fading(it: flora::Clearing, metres: f64) { let _: flora::Clearing = flora::Clearing::fading(it, metres); }
}

mod flora_density_map {
    use super::*;
    fn new(picture: impl Into<std::sync::Arc<formats::Picture>>, corner: glam::DVec2, size: glam::DVec2) { let _: flora::DensityMap = flora::DensityMap::new(picture, corner, size); }
}

mod flora_materials {
    use super::*;
    fn empty() { let _: flora::Materials = flora::Materials::empty(); }
    fn all() { let _: flora::Materials = flora::Materials::all(); }
    fn bits(it: &flora::Materials) { let _: u32 = flora::Materials::bits(it); }
    fn from_bits(bits: u32) { let _: Option<flora::Materials> = flora::Materials::from_bits(bits); }
    fn from_bits_truncate(bits: u32) { let _: flora::Materials = flora::Materials::from_bits_truncate(bits); }
    fn from_bits_retain(bits: u32) { let _: flora::Materials = flora::Materials::from_bits_retain(bits); }
    fn from_name(name: &str) { let _: Option<flora::Materials> = flora::Materials::from_name(name); }
    fn is_empty(it: &flora::Materials) { let _: bool = flora::Materials::is_empty(it); }
    fn is_all(it: &flora::Materials) { let _: bool = flora::Materials::is_all(it); }
    fn intersects(it: &flora::Materials, other: flora::Materials) { let _: bool = flora::Materials::intersects(it, other); }
    fn contains(it: &flora::Materials, other: flora::Materials) { let _: bool = flora::Materials::contains(it, other); }
    fn insert(it: &mut flora::Materials, other: flora::Materials) { let _: () = flora::Materials::insert(it, other); }
    fn remove(it: &mut flora::Materials, other: flora::Materials) { let _: () = flora::Materials::remove(it, other); }
    fn toggle(it: &mut flora::Materials, other: flora::Materials) { let _: () = flora::Materials::toggle(it, other); }
    fn set(it: &mut flora::Materials, other: flora::Materials, value: bool) { let _: () = flora::Materials::set(it, other, value); }
    fn intersection(it: flora::Materials, other: flora::Materials) { let _: flora::Materials = flora::Materials::intersection(it, other); }
    fn union(it: flora::Materials, other: flora::Materials) { let _: flora::Materials = flora::Materials::union(it, other); }
    fn difference(it: flora::Materials, other: flora::Materials) { let _: flora::Materials = flora::Materials::difference(it, other); }
    fn symmetric_difference(it: flora::Materials, other: flora::Materials) { let _: flora::Materials = flora::Materials::symmetric_difference(it, other); }
    fn complement(it: flora::Materials) { let _: flora::Materials = flora::Materials::complement(it); }
    fn iter(it: &flora::Materials) { let _: bitflags::iter::Iter<flora::Materials> = flora::Materials::iter(it); }
    fn iter_names(it: &flora::Materials) { let _: bitflags::iter::IterNames<flora::Materials> = flora::Materials::iter_names(it); }
    fn constants() {
        let _: flora::Materials = flora::Materials::MEADOW;
        let _: flora::Materials = flora::Materials::FOREST;
        let _: flora::Materials = flora::Materials::PASTURE;
        let _: flora::Materials = flora::Materials::ROCK;
        let _: flora::Materials = flora::Materials::SNOW;
        let _: flora::Materials = flora::Materials::WATER;
    }
}

mod flora_rules {
    use super::*;
    fn fields(it: &flora::Rules) {
        let _: &flora::Materials = &it.materials;
        let _: &[f32; 2] = &it.slope;
        let _: &[f64; 2] = &it.height;
        let _: &Option<flora::DensityMap> = &it.density_map;
        let _: &Vec<flora::Clearing> = &it.clearings;
        let _: &f32 = &it.patchiness;
        let _: &f32 = &it.patch_size;
    }
}

mod flora_feelers {
    use super::*;
    fn fields(it: &flora::Feelers) {
        let _: &u32 = &it.rays;
        let _: &f32 = &it.softness;
    }
}

mod flora_flora_diagnostics {
    use super::*;
    fn fields(it: &flora::FloraDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
    }
}

mod flora_flora_settings {
    use super::*;
    fn fields(it: &flora::FloraSettings) {
        let _: &Vec<flora::Layer> = &it.layers;
        let _: &Option<terrain::Terrain> = &it.terrain;
        let _: &clipmap::Palette = &it.palette;
        let _: &glam::DVec3 = &it.origin;
        let _: &Option<flora::Feelers> = &it.feelers;
        let _: &flora::Wind = &it.wind;
        let _: &Option<u32> = &it.budget;
    }
}

mod flora_flora_stats {
    use super::*;
    fn fields(it: &flora::FloraStats) {
        let _: &u64 = &it.plants;
        let _: &u32 = &it.mesh_plants;
        let _: &u32 = &it.planted;
        let _: &u32 = &it.dropped;
        let _: &u64 = &it.pool_bytes;
        let _: &bool = &it.complete;
    }
}

mod flora_wind {
    use super::*;
    fn fields(it: &flora::Wind) {
        let _: &f32 = &it.bearing;
        let _: &f32 = &it.strength;
    }
}

mod flora_proxy {
    use super::*;
    fn fields(it: &flora::Proxy) {
        let _: &f32 = &it.centre;
        let _: &glam::Vec2 = &it.radii;
        let _: &f32 = &it.opacity;
        let _: &f32 = &it.trunk;
    }
}

mod flora_species {
    use super::*;
    fn fields(it: &flora::Species) {
        let _: &f32 = &it.weight;
        let _: &f32 = &it.clustering;
        let _: &f32 = &it.highland;
        let _: &[f32; 2] = &it.scale;
        let _: &f32 = &it.tilt;
        let _: &f32 = &it.follows_slope;
        let _: &f32 = &it.sway;
        let _: &glam::Vec3 = &it.color;
        let _: &f32 = &it.color_variation;
        let _: &[f32; 3] = &it.transitions;
        let _: &Option<flora::Proxy> = &it.proxy;
    }
    fn from_picture(picture: &formats::Picture, variants: u32, size: glam::Vec2) { let _: Result<flora::Species> = flora::Species::from_picture(picture, variants, size); }
    fn from_model(name: &str, model: &formats::model::Model) { let _: Result<flora::Species> = flora::Species::from_model(name, model); }
    fn height(it: &flora::Species) { let _: f32 = flora::Species::height(it); }
}

mod flora_flora {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &flora::FloraSettings) { let _: Result<flora::Flora> = flora::Flora::new(gpu, target, settings); }
    fn prepare(it: &mut flora::Flora, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = flora::Flora::prepare(it, frame, view, light); }
    fn prepare_on(it: &mut flora::Flora, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light, clipmap: &clipmap::Clipmap) { let _: Result<()> = flora::Flora::prepare_on(it, frame, view, light, clipmap); }
    fn draw(it: &mut flora::Flora, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = flora::Flora::draw(it, pass, view); }
    fn mark_changed(it: &mut flora::Flora, pair1: [glam::DVec2; 2]) { let _: () = flora::Flora::mark_changed(it, pair1); }
    fn stats(it: &flora::Flora) { let _: flora::FloraStats = flora::Flora::stats(it); }
    fn take_source_error(it: &mut flora::Flora) { let _: Option<terrain::SourceError> = flora::Flora::take_source_error(it); }
    fn wind_mut(it: &mut flora::Flora) { let _: &mut flora::Wind = flora::Flora::wind_mut(it); }
    fn diagnostics_mut(it: &mut flora::Flora) { let _: &mut flora::FloraDiagnostics = flora::Flora::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = flora::Flora::REQUIREMENTS;
    }
}

mod formats_elevation_write_npy {
    use super::*;
    fn write_npy(raster: &mut dyn formats::Raster, path: impl AsRef<std::path::Path>) { let _: std::result::Result<(), formats::FormatError> = formats::elevation::write_npy(raster, path); }
}

mod formats_elevation_is_elevation_path {
    use super::*;
    fn is_elevation_path(path: &std::path::Path) { let _: bool = formats::elevation::is_elevation_path(path); }
}

mod formats_elevation_import_settings {
    use super::*;
    fn fields(it: &formats::elevation::ImportSettings) {
        let _: &Option<[u32; 2]> = &it.size;
        let _: &Option<[f64; 2]> = &it.spacing;
        let _: &Option<f64> = &it.height_scale;
        let _: &Option<f64> = &it.height_offset;
        let _: &Option<f64> = &it.nodata;
        let _: &Option<formats::elevation::PngEncoding> = &it.encoding;
    }
}

mod formats_elevation_elevation {
    use super::*;
    fn open(paths: &[impl AsRef<std::path::Path>], options: &formats::elevation::ImportSettings) { let _: std::result::Result<formats::elevation::Elevation, formats::FormatError> = formats::elevation::Elevation::open(paths, options); }
    fn summary(it: &mut formats::elevation::Elevation) { let _: std::result::Result<formats::RasterSummary, formats::FormatError> = formats::elevation::Elevation::summary(it); }
    fn read_all(it: &mut formats::elevation::Elevation) { let _: std::result::Result<Vec<f32>, formats::FormatError> = formats::elevation::Elevation::read_all(it); }
}

mod formats_model_channel {
    use super::*;
    fn fields(it: &formats::model::Channel) {
        let _: &usize = &it.bone;
        let _: &formats::model::Property = &it.property;
        let _: &formats::model::Interpolation = &it.interpolation;
        let _: &Vec<f32> = &it.times;
        let _: &Vec<glam::Vec4> = &it.values;
    }
}

mod formats_model_clip {
    use super::*;
    fn fields(it: &formats::model::Clip) {
        let _: &String = &it.name;
        let _: &f32 = &it.duration;
        let _: &Vec<formats::model::Channel> = &it.channels;
    }
    fn new(name: impl Into<String>, channels: Vec<formats::model::Channel>) { let _: formats::model::Clip = formats::model::Clip::new(name, channels); }
}

mod formats_model_cage {
    use super::*;
    fn fields(it: &formats::model::Cage) {
        let _: &Vec<glam::Vec3> = &it.points;
        let _: &Vec<u32> = &it.face_sizes;
        let _: &Vec<u32> = &it.corners;
        let _: &Vec<glam::Vec2> = &it.uvs;
        let _: &Vec<glam::Vec3> = &it.colors;
        let _: &Vec<([u32; 2], f32)> = &it.creases;
        let _: &Vec<(u32, f32)> = &it.sharp_points;
        let _: &bool = &it.round_corners;
    }
    fn from_slices(points: &[[f32; 3]], face_sizes: &[u32], corners: &[impl Copy + Into<u32>]) { let _: formats::model::Cage = formats::model::Cage::from_slices(points, face_sizes, corners); }
    fn check(it: &formats::model::Cage) { let _: std::result::Result<(), formats::model::InvalidModel> = formats::model::Cage::check(it); }
    fn constants() {
        let _: f32 = formats::model::Cage::SHARP;
        let _: u32 = formats::model::Cage::MAX_VALENCE;
        let _: usize = formats::model::Cage::MAX_CORNERS;
    }
}

mod formats_model_cage_file {
    use super::*;
    fn fields(it: &formats::model::CageFile) {
        let _: &formats::model::Cage = &it.cage;
        let _: &formats::model::Material = &it.material;
        let _: &glam::DVec3 = &it.origin;
        let _: &Vec<String> = &it.warnings;
    }
    fn read(path: impl AsRef<std::path::Path>) { let _: std::result::Result<formats::model::CageFile, formats::FormatError> = formats::model::CageFile::read(path); }
}

mod formats_model_alpha_mode {
    use super::*;
    fn fields(it: &formats::model::AlphaMode) {
        if let formats::model::AlphaMode::Mask { 0: field, .. } = it { let _: &f32 = field; }
    }
}

mod formats_model_material {
    use super::*;
    fn fields(it: &formats::model::Material) {
        let _: &String = &it.name;
        let _: &glam::Vec4 = &it.base_color;
        let _: &f32 = &it.metallic;
        let _: &f32 = &it.roughness;
        let _: &glam::Vec3 = &it.emissive;
        let _: &f32 = &it.normal_scale;
        let _: &Option<formats::model::TextureMap> = &it.base_color_map;
        let _: &Option<formats::model::TextureMap> = &it.normal_map;
        let _: &Option<formats::model::TextureMap> = &it.metallic_roughness_map;
        let _: &Option<formats::model::TextureMap> = &it.emissive_map;
        let _: &Option<formats::model::TextureMap> = &it.occlusion_map;
        let _: &formats::model::AlphaMode = &it.alpha;
        let _: &bool = &it.double_sided;
        let _: &bool = &it.unlit;
    }
    fn maps(it: &formats::model::Material) { let _: Option<&formats::model::TextureMap> = { formats::model::Material::maps(it) }.next(); }
}

mod formats_model_texture_map {
    use super::*;
    fn fields(it: &formats::model::TextureMap) {
        let _: &std::sync::Arc<formats::Picture> = &it.picture;
        let _: &glam::Affine2 = &it.transform;
        let _: &[formats::model::Wrap; 2] = &it.wrap;
        let _: &bool = &it.nearest;
    }
    fn new(picture: impl Into<std::sync::Arc<formats::Picture>>) { let _: formats::model::TextureMap = formats::model::TextureMap::new(picture); }
}

mod formats_model_mesh_data {
    use super::*;
    fn fields(it: &formats::model::MeshData) {
        let _: &Vec<glam::Vec3> = &it.positions;
        let _: &Vec<glam::Vec3> = &it.normals;
        let _: &Vec<glam::Vec4> = &it.colors;
        let _: &Vec<glam::Vec2> = &it.uvs;
        let _: &Vec<glam::Vec4> = &it.tangents;
        let _: &Vec<[u16; 4]> = &it.joints;
        let _: &Vec<[f32; 4]> = &it.weights;
        let _: &Vec<u32> = &it.indices;
    }
    fn new(positions: Vec<glam::Vec3>, indices: Vec<u32>) { let _: formats::model::MeshData = formats::model::MeshData::new(positions, indices); }
    fn from_slices(positions: &[[f32; 3]], normals: &[[f32; 3]], uvs: &[[f32; 2]], indices: &[impl Copy + Into<u32>]) { let _: formats::model::MeshData = formats::model::MeshData::from_slices(positions, normals, uvs, indices); }
    fn check(it: &formats::model::MeshData) { let _: std::result::Result<(), formats::model::InvalidModel> = formats::model::MeshData::check(it); }
    fn generate_smooth_normals(it: &mut formats::model::MeshData) { let _: () = formats::model::MeshData::generate_smooth_normals(it); }
    fn generate_flat_normals(it: &mut formats::model::MeshData) { let _: () = formats::model::MeshData::generate_flat_normals(it); }
    fn posed_positions<'a>(it: &'a formats::model::MeshData, pose: &'a [glam::Affine3A]) { let _: Option<glam::Vec3> = { formats::model::MeshData::posed_positions(it, pose) }.next(); }
}

mod formats_model_world_mesh {
    use super::*;
    fn fields(it: &formats::model::WorldMesh) {
        let _: &Vec<glam::DVec3> = &it.positions;
        let _: &Vec<glam::Vec3> = &it.normals;
        let _: &Vec<[u32; 3]> = &it.triangles;
    }
}

mod formats_model_is_model_path {
    use super::*;
    fn is_model_path(path: impl AsRef<std::path::Path>) { let _: bool = formats::model::is_model_path(path); }
}

mod formats_model_bone {
    use super::*;
    fn fields(it: &formats::model::Bone) {
        let _: &Option<usize> = &it.parent;
        let _: &glam::Affine3A = &it.offset;
        let _: &glam::Vec3 = &it.translation;
        let _: &glam::Quat = &it.rotation;
        let _: &glam::Vec3 = &it.scale;
    }
    fn new(parent: Option<usize>, translation: glam::Vec3) { let _: formats::model::Bone = formats::model::Bone::new(parent, translation); }
}

mod formats_model_joint {
    use super::*;
    fn fields(it: &formats::model::Joint) {
        let _: &usize = &it.bone;
        let _: &glam::Affine3A = &it.inverse_bind;
    }
}

mod formats_model_skeleton {
    use super::*;
    fn new(bones: Vec<formats::model::Bone>, joints: Vec<formats::model::Joint>, clips: Vec<formats::model::Clip>) { let _: std::result::Result<formats::model::Skeleton, formats::model::InvalidModel> = formats::model::Skeleton::new(bones, joints, clips); }
    fn joint_count(it: &formats::model::Skeleton) { let _: usize = formats::model::Skeleton::joint_count(it); }
    fn clips(it: &formats::model::Skeleton) { let _: &[formats::model::Clip] = formats::model::Skeleton::clips(it); }
    fn pose(it: &formats::model::Skeleton, clip: Option<usize>, seconds: f32, scratch: &mut formats::model::PoseScratch, out: &mut [glam::Affine3A]) { let _: () = formats::model::Skeleton::pose(it, clip, seconds, scratch, out); }
    fn constants() {
        let _: usize = formats::model::Skeleton::MAX_JOINTS;
    }
}

mod formats_model_write_obj {
    use super::*;
    fn write_obj(path: impl AsRef<std::path::Path>, meshes: &[formats::model::WorldMesh]) { let _: std::result::Result<(), formats::FormatError> = formats::model::write_obj(path, meshes); }
}

mod formats_model_part {
    use super::*;
    fn fields(it: &formats::model::Part) {
        let _: &std::sync::Arc<formats::model::MeshData> = &it.mesh;
        let _: &usize = &it.material;
        let _: &Vec<glam::Affine3A> = &it.transforms;
    }
    fn new(mesh: impl Into<std::sync::Arc<formats::model::MeshData>>, material: usize) { let _: formats::model::Part = formats::model::Part::new(mesh, material); }
}

mod formats_model_model {
    use super::*;
    fn fields(it: &formats::model::Model) {
        let _: &Vec<formats::model::Part> = &it.parts;
        let _: &Vec<formats::model::Material> = &it.materials;
        let _: &Option<formats::model::Skeleton> = &it.skeleton;
        let _: &Vec<String> = &it.warnings;
    }
    fn read(path: impl AsRef<std::path::Path>) { let _: std::result::Result<formats::model::Model, formats::FormatError> = formats::model::Model::read(path); }
    fn from_glb(name: impl AsRef<std::path::Path>, bytes: &[u8]) { let _: std::result::Result<formats::model::Model, formats::FormatError> = formats::model::Model::from_glb(name, bytes); }
    fn new(mesh: impl Into<std::sync::Arc<formats::model::MeshData>>, material: formats::model::Material) { let _: formats::model::Model = formats::model::Model::new(mesh, material); }
    fn check(it: &formats::model::Model) { let _: std::result::Result<(), formats::model::InvalidModel> = formats::model::Model::check(it); }
    fn triangle_count(it: &formats::model::Model) { let _: u64 = formats::model::Model::triangle_count(it); }
    fn bounds(it: &formats::model::Model) { let _: Option<[glam::Vec3; 2]> = formats::model::Model::bounds(it); }
}

mod formats_oro_bake_report {
    use super::*;
    fn fields(it: &formats::oro::BakeReport) {
        let _: &u64 = &it.bytes;
        let _: &u64 = &it.samples;
        let _: &f64 = &it.max_error;
        let _: &f64 = &it.rms_error;
    }
}

mod formats_oro_bake_settings {
    use super::*;
    fn fields(it: &formats::oro::BakeSettings) {
        let _: &f64 = &it.max_error;
    }
    fn with_max_error(max_error: f64) { let _: formats::oro::BakeSettings = formats::oro::BakeSettings::with_max_error(max_error); }
}

mod formats_oro_progress {
    use super::*;
    fn fields(it: &formats::oro::Progress) {
        let _: &u64 = &it.rows_done;
        let _: &u64 = &it.rows_total;
    }
}

mod formats_oro_bake {
    use super::*;
    fn bake(source: &mut dyn formats::Raster, output: &std::path::Path, options: &formats::oro::BakeSettings, progress: impl FnMut(formats::oro::Progress) -> std::ops::ControlFlow<()>) { let _: std::result::Result<formats::oro::BakeReport, formats::FormatError> = formats::oro::bake(source, output, options, progress); }
}

mod formats_oro_max_samples {
    use super::*;
    fn constant() { let _: u64 = formats::oro::MAX_SAMPLES; }
}

mod formats_oro_max_side {
    use super::*;
    fn constant() { let _: u32 = formats::oro::MAX_SIDE; }
}

mod formats_oro_pyramid {
    use super::*;
    fn open(path: impl AsRef<std::path::Path>) { let _: std::result::Result<formats::oro::Pyramid, formats::FormatError> = formats::oro::Pyramid::open(path); }
    fn path(it: &formats::oro::Pyramid) { let _: &std::path::Path = formats::oro::Pyramid::path(it); }
    fn info(it: &formats::oro::Pyramid) { let _: &formats::RasterInfo = formats::oro::Pyramid::info(it); }
    fn summary(it: &formats::oro::Pyramid) { let _: formats::RasterSummary = formats::oro::Pyramid::summary(it); }
    fn max_error(it: &formats::oro::Pyramid) { let _: f64 = formats::oro::Pyramid::max_error(it); }
    fn into_raster(it: formats::oro::Pyramid) { let _: formats::oro::PyramidRaster = formats::oro::Pyramid::into_raster(it); }
}

mod formats_oro_pyramid_raster {
    use super::*;
    fn pyramid(it: &formats::oro::PyramidRaster) { let _: &formats::oro::Pyramid = formats::oro::PyramidRaster::pyramid(it); }
}

mod formats_read_camera_path {
    use super::*;
    fn read_camera_path(path: impl AsRef<std::path::Path>) { let _: std::result::Result<Vec<[glam::DVec3; 2]>, formats::FormatError> = formats::read_camera_path(path); }
}

mod formats_format_error {
    use super::*;
    fn fields(it: &formats::FormatError) {
        let _: &std::path::PathBuf = &it.path;
        let _: &formats::FormatErrorKind = &it.kind;
    }
    fn new(path: impl AsRef<std::path::Path>, kind: formats::FormatErrorKind) { let _: formats::FormatError = formats::FormatError::new(path, kind); }
    fn io(path: impl AsRef<std::path::Path>, error: std::io::Error) { let _: formats::FormatError = formats::FormatError::io(path, error); }
    fn invalid(path: impl AsRef<std::path::Path>, cause: impl Into<String>) { let _: formats::FormatError = formats::FormatError::invalid(path, cause); }
    fn unsupported(path: impl AsRef<std::path::Path>, cause: impl Into<String>) { let _: formats::FormatError = formats::FormatError::unsupported(path, cause); }
    fn too_large(path: impl AsRef<std::path::Path>, cause: impl Into<String>) { let _: formats::FormatError = formats::FormatError::too_large(path, cause); }
}

mod formats_format_error_kind {
    use super::*;
    fn fields(it: &formats::FormatErrorKind) {
        if let formats::FormatErrorKind::Io { 0: field, .. } = it { let _: &std::io::Error = field; }
        if let formats::FormatErrorKind::Invalid { 0: field, .. } = it { let _: &String = field; }
        if let formats::FormatErrorKind::Unsupported { 0: field, .. } = it { let _: &String = field; }
        if let formats::FormatErrorKind::TooLarge { 0: field, .. } = it { let _: &String = field; }
    }
}

mod formats_picture {
    use super::*;
    fn new(size: glam::UVec2, pixels: Vec<[u8; 4]>) { let _: Option<formats::Picture> = formats::Picture::new(size, pixels); }
    fn size(it: &formats::Picture) { let _: glam::UVec2 = formats::Picture::size(it); }
    fn pixels(it: &formats::Picture) { let _: &[[u8; 4]] = formats::Picture::pixels(it); }
    fn read(path: impl AsRef<std::path::Path>) { let _: std::result::Result<formats::Picture, formats::FormatError> = formats::Picture::read(path); }
    fn write_png(it: &formats::Picture, path: impl AsRef<std::path::Path>) { let _: std::result::Result<(), formats::FormatError> = formats::Picture::write_png(it, path); }
}

mod formats_georeference {
    use super::*;
    fn fields(it: &formats::Georeference) {
        let _: &String = &it.crs;
        let _: &String = &it.unit;
        let _: &[f64; 2] = &it.first_sample;
        let _: &[f64; 2] = &it.step;
    }
}

mod formats_raster {
    use super::*;
    fn info<This: formats::Raster>(it: &This) { let _: &formats::RasterInfo = <This as formats::Raster>::info(it); }
    fn path<This: formats::Raster>(it: &This) { let _: Option<&std::path::Path> = <This as formats::Raster>::path(it); }
    fn read_rows<This: formats::Raster>(it: &mut This, first_row: u32, heights: &mut [f32]) { let _: std::result::Result<(), formats::FormatError> = <This as formats::Raster>::read_rows(it, first_row, heights); }
}

mod formats_raster_info {
    use super::*;
    fn fields(it: &formats::RasterInfo) {
        let _: &[u32; 2] = &it.size;
        let _: &[f64; 2] = &it.spacing;
        let _: &Option<formats::Georeference> = &it.georeference;
        let _: &String = &it.format;
        let _: &Vec<String> = &it.notes;
        let _: &Vec<String> = &it.warnings;
    }
    fn new(size: [u32; 2], spacing: [f64; 2]) { let _: formats::RasterInfo = formats::RasterInfo::new(size, spacing); }
}

mod formats_raster_summary {
    use super::*;
    fn fields(it: &formats::RasterSummary) {
        let _: &f32 = &it.min;
        let _: &f32 = &it.max;
        let _: &u64 = &it.missing;
    }
}

mod formats_read_transforms {
    use super::*;
    fn read_transforms(path: impl AsRef<std::path::Path>) { let _: std::result::Result<Vec<glam::DAffine3>, formats::FormatError> = formats::read_transforms(path); }
}

mod gpu_allocator {
    use super::*;
    fn allocate<This: gpu::Allocator>(it: &mut This, request: &gpu::MemoryRequest) { let _: Result<gpu::Memory, Box<dyn std::error::Error + Send + Sync>> = <This as gpu::Allocator>::allocate(it, request); }
    fn free<This: gpu::Allocator>(it: &mut This, memory: gpu::Memory) { let _: () = <This as gpu::Allocator>::free(it, memory); }
}

mod gpu_gpu_allocator {
    use super::*;
    fn new(shared: std::sync::Arc<std::sync::Mutex<orogen::gpu_allocator::vulkan::Allocator>>) { let _: gpu::GpuAllocator = gpu::GpuAllocator::new(shared); }
}

mod gpu_memory {
    use super::*;
    fn fields(it: &gpu::Memory) {
        let _: &vk::DeviceMemory = &it.block;
        let _: &u64 = &it.offset;
        let _: &Option<std::ptr::NonNull<u8>> = &it.mapped;
        let _: &u64 = &it.token;
    }
}

mod gpu_memory_request {
    use super::*;
    fn fields(it: &gpu::MemoryRequest) {
        let _: &&'static str = &it.name;
        let _: &vk::MemoryRequirements = &it.requirements;
        let _: &gpu::MemoryUse = &it.usage;
        let _: &bool = &it.linear;
    }
}

mod gpu_frame_numbers {
    use super::*;
    fn fields(it: &gpu::FrameNumbers) {
        let _: &u64 = &it.recording;
        let _: &Option<u64> = &it.completed;
    }
}

mod gpu_gpu {
    use super::*;
    unsafe fn new(host: gpu::HostDevice<'_>, settings: &gpu::GpuSettings) { let _: Result<gpu::Gpu> = gpu::Gpu::new(host, settings); }
    unsafe fn begin_frame(it: &mut gpu::Gpu, commands: vk::CommandBuffer, numbers: gpu::FrameNumbers) { let _: Result<gpu::Frame<'_>> = gpu::Gpu::begin_frame(it, commands, numbers); }
    unsafe fn reclaim(it: &mut gpu::Gpu, completed: u64) { let _: () = gpu::Gpu::reclaim(it, completed); }
    fn gpu_times(it: &gpu::Gpu) { let _: &gpu::GpuTimes = gpu::Gpu::gpu_times(it); }
    fn settle(it: &gpu::Gpu, stats: gpu::FrameStats) { let _: gpu::FrameStats = gpu::Gpu::settle(it, stats); }
    fn features(it: &gpu::Gpu) { let _: gpu::Features = gpu::Gpu::features(it); }
    fn raw(it: &gpu::Gpu) { let _: (&ash::Instance, vk::PhysicalDevice, &ash::Device) = gpu::Gpu::raw(it); }
}

mod gpu_gpu_settings {
    use super::*;
    fn fields(it: &gpu::GpuSettings) {
        let _: &u32 = &it.constant_bytes;
        let _: &u32 = &it.staging_bytes;
        let _: &u64 = &it.burst_bytes;
        let _: &bool = &it.strictest_alignment;
    }
}

mod gpu_host_device {
    use super::*;
    fn fields<'a>(it: &gpu::HostDevice<'a>) {
        let _: &&ash::Instance = &it.instance;
        let _: &vk::PhysicalDevice = &it.physical_device;
        let _: &&ash::Device = &it.device;
        let _: &u32 = &it.queue_family;
        let _: &gpu::Features = &it.features;
        let _: &Option<Box<dyn gpu::Allocator>> = &it.allocator;
        let _: &vk::PipelineCache = &it.pipeline_cache;
    }
    fn new<'a>(instance: &'a ash::Instance, physical_device: vk::PhysicalDevice, device: &'a ash::Device, queue_family: u32, features: gpu::Features) { let _: gpu::HostDevice<'a> = gpu::HostDevice::new(instance, physical_device, device, queue_family, features); }
}

mod gpu_device_features {
    use super::*;
    fn fields(it: &gpu::DeviceFeatures) {
        let _: &vk::PhysicalDeviceFeatures = &it.core;
        let _: &vk::PhysicalDeviceVulkan11Features<'static> = &it.vulkan_11;
        let _: &vk::PhysicalDeviceVulkan12Features<'static> = &it.vulkan_12;
        let _: &vk::PhysicalDeviceVulkan13Features<'static> = &it.vulkan_13;
        let _: &vk::PhysicalDeviceConditionalRenderingFeaturesEXT<'static> = &it.conditional_rendering;
        let _: &vk::PhysicalDeviceTransformFeedbackFeaturesEXT<'static> = &it.transform_feedback;
    }
    fn chain<'a>(it: &'a mut gpu::DeviceFeatures, info: vk::DeviceCreateInfo<'a>) { let _: vk::DeviceCreateInfo<'_> = gpu::DeviceFeatures::chain(it, info); }
}

mod gpu_features {
    use super::*;
    fn empty() { let _: gpu::Features = gpu::Features::empty(); }
    fn all() { let _: gpu::Features = gpu::Features::all(); }
    fn bits(it: &gpu::Features) { let _: u64 = gpu::Features::bits(it); }
    fn from_bits(bits: u64) { let _: Option<gpu::Features> = gpu::Features::from_bits(bits); }
    fn from_bits_truncate(bits: u64) { let _: gpu::Features = gpu::Features::from_bits_truncate(bits); }
    fn from_bits_retain(bits: u64) { let _: gpu::Features = gpu::Features::from_bits_retain(bits); }
    fn from_name(name: &str) { let _: Option<gpu::Features> = gpu::Features::from_name(name); }
    fn is_empty(it: &gpu::Features) { let _: bool = gpu::Features::is_empty(it); }
    fn is_all(it: &gpu::Features) { let _: bool = gpu::Features::is_all(it); }
    fn intersects(it: &gpu::Features, other: gpu::Features) { let _: bool = gpu::Features::intersects(it, other); }
    fn contains(it: &gpu::Features, other: gpu::Features) { let _: bool = gpu::Features::contains(it, other); }
    fn insert(it: &mut gpu::Features, other: gpu::Features) { let _: () = gpu::Features::insert(it, other); }
    fn remove(it: &mut gpu::Features, other: gpu::Features) { let _: () = gpu::Features::remove(it, other); }
    fn toggle(it: &mut gpu::Features, other: gpu::Features) { let _: () = gpu::Features::toggle(it, other); }
    fn set(it: &mut gpu::Features, other: gpu::Features, value: bool) { let _: () = gpu::Features::set(it, other, value); }
    fn intersection(it: gpu::Features, other: gpu::Features) { let _: gpu::Features = gpu::Features::intersection(it, other); }
    fn union(it: gpu::Features, other: gpu::Features) { let _: gpu::Features = gpu::Features::union(it, other); }
    fn difference(it: gpu::Features, other: gpu::Features) { let _: gpu::Features = gpu::Features::difference(it, other); }
    fn symmetric_difference(it: gpu::Features, other: gpu::Features) { let _: gpu::Features = gpu::Features::symmetric_difference(it, other); }
    fn complement(it: gpu::Features) { let _: gpu::Features = gpu::Features::complement(it); }
    fn iter(it: &gpu::Features) { let _: bitflags::iter::Iter<gpu::Features> = gpu::Features::iter(it); }
    fn iter_names(it: &gpu::Features) { let _: bitflags::iter::IterNames<gpu::Features> = gpu::Features::iter_names(it); }
    unsafe fn supported(instance: &ash::Instance, physical_device: vk::PhysicalDevice) { let _: Result<gpu::Features> = gpu::Features::supported(instance, physical_device); }
    fn device_extensions(it: gpu::Features) { let _: Option<&'static std::ffi::CStr> = { gpu::Features::device_extensions(it) }.next(); }
    fn device_features(it: gpu::Features) { let _: gpu::DeviceFeatures = gpu::Features::device_features(it); }
    fn names(it: gpu::Features) { let _: Option<&'static str> = { gpu::Features::names(it) }.next(); }
    fn constants() {
        let _: gpu::Features = gpu::Features::DYNAMIC_RENDERING;
        let _: gpu::Features = gpu::Features::SYNCHRONIZATION_2;
        let _: gpu::Features = gpu::Features::FILL_MODE_NON_SOLID;
        let _: gpu::Features = gpu::Features::SAMPLER_ANISOTROPY;
        let _: gpu::Features = gpu::Features::DEBUG_UTILS;
        let _: gpu::Features = gpu::Features::CALIBRATED_TIMESTAMPS;
        let _: gpu::Features = gpu::Features::OCCLUSION_QUERY_PRECISE;
        let _: gpu::Features = gpu::Features::CONDITIONAL_RENDERING;
        let _: gpu::Features = gpu::Features::TRANSFORM_FEEDBACK;
        let _: gpu::Features = gpu::Features::GEOMETRY_SHADER;
        let _: gpu::Features = gpu::Features::MULTI_DRAW_INDIRECT;
        let _: gpu::Features = gpu::Features::DRAW_INDIRECT_FIRST_INSTANCE;
    }
}

mod gpu_limits {
    use super::*;
    fn fields(it: &gpu::Limits) {
        let _: &u32 = &it.max_image_dimension_2d;
        let _: &u32 = &it.max_image_array_layers;
        let _: &u32 = &it.max_push_constants_size;
        let _: &u32 = &it.max_per_stage_descriptor_storage_buffers;
    }
    fn check(it: &gpu::Limits, device: &vk::PhysicalDeviceLimits) { let _: Result<()> = gpu::Limits::check(it, device); }
}

mod gpu_requirements {
    use super::*;
    fn fields(it: &gpu::Requirements) {
        let _: &gpu::Features = &it.required;
        let _: &gpu::Features = &it.optional;
        let _: &gpu::Limits = &it.limits;
    }
    fn and(it: gpu::Requirements, other: gpu::Requirements) { let _: gpu::Requirements = gpu::Requirements::and(it, other); }
    fn choose(it: &gpu::Requirements, supported: gpu::Features) { let _: Result<gpu::Features> = gpu::Requirements::choose(it, supported); }
}

mod gpu_frame {
    use super::*;
    unsafe fn pass<'a>(it: &mut gpu::Frame<'a>, target: &gpu::Target, area: vk::Rect2D) { let _: gpu::Pass<'_, '_> = gpu::Frame::pass(it, target, area); }
    fn finish<'a>(it: gpu::Frame<'a>) { let _: gpu::FrameStats = gpu::Frame::finish(it); }
    unsafe fn interruptible_pass<'p, 'a>(it: &'p mut gpu::Frame<'a>, target: &gpu::Target, area: vk::Rect2D, interruptions: gpu::Interruptions<'p>) { let _: gpu::Pass<'_, '_> = gpu::Frame::interruptible_pass(it, target, area, interruptions); }
}

mod gpu_depth_image {
    use super::*;
    fn fields(it: &gpu::DepthImage) {
        let _: &vk::Image = &it.image;
        let _: &vk::ImageView = &it.view;
        let _: &vk::ImageLayout = &it.layout;
    }
}

mod gpu_interruptions {
    use super::*;
    fn fields<'h>(it: &gpu::Interruptions<'h>) {
        let _: &vk::RenderingInfo<'_> = &it.resume;
        let _: &Option<&mut gpu::Submit<'_>> = &it.submit;
        let _: &Option<gpu::DepthImage> = &it.depth;
    }
    fn new<'h>(resume: vk::RenderingInfo<'h>) { let _: gpu::Interruptions<'h> = gpu::Interruptions::new(resume); }
}

mod gpu_pass {
    use super::*;
    fn target<'a>(it: &gpu::Pass<'_, 'a>) { let _: &gpu::Target = gpu::Pass::target(it); }
    fn command_buffer(it: &gpu::Pass<'_, '_>) { let _: vk::CommandBuffer = gpu::Pass::command_buffer(it); }
    unsafe fn draw_object(it: &mut gpu::Pass<'_, '_>, draw: vk::DrawIndexedIndirectCommand) { let _: () = gpu::Pass::draw_object(it, draw); }
}

mod gpu_shading {
    use super::*;
    unsafe fn new(gpu: &gpu::Gpu, spirv: &[u32], color_formats: &[vk::Format], set_layout: Option<vk::DescriptorSetLayout>) { let _: Result<gpu::Shading> = gpu::Shading::new(gpu, spirv, color_formats, set_layout); }
    fn target(it: &gpu::Shading, base: &gpu::Target) { let _: gpu::Target = gpu::Shading::target(it, base); }
    unsafe fn use_set(it: &mut gpu::Shading, set: vk::DescriptorSet) { let _: () = gpu::Shading::use_set(it, set); }
}

mod gpu_frame_stats {
    use super::*;
    fn fields(it: &gpu::FrameStats) {
        let _: &std::time::Duration = &it.cpu_time;
        let _: &u32 = &it.draws;
        let _: &u32 = &it.indirect_draws;
        let _: &u64 = &it.triangles;
        let _: &u64 = &it.indirect_triangles;
        let _: &u32 = &it.dispatches;
        let _: &u32 = &it.queries;
        let _: &u32 = &it.query_waits;
        let _: &u32 = &it.submits;
        let _: &u32 = &it.interruptions;
        let _: &u64 = &it.uploaded_bytes;
        let _: &u64 = &it.constant_bytes;
        let _: &u32 = &it.upload_bursts;
        let _: &u32 = &it.untimed_passes;
        let _: &u32 = &it.objects_created;
        let _: &u64 = &it.gpu_memory_bytes;
    }
}

mod gpu_gpu_times {
    use super::*;
    fn fields(it: &gpu::GpuTimes) {
        let _: &u64 = &it.frame;
        let _: &Vec<gpu::PassTime> = &it.passes;
    }
}

mod gpu_pass_time {
    use super::*;
    fn fields(it: &gpu::PassTime) {
        let _: &&'static str = &it.name;
        let _: &std::time::Duration = &it.time;
    }
}

mod gpu_target {
    use super::*;
    fn fields(it: &gpu::Target) {
        let _: &vk::Format = &it.color_format;
        let _: &vk::Format = &it.depth_format;
        let _: &vk::Format = &it.stencil_format;
        let _: &vk::SampleCountFlags = &it.samples;
        let _: &view::Depth = &it.depth;
        let _: &gpu::ColorOutput = &it.output;
    }
    fn new(color_format: vk::Format, depth_format: vk::Format) { let _: gpu::Target = gpu::Target::new(color_format, depth_format); }
}

mod mesh_animation {
    use super::*;
    fn fields(it: &mesh::Animation) {
        let _: &Option<usize> = &it.clip;
        let _: &f32 = &it.phase;
        let _: &f32 = &it.speed;
    }
    fn new(clip: usize, phase: f32) { let _: mesh::Animation = mesh::Animation::new(clip, phase); }
    fn constants() {
        let _: mesh::Animation = mesh::Animation::REST;
    }
}

mod mesh_instance {
    use super::*;
    fn fields(it: &mesh::Instance) {
        let _: &glam::DAffine3 = &it.transform;
        let _: &glam::Vec4 = &it.color;
        let _: &Option<u8> = &it.level;
        let _: &mesh::Animation = &it.animation;
    }
    fn new(transform: glam::DAffine3) { let _: mesh::Instance = mesh::Instance::new(transform); }
    fn at(position: glam::DVec3) { let _: mesh::Instance = mesh::Instance::at(position); }
}

mod mesh_model_load {
    use super::*;
    fn name(it: &mesh::ModelLoad) { let _: &str = mesh::ModelLoad::name(it); }
    fn finish(it: mesh::ModelLoad, model: &formats::model::Model) { let _: () = mesh::ModelLoad::finish(it, model); }
    fn fail(it: mesh::ModelLoad, cause: impl std::fmt::Display) { let _: () = mesh::ModelLoad::fail(it, cause); }
}

mod mesh_model_status {
    use super::*;
    fn fields<'a>(it: &mesh::ModelStatus<'a>) {
        if let mesh::ModelStatus::Failed { 0: field, .. } = it { let _: &&Error = field; }
    }
}

mod mesh_batch_stats {
    use super::*;
    fn fields(it: &mesh::BatchStats) {
        let _: &Option<mesh::Batching> = &it.method;
        let _: &u32 = &it.instances;
        let _: &u64 = &it.gpu_memory_bytes;
    }
}

mod mesh_mesh_diagnostics {
    use super::*;
    fn fields(it: &mesh::MeshDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.no_culling;
    }
}

mod mesh_mesh_settings {
    use super::*;
    fn fields(it: &mesh::MeshSettings) {
        let _: &u32 = &it.lod_levels;
        let _: &f32 = &it.lod_pixels;
        let _: &u32 = &it.gpu_culling_from;
        let _: &u64 = &it.max_batch_bytes;
    }
}

mod mesh_mesh_stats {
    use super::*;
    fn fields(it: &mesh::MeshStats) {
        let _: &u32 = &it.models;
        let _: &u32 = &it.batches;
        let _: &u64 = &it.instances;
        let _: &u32 = &it.fallbacks;
        let _: &u64 = &it.uploaded_instances;
        let _: &u64 = &it.vertex_bytes_bound;
        let _: &u32 = &it.pipeline_binds;
        let _: &u32 = &it.material_binds;
        let _: &bool = &it.complete;
    }
}

mod mesh_meshes {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &mesh::MeshSettings) { let _: Result<mesh::Meshes> = mesh::Meshes::new(gpu, target, settings); }
    fn add_model(it: &mut mesh::Meshes, name: &str, model: &formats::model::Model) { let _: Result<mesh::ModelId> = mesh::Meshes::add_model(it, name, model); }
    fn request_model(it: &mut mesh::Meshes, name: &str) { let _: Result<(mesh::ModelId, Option<mesh::ModelLoad>)> = mesh::Meshes::request_model(it, name); }
    fn find_model(it: &mesh::Meshes, name: &str) { let _: Option<mesh::ModelId> = mesh::Meshes::find_model(it, name); }
    fn model_status(it: &mesh::Meshes, model: mesh::ModelId) { let _: Result<mesh::ModelStatus<'_>> = mesh::Meshes::model_status(it, model); }
    fn release_model(it: &mut mesh::Meshes, model: mesh::ModelId) { let _: Result<()> = mesh::Meshes::release_model(it, model); }
    fn add_batch(it: &mut mesh::Meshes, model: mesh::ModelId, batching: mesh::Batching) { let _: Result<mesh::BatchId> = mesh::Meshes::add_batch(it, model, batching); }
    fn remove_batch(it: &mut mesh::Meshes, batch: mesh::BatchId) { let _: Result<()> = mesh::Meshes::remove_batch(it, batch); }
    fn add_instance(it: &mut mesh::Meshes, batch: mesh::BatchId, instance: &mesh::Instance) { let _: Result<mesh::InstanceId> = mesh::Meshes::add_instance(it, batch, instance); }
    fn set_instance(it: &mut mesh::Meshes, id: mesh::InstanceId, instance: &mesh::Instance) { let _: Result<()> = mesh::Meshes::set_instance(it, id, instance); }
    fn set_transform(it: &mut mesh::Meshes, id: mesh::InstanceId, transform: glam::DAffine3) { let _: Result<()> = mesh::Meshes::set_transform(it, id, transform); }
    fn remove_instance(it: &mut mesh::Meshes, id: mesh::InstanceId) { let _: Result<()> = mesh::Meshes::remove_instance(it, id); }
    fn set_light_map(it: &mut mesh::Meshes, id: mesh::InstanceId, map: Option<std::sync::Arc<formats::Picture>>) { let _: Result<()> = mesh::Meshes::set_light_map(it, id, map); }
    fn commit(it: &mut mesh::Meshes) { let _: Result<()> = mesh::Meshes::commit(it); }
    fn prepare(it: &mut mesh::Meshes, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = mesh::Meshes::prepare(it, frame, view, light); }
    fn draw(it: &mut mesh::Meshes, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = mesh::Meshes::draw(it, pass, view); }
    fn draw_opaque(it: &mut mesh::Meshes, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = mesh::Meshes::draw_opaque(it, pass, view); }
    fn draw_blended(it: &mut mesh::Meshes, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = mesh::Meshes::draw_blended(it, pass, view); }
    fn stats(it: &mesh::Meshes) { let _: mesh::MeshStats = mesh::Meshes::stats(it); }
    fn batch_stats(it: &mesh::Meshes, batch: mesh::BatchId) { let _: Result<mesh::BatchStats> = mesh::Meshes::batch_stats(it, batch); }
    fn diagnostics_mut(it: &mut mesh::Meshes) { let _: &mut mesh::MeshDiagnostics = mesh::Meshes::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = mesh::Meshes::REQUIREMENTS;
    }
}

mod relief_distance_map {
    use super::*;
    fn from_heights(size: glam::UVec2, heights: Vec<u16>, settings: &relief::DistanceMapSettings) { let _: Result<relief::DistanceMap> = relief::DistanceMap::from_heights(size, heights, settings); }
    fn from_voxels(size: glam::UVec3, densities: Vec<u8>, settings: &relief::DistanceMapSettings) { let _: Result<relief::DistanceMap> = relief::DistanceMap::from_voxels(size, densities, settings); }
    fn cells(it: &relief::DistanceMap) { let _: glam::UVec3 = relief::DistanceMap::cells(it); }
}

mod relief_distance_map_settings {
    use super::*;
    fn fields(it: &relief::DistanceMapSettings) {
        let _: &[bool; 2] = &it.tile;
        let _: &Option<glam::UVec3> = &it.cells;
    }
}

mod relief_relief_diagnostics {
    use super::*;
    fn fields(it: &relief::ReliefDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.no_culling;
        let _: &bool = &it.color_by_lookups;
        let _: &bool = &it.linear_search;
    }
}

mod relief_relief_settings {
    use super::*;
    fn fields(it: &relief::ReliefSettings) {
        let _: &u32 = &it.max_lookups;
    }
}

mod relief_relief_stats {
    use super::*;
    fn fields(it: &relief::ReliefStats) {
        let _: &u32 = &it.surfaces;
        let _: &bool = &it.complete;
    }
}

mod relief_relief_surface {
    use super::*;
    fn fields(it: &relief::ReliefSurface) {
        let _: &std::sync::Arc<relief::DistanceMap> = &it.map;
        let _: &Vec<formats::model::MeshData> = &it.meshes;
        let _: &f32 = &it.depth;
        let _: &glam::DAffine3 = &it.transform;
        let _: &glam::Vec3 = &it.color;
        let _: &Vec<std::sync::Arc<formats::Picture>> = &it.color_maps;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.normal_map;
        let _: &f32 = &it.roughness;
        let _: &f32 = &it.metallic;
        let _: &bool = &it.self_shadows;
        let _: &bool = &it.silhouettes;
        let _: &bool = &it.sides;
    }
    fn new(map: impl Into<std::sync::Arc<relief::DistanceMap>>, meshes: Vec<formats::model::MeshData>, depth: f32) { let _: relief::ReliefSurface = relief::ReliefSurface::new(map, meshes, depth); }
    fn quad(map: impl Into<std::sync::Arc<relief::DistanceMap>>, size: glam::Vec2, depth: f32) { let _: relief::ReliefSurface = relief::ReliefSurface::quad(map, size, depth); }
}

mod relief_reliefs {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &relief::ReliefSettings) { let _: Result<relief::Reliefs> = relief::Reliefs::new(gpu, target, settings); }
    fn add(it: &mut relief::Reliefs, name: &str, surface: &relief::ReliefSurface) { let _: Result<relief::ReliefId> = relief::Reliefs::add(it, name, surface); }
    fn remove(it: &mut relief::Reliefs, id: relief::ReliefId) { let _: Result<()> = relief::Reliefs::remove(it, id); }
    fn set_transform(it: &mut relief::Reliefs, id: relief::ReliefId, transform: glam::DAffine3) { let _: Result<()> = relief::Reliefs::set_transform(it, id, transform); }
    fn prepare(it: &mut relief::Reliefs, frame: &mut gpu::Frame<'_>, pair2: &view::View, light: &view::Light) { let _: Result<()> = relief::Reliefs::prepare(it, frame, pair2, light); }
    fn draw(it: &mut relief::Reliefs, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = relief::Reliefs::draw(it, pass, view); }
    fn stats(it: &relief::Reliefs) { let _: relief::ReliefStats = relief::Reliefs::stats(it); }
    fn diagnostics_mut(it: &mut relief::Reliefs) { let _: &mut relief::ReliefDiagnostics = relief::Reliefs::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = relief::Reliefs::REQUIREMENTS;
    }
}

mod renderer_diagnostics {
    use super::*;
    fn fields(it: &renderer::Diagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
    }
}

mod renderer_renderer {
    use super::*;
    fn fields(it: &renderer::Renderer) {
        let _: &Option<clipmap::Clipmap> = &it.clipmap;
        let _: &Option<blocks::Blocks> = &it.blocks;
        let _: &Option<voxel::Voxels> = &it.voxels;
        let _: &Option<mesh::Meshes> = &it.meshes;
        let _: &Option<visibility::Occlusion> = &it.occlusion;
        let _: &Option<relief::Reliefs> = &it.reliefs;
        let _: &Option<subdiv::Subdivision> = &it.subdivision;
        let _: &Option<flora::Flora> = &it.flora;
        let _: &Option<sky::Sky> = &it.sky;
        let _: &Option<shadow::Shadows> = &it.shadows;
    }
    fn draw_observed(it: &mut renderer::Renderer, pass: &mut gpu::Pass<'_, '_>, view: &view::View, observer: &view::View) { let _: Result<()> = renderer::Renderer::draw_observed(it, pass, view, observer); }
    fn set_diagnostics(it: &mut renderer::Renderer, diagnostics: renderer::Diagnostics) { let _: () = renderer::Renderer::set_diagnostics(it, diagnostics); }
    fn new(gpu: &gpu::Gpu, target: &gpu::Target) { let _: Result<renderer::Renderer> = renderer::Renderer::new(gpu, target); }
    fn prepare(it: &mut renderer::Renderer, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = renderer::Renderer::prepare(it, frame, view, light); }
    fn prepare_complete(it: &mut renderer::Renderer, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<bool> = renderer::Renderer::prepare_complete(it, frame, view, light); }
    fn draw(it: &mut renderer::Renderer, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = renderer::Renderer::draw(it, pass, view); }
    fn take_source_error(it: &mut renderer::Renderer) { let _: Option<terrain::SourceError> = renderer::Renderer::take_source_error(it); }
    fn is_complete(it: &renderer::Renderer) { let _: bool = renderer::Renderer::is_complete(it); }
    fn constants() {
        let _: gpu::Requirements = renderer::Renderer::REQUIREMENTS;
    }
}

mod scene_description {
    use super::*;
    fn read(inputs: &[impl AsRef<std::path::Path>], overrides: &[impl AsRef<str>]) { let _: std::result::Result<scene::Description, scene::SceneError> = scene::Description::read(inputs, overrides); }
    fn files(it: &scene::Description) { let _: Option<&std::path::Path> = { scene::Description::files(it) }.next(); }
    fn raster(it: &scene::Description) { let _: std::result::Result<Box<dyn formats::Raster>, scene::SceneError> = scene::Description::raster(it); }
}

mod scene_scene_error {
    use super::*;
    fn fields(it: &scene::SceneError) {
        if let scene::SceneError::File { 0: field, .. } = it { let _: &formats::FormatError = field; }
        if let scene::SceneError::Argument { 0: field, .. } = it { let _: &String = field; }
        if let scene::SceneError::Device { 0: field, .. } = it { let _: &Error = field; }
    }
}

mod scene_scene {
    use super::*;
    fn visible_sets(it: &scene::Scene, progress: impl FnMut(u64, u64) -> std::ops::ControlFlow<()>) { let _: std::result::Result<Option<std::sync::Arc<blocks::VisibleSets>>, scene::SceneError> = scene::Scene::visible_sets(it, progress); }
    fn load(description: &scene::Description) { let _: std::result::Result<scene::Scene, scene::SceneError> = scene::Scene::load(description); }
    fn camera(it: &scene::Scene, frame: u64) { let _: view::Camera = scene::Scene::camera(it, frame); }
    fn camera_at(it: &scene::Scene, eye: glam::DVec3, target: glam::DVec3) { let _: view::Camera = scene::Scene::camera_at(it, eye, target); }
    fn light(it: &scene::Scene) { let _: &view::Light = scene::Scene::light(it); }
    fn samples(it: &scene::Scene) { let _: u32 = scene::Scene::samples(it); }
    fn glow(it: &scene::Scene) { let _: Option<sky::GlowSettings> = scene::Scene::glow(it); }
    fn terrain(it: &scene::Scene) { let _: Option<&terrain::Terrain> = scene::Scene::terrain(it); }
    fn voxel_field(it: &scene::Scene) { let _: Option<&voxel::VoxelField> = scene::Scene::voxel_field(it); }
    fn flora(it: &scene::Scene) { let _: Option<&flora::FloraSettings> = scene::Scene::flora(it); }
    fn meshes(it: &scene::Scene) { let _: &[scene::MeshGroup] = scene::Scene::meshes(it); }
    fn stream(it: &scene::Scene) { let _: Option<&terrain::stream::StreamedHeights> = scene::Scene::stream(it); }
    fn warnings(it: &scene::Scene) { let _: Option<&str> = { scene::Scene::warnings(it) }.next(); }
    fn renderer(it: &scene::Scene, gpu: &gpu::Gpu, target: &gpu::Target, pace: scene::Pace) { let _: std::result::Result<(renderer::Renderer, scene::Animator), scene::SceneError> = scene::Scene::renderer(it, gpu, target, pace); }
    fn diagnostics(it: &scene::Scene) { let _: renderer::Diagnostics = scene::Scene::diagnostics(it); }
    fn triangles(it: &scene::Scene, host: &mut standalone::Headless, view: &view::View) { let _: std::result::Result<Vec<formats::model::WorldMesh>, scene::SceneError> = scene::Scene::triangles(it, host, view); }
    fn constants() {
        let _: f64 = scene::Scene::FRAMES_PER_SECOND;
    }
}

mod scene_animator {
    use super::*;
    fn advance(it: &scene::Animator, renderer: &mut renderer::Renderer, seconds: f64) { let _: Result<()> = scene::Animator::advance(it, renderer, seconds); }
}

mod scene_mesh_group {
    use super::*;
    fn fields(it: &scene::MeshGroup) {
        let _: &String = &it.name;
        let _: &std::sync::Arc<formats::model::Model> = &it.model;
        let _: &Vec<mesh::Instance> = &it.instances;
        let _: &mesh::Batching = &it.batching;
    }
}

mod shadow_shadow_settings {
    use super::*;
    fn fields(it: &shadow::ShadowSettings) {
        let _: &u32 = &it.cascades;
        let _: &u32 = &it.size;
        let _: &f32 = &it.distance;
        let _: &f32 = &it.caster_distance;
    }
}

mod shadow_shadows {
    use super::*;
    fn new(gpu: &gpu::Gpu, settings: &shadow::ShadowSettings) { let _: Result<shadow::Shadows> = shadow::Shadows::new(gpu, settings); }
    fn target(it: &shadow::Shadows) { let _: gpu::Target = shadow::Shadows::target(it); }
    fn prepare(it: &mut shadow::Shadows, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light, draw_casters: impl FnMut(&mut gpu::Pass<'_, '_>, &view::View) -> Result<()>) { let _: Result<()> = shadow::Shadows::prepare(it, frame, view, light, draw_casters); }
    fn constants() {
        let _: gpu::Requirements = shadow::Shadows::REQUIREMENTS;
    }
}

mod sky_sky {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &sky::SkySettings) { let _: Result<sky::Sky> = sky::Sky::new(gpu, target, settings); }
    fn prepare(it: &mut sky::Sky, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = sky::Sky::prepare(it, frame, view, light); }
    fn stats(it: &sky::Sky) { let _: sky::SkyStats = sky::Sky::stats(it); }
    fn draw(it: &mut sky::Sky, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = sky::Sky::draw(it, pass, view); }
    fn constants() {
        let _: gpu::Requirements = sky::Sky::REQUIREMENTS;
    }
}

mod sky_sky_settings {
    use super::*;
    fn fields(it: &sky::SkySettings) {
        let _: &f32 = &it.clouds;
        let _: &glam::Vec2 = &it.wind;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.picture;
        let _: &bool = &it.feeds_glow;
    }
}

mod sky_sky_stats {
    use super::*;
    fn fields(it: &sky::SkyStats) {
        let _: &bool = &it.complete;
    }
}

mod sky_glow {
    use super::*;
    unsafe fn new(gpu: &gpu::Gpu, target: &gpu::Target, source: vk::ImageView, size: glam::UVec2, settings: &sky::GlowSettings) { let _: Result<sky::Glow> = sky::Glow::new(gpu, target, source, size, settings); }
    fn settings_mut(it: &mut sky::Glow) { let _: &mut sky::GlowSettings = sky::Glow::settings_mut(it); }
    fn prepare(it: &mut sky::Glow, frame: &mut gpu::Frame<'_>) { let _: Result<()> = sky::Glow::prepare(it, frame); }
    fn draw(it: &mut sky::Glow, pass: &mut gpu::Pass<'_, '_>) { let _: Result<()> = sky::Glow::draw(it, pass); }
    fn constants() {
        let _: gpu::Requirements = sky::Glow::REQUIREMENTS;
    }
}

mod sky_glow_settings {
    use super::*;
    fn fields(it: &sky::GlowSettings) {
        let _: &f32 = &it.strength;
        let _: &f32 = &it.gauze;
        let _: &f32 = &it.radius;
        let _: &f32 = &it.exposure;
    }
}

mod standalone_adapter {
    use super::*;
    fn fields(it: &standalone::Adapter) {
        let _: &String = &it.name;
        let _: &vk::PhysicalDeviceType = &it.kind;
        let _: &[u32; 3] = &it.api_version;
        let _: &String = &it.driver;
        let _: &gpu::Features = &it.features;
        let _: &Option<String> = &it.unusable;
    }
}

mod standalone_adapters {
    use super::*;
    fn adapters() { let _: Result<Vec<standalone::Adapter>> = standalone::adapters(); }
}

mod standalone_canvas {
    use super::*;
    fn view<'a, 'c>(it: &standalone::Canvas<'c, 'a>, camera: &view::Camera) { let _: view::View = standalone::Canvas::view(it, camera); }
    fn frame<'a, 'c>(it: &mut standalone::Canvas<'c, 'a>) { let _: &mut gpu::Frame<'_> = standalone::Canvas::frame(it); }
    fn draw<'a, 'c>(it: &mut standalone::Canvas<'c, 'a>, draw: impl FnOnce(&mut gpu::Pass<'_, '_>) -> Result<()>) { let _: Result<()> = standalone::Canvas::draw(it, draw); }
}

mod standalone_headless {
    use super::*;
    fn new(size: glam::UVec2, settings: &standalone::StandaloneSettings) { let _: Result<standalone::Headless> = standalone::Headless::new(size, settings); }
    fn gpu(it: &standalone::Headless) { let _: &gpu::Gpu = standalone::Headless::gpu(it); }
    fn target(it: &standalone::Headless) { let _: &gpu::Target = standalone::Headless::target(it); }
    fn adapter(it: &standalone::Headless) { let _: &standalone::Adapter = standalone::Headless::adapter(it); }
    fn resize(it: &mut standalone::Headless, size: glam::UVec2) { let _: Result<()> = standalone::Headless::resize(it, size); }
    fn render(it: &mut standalone::Headless, paint: impl FnOnce(&mut standalone::Canvas<'_, '_>) -> Result<()>) { let _: Result<gpu::FrameStats> = standalone::Headless::render(it, paint); }
    fn read_color(it: &mut standalone::Headless) { let _: Result<formats::Picture> = standalone::Headless::read_color(it); }
    fn read_depth(it: &mut standalone::Headless) { let _: Result<Vec<f32>> = standalone::Headless::read_depth(it); }
}

mod standalone_standalone_settings {
    use super::*;
    fn fields(it: &standalone::StandaloneSettings) {
        let _: &Option<String> = &it.device;
        let _: &Option<standalone::Validation> = &it.validation;
        let _: &gpu::Features = &it.masked_features;
        let _: &u32 = &it.samples;
        let _: &view::Depth = &it.depth;
        let _: &Option<gpu::ColorOutput> = &it.color_output;
        let _: &Option<sky::GlowSettings> = &it.glow;
        let _: &gpu::GpuSettings = &it.gpu;
    }
}

mod standalone_validation {
    use super::*;
    fn take_messages(it: &standalone::Validation) { let _: Vec<String> = standalone::Validation::take_messages(it); }
}

mod standalone_windowed {
    use super::*;
    fn new<W>(window: std::sync::Arc<W>, size: glam::UVec2, settings: &standalone::StandaloneSettings) where W: raw_window_handle::HasDisplayHandle + raw_window_handle::HasWindowHandle + Send + Sync + 'static { let _: Result<standalone::Windowed> = standalone::Windowed::new(window, size, settings); }
    fn gpu(it: &standalone::Windowed) { let _: &gpu::Gpu = standalone::Windowed::gpu(it); }
    fn target(it: &standalone::Windowed) { let _: &gpu::Target = standalone::Windowed::target(it); }
    fn adapter(it: &standalone::Windowed) { let _: &standalone::Adapter = standalone::Windowed::adapter(it); }
    fn resize(it: &mut standalone::Windowed, size: glam::UVec2) { let _: () = standalone::Windowed::resize(it, size); }
    fn render(it: &mut standalone::Windowed, paint: impl FnOnce(&mut standalone::Canvas<'_, '_>) -> Result<()>) { let _: Result<Option<gpu::FrameStats>> = standalone::Windowed::render(it, paint); }
    fn capture(it: &mut standalone::Windowed, size: glam::UVec2, paint: impl FnOnce(&mut standalone::Canvas<'_, '_>) -> Result<()>) { let _: Result<formats::Picture> = standalone::Windowed::capture(it, size, paint); }
}

mod subdiv_displacement {
    use super::*;
    fn fields(it: &subdiv::Displacement) {
        let _: &f32 = &it.scale;
        let _: &f32 = &it.offset;
    }
    fn new(size: glam::UVec2, heights: impl Into<std::sync::Arc<[u16]>>, scale: f32) { let _: Result<subdiv::Displacement> = subdiv::Displacement::new(size, heights, scale); }
    fn read(path: impl AsRef<std::path::Path>, scale: f32) { let _: Result<subdiv::Displacement, formats::FormatError> = subdiv::Displacement::read(path, scale); }
    fn constants() {
        let _: u64 = subdiv::Displacement::MAX_PIXELS;
    }
}

mod subdiv_refinement {
    use super::*;
    fn fields(it: &subdiv::Refinement) {
        if let subdiv::Refinement::Flatness { 0: field, .. } = it { let _: &f32 = field; }
        if let subdiv::Refinement::Level { 0: field, .. } = it { let _: &u32 = field; }
    }
}

mod subdiv_subdivision_diagnostics {
    use super::*;
    fn fields(it: &subdiv::SubdivisionDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
    }
}

mod subdiv_subdivision_settings {
    use super::*;
    fn fields(it: &subdiv::SubdivisionSettings) {
        let _: &u32 = &it.max_level;
    }
    fn constants() {
        let _: u32 = subdiv::SubdivisionSettings::MAX_LEVEL;
    }
}

mod subdiv_subdivision_stats {
    use super::*;
    fn fields(it: &subdiv::SubdivisionStats) {
        let _: &u32 = &it.surfaces;
        let _: &u32 = &it.updated;
        let _: &u64 = &it.triangles;
        let _: &u64 = &it.vertices;
        let _: &u32 = &it.over_budget;
        let _: &bool = &it.complete;
    }
}

mod subdiv_surface_settings {
    use super::*;
    fn fields(it: &subdiv::SurfaceSettings) {
        let _: &subdiv::Refinement = &it.refinement;
        let _: &Option<u32> = &it.max_triangles;
        let _: &Option<subdiv::Displacement> = &it.displacement;
        let _: &formats::model::Material = &it.material;
        let _: &glam::DAffine3 = &it.transform;
    }
}

mod subdiv_subdivision {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &subdiv::SubdivisionSettings) { let _: Result<subdiv::Subdivision> = subdiv::Subdivision::new(gpu, target, settings); }
    fn add(it: &mut subdiv::Subdivision, name: &str, cage: &formats::model::Cage, settings: &subdiv::SurfaceSettings) { let _: Result<subdiv::SurfaceId> = subdiv::Subdivision::add(it, name, cage, settings); }
    fn remove(it: &mut subdiv::Subdivision, surface: subdiv::SurfaceId) { let _: Result<()> = subdiv::Subdivision::remove(it, surface); }
    fn set_points(it: &mut subdiv::Subdivision, surface: subdiv::SurfaceId, points: &[glam::Vec3]) { let _: Result<()> = subdiv::Subdivision::set_points(it, surface, points); }
    fn set_transform(it: &mut subdiv::Subdivision, surface: subdiv::SurfaceId, transform: glam::DAffine3) { let _: Result<()> = subdiv::Subdivision::set_transform(it, surface, transform); }
    fn set_flatness(it: &mut subdiv::Subdivision, surface: subdiv::SurfaceId, pixels: f32) { let _: Result<()> = subdiv::Subdivision::set_flatness(it, surface, pixels); }
    fn prepare(it: &mut subdiv::Subdivision, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = subdiv::Subdivision::prepare(it, frame, view, light); }
    fn draw(it: &mut subdiv::Subdivision, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = subdiv::Subdivision::draw(it, pass, view); }
    fn download(it: &subdiv::Subdivision, frame: &mut gpu::Frame<'_>, surface: subdiv::SurfaceId) { let _: Result<subdiv::PendingTessellation> = subdiv::Subdivision::download(it, frame, surface); }
    fn stats(it: &subdiv::Subdivision) { let _: subdiv::SubdivisionStats = subdiv::Subdivision::stats(it); }
    fn diagnostics_mut(it: &mut subdiv::Subdivision) { let _: &mut subdiv::SubdivisionDiagnostics = subdiv::Subdivision::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = subdiv::Subdivision::REQUIREMENTS;
    }
}

mod subdiv_pending_tessellation {
    use super::*;
    fn read(it: &mut subdiv::PendingTessellation, gpu: &gpu::Gpu) { let _: Result<Option<subdiv::Tessellation>> = subdiv::PendingTessellation::read(it, gpu); }
}

mod subdiv_tessellation {
    use super::*;
    fn fields(it: &subdiv::Tessellation) {
        let _: &formats::model::MeshData = &it.mesh;
        let _: &Vec<u32> = &it.welds;
        let _: &glam::DAffine3 = &it.transform;
    }
    fn welded(it: &subdiv::Tessellation) { let _: formats::model::WorldMesh = subdiv::Tessellation::welded(it); }
}

mod terrain_stream_stream_settings {
    use super::*;
    fn fields(it: &terrain::stream::StreamSettings) {
        let _: &usize = &it.cache_bytes;
        let _: &terrain::Voids = &it.voids;
    }
}

mod terrain_stream_stream_stats {
    use super::*;
    fn fields(it: &terrain::stream::StreamStats) {
        let _: &usize = &it.resident_bytes;
        let _: &usize = &it.resident_tiles;
        let _: &usize = &it.queued;
        let _: &u64 = &it.tiles_decoded;
        let _: &u64 = &it.tiles_evicted;
        let _: &u64 = &it.tiles_damaged;
    }
}

mod terrain_stream_streamed_heights {
    use super::*;
    fn decode_next(it: &terrain::stream::StreamedHeights) { let _: bool = terrain::stream::StreamedHeights::decode_next(it); }
    fn work(it: &terrain::stream::StreamedHeights, stop: &std::sync::atomic::AtomicBool) { let _: () = terrain::stream::StreamedHeights::work(it, stop); }
    fn stop_work(it: &terrain::stream::StreamedHeights, stop: &std::sync::atomic::AtomicBool) { let _: () = terrain::stream::StreamedHeights::stop_work(it, stop); }
    fn spawn_workers(it: &terrain::stream::StreamedHeights, count: usize) { let _: std::io::Result<terrain::stream::Workers> = terrain::stream::StreamedHeights::spawn_workers(it, count); }
    fn new(pyramid: formats::oro::Pyramid, settings: &terrain::stream::StreamSettings) { let _: terrain::stream::StreamedHeights = terrain::stream::StreamedHeights::new(pyramid, settings); }
    fn pyramid(it: &terrain::stream::StreamedHeights) { let _: &formats::oro::Pyramid = terrain::stream::StreamedHeights::pyramid(it); }
    fn stats(it: &terrain::stream::StreamedHeights) { let _: terrain::stream::StreamStats = terrain::stream::StreamedHeights::stats(it); }
    fn constants() {
        let _: usize = terrain::stream::StreamedHeights::TILE_BYTES;
    }
}

mod terrain_grid_error {
    use super::*;
    fn fields(it: &terrain::GridError) {
        if let terrain::GridError::WrongLength { expected: field, .. } = it { let _: &usize = field; }
        if let terrain::GridError::WrongLength { actual: field, .. } = it { let _: &usize = field; }
        if let terrain::GridError::TooLarge { 0: field, .. } = it { let _: &glam::UVec2 = field; }
        if let terrain::GridError::OffTheMap { 0: field, .. } = it { let _: &terrain::Region = field; }
        if let terrain::GridError::NotFinite { 0: field, .. } = it { let _: &glam::IVec2 = field; }
    }
}

mod terrain_height_grid {
    use super::*;
    fn new(size: glam::UVec2, heights: Vec<f32>, voids: terrain::Voids) { let _: std::result::Result<terrain::HeightGrid, terrain::GridError> = terrain::HeightGrid::new(size, heights, voids); }
    fn from_fn(size: glam::UVec2, height: impl FnMut(glam::IVec2) -> f32) { let _: std::result::Result<terrain::HeightGrid, terrain::GridError> = terrain::HeightGrid::from_fn(size, height); }
    fn write(it: &terrain::HeightGrid, region: terrain::Region, heights: &[f32]) { let _: std::result::Result<(), terrain::GridError> = terrain::HeightGrid::write(it, region, heights); }
    fn constants() {
        let _: u64 = terrain::HeightGrid::MAX_SAMPLES;
    }
}

mod terrain_terrain {
    use super::*;
    fn new(source: std::sync::Arc<dyn terrain::HeightSource>, settings: &terrain::TerrainSettings) { let _: Result<terrain::Terrain> = terrain::Terrain::new(source, settings); }
    fn fractal(settings: &terrain::TerrainSettings, height_scale: f64) { let _: Result<terrain::Terrain> = terrain::Terrain::fractal(settings, height_scale); }
    fn source(it: &terrain::Terrain) { let _: &std::sync::Arc<dyn terrain::HeightSource> = terrain::Terrain::source(it); }
    fn settings(it: &terrain::Terrain) { let _: &terrain::TerrainSettings = terrain::Terrain::settings(it); }
    fn height_at(it: &terrain::Terrain, x: f64, z: f64) { let _: std::result::Result<Option<f64>, terrain::SourceError> = terrain::Terrain::height_at(it, x, z); }
    fn raycast(it: &terrain::Terrain, start: glam::DVec3, direction: glam::DVec3, max_distance: f64) { let _: std::result::Result<Option<terrain::RayHit>, terrain::SourceError> = terrain::Terrain::raycast(it, start, direction, max_distance); }
    fn constants() {
        let _: u32 = terrain::Terrain::MAX_DETAIL_LEVELS;
    }
}

mod terrain_terrain_settings {
    use super::*;
    fn fields(it: &terrain::TerrainSettings) {
        let _: &glam::DVec3 = &it.origin;
        let _: &glam::DVec2 = &it.spacing;
        let _: &u32 = &it.detail_levels;
        let _: &f32 = &it.roughness;
        let _: &u32 = &it.seed;
    }
}

mod terrain_ray_hit {
    use super::*;
    fn fields(it: &terrain::RayHit) {
        let _: &f64 = &it.distance;
        let _: &glam::DVec3 = &it.position;
        let _: &glam::DVec3 = &it.normal;
    }
}

mod terrain_region {
    use super::*;
    fn fields(it: &terrain::Region) {
        let _: &glam::IVec2 = &it.start;
        let _: &glam::IVec2 = &it.end;
    }
    fn new(start: glam::IVec2, end: glam::IVec2) { let _: terrain::Region = terrain::Region::new(start, end); }
    fn inclusive(first: glam::IVec2, last: glam::IVec2) { let _: terrain::Region = terrain::Region::inclusive(first, last); }
    fn size(it: terrain::Region) { let _: glam::IVec2 = terrain::Region::size(it); }
    fn len(it: terrain::Region) { let _: usize = terrain::Region::len(it); }
    fn is_empty(it: terrain::Region) { let _: bool = terrain::Region::is_empty(it); }
    fn intersection(it: terrain::Region, other: terrain::Region) { let _: terrain::Region = terrain::Region::intersection(it, other); }
    fn samples(it: terrain::Region) { let _: Option<glam::IVec2> = { terrain::Region::samples(it) }.next(); }
    fn index_of(it: terrain::Region, sample: glam::IVec2) { let _: usize = terrain::Region::index_of(it, sample); }
}

mod terrain_height_source {
    use super::*;
    fn size<This: terrain::HeightSource>(it: &This) { let _: Option<glam::UVec2> = <This as terrain::HeightSource>::size(it); }
    fn read<This: terrain::HeightSource>(it: &This, level: u32, region: terrain::Region, heights: &mut [f32]) { let _: std::result::Result<(), terrain::SourceError> = <This as terrain::HeightSource>::read(it, level, region, heights); }
    fn bounds<This: terrain::HeightSource>(it: &This, region: terrain::Region) { let _: [f32; 2] = <This as terrain::HeightSource>::bounds(it, region); }
    fn has_holes<This: terrain::HeightSource>(it: &This) { let _: bool = <This as terrain::HeightSource>::has_holes(it); }
    fn read_holes<This: terrain::HeightSource>(it: &This, level: u32, region: terrain::Region, holes: &mut [bool]) { let _: std::result::Result<(), terrain::SourceError> = <This as terrain::HeightSource>::read_holes(it, level, region, holes); }
    fn request<This: terrain::HeightSource>(it: &This, level: u32, region: terrain::Region, urgency: terrain::Urgency) { let _: bool = <This as terrain::HeightSource>::request(it, level, region, urgency); }
}

mod terrain_last_sample {
    use super::*;
    fn last_sample(size: glam::UVec2, level: u32) { let _: glam::IVec2 = terrain::last_sample(size, level); }
}

mod view_camera {
    use super::*;
    fn fields(it: &view::Camera) {
        let _: &glam::DVec3 = &it.eye;
        let _: &glam::DQuat = &it.orientation;
        let _: &view::Projection = &it.projection;
    }
    fn look_at(eye: glam::DVec3, target: glam::DVec3) { let _: view::Camera = view::Camera::look_at(eye, target); }
    fn forward(it: &view::Camera) { let _: glam::DVec3 = view::Camera::forward(it); }
    fn view(it: &view::Camera, size: glam::UVec2, depth: view::Depth) { let _: view::View = view::Camera::view(it, size, depth); }
}

mod view_depth {
    use super::*;
    fn far(it: view::Depth) { let _: f32 = view::Depth::far(it); }
}

mod view_projection {
    use super::*;
    fn fields(it: &view::Projection) {
        if let view::Projection::Perspective { fov_y: field, .. } = it { let _: &f32 = field; }
        if let view::Projection::Perspective { near: field, .. } = it { let _: &f32 = field; }
        if let view::Projection::Orthographic { height: field, .. } = it { let _: &f32 = field; }
        if let view::Projection::Orthographic { near: field, .. } = it { let _: &f32 = field; }
        if let view::Projection::Orthographic { far: field, .. } = it { let _: &f32 = field; }
    }
}

mod view_light {
    use super::*;
    fn fields(it: &view::Light) {
        let _: &glam::Vec3 = &it.sun_direction;
        let _: &glam::Vec3 = &it.sun_color;
        let _: &glam::Vec3 = &it.zenith_color;
        let _: &glam::Vec3 = &it.horizon_color;
        let _: &f32 = &it.haze_distance;
        let _: &f64 = &it.haze_base;
        let _: &f32 = &it.haze_height;
        let _: &f32 = &it.exposure;
    }
    fn daylight(azimuth: f32, elevation: f32) { let _: view::Light = view::Light::daylight(azimuth, elevation); }
}

mod view_view {
    use super::*;
    fn new(eye: glam::DVec3, orientation: glam::DQuat, projection: glam::Mat4, size: glam::UVec2) { let _: view::View = view::View::new(eye, orientation, projection, size); }
    fn at_time(it: view::View, seconds: f64) { let _: view::View = view::View::at_time(it, seconds); }
    fn time(it: &view::View) { let _: f64 = view::View::time(it); }
    fn culled_like(it: view::View, other: &view::View) { let _: view::View = view::View::culled_like(it, other); }
    fn eye(it: &view::View) { let _: glam::DVec3 = view::View::eye(it); }
    fn size(it: &view::View) { let _: glam::UVec2 = view::View::size(it); }
    fn clip_from_relative(it: &view::View) { let _: glam::Mat4 = view::View::clip_from_relative(it); }
    fn distance(it: &view::View, depth: f32) { let _: f32 = view::View::distance(it, depth); }
}

mod visibility_hierarchy {
    use super::*;
    fn insert(it: &mut visibility::Hierarchy, key: u64, min: glam::DVec3, max: glam::DVec3) { let _: Result<visibility::ObjectId> = visibility::Hierarchy::insert(it, key, min, max); }
    fn set(it: &mut visibility::Hierarchy, id: visibility::ObjectId, min: glam::DVec3, max: glam::DVec3) { let _: Result<()> = visibility::Hierarchy::set(it, id, min, max); }
    fn remove(it: &mut visibility::Hierarchy, id: visibility::ObjectId) { let _: Result<()> = visibility::Hierarchy::remove(it, id); }
    fn len(it: &visibility::Hierarchy) { let _: usize = visibility::Hierarchy::len(it); }
    fn is_empty(it: &visibility::Hierarchy) { let _: bool = visibility::Hierarchy::is_empty(it); }
    fn commit(it: &mut visibility::Hierarchy) { let _: () = visibility::Hierarchy::commit(it); }
}

mod visibility_occlusion_settings {
    use super::*;
    fn fields(it: &visibility::OcclusionSettings) {
        let _: &visibility::Culling = &it.culling;
        let _: &u32 = &it.leaf_objects;
        let _: &u32 = &it.visible_frames;
        let _: &u32 = &it.batch_nodes;
        let _: &bool = &it.multiqueries;
        let _: &bool = &it.polls;
        let _: &bool = &it.depth_pass;
        let _: &u32 = &it.threshold_pixels;
        let _: &u32 = &it.max_queries;
        let _: &u32 = &it.object_triangles;
    }
}

mod visibility_occlusion_stats {
    use super::*;
    fn fields(it: &visibility::OcclusionStats) {
        let _: &visibility::Culling = &it.culling;
        let _: &u32 = &it.visited_nodes;
        let _: &u32 = &it.drawn_objects;
        let _: &u32 = &it.predicated_objects;
        let _: &u32 = &it.hidden_objects;
        let _: &u32 = &it.overflows;
    }
}

mod visibility_occlusion {
    use super::*;
    fn draw_classification(it: &mut visibility::Occlusion, pass: &mut gpu::Pass<'_, '_>, observer: &view::View, objects: &visibility::Hierarchy) { let _: Result<()> = visibility::Occlusion::draw_classification(it, pass, observer, objects); }
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, settings: &visibility::OcclusionSettings) { let _: Result<visibility::Occlusion> = visibility::Occlusion::new(gpu, target, settings); }
    fn settings(it: &visibility::Occlusion) { let _: &visibility::OcclusionSettings = visibility::Occlusion::settings(it); }
    fn configure(it: &mut visibility::Occlusion, settings: &visibility::OcclusionSettings) { let _: Result<()> = visibility::Occlusion::configure(it, settings); }
    fn prepare(it: &mut visibility::Occlusion, frame: &mut gpu::Frame<'_>, view: &view::View, objects: &mut visibility::Hierarchy) { let _: Result<()> = visibility::Occlusion::prepare(it, frame, view, objects); }
    fn draw(it: &mut visibility::Occlusion, pass: &mut gpu::Pass<'_, '_>, view: &view::View, objects: &visibility::Hierarchy, draw: impl FnMut(&mut gpu::Pass<'_, '_>, &[u64]) -> Result<()>) { let _: Result<()> = visibility::Occlusion::draw(it, pass, view, objects, draw); }
    fn stats(it: &visibility::Occlusion) { let _: visibility::OcclusionStats = visibility::Occlusion::stats(it); }
    fn constants() {
        let _: gpu::Requirements = visibility::Occlusion::REQUIREMENTS;
    }
}

mod voxel_brush {
    use super::*;
    fn fields(it: &voxel::Brush) {
        if let voxel::Brush::Sphere { centre: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Brush::Sphere { radius: field, .. } = it { let _: &f64 = field; }
        if let voxel::Brush::Capsule { ends: field, .. } = it { let _: &[glam::DVec3; 2] = field; }
        if let voxel::Brush::Capsule { radius: field, .. } = it { let _: &f64 = field; }
        if let voxel::Brush::Box { centre: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Brush::Box { size: field, .. } = it { let _: &glam::DVec3 = field; }
    }
}

mod voxel_edit {
    use super::*;
    fn fields(it: &voxel::Edit) {
        let _: &voxel::Brush = &it.brush;
        let _: &bool = &it.builds;
        let _: &f64 = &it.softness;
    }
    fn dig(brush: voxel::Brush) { let _: voxel::Edit = voxel::Edit::dig(brush); }
    fn build(brush: voxel::Brush) { let _: voxel::Edit = voxel::Edit::build(brush); }
}

mod voxel_extraction {
    use super::*;
    fn fields(it: &voxel::Extraction) {
        let _: &formats::model::WorldMesh = &it.mesh;
        let _: &Vec<f32> = &it.openness;
        let _: &u32 = &it.blocks;
        let _: &u32 = &it.surface_blocks;
        let _: &u64 = &it.generated_vertices;
        let _: &u64 = &it.overflowed_blocks;
        let _: &u64 = &it.nan_blocks;
    }
}

mod voxel_extractor {
    use super::*;
    fn new(gpu: &gpu::Gpu, field: &voxel::VoxelField, method: voxel::Method) { let _: Result<voxel::Extractor> = voxel::Extractor::new(gpu, field, method); }
    fn start(it: &mut voxel::Extractor, region: Option<[glam::DVec3; 2]>) { let _: Result<()> = voxel::Extractor::start(it, region); }
    fn prepare(it: &mut voxel::Extractor, frame: &mut gpu::Frame<'_>) { let _: Result<Option<voxel::Extraction>> = voxel::Extractor::prepare(it, frame); }
    fn constants() {
        let _: gpu::Requirements = voxel::Extractor::REQUIREMENTS;
    }
}

mod voxel_density {
    use super::*;
    fn fields(it: &voxel::Density) {
        if let voxel::Density::Procedural { 0: field, .. } = it { let _: &voxel::Procedural = field; }
        if let voxel::Density::Volume { 0: field, .. } = it { let _: &std::sync::Arc<voxel::Volume> = field; }
    }
}

mod voxel_field_settings {
    use super::*;
    fn fields(it: &voxel::FieldSettings) {
        let _: &voxel::Density = &it.density;
        let _: &f64 = &it.cell_size;
        let _: &glam::DVec3 = &it.origin;
        let _: &f64 = &it.heading;
        let _: &Option<[glam::DVec3; 2]> = &it.bounds;
        let _: &f64 = &it.occlusion_range;
    }
    fn new(density: voxel::Density) { let _: voxel::FieldSettings = voxel::FieldSettings::new(density); }
    fn arch(span: f64) { let _: voxel::FieldSettings = voxel::FieldSettings::arch(span); }
}

mod voxel_voxel_field {
    use super::*;
    fn new(settings: &voxel::FieldSettings) { let _: Result<voxel::VoxelField> = voxel::VoxelField::new(settings); }
    fn settings(it: &voxel::VoxelField) { let _: &voxel::FieldSettings = voxel::VoxelField::settings(it); }
    fn edit(it: &mut voxel::VoxelField, edit: &voxel::Edit) { let _: Result<()> = voxel::VoxelField::edit(it, edit); }
    fn density_at(it: &voxel::VoxelField, position: glam::DVec3) { let _: Option<f32> = voxel::VoxelField::density_at(it, position); }
    fn world_bounds(it: &voxel::VoxelField) { let _: Option<[glam::DVec3; 2]> = voxel::VoxelField::world_bounds(it); }
    fn bake_mesh(it: &voxel::VoxelField, region: Option<[glam::DVec3; 2]>) { let _: Result<formats::model::WorldMesh> = voxel::VoxelField::bake_mesh(it, region); }
    fn answer(it: &voxel::VoxelField, query: &voxel::Query) { let _: Result<voxel::Answer> = voxel::VoxelField::answer(it, query); }
}

mod voxel_control_map {
    use super::*;
    fn fields(it: &voxel::ControlMap) {
        let _: &std::sync::Arc<formats::Picture> = &it.picture;
        let _: &glam::DVec2 = &it.corner;
        let _: &glam::DVec2 = &it.size;
    }
}

mod voxel_flat_spot {
    use super::*;
    fn fields(it: &voxel::FlatSpot) {
        let _: &glam::DVec2 = &it.centre;
        let _: &f64 = &it.height;
        let _: &f64 = &it.inner_radius;
        let _: &f64 = &it.outer_radius;
        let _: &f64 = &it.weight;
    }
}

mod voxel_ground {
    use super::*;
    fn fields(it: &voxel::Ground) {
        if let voxel::Ground::Planet { radius: field, .. } = it { let _: &f64 = field; }
        if let voxel::Ground::Rock { bias: field, .. } = it { let _: &f64 = field; }
        if let voxel::Ground::Arch { span: field, .. } = it { let _: &f64 = field; }
        if let voxel::Ground::Arch { height: field, .. } = it { let _: &f64 = field; }
        if let voxel::Ground::Arch { thickness: field, .. } = it { let _: &f64 = field; }
    }
}

mod voxel_limit {
    use super::*;
    fn fields(it: &voxel::Limit) {
        let _: &f64 = &it.height;
        let _: &f64 = &it.softness;
    }
}

mod voxel_octave {
    use super::*;
    fn fields(it: &voxel::Octave) {
        let _: &f64 = &it.wavelength;
        let _: &f64 = &it.amplitude;
        let _: &f64 = &it.squash;
    }
    fn new(wavelength: f64, amplitude: f64) { let _: voxel::Octave = voxel::Octave::new(wavelength, amplitude); }
}

mod voxel_procedural {
    use super::*;
    fn fields(it: &voxel::Procedural) {
        let _: &voxel::Ground = &it.ground;
        let _: &u32 = &it.seed;
        let _: &Vec<voxel::Octave> = &it.octaves;
        let _: &Vec<voxel::Octave> = &it.warps;
        let _: &Option<voxel::Tunnels> = &it.tunnels;
        let _: &Vec<voxel::Shelf> = &it.shelves;
        let _: &Option<voxel::Terraces> = &it.terraces;
        let _: &Option<voxel::Limit> = &it.floor;
        let _: &Option<voxel::Limit> = &it.ceiling;
        let _: &Option<voxel::ControlMap> = &it.control_map;
        let _: &Vec<voxel::FlatSpot> = &it.flat_spots;
    }
    fn canyons() { let _: voxel::Procedural = voxel::Procedural::canyons(); }
    fn arches() { let _: voxel::Procedural = voxel::Procedural::arches(); }
    fn caves() { let _: voxel::Procedural = voxel::Procedural::caves(); }
    fn planet() { let _: voxel::Procedural = voxel::Procedural::planet(); }
}

mod voxel_shelf {
    use super::*;
    fn fields(it: &voxel::Shelf) {
        let _: &f64 = &it.height;
        let _: &f64 = &it.thickness;
        let _: &f64 = &it.strength;
    }
}

mod voxel_terraces {
    use super::*;
    fn fields(it: &voxel::Terraces) {
        let _: &f64 = &it.spacing;
        let _: &f64 = &it.strength;
    }
}

mod voxel_tunnels {
    use super::*;
    fn fields(it: &voxel::Tunnels) {
        let _: &f64 = &it.spacing;
        let _: &f64 = &it.radius;
    }
}

mod voxel_answer {
    use super::*;
    fn fields(it: &voxel::Answer) {
        if let voxel::Answer::Contact { normal: field, .. } = it { let _: &glam::Vec3 = field; }
        if let voxel::Answer::Contact { depth: field, .. } = it { let _: &f64 = field; }
        if let voxel::Answer::Hit { position: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Answer::Hit { normal: field, .. } = it { let _: &glam::Vec3 = field; }
        if let voxel::Answer::Ambient { 0: field, .. } = it { let _: &f32 = field; }
    }
}

mod voxel_query {
    use super::*;
    fn fields(it: &voxel::Query) {
        if let voxel::Query::Contact { centre: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Query::Contact { radius: field, .. } = it { let _: &f64 = field; }
        if let voxel::Query::Ray { from: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Query::Ray { to: field, .. } = it { let _: &glam::DVec3 = field; }
        if let voxel::Query::Ambient { position: field, .. } = it { let _: &glam::DVec3 = field; }
    }
}

mod voxel_rock {
    use super::*;
    fn fields(it: &voxel::Rock) {
        let _: &glam::Vec3 = &it.color;
        let _: &glam::Vec3 = &it.ground_color;
        let _: &f32 = &it.texture_size;
        let _: &f32 = &it.striation;
        let _: &f32 = &it.bump;
        let _: &f32 = &it.detail;
        let _: &f32 = &it.marble;
        let _: &f32 = &it.bounce;
    }
}

mod voxel_rock_textures {
    use super::*;
    fn fields(it: &voxel::RockTextures) {
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.wall_color;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.wall_bump;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.ground_color;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.ground_bump;
        let _: &Option<std::sync::Arc<formats::Picture>> = &it.striations;
    }
}

mod voxel_voxel_diagnostics {
    use super::*;
    fn fields(it: &voxel::VoxelDiagnostics) {
        let _: &bool = &it.wireframe;
        let _: &bool = &it.color_by_level;
        let _: &bool = &it.no_culling;
    }
}

mod voxel_voxel_settings {
    use super::*;
    fn fields(it: &voxel::VoxelSettings) {
        let _: &voxel::Method = &it.method;
        let _: &u32 = &it.levels;
        let _: &f64 = &it.detail;
        let _: &Option<f64> = &it.range;
        let _: &u64 = &it.pool_bytes;
        let _: &Option<u32> = &it.budget;
        let _: &u32 = &it.fade_frames;
        let _: &u32 = &it.max_edits;
        let _: &voxel::Rock = &it.rock;
        let _: &voxel::RockTextures = &it.textures;
    }
}

mod voxel_voxel_stats {
    use super::*;
    fn fields(it: &voxel::VoxelStats) {
        let _: &bool = &it.complete;
        let _: &u32 = &it.started_blocks;
        let _: &u32 = &it.pending_blocks;
        let _: &u32 = &it.shown_blocks;
        let _: &u64 = &it.vertices;
        let _: &u64 = &it.triangles;
        let _: &u32 = &it.empty_blocks;
        let _: &u64 = &it.pool_bytes_used;
        let _: &bool = &it.pool_full;
        let _: &u64 = &it.evicted_blocks;
        let _: &u64 = &it.overflowed_blocks;
        let _: &u64 = &it.nan_blocks;
    }
}

mod voxel_voxels {
    use super::*;
    fn new(gpu: &gpu::Gpu, target: &gpu::Target, field: voxel::VoxelField, settings: &voxel::VoxelSettings) { let _: Result<voxel::Voxels> = voxel::Voxels::new(gpu, target, field, settings); }
    fn prepare(it: &mut voxel::Voxels, frame: &mut gpu::Frame<'_>, view: &view::View, light: &view::Light) { let _: Result<()> = voxel::Voxels::prepare(it, frame, view, light); }
    fn draw(it: &mut voxel::Voxels, pass: &mut gpu::Pass<'_, '_>, view: &view::View) { let _: Result<()> = voxel::Voxels::draw(it, pass, view); }
    fn edit(it: &mut voxel::Voxels, edit: &voxel::Edit) { let _: Result<()> = voxel::Voxels::edit(it, edit); }
    fn ask(it: &mut voxel::Voxels, queries: &[voxel::Query]) { let _: Result<voxel::QueryTicket> = voxel::Voxels::ask(it, queries); }
    fn take_answers(it: &mut voxel::Voxels, ticket: voxel::QueryTicket, answers: &mut Vec<voxel::Answer>) { let _: Result<bool> = voxel::Voxels::take_answers(it, ticket, answers); }
    fn field(it: &voxel::Voxels) { let _: &voxel::VoxelField = voxel::Voxels::field(it); }
    fn stats(it: &voxel::Voxels) { let _: voxel::VoxelStats = voxel::Voxels::stats(it); }
    fn rock_mut(it: &mut voxel::Voxels) { let _: &mut voxel::Rock = voxel::Voxels::rock_mut(it); }
    fn diagnostics_mut(it: &mut voxel::Voxels) { let _: &mut voxel::VoxelDiagnostics = voxel::Voxels::diagnostics_mut(it); }
    fn constants() {
        let _: gpu::Requirements = voxel::Voxels::REQUIREMENTS;
    }
}

mod voxel_volume {
    use super::*;
    fn new(size: glam::UVec3, values: Vec<f32>) { let _: Result<voxel::Volume> = voxel::Volume::new(size, values); }
    fn from_fn(size: glam::UVec3, density: impl FnMut(glam::UVec3) -> f32) { let _: Result<voxel::Volume> = voxel::Volume::from_fn(size, density); }
    fn size(it: &voxel::Volume) { let _: glam::UVec3 = voxel::Volume::size(it); }
    fn constants() {
        let _: u64 = voxel::Volume::MAX_SAMPLES;
        let _: u32 = voxel::Volume::MAX_SIDE;
    }
}

mod error_type {
    use super::*;
    fn fields(it: &Error) {
        if let Error::NoDevice { 0: field, .. } = it { let _: &String = field; }
        if let Error::MissingFeatures { needed_by: field, .. } = it { let _: &&'static str = field; }
        if let Error::MissingFeatures { missing: field, .. } = it { let _: &gpu::Features = field; }
        if let Error::Unsupported { 0: field, .. } = it { let _: &String = field; }
        if let Error::InvalidSetting { 0: field, .. } = it { let _: &String = field; }
        if let Error::Misuse { 0: field, .. } = it { let _: &&'static str = field; }
        if let Error::InvalidModel { name: field, .. } = it { let _: &String = field; }
        if let Error::InvalidModel { cause: field, .. } = it { let _: &String = field; }
        if let Error::StaleHandle { 0: field, .. } = it { let _: &&'static str = field; }
        if let Error::OutOfMemory { name: field, .. } = it { let _: &&'static str = field; }
        if let Error::OutOfMemory { bytes: field, .. } = it { let _: &u64 = field; }
        if let Error::OutOfMemory { cause: field, .. } = it { let _: &Box<dyn std::error::Error + Send + Sync> = field; }
        if let Error::BudgetFull { budget: field, .. } = it { let _: &&'static str = field; }
        if let Error::Vulkan { action: field, .. } = it { let _: &&'static str = field; }
        if let Error::Vulkan { result: field, .. } = it { let _: &vk::Result = field; }
    }
}
