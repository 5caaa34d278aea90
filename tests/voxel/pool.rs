//! The pool, the budget, and what a frame costs.

use orogen::glam::DVec3;
use orogen::view::Light;
use orogen::voxel::*;

use crate::common::{allocations, on_device};
use crate::support::*;

fn over_hills(x: f64) -> orogen::view::View {
    wide_view(DVec3::new(x, 14.0, 5.0), DVec3::new(1.0, -0.6, 0.0))
}

#[test]
fn blocks_come_nearest_first_within_the_budget_and_empty_ones_are_remembered() {
    let field = field(bumpy(Ground::Plain), |_| {});
    on_device(SIZE.x, SIZE.y, |host| {
        let mut voxels = voxels(host, &field, |settings| {
            (settings.levels, settings.range, settings.budget) = (1, Some(70.0), Some(2))
        });
        let mut horizons = Vec::new();
        while !voxels.stats().complete {
            let shot = shoot(host, &mut voxels, &over_hills(0.0));
            assert!(voxels.stats().started_blocks <= 2 && shot.stats.query_waits == 0);
            horizons.extend(shot.depth.into_iter().filter(|depth| depth.is_finite()).reduce(f32::max));
        }
        assert!(horizons[0] < 50.0 && horizons[horizons.len() - 1] > 75.0, "{horizons:?}");
        let stats = voxels.stats();
        assert!(
            stats.empty_blocks > 20 && stats.pool_bytes_used == 12 * (stats.vertices + stats.triangles),
            "{stats:?}"
        );

        assert!(settle(host, &mut voxels, &over_hills(100.0)) > 10);
        assert_eq!(settle(host, &mut voxels, &over_hills(0.0)), 0);
    });
}

#[test]
fn a_flight_evicts_what_is_behind_and_allocates_and_creates_nothing() {
    let field = field(bumpy(Ground::Plain), |_| {});
    on_device(SIZE.x, SIZE.y, |host| {
        let mut voxels = voxels(host, &field, |settings| {
            (settings.levels, settings.range, settings.pool_bytes) = (2, Some(40.0), 6 << 20);
            (settings.budget, settings.fade_frames) = (Some(8), 2);
        });
        let memory = shoot_settled(host, &mut voxels, &over_hills(0.0)).stats.gpu_memory_bytes;
        for frame in 0..80 {
            let (view, mut bytes) = (over_hills(7.0 * f64::from(frame)), 0);
            let stats = host.render(|canvas| {
                let (prepared, first) =
                    allocations::counted(|| voxels.prepare(canvas.frame(), &view, &Light::default()));
                prepared?;
                canvas.draw(|pass| {
                    let (drawn, second) = allocations::counted(|| voxels.draw(pass, &view));
                    bytes = first + second;
                    drawn
                })
            });
            let stats = stats.unwrap();
            assert_eq!((bytes, stats.objects_created, stats.gpu_memory_bytes), (0, 0, memory), "frame {frame}");
        }
        assert!(voxels.stats().evicted_blocks > 20 && !voxels.stats().pool_full, "{:?}", voxels.stats());
        let idle = shoot_settled(host, &mut voxels, &over_hills(560.0)).stats;
        assert_eq!((idle.dispatches, idle.uploaded_bytes), (0, 0));
    });
}

#[test]
fn a_full_pool_says_so_and_gives_up_detail_then_range_but_never_part_of_a_block() {
    let (field, view) = (cave(60.0, |_| {}), wide_view(DVec3::splat(20.0), DVec3::ONE));
    on_device(SIZE.x, SIZE.y, |host| {
        let mut with_pool = |field: &VoxelField, bytes: u64| {
            let mut voxels = voxels(host, field, |settings| (settings.pool_bytes, settings.detail) = (bytes, 0.7));
            (shoot_settled(host, &mut voxels, &view), voxels.stats())
        };
        let (_, roomy) = with_pool(&field, 16 << 20);
        let (shot, tight) = with_pool(&field, roomy.pool_bytes_used * 9 / 10);
        assert!(
            !roomy.pool_full && tight.pool_full && tight.triangles < roomy.triangles && shot.sky() == 0,
            "{tight:?}"
        );
        let (shot, hopeless) = with_pool(&cave(14.0, |_| {}), 1024);
        assert!(hopeless.pool_full && hopeless.triangles == 0 && shot.stats.draws == 0);
    });
}
