//! What is drawn against a CPU ray cast, and the library's own queries against what is drawn.

use orogen::glam::{DVec3, IVec2, UVec2};
use orogen::standalone::StandaloneSettings;
use orogen::terrain::{Terrain, Voids};
use orogen::view::{Camera, Depth, Projection};

use crate::common::{Random, on_device, on_device_with};
use crate::reference::{cast, pixel_rays};
use crate::support::{Shot, clipmap, grid, hills, mountains, place, shoot, standing, terrain};

const SIZE: [u32; 2] = [96, 72];

fn agree(expected: f64, drawn: f64) -> bool {
    expected == drawn || (expected - drawn).abs() <= 0.01
}

/// It is not enough that `drawn` lies between the depths of the two rays, since across a silhouette every depth does.
/// So the gap between them is halved until a ray agrees or the gap has closed.
fn a_ray_between_agrees(mut inner: DVec3, mut outer: DVec3, expected: impl Fn(DVec3) -> f64, drawn: f64) -> bool {
    let is_inner_nearer = expected(inner) < drawn;
    (0..16).any(|_| {
        let middle = inner.midpoint(outer);
        let depth = expected(middle);
        *(if (depth < drawn) == is_inner_nearer { &mut inner } else { &mut outer }) = middle;
        agree(depth, drawn)
    })
}

/// Asserts that each pixel is within a centimetre of `expected`. The rasteriser snaps vertices to a 256th of a pixel,
/// so on a steep face or a silhouette a ray that much to one side may be the one that agrees.
fn assert_depths(shot: &Shot, camera: &Camera, expected: impl Fn(DVec3) -> f64) {
    let snap = 2.0 * 30_f64.to_radians().tan() / f64::from(SIZE[1]) / 256.0;
    let mut snapped = 0;
    for (index, (ray, drawn)) in pixel_rays(camera, SIZE).into_iter().zip(&shot.depth).enumerate() {
        let drawn = f64::from(*drawn);
        if !agree(expected(ray), drawn) {
            let corners = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]];
            let mut asides = corners.map(|[x, y]| ray + camera.orientation * DVec3::new(x, y, 0.0) * snap).into_iter();
            let is_explained = asides.any(|aside| a_ray_between_agrees(ray, aside, &expected, drawn));
            assert!(is_explained, "from {}, pixel {index} is at {drawn}, not {}", camera.eye, expected(ray));
            snapped += 1;
        }
    }
    assert!(snapped < shot.depth.len() / 100, "{snapped} pixels agree only with a neighbouring ray");
    assert!(shot.sky_pixels() < shot.depth.len() * 9 / 10, "the picture shows too little to judge");
}

#[test]
fn the_finest_level_is_within_a_centimetre_of_a_ray_cast_up_to_the_maps_edge() {
    let (size, spacing) = ([70, 53], [1.5, 2.25]);
    let terrain = place(grid(size, Voids::Fill, hills), spacing, |_| {});
    for depth in [Depth::Reversed, Depth::Forward] {
        let mut settings = StandaloneSettings::default();
        settings.depth = depth;
        on_device_with(SIZE.into(), settings, |host| {
            let mut clipmap = clipmap(host, &terrain, 255, |settings| settings.levels = Some(3));
            let outside = Camera::look_at(DVec3::new(-30.0, 500.0, -20.0), DVec3::new(40.0, 505.0, 50.0));
            let below = standing(&terrain, [50.0, 50.0], -20.0, [0.3, 1.0, 0.2]);
            let above = standing(&terrain, [52.0, 58.0], 130.0, [0.0, -1.0, 0.0]);
            for mut camera in [standing(&terrain, [20.0, 30.0], 25.0, [1.0, -0.7, 1.0]), above, outside, below] {
                // Forward depth spends its precision near the near plane.
                camera.projection = Projection::Perspective { fov_y: 60_f32.to_radians(), near: 1.0 };
                assert_depths(&shoot(host, &mut clipmap, &camera), &camera, |ray| {
                    cast(size, spacing, &hills, camera.eye, ray)
                });
            }
        });
    }
}

fn raycast_depth(terrain: &Terrain, camera: &Camera, ray: DVec3) -> f64 {
    terrain.raycast(camera.eye, ray, 1e4).unwrap().map_or(f64::INFINITY, |hit| hit.distance / ray.length())
}

#[test]
fn queries_match_the_drawn_checkerboard_and_synthesised_detail() {
    let board = terrain([60, 60], 1.0, |at| if (at.x + at.y) % 2 == 0 { 1.0 } else { -1.0 });
    let detailed = place(grid([40, 40], Voids::Fill, hills), [8.0, 6.0], |settings| {
        (settings.detail_levels, settings.roughness) = (3, 1.0)
    });
    on_device(SIZE[0], SIZE[1], |host| {
        for (terrain, at, height) in
            [(board, [30.2, 29.7], 9.0), (detailed, [150.0, 120.0], 25.0), (mountains(1.0), [-4e5, -7e4], 25.0)]
        {
            let camera = standing(&terrain, at, height, [0.0, -1.0, 0.0]);
            let shot = shoot(host, &mut clipmap(host, &terrain, 255, |settings| settings.levels = Some(9)), &camera);
            assert_depths(&shot, &camera, |ray| raycast_depth(&terrain, &camera, ray));
            let points = pixel_rays(&camera, SIZE)
                .into_iter()
                .zip(&shot.depth)
                .map(|(ray, depth)| camera.eye + ray * f64::from(*depth));
            let worst = points
                .map(|point| (terrain.height_at(point.x, point.z).unwrap().unwrap() - point.y).abs())
                .fold(0.0, f64::max);
            assert!(worst < 0.01, "{worst}");
        }
    });
}

