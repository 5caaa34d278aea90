//! Files that are cut short, corrupted or forged.

use std::fs;
use std::path::Path;

use orogen::formats::FormatErrorKind;
use orogen::formats::oro::Pyramid;
use orogen::glam::IVec2;
use orogen::terrain::HeightSource;
use orogen::terrain::Urgency::Now;

use crate::allocations::counted;
use crate::file_layout::FileLayout;
use crate::fixtures;
use crate::support::*;

/// Reads all that the file claims to hold, and says whether that worked. Whatever comes out must be fit to draw.
fn survives(path: &Path, bytes: &[u8]) -> bool {
    fs::write(path, bytes).unwrap();
    let (opened, allocated) = counted(|| Pyramid::open(path));
    assert!(allocated < 8 * bytes.len() + 4096, "opening {} bytes allocated {allocated}", bytes.len());
    if let Err(error) = opened {
        assert_eq!(error.path, path);
        return false;
    }
    let source = stream(path, 32);
    let region = whole(&source, 0);
    let mut heights = vec![0.0; region.len()];
    let (outcome, allocated) = counted(|| source.read(0, region, &mut heights));
    assert!(allocated < (source.stats().tiles_decoded as usize + 1) * (2 << 20));
    assert!(heights.iter().chain(&source.bounds(region)).all(|height| height.is_finite()));
    assert_eq!(export(path).is_ok(), outcome.is_ok());
    outcome.is_ok()
}

/// Every kind of fixture but the largest, which would only make the tests slow.
fn sound_files() -> impl Iterator<Item = Vec<u8>> {
    ["integers", "decimetres", "floats"].into_iter().map(|name| fs::read(fixtures::path(name)).unwrap())
}

#[test]
fn every_truncation_and_changed_byte_is_noticed() {
    let scratch = tempfile::NamedTempFile::new().unwrap();
    for sound in sound_files() {
        assert!(survives(scratch.path(), &sound));
        for place in (0..200).chain((200..sound.len()).step_by(23)).chain([sound.len() - 1]) {
            assert!(!survives(scratch.path(), &sound[..place]), "cut at {place}");
            let mut changed = sound.clone();
            changed[place] ^= 1 << (place % 8);
            assert!(!survives(scratch.path(), &changed), "changed at {place}");
        }
    }
}

#[test]
fn forged_files_with_sound_checksums_do_no_harm() {
    let scratch = tempfile::NamedTempFile::new().unwrap();
    for sound in sound_files() {
        let layout = FileLayout::of(&sound);
        let mut resealed = sound.clone();
        layout.recompute_checksums(&mut resealed);
        assert!(resealed == sound);

        let mut accepted = 0;
        for seed in 0..800 {
            let random = |salt: u32| hash(salt, 0, seed) as usize;
            let tile = layout.tiles[random(0) % layout.tiles.len()].1.clone();
            // A tile's first bytes hold its lattice and tables, where a lie reaches furthest.
            let tile_head = tile.start..tile.end.min(tile.start + 24);
            let part = [layout.header.clone(), layout.index.clone(), tile_head, tile][seed as usize % 4].clone();
            let start = part.start + random(1) % part.len();
            let mut forged = sound.clone();
            for (byte, salt) in forged[start..part.end].iter_mut().zip(10..11 + random(2) as u32 % 4) {
                *byte = [0, 0xff, *byte ^ 1 << (random(salt) % 8), random(salt) as u8][random(3) % 4];
            }
            layout.recompute_checksums(&mut forged);
            accepted += usize::from(survives(scratch.path(), &forged));
        }
        assert!((1..400).contains(&accepted), "{accepted} forgeries were accepted");
    }
}

#[test]
fn other_files_and_newer_versions_are_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("odd.oro");
    assert!(matches!(Pyramid::open(&path).unwrap_err().kind, FormatErrorKind::NotFound));
    assert!(Pyramid::open(folder.path()).unwrap_err().to_string().contains("is a folder"));
    let refusal = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        Pyramid::open(&path).unwrap_err().to_string()
    };
    assert!(refusal(b"").contains("odd.oro: is not an .oro pyramid"));
    assert!(refusal(b"ncols 4\nnrows 4\n").contains("is not an .oro pyramid"));
    let mut bytes = fs::read(fixtures::path("integers")).unwrap();
    assert!(refusal(&bytes[..bytes.len() - 1]).contains("copy it again"));
    bytes[8] = 2;
    assert!(refusal(&bytes).contains("version 2, but this Orogen reads up to 1"));
}

#[test]
fn a_damaged_tile_is_named_and_spoils_only_the_ground_under_it() {
    let map = Map::new([1000, 20], whole_metres);
    let baked = map.bake(0.0);
    let mut bytes = fs::read(&baked.path).unwrap();
    let (_, tile) = FileLayout::of(&bytes).tiles.into_iter().find(|(name, _)| *name == [1, 1, 0]).unwrap();
    bytes[tile.start + 40] ^= 4;
    fs::write(&baked.path, bytes).unwrap();

    let source = stream(&baked.path, 32);
    for (level, region) in [(0, inside_tile(3, 0)), (0, inside_tile(2, 0)), (1, inside_tile(1, 0))] {
        source.request(level, region, Now);
        while source.decode_next() {}
        assert!(source.request(level, region, Now));
        let message = source.read(level, region, &mut [0.0; 9]).unwrap_err().to_string();
        assert!(message.contains("map.oro: tile 1, 0 of level 1 is damaged"), "{message}");
    }
    assert_eq!(source.stats().tiles_damaged, 1);
    for (level, region) in [(2u32, whole(&source, 2)), (1, inside_tile(0, 0)), (0, inside_tile(1, 0))] {
        let expected = region.samples().map(|sample| map.at((sample << level).min(IVec2::new(999, 19))));
        assert!(expected.eq(read(&source, level, region)));
    }
    assert!(export(&baked.path).unwrap_err().to_string().contains("tile 1, 0 of level 1"));
}

#[test]
fn a_file_cut_short_while_it_is_open_names_the_tile() {
    let baked = Map::new([300, 20], whole_metres).bake(0.0);
    let source = stream(&baked.path, 32);
    fs::File::options().write(true).open(&baked.path).unwrap().set_len(baked.report.bytes - 1).unwrap();
    let message = source.read(0, inside_tile(1, 0), &mut [0.0; 9]).unwrap_err().to_string();
    assert!(message.contains("tile 1, 0 of level 0 could not be read"), "{message}");
}
