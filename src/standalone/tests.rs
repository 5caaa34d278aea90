//! Shows that the validation which every other test relies on can fail.

use ash::vk;
use glam::UVec2;

use super::StandaloneSettings;
use crate::gpu::{Binding, Bindings, ComputeProgram, Image, ImageShape, Use, shader};
use crate::testing::{on_device, validation_messages};

#[test]
fn a_missing_barrier_between_two_dispatches_is_reported() {
    for with_barrier in [true, false] {
        let messages = validation_messages(StandaloneSettings::default(), |host| {
            let device = host.gpu().device.clone();
            let image = |format| {
                let shape = ImageShape { layers: Some(2), ..ImageShape::flat(format, UVec2::splat(8)) };
                Image::new(&device, "test", shape, vk::ImageUsageFlags::STORAGE).unwrap()
            };
            let heights = image(vk::Format::R32_SFLOAT);
            let bindings = Bindings::new(&device, "test", &[Binding::Storage(&heights)]).unwrap();
            let program = ComputeProgram::new(&device, shader!("clipmap/heights.comp"), &bindings).unwrap();
            let frame = host.render(|canvas| {
                let frame = canvas.frame();
                frame.commands().image_barrier(&heights, Use::Nothing, Use::ComputeStorage);
                frame.bind_compute(&program, &bindings);
                frame.dispatch(&program, &[0_u32; 32], UVec2::ONE);
                if with_barrier {
                    frame.commands().image_barrier(&heights, Use::ComputeStorage, Use::ComputeStorage);
                }
                frame.dispatch(&program, &[0_u32; 32], UVec2::ONE);
                Ok(())
            });
            frame.unwrap();
        });
        assert_eq!(messages.is_empty(), with_barrier, "{messages:?}");
        assert!(messages.iter().all(|message| message.contains("SYNC-HAZARD")), "{messages:?}");
    }
}

#[test]
fn a_leaked_object_is_reported() {
    let messages = validation_messages(StandaloneSettings::default(), |host| {
        // SAFETY: plain creation on a live device.
        unsafe { host.gpu().raw().2.create_fence(&vk::FenceCreateInfo::default(), None) }.unwrap();
    });
    assert!(messages.iter().any(|message| message.contains("VkFence")), "{messages:?}");
}

#[test]
fn misuse_is_an_error_and_a_panic_ends_the_device_safely() {
    on_device(|host| {
        assert!(host.read_color().unwrap_err().to_string().contains("render a frame"));
        let twice = host.render(|canvas| canvas.draw(|_| Ok(())).and_then(|()| canvas.draw(|_| Ok(()))));
        assert!(twice.unwrap_err().to_string().contains("once a frame"));
        assert_eq!(host.read_color().unwrap().pixels()[0], [0, 0, 0, 255]);
        assert!(host.resize(UVec2::new(120, 0)).unwrap_err().to_string().contains("120x0"));

        let panicking = std::panic::AssertUnwindSafe(|| host.render(|_| panic!("in the caller")));
        assert!(std::panic::catch_unwind(panicking).is_err());
        assert!(host.render(|_| Ok(())).unwrap_err().to_string().contains("never submitted"));
    });
}
