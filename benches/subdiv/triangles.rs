//! The triangles of a close view at half a pixel, beside those of the first uniform level that is as flat.

use std::path::PathBuf;
use std::time::Instant;

use orogen::formats::model::CageFile;
use orogen::glam::DVec3;
use orogen::subdiv::Refinement;
use orogen::view::{Camera, Depth, Projection, View};

use crate::SIZE;
use crate::cages::with_islands;
use crate::measure::Reference;
use crate::support::{Tessellator, refined, triangles};

const FLATNESS: f32 = 0.5;

pub fn run(tessellator: &mut Tessellator<'_>, files: &[PathBuf]) {
    println!("\nErrors are in pixels, against a surface six times as flat.\n");
    println!("| Cage | Gap | Adaptive | Error | Refining, ms | Uniform level | Triangles | Error | Ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (path, gap) in files.iter().flat_map(|path| [(path, 0.25), (path, 0.08)]) {
        let cage = with_islands(CageFile::read(path).unwrap().cage);
        let view = close_view(&tessellator.at_level(&cage, 2).welded().positions, gap);
        let mut fine = refined(Refinement::Flatness(FLATNESS / 6.0));
        fine.max_triangles = Some(2 << 20);
        let fine = tessellator.tessellate(&cage, &fine, &view);
        let reference = Reference::new(&fine);

        let surface = tessellator.add(&cage, &refined(Refinement::Flatness(2.0 * FLATNESS)));
        tessellator.prepare(&view);
        tessellator.subdivision.set_flatness(surface, FLATNESS).unwrap();
        let started = Instant::now();
        tessellator.prepare(&view);
        let (milliseconds, adaptive) = (1e3 * started.elapsed().as_secs_f64(), tessellator.download(surface, &view));
        tessellator.subdivision.remove(surface).unwrap();

        let at_level = |level| {
            let uniform = tessellator.at_level(&cage, level);
            (level, triangles(&uniform), reference.screen_error(&uniform, &view).0)
        };
        let (level, uniform, error) = (3..).map(at_level).find(|(.., error)| *error <= FLATNESS).unwrap();
        println!(
            "| {} | {gap} | {} | {:.2} | {milliseconds:.1} | {level} | {uniform} | {error:.2} | {:.3} |",
            path.file_stem().unwrap().display(),
            triangles(&adaptive),
            reference.screen_error(&adaptive, &view).0,
            triangles(&adaptive) as f64 / uniform as f64
        );
    }
}

/// Towards the middle, from `gap` times the model's size beyond its furthest point in one direction.
fn close_view(points: &[DVec3], gap: f64) -> View {
    let [low, high] = [DVec3::min, DVec3::max].map(|end| points.iter().copied().reduce(end).unwrap());
    let (centre, away) = (low.midpoint(high), DVec3::new(1.0, 0.5, 0.7).normalize());
    let reach = points.iter().map(|point| (point - centre).dot(away)).fold(0.0, f64::max);
    let gap = gap * (high - low).max_element();
    let mut camera = Camera::look_at(centre + away * (reach + gap), centre);
    camera.projection = Projection::Perspective { fov_y: 60_f32.to_radians(), near: 0.1 * gap as f32 };
    camera.view(SIZE, Depth::Reversed)
}
