//! Block-compressed maps, against colours worked out from the formats' rules and against the device's own decoder.

use orogen::formats::model::{AlphaMode, Material, Model, TextureMap};
use orogen::formats::{BlockFormat, Picture};
use orogen::glam::{Affine2, DVec3, UVec2, Vec2, Vec3};
use orogen::gpu::Features;
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::View;

use crate::common::{Random, allocations, on_device_with};
use crate::models::{model_with, picture, quad};
use crate::pool::masking;
use crate::support::*;

use BlockFormat::*;

const BC: Features = Features::TEXTURE_COMPRESSION_BC;
const FORMATS: [BlockFormat; 6] = [Bc1Rgb, Bc1Rgba, Bc3, Bc4, Bc5, Bc7];

/// A way to use a map.
type Role = fn(&mut Material, Option<TextureMap>);
const UNLIT: Role = |material, map| (material.base_color_map, material.unlit) = (map, true);
const MASK: Role = |material, map| (material.base_color_map, material.alpha) = (map, AlphaMode::Mask(0.5));
const BLEND: Role = |material, map| (material.base_color_map, material.alpha) = (map, AlphaMode::Blend);
const METAL: Role = |material, map| (material.metallic_roughness_map, material.metallic) = (map, 1.0);
const GLOW: Role = |material, map| (material.emissive_map, material.emissive) = (map, Vec3::splat(0.3));
const OCCLUSION: Role = |material, map| material.occlusion_map = map;
const NORMALS: Role = |material, map| material.normal_map = map;

fn head_on() -> View {
    look([0.0, 0.0, 1.0], [0.0; 3])
}

/// A quad with square texels.
fn quad_with(role: Role, picture: &Picture) -> Model {
    let mut map = TextureMap::new(picture.clone());
    map.nearest = true;
    model_with(quad(), |material| role(material, Some(map)))
}

fn show(host: &mut Headless, meshes: &mut Meshes, batching: Batching, model: &Model) -> Shot {
    let (batch, _) = fill(meshes, "quad", model, batching, &[Instance::at(DVec3::ZERO)]);
    let shot = shoot(host, meshes, &head_on());
    meshes.remove_batch(batch).unwrap();
    shot
}

/// Draws each of `models` alone, on a device without the features in `masked`.
fn show_all(masked: Features, models: &[Model]) -> Vec<Shot> {
    masking(masked, |host| {
        assert_eq!(host.gpu().features().contains(BC), !masked.contains(BC), "the tests need a device with BC");
        let mut meshes = empty(host, &MeshSettings::default());
        models.iter().map(|model| show(host, &mut meshes, Batching::Auto, model)).collect()
    })
}

/// Fields of a block, as a value and its number of bits, lowest first.
fn pack(fields: impl IntoIterator<Item = (u32, u32)>) -> Vec<u8> {
    let append =
        |(bits, used): (u128, u32), (value, width): (u32, u32)| (bits | u128::from(value) << used, used + width);
    let (bits, used) = fields.into_iter().fold((0, 0), append);
    bits.to_le_bytes()[..used as usize / 8].to_vec()
}

/// Column `x` has the index `x`, between two colours of 5, 6 and 5 bits.
fn color_block(first: u32, second: u32) -> Vec<u8> {
    pack([(first, 16), (second, 16)].into_iter().chain((0..16).map(|texel| (texel % 4, 2))))
}

/// The columns hold `first`, `second`, and the values one and two sevenths of the way from the one to the other.
fn channel_block(first: u32, second: u32) -> Vec<u8> {
    pack([(first, 8), (second, 8)].into_iter().chain((0..16).map(|texel| (texel % 4, 3))))
}

/// BC7's mode 6, whose columns lie 0, 21, 43 and 64 parts in 64 of the way between two colours with odd channels.
fn bc7_block(first: [u32; 4], second: [u32; 4]) -> Vec<u8> {
    let ends = (0..4).flat_map(|channel| [(first[channel] / 2, 7), (second[channel] / 2, 7)]);
    let indices = (0..16).map(|texel| (texel % 4 * 5, if texel == 0 { 3 } else { 4 }));
    pack([(1 << 6, 7)].into_iter().chain(ends).chain([(1, 1), (1, 1)]).chain(indices))
}

