//! Hosts, failures, and what a frame costs.

use std::sync::atomic::Ordering::Relaxed;

use orogen::Error;
use orogen::glam::{DAffine3, DVec3, Vec3};
use orogen::standalone::StandaloneSettings;
use orogen::subdiv::{Refinement, Subdivision, SubdivisionSettings};
use orogen::view::{Depth, Light, View};

use crate::cages::{self, cube, torus};
use crate::common::{allocations, on_device_with};
use crate::depth_host::{DepthHost, FRAMES_IN_FLIGHT};
use crate::support::{SIZE, Tessellator, flat_to, look, refined, triangles};
use crate::with_tessellator;

fn view() -> View {
    look([1.0, -2.0, 1.5], [0.0; 3])
}

fn distances(tessellator: &mut Tessellator<'_>, view: &View) -> Vec<f32> {
    tessellator.host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect()
}

#[test]
fn a_still_view_does_no_work_and_animation_uploads_only_the_points() {
    let (cage, mut moved) = (torus(7, 4), torus(7, 4));
    moved.points.iter_mut().for_each(|point| *point += Vec3::Z * point.x * point.x);
    with_tessellator(|tessellator| {
        for settings in [flat_to(0.5), refined(Refinement::Level(3))] {
            let surface = tessellator.add(&cage, &settings);
            let first = tessellator.render(&view(), &view());
            tessellator.subdivision.set_points(surface, &cage.points).unwrap();
            let still = tessellator.render(&view().at_time(1.0), &view());
            assert_eq!(
                (still.dispatches, still.uploaded_bytes, still.draws, still.triangles),
                (0, 0, 1, first.triangles)
            );

            let (mut bytes, subdivision) = (0, &mut tessellator.subdivision);
            let animated = tessellator.host.render(|canvas| {
                let frame = allocations::counted(|| {
                    subdivision.set_points(surface, &moved.points)?;
                    subdivision.prepare(canvas.frame(), &view(), &Light::default())?;
                    canvas.draw(|pass| subdivision.draw(pass, &view()))
                });
                bytes = frame.1;
                frame.0
            });
            let animated = animated.unwrap();
            assert_eq!(
                (bytes, animated.objects_created, animated.uploaded_bytes),
                (0, 0, 16 * cage.points.len() as u64)
            );
            // At one level, only the points' five tiers, the vertices and the welds are computed again.
            assert!(settings.refinement != Refinement::Level(3) || animated.dispatches == 7);

            let (posed, made) =
                (tessellator.download(surface, &view()), tessellator.tessellate(&moved, &settings, &view()));
            assert!(posed.mesh.indices == made.mesh.indices && animated.triangles == triangles(&made) as u64);
            assert!(
                posed.mesh.positions.iter().zip(&made.mesh.positions).all(|(one, other)| one.distance(*other) < 1e-5)
            );
            let too_few = tessellator.subdivision.set_points(surface, &moved.points[1..]).unwrap_err();
            assert!(too_few.to_string().contains("has 28 points, and was given 27"), "{too_few}");
            tessellator.subdivision.remove(surface).unwrap();
            assert!(matches!(tessellator.subdivision.set_flatness(surface, 1.0), Err(Error::StaleHandle(_))));
        }
    });
}

#[test]
fn what_was_out_of_view_costs_nothing_and_can_still_be_drawn_in_another() {
    with_tessellator(|tessellator| {
        let surface = tessellator.add(&cube(), &flat_to(0.5));
        let [away, further] = [5.0, 6.0].map(|z| look([0.0, 0.0, z], [0.0, 0.0, 9.0]));
        assert_eq!(tessellator.render(&away, &away).draws, 0);
        let other = tessellator.render(&further, &view());
        assert_eq!((other.dispatches, other.triangles), (0, 12));
        let coarse = tessellator.render(&view(), &view()).triangles;
        tessellator.subdivision.set_flatness(surface, 0.1).unwrap();
        assert!(tessellator.render(&view(), &view()).triangles > 3 * coarse);
    });
}

#[test]
fn the_picture_is_the_same_far_away_with_forward_depth_or_through_a_small_upload_ring() {
    let (mut settings, far) = (flat_to(0.5), DVec3::new(5e5, 0.0, 5e6));
    settings.displacement = Some(cages::map(32, 0.1, |uv| uv.x * uv.y));
    let mut expected = Vec::new();
    with_tessellator(|tessellator| {
        tessellator.add(&torus(7, 4), &settings);
        tessellator.render(&view(), &view());
        expected = distances(tessellator, &view());
    });
    let mut host = StandaloneSettings::default();
    (host.depth, host.gpu.staging_bytes, host.gpu.burst_bytes) = (Depth::Forward, 64 << 10, 0);
    on_device_with(SIZE, host, |host| {
        let mut tessellator = Tessellator::new(host);
        let surface = tessellator.add(&torus(7, 4), &settings);
        tessellator.subdivision.set_transform(surface, DAffine3::from_translation(far)).unwrap();
        let view = orogen::view::Camera::look_at(far + view().eye(), far).view(SIZE, Depth::Forward);
        let frames =
            (1..100).find(|_| tessellator.render(&view, &view).draws == 1 && tessellator.subdivision.stats().complete);
        let differing =
            distances(&mut tessellator, &view).into_iter().zip(&expected).filter(|(a, b)| (a - *b).abs() > 1e-3);
        let counts = (frames, differing.count(), expected.iter().filter(|at| at.is_finite()).count());
        assert!(counts.0 > Some(1) && counts.1 < 3 && counts.2 > 1000, "{counts:?}");
    });
}

#[test]
fn a_depth_only_host_with_frames_in_flight_recovers_from_each_failed_allocation() {
    let (cage, settings) = (cube(), flat_to(0.5));
    let frame = |own: &mut DepthHost<'_>, all: &mut Subdivision, view: View| {
        own.render_technique(all, &[view], Subdivision::prepare, Subdivision::draw)
    };
    with_tessellator(|tessellator| {
        tessellator.add(&cage, &settings);
        let (count, expected) = (tessellator.render(&view(), &view()).triangles, distances(tessellator, &view()));
        assert!(expected.iter().filter(|distance| distance.is_finite()).count() > 1000);
        let mut own = DepthHost::new(tessellator.host, SIZE).unwrap();
        let mut all = Subdivision::new(&own.gpu, &own.target, &SubdivisionSettings::default()).unwrap();
        let counts = own.counts.clone();
        for failing in 1.. {
            counts.fails_in.store(failing, Relaxed);
            let added = all.add("cube", &cage, &settings);
            let rendered = frame(&mut own, &mut all, look([3.0; 3], [0.0; 3]));
            let has_failed = counts.fails_in.swap(0, Relaxed) <= 0;
            let error = added.as_ref().err().or(rendered.as_ref().err());
            assert_eq!(matches!(error, Some(Error::OutOfMemory { .. })), has_failed);
            let Ok(surface) = added else { continue };
            for _ in 0..=2 * FRAMES_IN_FLIGHT {
                frame(&mut own, &mut all, view()).unwrap();
            }
            assert!(own.distances(&view()) == expected && all.stats().triangles == count);
            all.remove(surface).unwrap();
            if !has_failed {
                assert!(failing > 15);
                break;
            }
        }
        drop((all, own));
        assert_eq!(counts.live.load(Relaxed), 0);
    });
}
