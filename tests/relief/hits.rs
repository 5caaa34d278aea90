//! Depths on flat meshes, which must equal a ray cast.

use orogen::formats::model::MeshData;
use orogen::glam::{DAffine3, DMat3, DQuat, DVec2, DVec3, UVec3, Vec2};
use orogen::relief::{ReliefSettings, Reliefs};
use orogen::standalone::StandaloneSettings;
use orogen::view::{Camera, Depth, Projection, View};

use crate::common::{Random, on_device_with};
use crate::fields::{Field, hills, pit, thin_features};
use crate::ray_cast::{Slab, judge};
use crate::support::*;

const MIDDLE: DVec3 = DVec3::new(2.0, 0.0, 2.0);

fn from_above_to_grazing() -> [View; 4] {
    [(4.0, 3.0, 0.3), (3.0, 55.0, 2.0), (2.0, 78.0, 4.1), (1.8, 88.0, 5.5)]
        .map(|(metres, degrees, bearing)| look_from(MIDDLE, metres, degrees, bearing))
}

#[test]
fn heights_match_the_ray_cast_from_above_to_grazing() {
    let mut random = Random(3);
    let noise = Field::heights([29, 41], |_, _| random.range(0.0, 1.0));
    let flat = [0.0, 0.4, 1.0].map(|height| Field::heights([1, 1], |_, _| height));
    on_small_device(|host| {
        for field in [hills([50, 37]), noise, thin_features(128, 0.0)].iter().chain(&flat) {
            assert_exact(host, &quad(field), &Slab::quad(field, 4.0, 0.25), &from_above_to_grazing());
        }
    });
}

#[test]
fn the_grid_of_distances_never_changes_the_shape() {
    on_small_device(|host| {
        for cells in [[1, 1, 1], [13, 21, 5], [150, 97, 40]] {
            let mut field = thin_features(64, 0.3);
            (field.values[700], field.settings.cells) = (0, Some(UVec3::from(cells)));
            assert_exact(host, &quad(&field), &Slab::quad(&field, 4.0, 0.25), &from_above_to_grazing()[1..3]);
        }
    });
}

#[test]
fn a_pit_is_hit_on_quads_with_rotated_and_mirrored_uvs_at_up_to_85_degrees() {
    let field = pit();
    on_small_device(|host| {
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &ReliefSettings::default()).unwrap();
        for symmetry in 0..8 {
            let mirror = DVec2::new(if symmetry < 4 { 1.0 } else { -1.0 }, 1.0);
            let turn = DVec2::from_angle(f64::from(symmetry) * std::f64::consts::FRAC_PI_2).round();
            let [u, v] =
                [DVec2::X, DVec2::Y].map(|axis| turn.rotate(axis * mirror)).map(|to| DVec3::new(to.x, 0.0, to.y));
            let to_world = DAffine3::from_cols(4.0 * u, 4.0 * v, -0.25 * DVec3::Y, MIDDLE - 2.0 * (u + v));
            let (mut surface, slab) = (quad(&field), Slab { to_world, ..Slab::quad(&field, 4.0, 0.25) });
            let MeshData { positions, uvs, .. } = &mut surface.meshes[0];
            *uvs = positions
                .iter()
                .map(|at| to_world.inverse().transform_point3(at.as_dvec3()).truncate().as_vec2())
                .collect();
            let id = reliefs.add("pit", &surface).unwrap();
            for view in [40.0, 85.0].map(|degrees| look_from(MIDDLE, 2.4, degrees, 0.7)) {
                assert_matches(&slab, &view, &distances(host, &mut reliefs, &view));
            }
            reliefs.remove(id).unwrap();
        }
    });
}

#[test]
fn frames_are_not_blended_across_a_mirror_seam_that_shares_vertices() {
    let field = pit();
    let positions = [0.0, 4.0].map(|z| [-4.0, 0.0, 4.0].map(|x| [x, 0.0, z]));
    let uvs: Vec<_> = positions.as_flattened().iter().map(|[x, _, z]: &[f32; 3]| [x.abs() / 4.0, z / 4.0]).collect();
    let mut surface = quad(&field);
    surface.meshes =
        vec![MeshData::from_slices(positions.as_flattened(), &[], &uvs, &[0_u8, 3, 1, 1, 3, 4, 1, 4, 2, 2, 4, 5])];
    let [right, mut left] = [(); 2].map(|()| Slab::quad(&field, 4.0, 0.25));
    left.to_world.matrix3.x_axis *= -1.0;
    on_small_device(|host| assert_exact(host, &surface, &[left, right][..], &[look([0.7, 2.0, 5.5], [0.0, 0.0, 2.0])]));
}

