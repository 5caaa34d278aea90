//! The methods of occlusion culling side by side in `demo:city`. `docs/occlusion.md` has the results.
//!
//! `cargo bench --bench visibility` runs it all. After `--`, the words `street`, `hidden` and `flyover` choose parts, a
//! method's name leaves the others out of the street, and each `KEY=VALUE` overrides a key of the scene.

mod rider;

use orogen::glam::{DAffine3, DVec3};
use orogen::mesh::Instance;
use orogen::scene::{Description, Scene};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::visibility::Culling::{self, Auto, Chc, Frustum, Hiz, Predicated, StopAndWait};
use rider::{Means, Result, Rider, SIZE, Stretch, ride};

/// Evenly along the walk, so that turns count for their share.
const STREET: [Stretch; 6] = {
    let (mut stretches, mut index) = ([Stretch { first: 0, unmeasured: 14, measured: 8 }; 6], 0);
    while index < stretches.len() {
        stretches[index].first = 600 * index as u64;
        index += 1;
    }
    stretches
};
const FLYOVER: [Stretch; 1] = [Stretch { first: 4200, unmeasured: 1, measured: 16 }];

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let chosen = |all: &[&str], one: &str| {
        !words.iter().any(|word| all.contains(&&**word)) || words.iter().any(|word| word == one)
    };
    let has = |part| chosen(&["street", "hidden", "flyover"], part);
    let overrides: Vec<_> = words.iter().filter(|word| word.contains('=')).collect();
    let scene = Scene::load(&Description::read(&["demo:city"], &overrides)?)?;
    let mut settings = StandaloneSettings::default();
    // Room for half a million instances in the first frame.
    settings.gpu.staging_bytes = 64 << 20;
    let host = &mut Headless::new(SIZE, &settings)?;
    let objects: usize = scene.meshes().iter().map(|group| group.instances.len()).sum();
    println!("{} ({}), {} x {}, {objects} objects", host.adapter().name, host.adapter().driver, SIZE.x, SIZE.y);
    if has("street") {
        let names = ["frustum", "stop-and-wait", "chc", "predicated", "hiz"];
        let methods =
            [Frustum, StopAndWait, Chc, Predicated, Hiz].into_iter().filter(|it| chosen(&names, &it.to_string()));
        street(host, &scene, &methods.collect::<Vec<_>>())?;
    }
    if has("hidden") {
        hidden(host, &scene)?;
    }
    if has("flyover") {
        let [frustum, auto] = compare(host, &scene, "The flyover", &[Frustum, Auto], &FLYOVER)?[..] else {
            return Ok(());
        };
        print_ratio("auto over frustum, in time", auto.frame_ms, frustum.frame_ms);
    }
    Ok(())
}

fn compare(
    host: &mut Headless,
    scene: &Scene,
    title: &str,
    methods: &[Culling],
    way: &[Stretch],
) -> Result<Vec<Means>> {
    let mut riders = methods.iter().map(|method| Rider::new(host, scene, *method)).collect::<Result<Vec<_>>>()?;
    let means = ride(host, scene, &mut riders, way)?;
    print(title, methods, &means);
    Ok(means)
}

fn print(title: &str, methods: &[Culling], means: &[Means]) {
    println!("\n{title}\n\n| Method | Frame, ms | Worst | CPU, ms | Queries | Waits | Submits | Draws | Triangles |");
    println!("| --- |{}", " ---: |".repeat(8));
    for (method, means) in methods.iter().zip(means) {
        let Means { frame_ms, worst_ms, cpu_ms, queries, waits, submits, draws, triangles } = means;
        print!("| {method} | {frame_ms:.1} | {worst_ms:.1} | {cpu_ms:.2} | {queries:.0} | {waits:.1} | {submits:.1} ");
        println!("| {draws:.0} | {triangles:.0} |");
    }
    println!();
}

fn print_ratio(figure: &str, measured: f64, baseline: f64) {
    println!("{figure}: {:.3}", measured / baseline);
}

fn street(host: &mut Headless, scene: &Scene, methods: &[Culling]) -> Result<()> {
    let means = compare(host, scene, "The street walk", methods, &STREET)?;
    let of = |method| methods.iter().position(|it| *it == method).map(|index| means[index]);
    for method in [Chc, Predicated, Hiz] {
        if let Some((frustum, culled)) = of(Frustum).zip(of(method)) {
            print_ratio(&format!("frustum over {method}, in time"), frustum.frame_ms, culled.frame_ms);
        }
    }
    if let Some((baseline, chc)) = of(StopAndWait).zip(of(Chc)) {
        print_ratio("stop-and-wait over chc, in time", baseline.frame_ms, chc.frame_ms);
        print_ratio("chc over stop-and-wait, in waits", chc.waits, baseline.waits);
    }
    Ok(())
}

/// The same walk with nine more cities round this one, less their towers and domes, which would show.
fn hidden(host: &mut Headless, scene: &Scene) -> Result<()> {
    const METHODS: [Culling; 3] = [Chc, Predicated, Hiz];
    const WIDTH: f64 = 2256.0;
    let way = [STREET[0], STREET[3]];
    let few = compare(host, scene, "One city", &METHODS, &way)?;
    let mut riders = METHODS.map(|method| Rider::new(host, scene, method)).into_iter().collect::<Result<Vec<_>>>()?;
    for meshes in riders.iter_mut().filter_map(|rider| rider.renderer.meshes.as_mut()) {
        for group in scene.meshes().iter().filter(|group| group.instances.len() > 100) {
            let model = meshes.add_model(&group.name, &group.model)?;
            let batch = meshes.add_batch(model, group.batching)?;
            for [x, z] in [[-1, -1], [0, -1], [1, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1], [0, -2]] {
                let shift = DAffine3::from_translation(WIDTH * DVec3::new(x.into(), 0.0, z.into()));
                let mut copies = group.instances.iter().map(|instance| Instance::new(shift * instance.transform));
                copies.try_for_each(|instance| meshes.add_instance(batch, &instance).map(|_| ()))?;
            }
        }
    }
    let many = ride(host, scene, &mut riders, &way)?;
    print("Ten cities", &METHODS, &many);
    for ((method, many), few) in METHODS.iter().zip(many).zip(few).take(2) {
        print_ratio(&format!("queries of {method}, ten cities over one"), many.queries, few.queries);
    }
    Ok(())
}
