//! Sphere tracing beside a linear search with the same number of texture lookups.

use orogen::Result;
use orogen::glam::{DVec3, UVec2, Vec2};
use orogen::relief::{ReliefSettings, ReliefSurface, Reliefs};
use orogen::standalone::Headless;
use orogen::view::{Camera, Depth, Light, View};

use crate::fields::{Field, hills, thin_features};
use crate::median_ms;
use crate::ray_cast::{Slab, judge};

const TEXELS: u32 = 256;
const METRES: f64 = 4.0;
const DEPTH: f64 = 0.25;
/// The most lookups, and whether they are evenly spaced.
const METHODS: [(u32, bool); 5] = [(16, true), (16, false), (64, true), (64, false), (8192, false)];
const HEADINGS: &str = "Linear, 16 | Sphere, 16 | Linear, 64 | Sphere, 64 | Sphere, default |";

fn view(size: UVec2, degrees: f64) -> View {
    let (target, (aside, up)) = (DVec3::new(2.0, 0.0, 2.0), degrees.to_radians().sin_cos());
    Camera::look_at(target + 2.5 * DVec3::new(0.88 * aside, up, 0.48 * aside), target).view(size, Depth::Reversed)
}

fn contestants(host: &Headless, field: &Field) -> Result<Vec<Reliefs>> {
    let surface = ReliefSurface::quad(field.bake(), Vec2::splat(METRES as f32), DEPTH as f32);
    let contestant = |(max_lookups, linear_search)| {
        let mut settings = ReliefSettings::default();
        settings.max_lookups = max_lookups;
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &settings)?;
        reliefs.diagnostics_mut().linear_search = linear_search;
        reliefs.add("field", &surface).map(|_| reliefs)
    };
    METHODS.into_iter().map(contestant).collect()
}

fn render(host: &mut Headless, reliefs: &mut Reliefs, view: &View) -> Result<()> {
    let painted = host.render(|canvas| {
        reliefs.prepare(canvas.frame(), view, &Light::default())?;
        canvas.draw(|pass| reliefs.draw(pass, view))
    });
    painted.map(drop)
}

pub fn wrong_hits() -> Result<()> {
    let size = UVec2::new(128, 96);
    let mut host = Headless::new(size, &Default::default())?;
    println!("\nHits over a texel from a CPU ray cast's, in percent, on features one texel thick.\n");
    println!("| Floor | Degrees from above | {HEADINGS}\n| --- |{}", " ---: |".repeat(6));
    let mut raised = thin_features(TEXELS, 0.3);
    // One black texel keeps the rest from being the map's floor, which is traced for nothing.
    raised.values[0] = 0;
    for (floor, field) in [("Lowest", thin_features(TEXELS, 0.0)), ("Raised", raised)] {
        let (mut contestants, slab) = (contestants(&host, &field)?, Slab::quad(&field, METRES, DEPTH));
        for degrees in [30.0, 55.0, 70.0, 80.0] {
            print!("| {floor} | {degrees} |");
            for reliefs in &mut contestants {
                let view = view(size, degrees);
                render(&mut host, reliefs, &view)?;
                let distances: Vec<_> = host.read_depth()?.into_iter().map(|depth| view.distance(depth)).collect();
                let verdict = judge(&slab, &view, &distances, METRES / f64::from(TEXELS));
                print!(" {:.2} |", 100.0 * verdict.wrong as f64 / verdict.hits as f64);
            }
            println!();
        }
    }
    Ok(())
}

pub fn frame_times() -> Result<()> {
    let size = UVec2::new(1024, 768);
    let (mut host, view) = (Headless::new(size, &Default::default())?, view(size, 55.0));
    println!("\nLit frames in ms, 55 degrees from above, on {} ({}).\n", host.adapter().name, host.adapter().driver);
    println!("| Shape | {HEADINGS}\n| --- |{}", " ---: |".repeat(5));
    for (name, field) in [("Hills", hills([TEXELS; 2])), ("Thin features", thin_features(TEXELS, 0.0))] {
        print!("| {name} |");
        for mut reliefs in contestants(&host, &field)? {
            print!(" {:.0} |", median_ms(3, || render(&mut host, &mut reliefs, &view))?);
        }
        println!();
    }
    Ok(())
}
