//! What the pictures show.

use orogen::formats::Picture;
use orogen::formats::model::{Cage, TextureMap};
use orogen::glam::{DAffine3, DVec3, UVec2, Vec2, Vec3};
use orogen::subdiv::{Refinement, SurfaceSettings};
use orogen::view::View;

use crate::cages::{self, creased_cube, cube, quad};
use crate::support::{SIZE, Tessellator, flat_to, look, refined};
use crate::with_tessellator;

fn shoot(tessellator: &mut Tessellator<'_>, cage: &Cage, settings: &SurfaceSettings, view: &View) -> Vec<[u8; 4]> {
    let surface = tessellator.add(cage, settings);
    tessellator.render(view, view);
    tessellator.subdivision.remove(surface).unwrap();
    tessellator.host.read_color().unwrap().pixels().to_vec()
}

/// The share of the pixels that either picture paints in which they differ by more than rounding.
fn differing(one: &[[u8; 4]], other: &[[u8; 4]]) -> f32 {
    let painted: Vec<_> = one.iter().zip(other).filter(|(a, b)| a[..3] != [0; 3] || b[..3] != [0; 3]).collect();
    assert!(painted.len() > 500);
    painted.iter().filter(|(a, b)| (0..3).any(|at| a[at].abs_diff(b[at]) > 4)).count() as f32 / painted.len() as f32
}

#[test]
fn a_displaced_slope_is_lit_as_a_real_one_under_any_turn_or_mirror_of_the_uvs() {
    let (mut tilted, view) = (quad(), look([0.3, 0.4, 1.4], [0.0; 3]));
    tilted.points.iter_mut().for_each(|point| *point = (2.0 * *point).with_z(0.6 * point.x + 0.3 * point.y));
    with_tessellator(|tessellator| {
        let expected = shoot(tessellator, &tilted, &flat_to(0.5), &view);
        let layouts: [fn(Vec2) -> Vec2; 3] = [|at| at, |at| Vec2::new(at.y, at.x), |at| 1.0 - at];
        for layout in layouts {
            let (mut flat, mut settings) = (quad(), flat_to(0.5));
            flat.uvs = flat.points.iter().map(|point| layout(0.5 + 0.5 * point.truncate())).collect();
            flat.points.iter_mut().for_each(|point| *point *= 2.0);
            let mut map = cages::map(64, 1.8, |uv| layout(uv).dot(Vec2::new(2.0, 1.0)) / 3.0);
            map.offset = -0.9;
            settings.displacement = Some(map);
            assert!(differing(&shoot(tessellator, &flat, &settings, &view), &expected) < 0.03);
            settings.displacement = None;
            assert!(differing(&shoot(tessellator, &flat, &settings, &view), &expected) > 0.9);
        }
    });
}

#[test]
fn light_does_not_change_with_the_triangles() {
    let (view, ripples) =
        (look([0.0, 0.0, 1.2], [0.0; 3]), cages::map(64, 0.008, |uv| 0.5 + 0.5 * (50.0 * uv.x).sin()));
    with_tessellator(|tessellator| {
        let [coarse, fine] = [0, 6].map(|level| {
            let mut settings = refined(Refinement::Level(level));
            settings.displacement = Some(ripples.clone());
            shoot(tessellator, &quad(), &settings, &view)
        });
        let shares = [fine, shoot(tessellator, &quad(), &flat_to(0.5), &view)].map(|other| differing(&coarse, &other));
        assert!(shares[0] < 0.02 && shares[1] > 0.1, "{shares:?}");
        // A crease that is rounded within a pixel must not smear its normals over the faces beside it.
        let view = look([2.5, 2.0, 3.0], [0.0; 3]);
        let [tight, sharp] =
            [7.0, Cage::SHARP].map(|sharpness| shoot(tessellator, &creased_cube(sharpness), &flat_to(0.5), &view));
        assert!(differing(&tight, &sharp) < 0.1, "{}", differing(&tight, &sharp));
    });
}

#[test]
fn a_mirrored_or_stretched_transform_draws_as_the_cage_so_changed() {
    let view = look([2.0, 1.5, 2.0], [0.0; 3]);
    with_tessellator(|tessellator| {
        let (mut stretched, mut settings) = (cube(), refined(Refinement::Level(4)));
        stretched.points.iter_mut().for_each(|point| point.y *= 2.0);
        let expected = shoot(tessellator, &stretched, &settings, &view);
        settings.transform = DAffine3::from_scale(DVec3::new(-1.0, 2.0, 1.0));
        assert!(differing(&shoot(tessellator, &cube(), &settings, &view), &expected) < 0.02);
    });
}

#[test]
fn maps_colours_and_levels_show_where_they_belong() {
    let view = look([0.0, 0.0, 1.2], [0.0; 3]);
    let at = |picture: &[[u8; 4]], x: u32, y: u32| picture[(y * SIZE.x + x) as usize];
    with_tessellator(|tessellator| {
        let (mut painted, mut settings) = (quad(), flat_to(0.5));
        let mut map =
            TextureMap::new(Picture::new(UVec2::new(1, 2), vec![[255, 255, 0, 255], [0, 255, 255, 255]]).unwrap());
        map.nearest = true;
        (settings.material.base_color_map, settings.material.unlit) = (Some(map), true);
        painted.colors = painted.points.iter().map(|point| Vec3::ONE.with_y(0.5 + 0.5 * point.x)).collect();
        let picture = shoot(tessellator, &painted, &settings, &view);
        let [top_left, bottom_right] = [at(&picture, 2, 10), at(&picture, 93, 60)];
        assert!(top_left[0] > 150 && top_left[1] < 100 && top_left[2] < 40, "{top_left:?}");
        assert!(bottom_right[0] < 40 && bottom_right[1].min(bottom_right[2]) > 150, "{bottom_right:?}");

        settings.refinement = Refinement::Level(3);
        assert!(differing(&shoot(tessellator, &painted, &settings, &view), &picture) < 0.03);

        // A normal map's green leans towards the top of its picture.
        let (mut leaning, mut mapped) = (quad(), flat_to(0.5));
        leaning.points.iter_mut().for_each(|point| point.z = -0.75 * point.y);
        mapped.material.normal_map =
            Some(TextureMap::new(Picture::new(UVec2::ONE, vec![[128, 204, 230, 255]]).unwrap()));
        let [real, faked] = [(leaning, flat_to(0.5)), (quad(), mapped)]
            .map(|(cage, settings)| at(&shoot(tessellator, &cage, &settings, &view), 48, 36));
        assert!((0..3).all(|channel| real[channel].abs_diff(faked[channel]) <= 2), "{real:?} {faked:?}");

        tessellator.subdivision.diagnostics_mut().color_by_level = true;
        let [two, three] = [2, 3].map(|level| shoot(tessellator, &quad(), &refined(Refinement::Level(level)), &view));
        assert!(differing(&two, &three) == 1.0 && differing(&two, &vec![at(&two, 48, 36); two.len()]) < 0.02);
    });
}
