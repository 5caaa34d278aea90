//! Every method at every size, with the instances still and with all of them moving.

use orogen::Result;
use orogen::mesh::{Batching, MeshSettings};
use orogen::standalone::Headless;

use crate::field::{Field, from_above, megabytes, milliseconds};
use crate::models::{cube, plain};

const METHODS: [Batching; 7] = [
    Batching::Individual,
    Batching::Static,
    Batching::Dynamic,
    Batching::Constants,
    Batching::Instanced,
    Batching::Segments,
    Batching::Pooled,
];

pub fn run(host: &mut Headless, sizes: &[u32]) -> Result<()> {
    println!("\nCubes, a quarter of them in view. Times are in ms and sizes in MB; a pair is still / moving.\n");
    println!("| Instances | Method | CPU | Frame | Draws | Triangles | Uploaded | Memory |");
    println!("| ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (count, method) in sizes.iter().flat_map(|count| METHODS.map(|method| (*count, method))) {
        let (mut field, view) =
            (Field::new(host, &MeshSettings::default(), &plain(cube()), method, count)?, from_above(count, 0.25));
        let both = [field.measure(host, &view, false)?, field.measure(host, &view, true)?];
        println!(
            "| {count} | {method:?} | {} | {} | {} | {} | {} | {} |",
            both.map(|sample| milliseconds(sample.cpu)).join(" / "),
            both.map(|sample| milliseconds(sample.frame)).join(" / "),
            both[0].stats.draws,
            both[0].stats.triangles,
            both.map(|sample| megabytes(sample.stats.uploaded_bytes)).join(" / "),
            megabytes(field.memory_bytes()?),
        );
    }
    Ok(())
}
