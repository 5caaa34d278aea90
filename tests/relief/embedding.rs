//! Hosts, budgets, failures and what a frame costs.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use orogen::Error;
use orogen::formats::Picture;
use orogen::glam::{DAffine3, DVec3, UVec2, Vec3};
use orogen::gpu::FrameStats;
use orogen::relief::{ReliefSettings, ReliefSurface, Reliefs};
use orogen::standalone::StandaloneSettings;
use orogen::view::{Light, View};

use crate::common::{allocations, on_device_with};
use crate::depth_host::{DepthHost, FRAMES_IN_FLIGHT};
use crate::fields::{Field, hills, pit};
use crate::ray_cast::Slab;
use crate::support::*;

fn view() -> View {
    look([2.0, 2.0, 5.0], [2.0, 0.0, 2.0])
}

fn frame(host: &mut DepthHost<'_>, reliefs: &mut Reliefs) -> orogen::Result<FrameStats> {
    host.render_technique(reliefs, &[view()], Reliefs::prepare, Reliefs::draw)
}

#[test]
fn a_depth_only_host_gets_the_same_hits_after_each_failed_allocation() {
    let surface = quad(&pit());
    on_small_device(|host| {
        for failing in 1.. {
            let mut own = DepthHost::new(host, SIZE).unwrap();
            let (counts, mut failures) = (own.counts.clone(), Vec::new());
            counts.fails_in.store(failing, Relaxed);
            let new = || Reliefs::new(&own.gpu, &own.target, &ReliefSettings::default());
            let mut reliefs = new().map_err(|error| failures.push(error)).or_else(|()| new()).unwrap();
            if let Err(error) = reliefs.add("pit", &surface) {
                failures.push(error);
                reliefs.add("pit", &surface).unwrap();
            }
            let has_failed = counts.fails_in.swap(0, Relaxed) <= 0;
            assert_eq!(failures.len(), usize::from(has_failed));
            assert!(failures.iter().all(|error| matches!(error, Error::OutOfMemory { .. })));
            assert_eq!(frame(&mut own, &mut reliefs).unwrap().draws, 1);
            assert_matches(&Slab::quad(&pit(), 4.0, 0.25), &view(), &own.distances(&view()));
            drop((reliefs, own));
            assert_eq!(counts.live.load(Relaxed), 0);
            if !has_failed {
                assert!(failing > 4);
                break;
            }
        }
    });
}

#[test]
fn surfaces_share_a_map_which_goes_with_the_last_of_them() {
    let surface = quad(&pit());
    on_small_device(|host| {
        let mut own = DepthHost::new(host, SIZE).unwrap();
        let mut reliefs = Reliefs::new(&own.gpu, &own.target, &ReliefSettings::default()).unwrap();
        let mut settled = |reliefs: &mut Reliefs| {
            (0..=FRAMES_IN_FLIGHT).for_each(|_| _ = frame(&mut own, reliefs).unwrap());
            own.counts.live.load(Relaxed)
        };
        let empty = settled(&mut reliefs);
        let first = reliefs.add("first", &surface).unwrap();
        let with_one = settled(&mut reliefs);
        let second = reliefs.add("second", &surface).unwrap();
        assert_eq!(settled(&mut reliefs), with_one + 1, "only its triangles are new");
        reliefs.remove(first).unwrap();
        assert_eq!(settled(&mut reliefs), with_one);
        assert!(matches!(reliefs.set_transform(first, DAffine3::IDENTITY), Err(Error::StaleHandle("ReliefId"))));
        reliefs.remove(second).unwrap();
        assert_eq!((settled(&mut reliefs), reliefs.stats().surfaces), (empty, 0));
        own.distances(&view());
    });
}