/// A block of each format, and the colours of its columns.
fn known_blocks() -> [(BlockFormat, Vec<u8>, [[u8; 4]; 4]); 7] {
    let (red, blue) = (0xf800, 0x001f);
    let (fading, rising) =
        ([channel_block(240, 30), color_block(red, blue)], [channel_block(200, 60), channel_block(160, 90)]);
    let bc7 = bc7_block([201, 9, 73, 255], [9, 201, 137, 63]);
    [
        (Bc1Rgb, color_block(red, blue), [[255, 0, 0, 255], [0, 0, 255, 255], [170, 0, 85, 255], [85, 0, 170, 255]]),
        (Bc1Rgb, color_block(blue, red), [[0, 0, 255, 255], [255, 0, 0, 255], [128, 0, 128, 255], [0, 0, 0, 255]]),
        (Bc1Rgba, color_block(blue, red), [[0, 0, 255, 255], [255, 0, 0, 255], [128, 0, 128, 255], [0; 4]]),
        (Bc3, fading.concat(), [[255, 0, 0, 240], [0, 0, 255, 30], [170, 0, 85, 210], [85, 0, 170, 180]]),
        (Bc4, channel_block(240, 30), [240, 30, 210, 180].map(|grey| [grey, grey, grey, 255])),
        (Bc5, rising.concat(), [[200, 160, 0, 255], [60, 90, 0, 255], [180, 150, 0, 255], [160, 140, 0, 255]]),
        (Bc7, bc7, [[201, 9, 73, 255], [138, 72, 94, 192], [72, 138, 116, 126], [9, 201, 137, 63]]),
    ]
}

/// `fill` gives the bytes of a level from its index and its number of blocks.
fn chain(format: BlockFormat, size: UVec2, levels: u32, mut fill: impl FnMut(u32, usize) -> Vec<u8>) -> Picture {
    let blocks = |level: u32| (size >> level).map(|side| side.max(1).div_ceil(4)).element_product() as usize;
    Picture::from_blocks(format, size, (0..levels).map(|level| fill(level, blocks(level))).collect()).unwrap()
}

/// Any bytes are a block, so these try all of a format's modes.
fn noise(format: BlockFormat, size: UVec2, levels: u32) -> Picture {
    let (mut random, block_bytes) = (Random(7), if matches!(format, Bc1Rgb | Bc1Rgba | Bc4) { 8 } else { 16 });
    chain(format, size, levels, |_, blocks| (0..blocks * block_bytes).map(|_| random.range(0.0, 256.0) as u8).collect())
}

#[test]
fn every_format_in_every_role_shows_its_known_colours_with_and_without_the_feature() {
    let (mut names, mut compressed, mut plain) = (Vec::new(), Vec::new(), Vec::new());
    for (format, block, columns) in known_blocks() {
        let blocks = Picture::from_blocks(format, UVec2::splat(4), vec![block]).unwrap();
        let pixels = picture(4, 4, |x, _| columns[x as usize]);
        assert!(blocks.pixels() == pixels.pixels(), "{format:?} decodes to {:?}", blocks.pixels());
        let normals = picture(4, 4, |x, _| {
            let [red, green, blue, _] = columns[x as usize];
            let z = (1.0 - (Vec2::new(red.into(), green.into()) / 127.5 - 1.0).length_squared()).sqrt();
            [red, green, if format == Bc5 { (127.5 * z + 128.0) as u8 } else { blue }, 255]
        });
        for (index, role) in [NORMALS, UNLIT, MASK, BLEND, METAL, GLOW, OCCLUSION].into_iter().enumerate() {
            names.push(format!("{format:?} in role {index}"));
            compressed.push(quad_with(role, &blocks));
            plain.push(quad_with(role, if index == 0 { &normals } else { &pixels }));
        }
    }
    let expected = show_all(Features::empty(), &plain);
    for masked in [Features::empty(), BC] {
        for ((name, shot), expected) in names.iter().zip(show_all(masked, &compressed)).zip(&expected) {
            assert!(shot.looks_like(expected) && shot.covered() == expected.covered(), "{name} without {masked}");
        }
    }
}

#[test]
fn the_device_and_the_cpu_decode_any_blocks_of_any_size_alike() {
    let shapes = [(37, 22, 1), (1, 3, 2), (130, 75, 3), (301, 203, 9)];
    let models = FORMATS.into_iter().flat_map(|format| {
        let role = if matches!(format, Bc4 | Bc5) { OCCLUSION } else { BLEND };
        shapes.map(|(width, height, levels)| quad_with(role, &noise(format, UVec2::new(width, height), levels)))
    });
    let models: Vec<_> = models.collect();
    for (index, (shot, decoded)) in show_all(Features::empty(), &models).iter().zip(show_all(BC, &models)).enumerate() {
        assert!(shot.looks_like(&decoded), "{:?} of {:?}", FORMATS[index / 4], shapes[index % 4]);
    }
}

#[test]
fn every_method_draws_compressed_maps_with_and_without_texture_indexing() {
    let mut model = quad_with(MASK, &noise(Bc7, UVec2::new(10, 7), 2));
    NORMALS(&mut model.materials[0], Some(TextureMap::new(noise(Bc5, UVec2::splat(6), 1))));
    METAL(&mut model.materials[0], Some(TextureMap::new(noise(Bc4, UVec2::splat(5), 3))));
    let draw =
        |host: &mut Headless, method| shoot_model(host, method, &model, &[Instance::at(DVec3::ZERO)], &head_on());
    let expected = masking(BC, |host| draw(host, INDIVIDUAL));
    for (masked, methods) in
        [(Features::empty(), &METHODS[..]), (Features::TEXTURE_INDEXING, &[Method::gpu_culled(Batching::Pooled)])]
    {
        masking(masked, |host| {
            for &method in methods {
                assert!(draw(host, method).looks_like(&expected), "{method:?} without {masked}");
            }
        });
    }
}