#[test]
fn rays_run_on_through_tiles_and_past_an_unclipped_border() {
    on_small_device(|host| {
        for (field, repeat) in [(hills([24, 20]).tiled(), 3.5), (thin_features(32, 0.0).tiled(), 2.0), (pit(), 0.5)] {
            for is_clipped in [true, false] {
                let (mut surface, mut slab) = (quad(&field), Slab::quad(&field, 4.0 / repeat, 0.25));
                surface.meshes[0].uvs.iter_mut().for_each(|uv| *uv *= repeat as f32);
                (surface.silhouettes, slab.is_clipped, slab.repeat) = (is_clipped, is_clipped, DVec2::splat(repeat));
                assert_exact(host, &surface, &slab, &from_above_to_grazing()[1..3]);
            }
        }
    });
}

#[test]
fn voxels_match_the_ray_cast_from_every_side_and_from_within() {
    let mut random = Random(4);
    let wires = Field::voxels([24, 20, 8], |[x, y, z]| 255 * u8::from((x % 8, z) == (3, 1) || (y % 5, z) == (0, 5)));
    let froth = Field::voxels([11, 9, 6], |_| random.range(0.0, 175.0) as u8);
    let around = [(3.0, 20.0), (3.0, 75.0), (3.5, 93.0), (3.0, 150.0)]
        .map(|(far, degrees)| look_from(MIDDLE, far, degrees, degrees));
    on_small_device(|host| {
        for field in [wires.clone(), wires.tiled(), froth, hills([20, 20])] {
            let mut surface = quad(&field);
            (surface.sides, surface.depth) = (true, 1.0);
            let slab = Slab { has_sides: true, ..Slab::quad(&field, 4.0, 1.0) };
            assert_exact(host, &surface, &slab, &around);
            assert_exact(host, &surface, &slab, &[look([1.1, -0.04, 1.3], [3.0, -0.6, 3.0])]);
        }
    });
}

#[test]
fn an_eye_in_the_pit_sees_its_walls() {
    let views = [look([1.5, -0.1, 2.0], [4.0, -0.2, 0.5]), look([1.5, 0.004, 2.0], [4.0, -0.4, 0.5])];
    on_small_device(|host| assert_exact(host, &quad(&pit()), &Slab::quad(&pit(), 4.0, 0.25), &views));
}

#[test]
fn any_transform_works_a_million_metres_out_with_either_depth_and_projection() {
    let (field, far) = (hills([30, 30]), DVec3::new(5e5, 1e3, -5e6));
    let sheared = DMat3::from_cols(DVec3::new(-1.0, 0.0, 0.3), DVec3::new(0.4, 2.0, 0.0), DVec3::Z * 0.7);
    let transform = DAffine3::from_mat3_translation(DMat3::from_quat(DQuat::from_rotation_x(0.4)) * sheared, far);
    let (mut surface, mut slab) = (quad(&field), Slab::quad(&field, 4.0, 0.25));
    (surface.transform, slab.to_world) = (transform, transform * slab.to_world);
    let target = transform.transform_point3(MIDDLE);
    for depth in [Depth::Reversed, Depth::Forward] {
        let (mut settings, mut camera) =
            (StandaloneSettings::default(), Camera::look_at(target + DVec3::new(1.0, 2.0, 3.0), target));
        settings.depth = depth;
        let lenses = [
            Projection::Perspective { fov_y: 1.0, near: 0.5 },
            Projection::Orthographic { height: 4.0, near: 3.0, far: 9.0 },
        ];
        let views = lenses.map(|projection| {
            camera.projection = projection;
            camera.view(SIZE, depth)
        });
        on_device_with(SIZE, settings, |host| assert_exact(host, &surface, &slab, &views));
    }
}

#[test]
fn at_16_lookups_it_has_under_half_the_wrong_hits_of_a_linear_search() {
    let field = thin_features(256, 0.0);
    let (surface, slab) =
        (orogen::relief::ReliefSurface::quad(field.bake(), Vec2::splat(4.0), 0.25), Slab::quad(&field, 4.0, 0.25));
    let (mut settings, view) = (ReliefSettings::default(), look_from(MIDDLE, 2.5, 55.0, 0.5));
    settings.max_lookups = 16;
    let [traced, searched] = on_small_device(|host| {
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &settings).unwrap();
        reliefs.add("thin", &surface).unwrap();
        [false, true].map(|linear_search| {
            reliefs.diagnostics_mut().linear_search = linear_search;
            judge(&slab, &view, &distances(host, &mut reliefs, &view), 4.0 / 256.0).wrong
        })
    });
    assert!(searched > 40 && 2 * traced <= searched, "{traced} against {searched}");
}
