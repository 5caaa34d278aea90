//! KTX2 and DDS files, alone and as the maps of models, and a host's own blocks.

use std::path::{Path, PathBuf};

use orogen::formats::model::TextureMap;
use orogen::formats::{BlockFormat, Picture};
use orogen::glam::UVec2;
use serde_json::json;

use crate::common::allocations;
use crate::materials::textured;
use crate::support::{Folder, assert_refused};

use BlockFormat::*;

/// Its mip levels have 3 × 2, 2 × 1, 1 and 1 blocks.
const SIZE: UVec2 = UVec2::new(10, 6);

fn levels(format: BlockFormat, count: usize) -> Vec<Vec<u8>> {
    let block_bytes = if matches!(format, Bc1Rgb | Bc1Rgba | Bc4) { 8 } else { 16 };
    let level = |(level, blocks): (usize, usize)| (0..blocks * block_bytes).map(|at| (37 * at + level) as u8).collect();
    [6, 2, 1, 1].into_iter().enumerate().take(count).map(level).collect()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// With a `dxgi_format`, `code` is `DX10`.
fn dds(code: &[u8; 4], dxgi_format: Option<u32>, size: UVec2, levels: &[Vec<u8>]) -> Vec<u8> {
    let header = words(&[124, 0x2_1007, size.y, size.x, 0, 0, levels.len() as u32]);
    let rest = words(&[32, 4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0, 0x1000, 0, 0, 0, 0]);
    let extension = dxgi_format.map_or(Vec::new(), |format| words(&[format, 3, 0, 1, 0]));
    [b"DDS ".to_vec(), header, vec![0; 44], rest, extension, levels.concat()].concat()
}

/// The descriptor is blank, and starts at byte `80 + 24 * levels.len()`.
fn ktx2(vk_format: u32, size: UVec2, levels: &[Vec<u8>], uses_zstd: bool, metadata: &str) -> Vec<u8> {
    let count = levels.len() as u32;
    let mut data = [vec![0; 28], words(&[metadata.len() as u32]), metadata.into()].concat();
    let (start, mut index) = (80 + 24 * count, Vec::new());
    let sections = words(&[start, 28, start + 28, data.len() as u32 - 28, 0, 0, 0, 0]);
    // The smallest level comes first in the file, and last in its index.
    for level in levels.iter().rev() {
        let stored = if uses_zstd { zstd::encode_all(&level[..], 1).unwrap() } else { level.clone() };
        index.insert(0, words(&[start + data.len() as u32, 0, stored.len() as u32, 0, level.len() as u32, 0]));
        data.extend(stored);
    }
    let header = words(&[vk_format, 1, size.x, size.y, 0, 0, 1, count, 2 * u32::from(uses_zstd)]);
    [b"\xabKTX 20\xbb\r\n\x1a\n".to_vec(), header, sections, index.concat(), data].concat()
}

/// Under a name that says nothing of the format.
fn read(bytes: &[u8]) -> Result<Picture, String> {
    Picture::read(Folder::new().write("map.tga", bytes)).map_err(|error| error.to_string())
}

fn patched(bytes: &[u8], offset: usize, value: u32) -> Vec<u8> {
    [&bytes[..offset], &value.to_le_bytes(), &bytes[offset + 4..]].concat()
}

#[test]
fn every_container_gives_the_blocks_that_it_holds() {
    for count in [1, 2, 4] {
        let check = |format, write: &dyn Fn(&[Vec<u8>]) -> Vec<u8>| {
            let expected = Picture::from_blocks(format, SIZE, levels(format, count)).unwrap();
            assert_eq!(read(&write(&levels(format, count))), Ok(expected), "{format:?} with {count} levels");
        };
        for (format, code) in [(Bc1Rgba, b"DXT1"), (Bc3, b"DXT5"), (Bc4, b"ATI1"), (Bc4, b"BC4U"), (Bc5, b"ATI2")] {
            check(format, &|levels| dds(code, None, SIZE, levels));
            // Without the flag that says there is a number of levels.
            check(format, &|levels| patched(&dds(code, None, SIZE, levels), 8, 0x1007));
        }
        for (format, code) in [(Bc1Rgba, 71), (Bc1Rgba, 72), (Bc3, 78), (Bc4, 80), (Bc5, 83), (Bc7, 98), (Bc7, 99)] {
            check(format, &|levels| dds(b"DX10", Some(code), SIZE, levels));
        }
        for (format, code) in [(Bc1Rgb, 131), (Bc1Rgba, 134), (Bc3, 137), (Bc4, 139), (Bc5, 141), (Bc7, 146)] {
            check(format, &|levels| ktx2(code, SIZE, levels, false, ""));
            check(format, &|levels| ktx2(code, SIZE, levels, true, "KTXswizzle\0rgba\0"));
        }
    }
}

#[test]
fn uncompressed_files_give_their_pixels_the_right_way_up() {
    let (size, level) = (UVec2::new(1, 2), [vec![1, 2, 3, 4, 5, 6, 7, 8]]);
    assert_eq!(read(&dds(b"DX10", Some(87), size, &level)).unwrap().pixels(), [[3, 2, 1, 4], [7, 6, 5, 8]]);
    assert_eq!(read(&ktx2(43, size, &level, true, "")).unwrap().pixels(), [[1, 2, 3, 4], [5, 6, 7, 8]]);
    let bottom_first = ktx2(43, size, &level, false, "KTXorientation\0ru\0");
    assert_eq!(read(&bottom_first).unwrap().pixels(), [[5, 6, 7, 8], [1, 2, 3, 4]]);
}

#[test]
fn bad_files_are_refused_by_name_and_cause_with_little_memory() {
    let (dds, legacy) = (dds(b"DX10", Some(98), SIZE, &levels(Bc7, 4)), dds(b"DXT5", None, SIZE, &levels(Bc3, 1)));
    let [plain, packed] = [false, true].map(|uses_zstd| ktx2(145, SIZE, &levels(Bc7, 1), uses_zstd, ""));
    let largest = |file: &[u8], offset: usize| patched(&patched(file, offset, 16_384), offset + 4, 16_384);
    let cases = [
        (patched(&dds, 16, u32::MAX), "16384 pixels a side"),
        (patched(&dds, 12, 0), "no pixels"),
        (largest(&dds, 12), "ends early"),
        (patched(&dds, 28, u32::MAX), "mip levels"),
        (patched(&dds, 128, 95), "BC6H"),
        (patched(&dds, 128, 84), "BC5_SNorm"),
        (patched(&dds, 128, 9999), "dxgi_format"),
        (patched(&dds, 132, 4), "volume"),
        (patched(&dds, 136, 4), "cube map"),
        (patched(&dds, 140, 2), "array"),
        (patched(&dds, 144, 2), "premultiplied"),
        (patched(&legacy, 84, u32::from_le_bytes(*b"DXT3")), "DXT3"),
        (patched(&legacy, 112, 0xfe00), "cube map"),
        (patched(&legacy, 112, 0x20_0000), "volume"),
        (patched(&plain, 4, u32::from_le_bytes(*b" 11\xbb")), "KTX 1"),
        (patched(&plain, 12, 0), "Basis"),
        (patched(&plain, 12, 157), "ASTC"),
        (patched(&plain, 20, u32::MAX), "16384 pixels a side"),
        (largest(&plain, 20), "mip level"),
        (largest(&packed, 20), "mip level"),
        (patched(&packed, 20, 4), "mip level"),
        (patched(&plain, 28, 2), "volume"),
        (patched(&plain, 32, 2), "array"),
        (patched(&plain, 36, 6), "cube map"),
        (patched(&plain, 40, 5), "mip levels"),
        (patched(&plain, 44, 2), "damaged"),
        (patched(&plain, 44, 3), "ZLIB"),
        (patched(&plain, 84, u32::MAX), "ends early"),
        (patched(&plain, 104 + 12, 1 << 24), "premultiplied"),
        (ktx2(145, SIZE, &levels(Bc7, 1), false, "KTXswizzle\0bgra\0"), "swizzle bgra"),
    ];
    let cut = [&dds, &plain, &packed]
        .into_iter()
        .flat_map(|file| (4..file.len()).map(|length| (file[..length].to_vec(), "ends early")));
    for (bytes, cause) in cases.into_iter().chain(cut) {
        let (result, allocated) = allocations::counted(|| read(&bytes));
        assert_refused(result, &["map.tga", cause]);
        assert!(allocated < 1 << 20, "{cause}: {allocated} bytes");
    }
}

#[test]
fn a_hosts_blocks_are_checked() {
    let make = |size, levels| Picture::from_blocks(Bc7, size, levels).map_err(|error| error.to_string());
    assert_refused(make(SIZE, vec![]), &["from 1 to 4 mip levels"]);
    assert_refused(make(UVec2::ONE, vec![vec![0; 16]; 2]), &["from 1 to 1 mip levels"]);
    assert_refused(make(SIZE, vec![vec![0; 96], vec![0; 16]]), &["Bc7 of 10 x 6", "32 bytes in mip level 1", "has 16"]);
    assert_refused(make(UVec2::new(0, 4), vec![vec![]]), &["no texels"]);
    assert_refused(make(UVec2::MAX, vec![vec![]]), &["mip level 0"]);
}

#[test]
fn a_gltf_takes_its_dds_image_and_falls_back_if_that_cannot_be_read() {
    let (folder, mut gltf) = (Folder::new(), textured(json!({ "emissiveTexture": { "index": 0 } })));
    gltf.json["extensionsUsed"] = json!(["MSFT_texture_dds"]);
    let image = gltf.push("images", json!({ "uri": "a.dds" }));
    gltf.json["textures"][0]["extensions"] = json!({ "MSFT_texture_dds": { "source": image } });
    let mut without_fallback = gltf.clone();
    without_fallback.json["textures"][0].as_object_mut().unwrap().remove("source");
    without_fallback.json["extensionsRequired"] = json!(["MSFT_texture_dds"]);
    let outcome = |bytes: Vec<u8>| {
        let model = folder.read("a.glb", bytes)?;
        Ok::<_, String>((
            model.materials[0].emissive_map.as_ref().unwrap().picture.block_format(),
            model.warnings.concat(),
        ))
    };
    assert!(matches!(outcome(gltf.glb()), Ok((None, warning)) if warning.contains("a.dds: no such file")));
    folder.write("a.dds", dds(b"DXT3", None, SIZE, &levels(Bc3, 1)));
    assert!(matches!(outcome(gltf.glb()), Ok((None, warning)) if warning.contains("DXT3")));
    assert_refused(outcome(without_fallback.glb()), &["a.glb", "images[1]", "a.dds", "DXT3"]);
    folder.write("a.dds", dds(b"DXT5", None, SIZE, &levels(Bc3, 1)));
    assert_eq!([gltf.glb(), without_fallback.glb()].map(outcome), [(); 2].map(|()| Ok((Some(Bc3), String::new()))));

    let mut embedded = textured(json!({ "emissiveTexture": { "index": 0 } }));
    embedded.json["images"][0]["bufferView"] = embedded.view(&ktx2(145, SIZE, &levels(Bc7, 4), true, "")).into();
    assert_eq!(outcome(embedded.glb()), Ok((Some(Bc7), String::new())));
}

#[test]
fn an_objs_maps_stay_compressed_unless_they_must_be_merged() {
    let (folder, size) = (Folder::new(), UVec2::splat(512));
    let write = |name, code, block: &[u8]| folder.write(name, dds(code, None, size, &[block.repeat(128 * 128)]));
    write("leaf.dds", b"DXT5", &[100, 0, 0, 0, 0, 0, 0, 0, 0, 0xf8, 0, 0, 0, 0, 0, 0]);
    write("grey.dds", b"ATI1", &[77, 0, 0, 0, 0, 0, 0, 0]);
    write("normal.dds", b"ATI2", &[0; 16]);
    let read = |statements: &str| {
        folder.write("a.mtl", format!("newmtl paint\n{statements}"));
        let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl paint\nf 1/1 2/1 3/1";
        folder.read("a.obj", obj).unwrap().materials.remove(0)
    };
    let (kept, allocated) =
        allocations::counted(|| read("map_Kd leaf.dds\nmap_d leaf.dds\nbump normal.dds\nmap_Pr grey.dds"));
    assert_eq!(Vec::from_iter(kept.maps().map(|map| map.picture.block_format())), [Bc3, Bc5, Bc4].map(Some));
    // Each file's bytes are read and copied once, and a decoded picture would take 1 MiB more.
    assert!(allocated < 2 << 20, "{allocated} bytes");

    let merged = read("map_Kd leaf.dds\nmap_d grey.dds\nbump grey.dds\nmap_Pr grey.dds\nPm 1");
    let first_pixel = |map: &TextureMap| map.picture.pixels()[0];
    let expected = [[255, 0, 0, 77], [128, 128, 255, 255], [255, 77, 255, 255]];
    assert_eq!(Vec::from_iter(merged.maps().map(first_pixel)), expected);
}

/// Decoders may round the colours between a block's two ends differently, by up to `tolerance`.
fn assert_decodes_as(file: &Path, reference: &Path, format: Option<BlockFormat>, tolerance: u8) {
    let [picture, expected] = [file, reference].map(|path| Picture::read(path).unwrap());
    assert_eq!((picture.block_format(), picture.size()), (format, expected.size()), "{file:?}");
    let pairs = picture.pixels().as_flattened().iter().zip(expected.pixels().as_flattened());
    let worst = pairs.map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= tolerance, "{file:?} is off by {worst}");
}