#[test]
fn a_steady_frame_allocates_creates_and_uploads_nothing_while_a_surface_moves() {
    let field = pit();
    on_small_device(|host| {
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &ReliefSettings::default()).unwrap();
        let id = reliefs.add("pit", &quad(&field)).unwrap();
        render(host, &mut reliefs, &view(), &Light::default());
        // Out of view, round the eye, and in view.
        for (shift, draws) in [([0.0, 0.0, 9.0], 0), ([0.0, 2.1, 2.0], 2), ([0.3, -0.2, 0.1], 1)] {
            let transform = DAffine3::from_translation(shift.into());
            let stats = host.render(|canvas| {
                let (moved, moving) = allocations::counted(|| reliefs.set_transform(id, transform));
                let (prepared, preparing) =
                    allocations::counted(|| reliefs.prepare(canvas.frame(), &view(), &Light::default()));
                moved.and(prepared)?;
                canvas.draw(|pass| {
                    let (drawn, drawing) = allocations::counted(|| reliefs.draw(pass, &view()));
                    assert_eq!([moving, preparing, drawing], [0; 3]);
                    drawn
                })
            });
            let stats = stats.unwrap();
            assert_eq!((stats.draws, stats.objects_created, stats.uploaded_bytes), (draws, 0, 0));
        }
        let mut slab = Slab::quad(&field, 4.0, 0.25);
        slab.to_world.translation = DVec3::new(0.3, -0.2, 0.1);
        assert_matches(&slab, &view(), &read_distances(host, &view()));
    });
}

#[test]
fn a_small_upload_budget_delays_a_surface_and_never_shows_half_of_it() {
    let (field, mut settings) = (hills([257, 190]), StandaloneSettings::default());
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes, settings.gpu.strictest_alignment) = (0, 0, true);
    on_device_with(SIZE, settings, |host| {
        let mut reliefs = reliefs_with(host, &quad(&field));
        let waited = (0..99).take_while(|_| render(host, &mut reliefs, &view(), &Light::default()).draws == 0).count();
        assert!(waited > 5 && reliefs.stats().complete, "{waited}");
        assert_matches(&Slab::quad(&field, 4.0, 0.25), &view(), &read_distances(host, &view()));
    });
}

#[test]
fn several_samples_a_pixel_leave_no_crack_along_a_slabs_edges() {
    let mut surface = quad(&Field::heights([4, 4], |_, _| 1.0));
    (surface.sides, surface.depth) = (true, 4.0);
    let [one, four] = [1, 4].map(|samples| {
        let mut settings = StandaloneSettings::default();
        settings.samples = samples;
        on_device_with(SIZE, settings, |host| {
            render(
                host,
                &mut reliefs_with(host, &surface),
                &look([4.6, 0.5, 4.7], [3.9, -0.1, 4.0]),
                &Light::default(),
            );
            host.read_color().unwrap().pixels().iter().map(|pixel| pixel[2]).collect::<Vec<_>>()
        })
    });
    // A crack shows the black background, so it is darker than every face round it.
    let width = SIZE.x as usize;
    let darkest_round = |at: usize| [at - width, at, at + width].map(|at| one[at - 1..=at + 1].iter().min().unwrap());
    let inside = (width + 1..one.len() - width - 1).map(|at| (at, *darkest_round(at).into_iter().min().unwrap()));
    let inside: Vec<_> = inside.filter(|(_, darkest)| *darkest > 30).collect();
    assert!(inside.len() > 800, "{}", inside.len());
    for (at, darkest) in inside {
        assert!(four[at] >= darkest - 6, "{} against {darkest} at {at}", four[at]);
    }
}

#[test]
fn bad_surfaces_are_refused_with_their_name_and_cause() {
    fn plain(side: u32) -> Arc<Picture> {
        Picture::new(UVec2::splat(side), vec![[0; 4]; (side * side) as usize]).unwrap().into()
    }
    let faults: [(fn(&mut ReliefSurface), _); 7] = [
        (|surface| surface.depth = f32::NAN, "depth"),
        (|surface| surface.meshes[0].uvs.clear(), "mesh 0 has no UVs"),
        (|surface| surface.meshes[0].indices[4] = 9, "triangle 1 uses vertex 9"),
        (|surface| surface.meshes[0].positions.fill(Vec3::ONE), "no triangle"),
        (|surface| surface.transform.matrix3.y_axis = DVec3::ZERO, "flattens"),
        (|surface| surface.color.x = f32::INFINITY, "colour"),
        (|surface| surface.color_maps = vec![plain(1), plain(2)], "colour map 1"),
    ];
    on_small_device(|host| {
        let mut settings = ReliefSettings::default();
        let mut reliefs = Reliefs::new(host.gpu(), host.target(), &settings).unwrap();
        for (spoil, cause) in faults {
            let mut surface = quad(&pit());
            spoil(&mut surface);
            let message = reliefs.add("floor", &surface).unwrap_err().to_string();
            assert!(message.starts_with("floor: ") && message.contains(cause), "{message}");
        }
        settings.max_lookups = 0;
        assert!(matches!(Reliefs::new(host.gpu(), host.target(), &settings), Err(Error::InvalidSetting(_))));
    });
}
