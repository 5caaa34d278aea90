//! Baking: 256 × 256 × 16 in under 50 ms, and 512 × 512 × 32 in about eight times that.

use std::hint::black_box;

use crate::fields::{Field, hills, thin_features};
use crate::median_ms;

/// Rings that lie in the middle layers.
fn rings(side: u32) -> Field {
    Field::voxels([side, side, side / 16], |cell| {
        let [x, y, z] = cell.map(|at| (f64::from(at) * 16.0 / f64::from(side)).fract() - 0.5);
        255 * u8::from((x.hypot(y) - 0.35).hypot(z - 0.5 * x) < 0.1)
    })
}

pub fn run() -> Result<(), Box<dyn std::error::Error>> {
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    println!("\nBaking tiled maps, in ms; a pair is {} threads / one.\n", rayon::current_num_threads());
    println!("| Shape | 256 x 256 x 16 | 512 x 512 x 32 | Ratio |\n| --- | ---: | ---: | ---: |");
    type Shape = fn(u32) -> Field;
    let shapes: [(_, Shape); 3] = [
        ("Hills", |side| hills([side; 2])),
        ("Thin features", |side| thin_features(side, 0.0)),
        ("Voxel rings", rings),
    ];
    for (name, shape) in shapes {
        let time = |side: u32| {
            let field = shape(side).tiled();
            let bake = || {
                black_box(field.bake());
                Ok(())
            };
            Ok::<_, orogen::Error>([median_ms(9, bake)?, alone.install(|| median_ms(5, bake))?])
        };
        let ([small, small_alone], [large, large_alone]) = (time(256)?, time(512)?);
        println!("| {name} | {small:.1} / {small_alone:.1} | {large:.0} / {large_alone:.0} | {:.1} |", large / small);
    }
    Ok(())
}