/// Each DDS is from `convert IN -define dds:compression=NAME NAME.dds`, and each PNG from `convert NAME.dds NAME.png`.
#[test]
fn imagemagicks_files_decode_as_it_decodes_them() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/model/fixtures");
    for (name, format, tolerance) in [("dxt1", Some(Bc1Rgba), 1), ("dxt5", Some(Bc3), 1), ("none", None, 0)] {
        let [file, reference] = ["dds", "png"].map(|extension| folder.join(name).with_extension(extension));
        assert_decodes_as(&file, &reference, format, tolerance);
    }
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn real_files_decode_as_their_makers_decode_them() {
    let folder = PathBuf::from(std::env::var_os("OROGEN_TEST_DATA").unwrap()).join("textures");
    for (name, format, tolerance) in [("bc1", Bc1Rgba, 1), ("bc5", Bc5, 1), ("bc7", Bc7, 0)] {
        let [file, reference] = [".dds", "_decoded.png"].map(|ending| folder.join(format!("dds/{name}{ending}")));
        assert_decodes_as(&file, &reference, Some(format), tolerance);
    }
    assert_decodes_as(&folder.join("ktx2/color_grid_zstd.ktx2"), &folder.join("ktx2/color_grid.png"), None, 0);
    for name in ["color_grid_basis.ktx2", "color_grid_uastc_zstd.ktx2"] {
        assert_refused(
            Picture::read(folder.join("ktx2").join(name)).map_err(|error| error.to_string()),
            &[name, "Basis"],
        );
    }
}
