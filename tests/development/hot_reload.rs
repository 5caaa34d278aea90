//! Shaders edited while frames are drawn.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::glam::{DVec3, UVec2};
use orogen::gpu::HotReload;
use orogen::renderer::Renderer;
use orogen::standalone::Headless;
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings};
use orogen::view::{Camera, Light};

use crate::common::on_device;

/// The colour of the sky's top pixel, and the distance of the ground's bottom one.
fn look(host: &mut Headless, renderer: &mut Renderer) -> ([u8; 4], f32) {
    let view = Camera::look_at(DVec3::new(20.0, 4.0, 40.0), DVec3::new(20.0, 4.0, 0.0))
        .view(UVec2::splat(8), host.target().depth);
    let frame = host.render(|canvas| {
        renderer.prepare(canvas.frame(), &view, &Light::default())?;
        canvas.draw(|pass| renderer.draw(pass, &view))
    });
    frame.unwrap();
    (host.read_color().unwrap().pixels()[0], view.distance(host.read_depth().unwrap()[60]))
}

#[test]
fn edits_are_picked_up_and_a_broken_one_keeps_the_old_pipeline() {
    let (original, copy) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl"), tempfile::tempdir().unwrap());
    for folder in ["common", "sky", "clipmap", "terrain"] {
        fs::create_dir(copy.path().join(folder)).unwrap();
        for file in fs::read_dir(original.join(folder)).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), copy.path().join(folder).join(file.file_name())).unwrap();
        }
    }
    let edit = |name: &str, from: &str, to: &str| {
        let text = fs::read_to_string(original.join(name)).unwrap();
        assert!(text.contains(from));
        fs::write(copy.path().join(name), text.replace(from, to)).unwrap();
    };
    on_device(8, 8, |host| {
        let terrain = Terrain::new(
            Arc::new(HeightGrid::from_fn(UVec2::splat(41), |_| 0.0).unwrap()),
            &TerrainSettings::default(),
        );
        let mut renderer = Renderer::new(host.gpu(), host.target()).unwrap();
        renderer.clipmap = Some(
            Clipmap::new(host.gpu(), host.target(), terrain.unwrap(), &{
                let mut settings = ClipmapSettings::default();
                settings.levels = Some(2);
                settings
            })
            .unwrap(),
        );
        let committed = look(host, &mut renderer);
        // SAFETY: the edits below change only values.
        let mut shaders = unsafe { HotReload::new(host.gpu(), copy.path()) };
        assert!(shaders.poll().iter().all(Result::is_ok) && shaders.poll().is_empty());
        assert_eq!(look(host, &mut renderer), committed);

        edit("sky/sky.frag", "develop(light.rgb, view.exposure)", "1.0, 0.0, 1.0");
        assert_eq!(shaders.poll().into_iter().map(Result::unwrap).collect::<Vec<_>>(), ["sky/sky.frag"]);
        assert_eq!(look(host, &mut renderer).0, [255, 0, 255, 255]);

        edit("common/view.glsl", "return view.horizon_color", "return misspelt");
        let errors: Vec<_> = shaders.poll().into_iter().map(|result| result.unwrap_err().to_string()).collect();
        assert!(
            errors.len() == 3
                && errors.iter().all(|error| error.starts_with("common/view.glsl:") && error.contains("misspelt")),
            "{errors:?}"
        );
        assert_eq!(look(host, &mut renderer), ([255, 0, 255, 255], committed.1));

        // A compute shader's results are computed again, so the ground rises halfway to the eye.
        edit("clipmap/heights.comp", "? sum :", "? 2.0 :");
        assert_eq!(shaders.poll().len(), 1);
        assert!((look(host, &mut renderer).1 / committed.1 - 0.5).abs() < 0.01);
    });
}
