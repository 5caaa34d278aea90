//! Each allocation and creation failing in turn, and a lost device.

use std::sync::atomic::Ordering::Relaxed;

use ash::vk;
use orogen::Error;

use crate::common::on_device;
use crate::host::{Host, Setup};
use crate::subjects::camera;
use crate::{Subject, driver};

pub fn check(subject: &Subject) {
    let mut setup = Setup { frames_in_flight: 2, ..Setup::default() };
    // So that frames allocate too.
    setup.budgets.staging_bytes = 0;
    on_device(1, 1, |instance| {
        let mut host = Host::new(instance, subject, &setup);
        let (counts, expected) = (host.counts.clone(), host.settle(&mut [host.embed(subject, camera()).unwrap()]));
        let of_memory = |count: i64| counts.fails_in.swap(count, Relaxed);
        let of_objects = |count: i64| driver::FAILS_IN.replace(count);
        for fail_in in [&of_memory as &dyn Fn(i64) -> i64, &of_objects] {
            let failures = (1..).take_while(|count| {
                fail_in(*count);
                let outcome = host.embed(subject, camera()).and_then(|one| {
                    let mut embedded = [one];
                    let frames = [(); 3].map(|()| host.frame(&mut embedded));
                    let left = fail_in(0);
                    assert!(host.settle(&mut embedded) == expected, "after failure {count}: {frames:?}");
                    fail_in(left);
                    frames.into_iter().collect::<Result<(), _>>()
                });
                let has_failed = fail_in(0) <= 0;
                match outcome {
                    Err(
                        Error::OutOfMemory { .. } | Error::Vulkan { result: vk::Result::ERROR_OUT_OF_HOST_MEMORY, .. },
                    ) => {
                        assert!(has_failed);
                    }
                    outcome => assert!(outcome.is_ok() && !has_failed, "failure {count} gave {outcome:?}"),
                }
                assert_eq!(counts.live.load(Relaxed), 0, "after failure {count}");
                has_failed
            });
            assert!(failures.count() > 2);
        }

        let mut embedded = [host.embed(subject, camera()).unwrap()];
        (0..3).for_each(|_| host.frame(&mut embedded).unwrap());
        driver::IS_LOST.set(true);
        let frames = [(); 2].map(|()| host.frame(&mut embedded));
        assert!(frames.iter().all(|frame| matches!(frame, Err(Error::DeviceLost))), "{frames:?}");
        host.engine.finish().unwrap();
        drop(embedded);
        driver::IS_LOST.set(false);
        assert_eq!(counts.live.load(Relaxed), 0);
    });
}