#[test]
fn a_maps_own_mip_levels_are_drawn_and_its_last_stands_in_for_those_it_lacks() {
    let colors = [(0xf800, [255, 0, 0]), (0x07e0, [0, 255, 0]), (0x001f, [0, 0, 255]), (0xffe0, [255, 255, 0])];
    let pixels_across = SIZE.y as f32 / 2.0 / 30_f32.to_radians().tan();
    let cases = [(4, 0), (4, 1), (4, 2), (4, 3), (4, 6), (2, 3), (1, 3)];
    let models = cases.map(|(levels, wanted)| {
        let solid = |level: u32, blocks| pack([(colors[level as usize].0, 16), (0, 48)]).repeat(blocks);
        let mut model = quad_with(UNLIT, &chain(Bc1Rgb, UVec2::splat(64), levels, solid));
        let scale = Vec2::splat(pixels_across / (64 >> wanted) as f32);
        model.materials[0].base_color_map.as_mut().unwrap().transform = Affine2::from_scale(scale);
        model
    });
    for masked in [Features::empty(), BC] {
        for ((levels, wanted), shot) in cases.into_iter().zip(show_all(masked, &models)) {
            let is_lit: [bool; 3] = std::array::from_fn(|channel| shot.at(0.5, 0.5)[channel] > 128);
            let expected = colors[wanted.min(levels - 1) as usize].1.map(|channel| channel > 128);
            assert_eq!(is_lit, expected, "level {wanted} of {levels} without {masked}");
        }
    }
}

#[test]
fn uploads_and_memory_are_those_of_the_blocks_and_only_the_loading_thread_decodes() {
    // Bytes uploaded, held on the device, allocated by the load, and allocated by the commit that receives it.
    let costs = |masked: Features, role: Role, picture: &Picture| {
        masking(masked, |host| {
            let (mut meshes, model) = (empty(host, &MeshSettings::default()), quad_with(role, picture));
            let load = meshes.request_model("quad").unwrap().1.unwrap();
            let ((), loading) = allocations::counted(|| load.finish(&model));
            let (stats, drawing) = allocations::counted(|| shoot(host, &mut meshes, &head_on()).stats);
            assert!(meshes.stats().complete);
            [stats.uploaded_bytes as f64, stats.gpu_memory_bytes as f64, loading as f64, drawing as f64]
        })
    };
    // SwiftShader keeps a decoded copy in each compressed image's own memory.
    let keeps_copies = on_small_device(|host| host.adapter().name.contains("SwiftShader"));
    let texels = (512 * 512 + 256 * 256 - 4 * 4) as f64;
    for (masked, format, role, texel_bytes) in [
        (Features::empty(), Bc1Rgba, MASK, 0.5),
        (Features::empty(), Bc4, METAL, 0.5),
        (Features::empty(), Bc5, NORMALS, 1.0),
        (Features::empty(), Bc7, GLOW, 1.0),
        (BC, Bc7, GLOW, 4.0),
    ] {
        let [small, large] =
            [(4, 1), (512, 2)].map(|(side, levels)| costs(masked, role, &noise(format, UVec2::splat(side), levels)));
        let [uploaded, held, loading, drawing] = std::array::from_fn(|index| (large[index] - small[index]) / texels);
        assert_eq!(uploaded, texel_bytes, "{format:?}");
        assert!(keeps_copies || (held / texel_bytes - 1.0).abs() < 0.1, "{format:?} takes {held} bytes a texel");
        assert!(drawing < 0.1 && if masked == BC { loading >= 4.0 } else { loading < 0.1 }, "{loading}, {drawing}");
    }
}

#[test]
fn small_budgets_only_delay_a_compressed_map() {
    let models = [Bc1Rgb, Bc7].map(|format| quad_with(UNLIT, &noise(format, UVec2::new(1101, 1023), 1)));
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes) = (0, 0);
    let expected = show_all(Features::empty(), &models);
    on_device_with(SIZE, settings, |host| {
        for (model, expected) in models.iter().zip(expected) {
            let (mut meshes, _) = filled(host, Method::cpu_culled(Batching::Auto), model, &[Instance::at(DVec3::ZERO)]);
            let frames = (1..200).find(|_| {
                render(host, &mut meshes, &head_on(), &head_on()).unwrap();
                meshes.stats().complete
            });
            assert!(frames.unwrap() > 2 && shoot(host, &mut meshes, &head_on()).is_exactly(&expected));
        }
    });
}
