//! Baking, storing and reading visible sets.

use std::ops::ControlFlow;

use orogen::blocks::{BlockSettings, Blocks, VisibleSetSettings, VisibleSets};
use orogen::glam::IVec2;
use orogen::terrain::Terrain;

use crate::common::on_device;
use crate::support::*;
use crate::terrain_support::{standing, terrain};

/// Whole numbers, so that its fingerprint is the same on every machine.
fn ridge(at: IVec2) -> f32 {
    (90 - 6 * (at.x - 24).abs()).max(at.y % 3) as f32
}

fn ridged() -> Terrain {
    terrain([81, 20], 2.0, ridge)
}

#[test]
fn a_version_1_file_still_reads_and_culls() {
    let sets = VisibleSets::from_bytes("kept", include_bytes!("ridge-v1.ovs")).unwrap();
    on_device(32, 24, |host| {
        let mut blocks = blocks(host, map(&ridged(), false), |_| {});
        blocks.set_visible_sets(Some(sets.into())).unwrap();
        let camera = standing(&ridged(), [3.0, 20.0], 2.0, [1.0, 0.0, 0.0]);
        compare_modes(host, &mut blocks, &camera);
        shoot(host, &mut blocks, &camera);
        assert_eq!(blocks.stats().hidden_blocks, 6);
    });
}

#[test]
fn bytes_come_back_whole_and_any_damage_is_named() {
    let sets = bake(&map(&ridged(), false), 8);
    let bytes = sets.to_bytes();
    assert_eq!(VisibleSets::from_bytes("a.ovs", &bytes).unwrap(), *sets);
    let refusal = |bytes: &[u8]| VisibleSets::from_bytes("a.ovs", bytes).unwrap_err().to_string();
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        let cause = ["not a file of visible sets", "version", "damaged"][usize::from(at >= 8) + usize::from(at >= 12)];
        assert!(refusal(&changed).contains(cause) && refusal(&bytes[..at]).starts_with("a.ovs: "), "byte {at}");
    }
    assert!(refusal(&[&bytes[..], &[0; 4]].concat()).contains("damaged"));
    assert!(VisibleSets::read(".").unwrap_err().to_string().contains("folder"));
}

#[test]
fn sets_know_their_heights_and_levels_but_not_where_the_map_stands() {
    let sets = bake(&map(&ridged(), false), 8);
    assert!(sets.is_for(&map(&terrain([81, 20], 77.0, ridge), false)));
    let dented = terrain([81, 20], 2.0, |at| ridge(at) - f32::from(at == IVec2::new(24, 9)) * 0.001);
    on_device(1, 1, |host| {
        for other in [map(&dented, false), map(&ridged(), true), map(&terrain([81, 21], 2.0, ridge), false)] {
            let mut settings = BlockSettings::default();
            settings.visible_sets = Some(sets.clone());
            let refusal = Blocks::new(host.gpu(), host.target(), other, &settings).err().unwrap();
            assert!(refusal.to_string().contains("baked for other heights"));
        }
    });
}

#[test]
fn baking_reports_rising_progress_can_be_stopped_and_checks_its_settings() {
    let (map, mut settings, mut reports) =
        (map(&terrain([81, 60], 2.0, ridge), false), VisibleSetSettings::default(), Vec::new());
    let baked = VisibleSets::bake(&map, &settings, |done, total| {
        reports.push(done as f64 / total as f64);
        ControlFlow::Continue(())
    });
    assert!(reports.len() > 2 && reports.is_sorted() && (reports[0], reports[reports.len() - 1]) == (0.0, 1.0));
    assert_eq!(baked.unwrap().unwrap().settings().square_cells, Some(2));
    let stop = |done, _| if done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert_eq!(VisibleSets::bake(&map, &settings, stop).unwrap(), None);

    settings.square_cells = Some(3);
    assert!(VisibleSets::bake(&map, &settings, stop).unwrap_err().to_string().contains("square_cells is 3"));
    for heights in [[2.0, 1.0, 3.0, 4.0], [f32::NAN; 4]] {
        (settings.square_cells, settings.eye_heights) = (None, Some(heights));
        assert!(VisibleSets::bake(&map, &settings, stop).unwrap_err().to_string().contains("eye_heights"));
    }
}
