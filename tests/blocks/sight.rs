//! The host's question of what may be seen, against a ray cast.

use orogen::glam::{DVec3, IVec2};
use orogen::terrain::Voids;
use orogen::view::Projection;

use crate::common::{Random, on_device};
use crate::reference::cast;
use crate::support::*;
use crate::terrain_support::{grid, place, standing, terrain};

#[test]
fn what_a_ray_reaches_may_be_seen_and_most_of_the_rest_may_not() {
    let terrain = alpine();
    let (maps, mut random) = ([false, true].map(|levels| map(&terrain, levels)), Random(1));
    let (mut blocked, mut refused) = (0, 0);
    for height in [2.0, 2.0, 40.0, 150.0].into_iter().cycle().take(500) {
        let (eye, foot) = (anywhere(&terrain, &mut random, height), anywhere(&terrain, &mut random, 0.0));
        let size = DVec3::new(random.range(0.0, 40.0), random.range(1.0, 60.0), random.range(0.0, 40.0));
        let is_reached = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.5]].into_iter().any(|[x, z]| {
            cast(ALPS_SIZE, [ALPS_SPACING; 2], &alps, eye, foot + size * DVec3::new(x, 1.0, z) - eye) > 1.0
        });
        let answers = maps.each_ref().map(|map| map.may_see(eye, foot, foot + size));
        assert!(!is_reached || answers == [true; 2], "from {eye} to {foot}");
        blocked += usize::from(!is_reached);
        refused += usize::from(!answers[0]);
    }
    assert!(blocked > 200 && refused * 10 > blocked * 7, "{refused} of {blocked}");
}

fn wall(at: IVec2) -> f32 {
    if (20..=28).contains(&at.x) { 60.0 } else { 0.0 }
}

#[test]
fn nothing_is_hidden_from_under_the_ground_from_off_the_map_or_behind_a_hole() {
    let (eye, house) = (DVec3::new(10.0, 2.0, 32.0), DVec3::new(60.0, 3.0, 32.0));
    let solid = map(&terrain([80, 65], 1.0, wall), false);
    assert!(!solid.may_see(eye, house, house) && !solid.may_see(house, eye, eye));
    for eye in [eye.with_y(-1.0), eye.with_x(-1.0), eye.with_y(500.0), DVec3::NAN] {
        assert!(solid.may_see(eye, house, house), "{eye}");
    }
    assert!(solid.may_see(eye, house, house.with_y(900.0)) && solid.may_see(eye, house, DVec3::NAN));
    assert!(!solid.may_see(eye, house.with_x(1e300), house.with_x(1e300)));
    let tunnel =
        grid([80, 65], Voids::Holes, |at| if at.y == 32 && (at.x == 19 || at.x == 29) { f32::NAN } else { wall(at) });
    assert!(map(&place(tunnel, [1.0; 2], |_| {}), false).may_see(eye, house, house));
}

#[test]
fn a_view_also_counts_its_frustum_and_its_near_plane() {
    let (terrain, house) = (terrain([80, 65], 1.0, wall), DVec3::new(60.0, 3.0, 32.0));
    on_device(8, 8, |host| {
        let mut blocks = blocks(host, map(&terrain, false), |_| {});
        let mut camera = standing(&terrain, [10.0, 32.0], 2.0, [1.0, 0.0, 0.0]);
        shoot(host, &mut blocks, &camera);
        let shows = [house, house.with_x(15.0), house.with_x(5.0)]
            .map(|at| blocks.may_show(&view(host, &camera), at, at + 1.0));
        assert_eq!(shows, [false, true, false]);
        camera.projection = Projection::Perspective { fov_y: 1.0, near: 25.0 };
        assert!(blocks.may_show(&view(host, &camera), house, house + 1.0));
    });
}
