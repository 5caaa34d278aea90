//! The same picture, however the host is set up.

use ash::vk;
use orogen::glam::DVec3;
use orogen::gpu::Features;
use orogen::view::{Camera, Depth};

use crate::common::on_device;
use crate::host::{Host, Setup};
use crate::subjects::camera;
use crate::{Subject, driver};

/// The share of the pixels that either has drawn in which they are within `levels`.
fn agreement(one: &[[u8; 3]], other: &[[u8; 3]], levels: u8) -> f64 {
    let drawn: Vec<_> = one.iter().zip(other).filter(|(a, b)| **a != [0; 3] || **b != [0; 3]).collect();
    assert!(drawn.len() > one.len() / 10, "only {} pixels were drawn", drawn.len());
    let is_close = |(a, b): &&(&[u8; 3], &[u8; 3])| a.iter().zip(*b).all(|(a, b)| a.abs_diff(*b) <= levels);
    drawn.iter().filter(is_close).count() as f64 / drawn.len() as f64
}

/// Each row's mean colour, which samples and dither hardly change.
fn rows(picture: &[[u8; 3]]) -> Vec<[u8; 3]> {
    let mean = |row: &[[u8; 3]], channel: usize| {
        (row.iter().map(|pixel| f64::from(pixel[channel]).powf(2.2)).sum::<f64>() / row.len() as f64).powf(1.0 / 2.2)
            as u8
    };
    picture.chunks(4 * 64).map(|row| [0, 1, 2].map(|channel| mean(row, channel))).collect()
}

pub fn check(subject: &Subject) {
    let (usual, aside) = (Setup::default(), Camera::look_at(DVec3::new(-5.0, 8.0, 11.0), DVec3::ZERO));
    on_device(1, 1, |instance| {
        let shoot = |setup: Setup, halves: [Option<Camera>; 2]| {
            let mut host = Host::new(instance, subject, &setup);
            let mut embedded = [host.embed(subject, camera()).unwrap()];
            embedded[0].halves = halves;
            host.settle(&mut embedded)
        };
        let left = |setup: Setup| shoot(setup, [Some(camera()), None])[0].clone();
        let [expected, beside] = shoot(usual, [Some(camera()), None]);
        assert!(beside.iter().all(|pixel| *pixel == [0; 3]), "it drew outside its area");

        // As on a discrete GPU with little to spare. The allocator never maps device memory.
        let mut budgets = usual.budgets;
        (budgets.strictest_alignment, budgets.staging_bytes, budgets.burst_bytes) = (true, 0, 0);
        let optional = subject.requirements.optional;
        let masks = optional.iter().chain([optional, Features::empty(), Features::empty()]);
        for (masked, frames_in_flight) in masks.zip([4, 3, 2, 1].into_iter().cycle()) {
            let setup = Setup { masked, frames_in_flight, budgets, ..usual };
            // Anisotropy changes how sharp a texture is.
            let levels = if masked.contains(Features::SAMPLER_ANISOTROPY) { 8 } else { 0 };
            assert_eq!(agreement(&left(setup), &expected, levels), 1.0, "{setup:?}");
        }

        let float =
            Setup { depth: Depth::Forward, format: vk::Format::R16G16B16A16_SFLOAT, frames_in_flight: 2, ..usual };
        let share = agreement(&left(float), &expected, 2);
        assert!(share > 0.98, "{share} with forward depth and a float target");
        let smooth = left(Setup { samples: vk::SampleCountFlags::TYPE_4, frames_in_flight: 3, ..usual });
        assert_eq!(agreement(&rows(&smooth), &rows(&expected), 14), 1.0, "with four samples");

        // The prepared view comes second, and away from the corner.
        let [second, prepared] = shoot(usual, [Some(aside), Some(camera())]);
        let share = agreement(&prepared, &expected, 2);
        assert!(share > 0.98 && second == shoot(usual, [Some(aside), None])[0], "{share} with two views");
        assert!(agreement(&second, &expected, 2) < 0.95, "the second view is the first");

        let mut host = Host::new(instance, subject, &Setup { frames_in_flight: 3, ..usual });
        let mut embedded = [aside, camera()].map(|camera| host.embed(subject, camera).unwrap());
        embedded[0].halves.reverse();
        host.frame(&mut embedded).unwrap();
        // The old one drops while that frame is in flight.
        embedded[1].technique = (subject.create)(&embedded[1].gpu, &host.target).unwrap();
        let [own, other] = host.settle(&mut embedded);
        drop(embedded);
        let mut alone = [host.embed(subject, aside).unwrap()];
        alone[0].halves.reverse();
        assert!(own == expected && other == host.settle(&mut alone)[1], "with two renderers");
    });
    assert_eq!(driver::UNCACHED.get(), 0, "pipelines were built without the host's cache");
}