#[test]
fn there_is_no_ground_exactly_where_none_is_drawn() {
    let is_void =
        |at: IVec2| at == IVec2::new(4, 5) || at == IVec2::new(0, 9) || (at - IVec2::new(13, 7)).length_squared() < 7;
    let height = |at: IVec2| if is_void(at) { f32::NAN } else { 459.0 };
    on_device(SIZE[0], SIZE[1], |host| {
        for detail_levels in [0, 2] {
            let terrain = place(grid([19, 14], Voids::Holes, height), [2.0; 2], |settings| {
                settings.detail_levels = detail_levels
            });
            let camera = Camera::look_at(DVec3::new(18.1, 488.0, 13.07), DVec3::new(18.1, 0.0, 13.07));
            let shot = shoot(host, &mut clipmap(host, &terrain, 255, |_| {}), &camera);
            assert_depths(&shot, &camera, |ray| cast([19, 14], [2.0; 2], &height, camera.eye, ray));
            assert_depths(&shot, &camera, |ray| raycast_depth(&terrain, &camera, ray));
            assert_depths(&shot, &camera, |ray| {
                let point = camera.eye + ray * 29.0;
                terrain.height_at(point.x, point.z).unwrap().map_or(f64::INFINITY, |height| 488.0 - height)
            });
            assert_eq!(terrain.height_at(8.5, 10.5).unwrap(), None);
        }
    });
}

#[test]
fn drawn_heights_agree_with_every_ring_and_its_blend() {
    let terrain = terrain([301, 212], 2.0, hills);
    let mut random = Random(1);
    on_device(SIZE[0], SIZE[1], |host| {
        let (mut clipmap, mut judged, mut slivers) = (clipmap(host, &terrain, 31, |_| {}), 0, 0);
        for _ in 0..12 {
            let (at, height) = ([random.range(0.0, 600.0), random.range(0.0, 422.0)], random.range(5.0, 140.0));
            let camera = standing(&terrain, at, height, [random.range(-1.0, 1.0), -0.7, random.range(-1.0, 1.0)]);
            let shot = shoot(host, &mut clipmap, &camera);
            judged += shot.depth.len() - shot.sky_pixels();
            for (ray, depth) in
                pixel_rays(&camera, SIZE).into_iter().zip(shot.depth).filter(|(_, depth)| depth.is_finite())
            {
                let point = camera.eye + ray * f64::from(depth);
                let height =
                    clipmap.drawn_height_at(point.x.clamp(0.0, 600.0), point.z.clamp(0.0, 422.0)).unwrap().unwrap();
                let error = ((height - point.y).abs() - 0.01) / f64::from(depth);
                assert!(error < 2e-3, "{point} is drawn, and {height} reported");
                // Depth is interpolated badly across the rare sliver that covers a pixel's centre.
                slivers += usize::from(error > 2e-4);
                assert!(point.x.min(point.z) > -0.1 && point.x < 600.1 && point.z < 422.1, "{point} is off the map");
            }
        }
        assert!(judged > 40_000 && slivers <= 5, "{slivers} of {judged}");
    });
}

#[test]
fn a_scene_far_from_the_origin_gives_the_same_frames_as_the_camera_creeps() {
    let offset = DVec3::new(500_000.0, 0.0, 5_000_000.0);
    let [near, far] = [DVec3::ZERO, offset].map(|origin| {
        place(grid([200, 200], Voids::Fill, hills), [1.0; 2], |settings| {
            (settings.origin, settings.detail_levels, settings.roughness) = (origin, 2, 1.0)
        })
    });
    on_device(SIZE[0], SIZE[1], |host| {
        let mut clipmaps = [&near, &far].map(|terrain| clipmap(host, terrain, 31, |_| {}));
        let mut last: Option<Shot> = None;
        for step in 0..12 {
            let mut camera = standing(&near, [99.95 + 0.01 * f64::from(step), 80.0], 1.7, [1.0, -0.4, 0.3]);
            let expected = shoot(host, &mut clipmaps[0], &camera);
            camera.eye += offset;
            let moved = shoot(host, &mut clipmaps[1], &camera);
            assert!(moved.differences(&expected, 1e-4, 2) <= 3);
            assert!(
                last.replace(moved).is_none_or(|last| last.depth != expected.depth),
                "a centimetre's step changed nothing"
            );
        }
    });
}

#[test]
fn ground_below_sea_level_shows_from_just_above_and_tiny_maps_draw() {
    on_device(8, 6, |host| {
        for size in [[2, 2], [3, 2], [2, 40], [33, 33]] {
            let terrain = terrain(size, 90.0, |_| -430.0);
            let shot = shoot(
                host,
                &mut clipmap(host, &terrain, 15, |_| {}),
                &standing(&terrain, [45.0, 45.0], 1.0, [0.0, -1.0, 0.0]),
            );
            assert!(shot.depth.iter().all(|depth| (depth - 1.0).abs() < 0.01), "{size:?}: {:?}", shot.depth);
        }
        let camera = Camera::look_at(DVec3::Y, DVec3::ZERO);
        host.resize(UVec2::ONE).unwrap();
        assert_eq!(
            shoot(host, &mut clipmap(host, &terrain([1, 1], 1.0, |_| 0.0), 15, |_| {}), &camera).sky_pixels(),
            1
        );
    });
}
