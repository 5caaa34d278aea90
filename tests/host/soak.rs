//! 10,000 small frames of every technique, with teleports, resizes, edits, loads and unloads.

#[path = "../common/allocations.rs"]
#[allow(dead_code, reason = "other tests use the rest")]
mod allocations;
#[allow(dead_code, reason = "the other tests and the benchmark use the rest")]
mod subjects;

use orogen::glam::{DVec2, DVec3, IVec2, UVec2};
use orogen::mesh::{Batching, Instance};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::Headless;
use orogen::terrain::Region;
use orogen::view::{Camera, Light};
use orogen::visibility::Culling;
use orogen::voxel::{Brush, Edit, VoxelSettings};

const ROUNDS: u32 = 20;
const FRAMES: u32 = 500;
/// By then every list has reached its length.
const WARM_ROUNDS: usize = 4;

/// What the driver and Tracy hold shows only here. Systems that do not say give zero.
fn resident_bytes() -> i64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    1024 * status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok())
        .unwrap_or(0)
}

#[test]
fn memory_stays_flat() -> orogen::Result<()> {
    let mut host = Headless::new(UVec2::new(16, 12), &Default::default())?;
    let (heights, target) = (subjects::heights(1.0), *host.target());
    let terrain = subjects::terrain(heights.clone())?;
    let mut renderer: Renderer = subjects::occluded(host.gpu(), &target, 0.1, Culling::Auto)?;
    let (mut shadows, mut rock) = (ShadowSettings::default(), VoxelSettings::default());
    (shadows.size, shadows.cascades, rock.levels, rock.pool_bytes) = (16, 1, 1, 1 << 20);
    renderer.clipmap = Some(subjects::clipmap(host.gpu(), &target, terrain.clone(), 15)?);
    renderer.subdivision = Some(subjects::subdivision(host.gpu(), &target, 0.3, Some(2000))?);
    renderer.reliefs = Some(subjects::reliefs(host.gpu(), &target, 0.1)?);
    renderer.sky = Some(subjects::sky(host.gpu(), &target)?);

    let (mut held, mut triangles) = (Vec::with_capacity(ROUNDS as usize), 0);
    for round in 0..ROUNDS {
        let meshes = renderer.meshes.as_mut().unwrap();
        let model = meshes.add_model(&format!("visitor {round}"), &subjects::cube())?;
        let batch = meshes.add_batch(model, [Batching::Dynamic, Batching::Instanced][round as usize % 2])?;
        let visitor = meshes.add_instance(batch, &Instance::at(DVec3::ZERO))?;
        let surface =
            renderer.subdivision.as_mut().unwrap().add("visitor", &subjects::cage(0.1), &Default::default())?;
        let paving = renderer.reliefs.as_mut().unwrap().add("visitor", &subjects::paving(0.1)?)?;
        let mut device_bytes = 0;
        for frame in 0..FRAMES {
            // The larger techniques come and go within a round.
            match frame {
                20 => renderer.voxels = Some(subjects::voxels(host.gpu(), &target, 0.3, rock.clone())?),
                40 => renderer
                    .voxels
                    .as_mut()
                    .unwrap()
                    .edit(&Edit::dig(Brush::Sphere { centre: DVec3::ZERO, radius: 3.0 }))?,
                60 => {
                    (renderer.voxels, renderer.blocks) =
                        (None, Some(subjects::blocks(host.gpu(), &target, &terrain, false)?))
                }
                80 => {
                    (renderer.blocks, renderer.flora) =
                        (None, Some(subjects::flora(host.gpu(), &target, terrain.clone(), 0.3)?))
                }
                100 => renderer.flora.as_mut().unwrap().mark_changed([DVec2::splat(-5.0), DVec2::splat(5.0)]),
                120 => renderer.shadows = Some(Shadows::new(host.gpu(), &shadows)?),
                140 => (renderer.flora, renderer.shadows) = (None, None),
                160 => {
                    renderer.subdivision.as_mut().unwrap().remove(surface)?;
                    renderer.reliefs.as_mut().unwrap().remove(paving)?;
                }
                _ => {}
            }
            if frame % 50 == 25 {
                host.resize(UVec2::new(8 + frame / 25, 8 + frame % 7))?;
                let (dug, clipmap) =
                    (Region::new(IVec2::splat(30), IVec2::splat(34)), renderer.clipmap.as_mut().unwrap());
                heights.write(dug, &[f32::from((frame % 3) as u8); 16]).unwrap();
                clipmap.mark_changed(dug);
                let occlusion = renderer.occlusion.as_mut().unwrap();
                let mut settings = *occlusion.settings();
                settings.culling = [Culling::Chc, Culling::Hiz, Culling::Predicated, Culling::Auto, Culling::Frustum]
                    [frame as usize / 50 % 5];
                occlusion.configure(&settings)?;
            }
            let turn = DVec2::from_angle(f64::from(frame / 30) * 2.4 + f64::from(frame) * 0.01)
                * f64::from(6 + frame / 30 % 4 * 300 * u32::from(frame > 200));
            let camera = Camera::look_at(DVec3::new(turn.x, 6.0, turn.y), DVec3::ZERO);
            renderer.meshes.as_mut().unwrap().set_instance(visitor, &Instance::at(0.5 * camera.eye))?;
            let stats = host.render(|canvas| {
                let view = canvas.view(&camera).at_time(f64::from(round * FRAMES + frame) / 60.0);
                renderer.prepare(canvas.frame(), &view, &Light::default())?;
                canvas.draw(|pass| renderer.draw(pass, &view))
            })?;
            (device_bytes, triangles) = (stats.gpu_memory_bytes, triangles + stats.triangles);
        }
        let meshes = renderer.meshes.as_mut().unwrap();
        meshes.remove_batch(batch).and(meshes.release_model(model))?;
        held.push([device_bytes as i64, allocations::live_bytes(), resident_bytes()]);
    }

    assert!(triangles > 300 * u64::from(ROUNDS * FRAMES), "{triangles}");
    println!("device, heap and resident bytes after each round: {held:?}");
    let [device, heap, resident] = held[0];
    assert!(device > 0 && heap > 0 && (resident > 0 || !cfg!(target_os = "linux")), "something was not measured");
    for (kind, slack) in [0, 16 << 10, 12 << 20].into_iter().enumerate() {
        let most = |rounds: &[[i64; 3]]| rounds.iter().map(|held| held[kind]).max().unwrap();
        assert!(most(&held[WARM_ROUNDS..]) <= most(&held[..WARM_ROUNDS]) + slack, "kind {kind} grew");
    }
    Ok(())
}
