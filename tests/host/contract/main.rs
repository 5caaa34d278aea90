//! The contract with an engine that owns its device, its allocator and its frame loop, for each technique alone.

#[path = "../../common/mod.rs"]
mod common;
#[path = "../../common/device_memory.rs"]
mod device_memory;
#[path = "../../../examples/engine/mod.rs"]
mod engine;
#[path = "../subjects.rs"]
#[allow(dead_code, reason = "the soak and the benchmark use the rest")]
mod subjects;

mod driver;
mod faults;
mod host;
mod setups;

use orogen::gpu::{Gpu, Requirements, Target};
use orogen::mesh::Batching::{Constants, Dynamic, Instanced, Segments, Static};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::visibility::Culling;
use orogen::voxel::{Method, VoxelSettings};
use subjects::{Technique, heights, terrain};

pub struct Subject {
    requirements: Requirements,
    create: fn(&Gpu, &Target) -> orogen::Result<Box<dyn Technique>>,
}

macro_rules! subjects {
    ($($name:ident: $first:path $(, $second:path)? => |$gpu:ident, $target:ident| $create:expr;)+) => {$(
        mod $name {
            use super::*;

            const SUBJECT: Subject = Subject {
                requirements: <$first>::REQUIREMENTS$(.and(<$second>::REQUIREMENTS))?,
                create: |$gpu, $target| Ok(Box::new($create?)),
            };

            #[test]
            fn draws_the_same_in_every_host() {
                setups::check(&SUBJECT);
            }

            #[test]
            fn survives_each_failure() {
                faults::check(&SUBJECT);
            }
        }
    )+};
}

subjects! {
    clipmap: orogen::clipmap::Clipmap => |gpu, target| subjects::clipmap(gpu, target, terrain(heights(1.0))?, 63);
    blocks: orogen::blocks::Blocks => |gpu, target| subjects::blocks(gpu, target, &terrain(heights(1.0))?, false);
    voxels: orogen::voxel::Voxels => |gpu, target| subjects::voxels(gpu, target, 1.0, small_pool(Method::Compute));
    meshes: orogen::mesh::Meshes => |gpu, target| subjects::meshes(gpu, target, 1.0, &[Instanced, Static, Dynamic, Constants, Segments]);
    chc: orogen::mesh::Meshes, orogen::visibility::Occlusion => |gpu, target| subjects::occluded(gpu, target, 1.0, Culling::Chc);
    predicated: orogen::mesh::Meshes, orogen::visibility::Occlusion => |gpu, target| subjects::occluded(gpu, target, 1.0, Culling::Predicated);
    hiz: orogen::mesh::Meshes, orogen::visibility::Occlusion => |gpu, target| subjects::occluded(gpu, target, 1.0, Culling::Hiz);
    subdivision: orogen::subdiv::Subdivision => |gpu, target| subjects::subdivision(gpu, target, 1.0, Some(20_000));
    reliefs: orogen::relief::Reliefs => |gpu, target| subjects::reliefs(gpu, target, 1.0);
    flora: orogen::flora::Flora => |gpu, target| subjects::flora(gpu, target, terrain(heights(1.0))?, 1.0);
    sky: orogen::sky::Sky => |gpu, target| subjects::sky(gpu, target);
    shadows: orogen::mesh::Meshes, Shadows => |gpu, target| shadowed(gpu, target);
}

fn small_pool(method: Method) -> VoxelSettings {
    let mut settings = VoxelSettings::default();
    (settings.method, settings.levels, settings.pool_bytes) = (method, 1, 1 << 20);
    settings
}

fn shadowed(gpu: &Gpu, target: &Target) -> orogen::Result<Renderer> {
    let (mut renderer, mut settings) = (Renderer::default(), ShadowSettings::default());
    (settings.size, settings.cascades, settings.distance) = (128, 2, 40.0);
    renderer.meshes = Some(subjects::meshes(gpu, target, 0.5, &[Instanced])?);
    renderer.shadows = Some(Shadows::new(gpu, &settings)?);
    Ok(renderer)
}

#[test]
fn a_method_that_needs_a_masked_feature_names_it() {
    use orogen::gpu::Features;
    let requirements = orogen::voxel::Voxels::REQUIREMENTS;
    let subject = Subject {
        requirements,
        create: |gpu, target| Ok(Box::new(subjects::voxels(gpu, target, 1.0, small_pool(Method::FeedbackIndexed))?)),
    };
    common::on_device(1, 1, |instance| {
        for masked in [Features::TRANSFORM_FEEDBACK, Features::GEOMETRY_SHADER] {
            let host = host::Host::new(instance, &subject, &host::Setup { masked, ..Default::default() });
            let error = (subject.create)(&host.lend().unwrap(), &host.target).err().unwrap();
            assert!(error.to_string().contains(&masked.to_string()), "{error}");
        }
    });
}
