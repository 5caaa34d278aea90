//! Each parser, fed bytes through files in a scratch folder. It may refuse them; anything else is a fault.

use std::error::Error;
use std::path::{Path, PathBuf};

use orogen::blocks::VisibleSets;
use orogen::formats::elevation::Elevation;
use orogen::formats::model::{CageFile, Model};
use orogen::formats::oro::Pyramid;
use orogen::formats::{Picture, Raster, read_camera_path, read_transforms};
use orogen::scene::{Description, Scene};

use crate::file_layout::FileLayout;

pub type Outcome = Result<(), Box<dyn Error>>;

fn file(folder: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    std::fs::write(folder.join(name), bytes).expect("the scratch folder can be written");
    folder.join(name)
}

/// A few bytes can honestly hold a vast map, so only its first and last rows are read.
fn read_ends(raster: &mut dyn Raster) -> Outcome {
    let [columns, rows] = raster.info().size;
    assert!(columns > 0 && rows > 0 && raster.info().spacing.iter().all(|step| step.is_finite() && *step > 0.0));
    let count = ((1 << 16) / columns).clamp(1, rows);
    let mut heights = vec![0.0; (count * columns) as usize];
    for first in [0, rows - count] {
        raster.read_rows(first, &mut heights)?;
        assert!(!heights.iter().any(|height| height.is_infinite()));
    }
    Ok(())
}

fn elevation(folder: &Path, name: &str, bytes: &[u8]) -> Outcome {
    read_ends(&mut Elevation::open(&[file(folder, name, bytes)], &Default::default())?)
}

pub fn asc(folder: &Path, bytes: &[u8]) -> Outcome {
    elevation(folder, "grid.asc", bytes)
}

pub fn geotiff(folder: &Path, bytes: &[u8]) -> Outcome {
    elevation(folder, "image.tif", bytes)
}

pub fn png(folder: &Path, bytes: &[u8]) -> Outcome {
    elevation(folder, "picture.png", bytes)
}

pub fn exr(folder: &Path, bytes: &[u8]) -> Outcome {
    elevation(folder, "layers.exr", bytes)
}

pub fn raw(folder: &Path, bytes: &[u8]) -> Outcome {
    let [tile, shorts, floats] = ["N45E006.hgt", "bare.r16", "bare.r32"].map(|name| elevation(folder, name, bytes));
    tile.or(shorts).or(floats)
}

/// As each kind of file that may lie beside a raster.
pub fn sidecar(folder: &Path, bytes: &[u8]) -> Outcome {
    let [projection, auxiliary, world] =
        [("a.tif", "a.prj"), ("b.tif", "b.tif.aux.xml"), ("c.tif", "c.tfw")].map(|(raster, beside)| {
            file(folder, beside, bytes);
            elevation(folder, raster, include_bytes!("../elevation/fixtures/geography/world-file.tif"))
        });
    world.or(projection.and(auxiliary))
}

/// A file as long as a fixture is taken for a changed copy of it, and gets sound checksums.
pub fn oro(folder: &Path, bytes: &[u8]) -> Outcome {
    let fixtures: [&[u8]; 4] = [
        include_bytes!("../pyramid/fixtures/decimetres-v1.oro"),
        include_bytes!("../pyramid/fixtures/floats-v1.oro"),
        include_bytes!("../pyramid/fixtures/integers-v1.oro"),
        include_bytes!("../pyramid/fixtures/lossy-v1.oro"),
    ];
    let mut bytes = bytes.to_vec();
    if let Some(sound) = fixtures.into_iter().find(|sound| sound.len() == bytes.len()) {
        FileLayout::of(sound).recompute_checksums(&mut bytes);
    }
    read_ends(&mut Pyramid::open(file(folder, "map.oro", &bytes))?.into_raster())
}

