//! Renders endless mountains to mountains.ppm, with no engine and no `unsafe`.

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::{Terrain, TerrainSettings};
use orogen::view::{Camera, Light};

fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let mut placement = TerrainSettings::default();
    placement.spacing = DVec2::splat(4.0);
    let terrain = Terrain::fractal(&placement, 1.0)?;
    let ground = terrain.height_at(0.0, 0.0)?.ok_or("no ground at the origin")?;
    let eye = DVec3::new(0.0, ground + 600.0, 0.0);
    let camera = Camera::look_at(eye, eye + DVec3::new(1.0, -0.1, -1.0));

    let mut host = Headless::new(UVec2::new(640, 360), &StandaloneSettings::default())?;
    let mut renderer = orogen::renderer::Renderer::new(host.gpu(), host.target())?;
    renderer.clipmap = Some(Clipmap::new(host.gpu(), host.target(), terrain, &ClipmapSettings::default())?);

    let stats = host.render(|canvas| {
        let view = canvas.view(&camera);
        renderer.prepare(canvas.frame(), &view, &Light::default())?;
        canvas.draw(|pass| renderer.draw(pass, &view))
    })?;
    println!("{} triangles in {} draws", stats.triangles, stats.draws);

    let rgb: Vec<u8> = host.read_color()?.pixels().iter().flat_map(|pixel| &pixel[..3]).copied().collect();
    Ok(std::fs::write("mountains.ppm", [b"P6 640 360 255\n", &rgb[..]].concat())?)
}
