//! Measures block terrain on real elevation. `docs/blocks.md` has the results.

#[path = "../../tests/common/mod.rs"]
#[allow(clippy::unwrap_used, reason = "it is the tests' own")]
mod common;

mod walk;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use orogen::blocks::{BlockMap, BlockMapSettings, VisibleSetSettings, VisibleSets};
use orogen::formats::Raster;
use orogen::formats::elevation::{Elevation, ImportSettings};
use orogen::glam::{IVec2, UVec2};
use orogen::terrain::{HeightGrid, Region, Terrain, TerrainSettings, Voids};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "usage: cargo bench --bench blocks -- (walk | counts | growth) ELEVATION_FILE..";

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let Some((task, files)) = arguments.split_first().filter(|(_, files)| !files.is_empty()) else {
        println!("{USAGE}");
        return Ok(());
    };
    for file in files {
        println!("\n{file}");
        let terrain = read(file)?;
        match task.as_str() {
            // Counts do not depend on the picture's size, except with levels.
            "walk" => walk::run(&terrain, UVec2::new(1024, 768), 24)?,
            "counts" => walk::run(&terrain, UVec2::new(32, 24), 200)?,
            "growth" => growth(&terrain)?,
            _ => return Err(USAGE.into()),
        }
    }
    Ok(())
}

fn read(file: &str) -> Outcome<Terrain> {
    let mut elevation = Elevation::open(&[file], &ImportSettings::default())?;
    let grid = HeightGrid::new(elevation.info().size.into(), elevation.read_all()?, Voids::Fill)?;
    let mut settings = TerrainSettings::default();
    settings.spacing = elevation.info().spacing.into();
    Ok(Terrain::new(Arc::new(grid), &settings)?)
}

/// A square from the middle of a map, with its sets.
struct Baked {
    map: Arc<BlockMap>,
    region: Region,
    sets: Arc<VisibleSets>,
}

impl Baked {
    fn new(terrain: &Terrain, side: u32, levels: bool) -> Outcome<Self> {
        let size = terrain.source().size().ok_or("the map is endless")?;
        let start = (size.saturating_sub(UVec2::splat(side)) / 2).as_ivec2();
        let region = Region::new(start, (start + IVec2::splat(side as i32)).min(size.as_ivec2()));
        let mut settings = BlockMapSettings::default();
        (settings.region, settings.levels) = (Some(region), levels);
        let started = Instant::now();
        let map = Arc::new(BlockMap::new(terrain, &settings)?);
        let cut = started.elapsed();
        let sets = VisibleSets::bake(&map, &VisibleSetSettings::default(), |_, _| ControlFlow::Continue(()))?;
        let (sets, baked) = (Arc::new(sets.ok_or("the bake was stopped")?), started.elapsed() - cut);
        println!(
            "{} samples, levels {levels}: cut in {cut:.2?}, squares of {} cells baked in {baked:.2?}, {:.1} MB",
            map.size(),
            sets.settings().square_cells.unwrap_or(0),
            sets.to_bytes().len() as f64 / 1e6
        );
        Ok(Self { map, region, sets })
    }
}

/// How the cost of baking, and what it saves, grow with the map.
fn growth(terrain: &Terrain) -> Outcome {
    let widest = terrain.source().size().map_or(0, UVec2::max_element);
    for side in [129, 257, 513, 1025, 2049, 4097].into_iter().filter(|side| *side <= widest) {
        walk::compare(&Baked::new(terrain, side, false)?, &walk::CULLED, UVec2::new(32, 24), 40)?;
    }
    Ok(())
}
