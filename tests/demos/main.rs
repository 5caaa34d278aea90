//! What holds for every demo.

#![cfg(feature = "scene")]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/mod.rs"]
mod common;
mod names;
mod seeds;

use common::{allocations, on_device_with};
use orogen::glam::UVec2;
use orogen::scene::{Description, Pace, Scene};
use orogen::standalone::StandaloneSettings;

/// Frames of the demo's own path and animation: first those in which lists grow, and then those that are counted.
const WARM: u64 = 4;
const STEADY: u64 = 4;

fn a_steady_frame_allocates_and_creates_nothing(demo: &str) {
    let scene = Scene::load(&Description::read(&[format!("demo:{demo}")], &[""; 0]).unwrap()).unwrap();
    let mut settings = StandaloneSettings::default();
    (settings.samples, settings.glow) = (scene.samples(), scene.glow());
    on_device_with(UVec2::new(64, 48), settings, |host| {
        let (mut renderer, animator) = scene.renderer(host.gpu(), host.target(), Pace::Offline).unwrap();
        let mut play = |frame: u64| {
            let (stats, bytes) = allocations::counted(|| {
                host.render(|canvas| {
                    let view = canvas.view(&scene.camera(frame)).at_time(frame as f64 / Scene::FRAMES_PER_SECOND);
                    animator.advance(&mut renderer, view.time())?;
                    match renderer.prepare_complete(canvas.frame(), &view, scene.light())? {
                        true => canvas.draw(|pass| renderer.draw(pass, &view)),
                        false => Ok(()),
                    }
                })
            });
            (stats.unwrap(), bytes, renderer.is_complete())
        };
        for frame in 0..WARM {
            assert!((0..300).any(|_| play(frame).2));
        }
        for frame in WARM..WARM + STEADY {
            let (stats, bytes, _) = play(frame);
            assert!(stats.triangles > 10, "{stats:?}");
            assert_eq!((bytes, stats.objects_created, stats.upload_bursts), (0, 0, 0), "frame {frame}");
        }
    });
}

macro_rules! demos {
    ($($demo:ident)+) => {$(
        #[test]
        fn $demo() {
            a_steady_frame_allocates_and_creates_nothing(stringify!($demo));
        }
    )+};
}

demos!(blocks caves city crowd meadow mountains relief subdivision valley);