/// Its last eight bytes become a sound checksum.
pub fn ovs(_: &Path, bytes: &[u8]) -> Outcome {
    let body = &bytes[..bytes.len().saturating_sub(8)];
    let checksum = body.as_chunks().0.iter().fold(0xcbf2_9ce4_8422_2325, |digest: u64, word| {
        let mixed = (digest ^ u64::from(u32::from_le_bytes(*word))).wrapping_mul(0x0100_0000_01b3);
        mixed ^ mixed >> 32
    });
    let sealed = [body, &checksum.to_le_bytes()].concat();
    assert!(VisibleSets::from_bytes("sets.ovs", &sealed)?.to_bytes() == sealed);
    Ok(())
}

fn model(model: Model) -> Outcome {
    assert!(model.check().is_ok() && model.triangle_count() > 0);
    if let Some(skeleton) = &model.skeleton {
        skeleton.pose(Some(0), 0.3, &mut Default::default(), &mut vec![Default::default(); skeleton.joint_count()]);
    }
    Ok(())
}

pub fn gltf(_: &Path, bytes: &[u8]) -> Outcome {
    model(Model::from_glb("model.gltf", bytes)?)
}

/// Without slashes, a file can name no other outside the scratch folder.
fn confined(bytes: &[u8]) -> Vec<u8> {
    let is_in_face =
        |at: usize| at > 0 && (bytes[at - 1].is_ascii_digit() || (at > 1 && bytes[at - 2].is_ascii_digit()));
    let kept = |(at, byte): (usize, &u8)| if matches!(byte, b'/' | b'\\') && !is_in_face(at) { b'_' } else { *byte };
    bytes.iter().enumerate().map(kept).collect()
}

pub fn obj(folder: &Path, bytes: &[u8]) -> Outcome {
    model(Model::read(file(folder, "model.obj", &confined(bytes)))?)
}

pub fn mtl(folder: &Path, bytes: &[u8]) -> Outcome {
    file(folder, "paints.mtl", &confined(bytes));
    file(folder, "map.png", include_bytes!("../elevation/fixtures/geography/side-cars.png"));
    obj(folder, b"mtllib paints.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl paint\nf 1/1 2/2 3/3\n")
}

pub fn cage(folder: &Path, bytes: &[u8]) -> Outcome {
    assert!(CageFile::read(file(folder, "cage.obj", &confined(bytes)))?.cage.check().is_ok());
    Ok(())
}

/// KTX2 and DDS.
pub fn texture(folder: &Path, bytes: &[u8]) -> Outcome {
    let picture = Picture::read(file(folder, "map.ktx2", bytes))?;
    // A few bytes of Zstandard can honestly hold more blocks than there is time to decode.
    let pixels = picture.size().element_product() as usize;
    assert!(pixels > 1 << 20 || picture.pixels().len() == pixels);
    Ok(())
}

/// As a file, and its first line as an override.
pub fn scene(folder: &Path, bytes: &[u8]) -> Outcome {
    let (text, path) = (String::from_utf8_lossy(bytes), file(folder, "scene.toml", bytes));
    drop(Description::read(&["demo:mountains"], &Vec::from_iter(text.lines().next())));
    Ok(Description::read(&[path], &[""; 0]).map(drop)?)
}

pub fn camera_path(folder: &Path, bytes: &[u8]) -> Outcome {
    let path = read_camera_path(file(folder, "path.csv", bytes))?;
    assert!(
        !path.is_empty() && path.iter().all(|[eye, target]| eye.is_finite() && target.is_finite() && eye != target)
    );
    Ok(())
}

pub fn transforms(folder: &Path, bytes: &[u8]) -> Outcome {
    assert!(read_transforms(file(folder, "instances.npy", bytes))?.iter().all(|transform| transform.is_finite()));
    Ok(())
}

pub fn volume(folder: &Path, bytes: &[u8]) -> Outcome {
    file(folder, "field.npy", bytes);
    let scene = file(folder, "volume.toml", b"voxels.volume = 'field.npy'");
    Ok(Scene::load(&Description::read(&[scene], &[""; 0])?).map(drop)?)
}
