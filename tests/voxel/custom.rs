//! A density function of the user's own.

use std::fs;
use std::path::Path;

use orogen::glam::DVec3;
use orogen::voxel::*;

use crate::common::on_device;
use crate::queries::ask;
use crate::support::*;

fn compile(path: &Path, text: &str) -> Result<DensityShader, String> {
    fs::write(path, text).unwrap();
    // SAFETY: these tests' functions only do arithmetic.
    unsafe { DensityShader::compile(path) }.map_err(|error| error.to_string())
}

fn custom(shader: DensityShader) -> VoxelField {
    field(Density::Procedural(Procedural::default()), |settings| {
        (settings.shader, settings.bounds) = (Some(shader), Some([DVec3::splat(-20.0), DVec3::splat(20.0)]));
    })
}

#[test]
fn it_reloads_with_its_includes_and_an_error_names_the_line_and_keeps_the_old_rock() {
    let folder = tempfile::tempdir().unwrap();
    let (path, included) = (folder.path().join("mine.glsl"), folder.path().join("size.glsl"));
    assert!(
        compile(&path, "// Nothing.\nfloat density(vec3 p) {\n    return missing;\n}")
            .unwrap_err()
            .contains("mine.glsl:3:")
    );
    assert!(compile(&path, "float other;").unwrap_err().contains("must define `float density(vec3 position)`"));

    fs::write(&included, "const float RADIUS = 10.0;").unwrap();
    let text = "\u{feff}#include \"size.glsl\"\r\nfloat density(vec3 p) { return min(RADIUS - length(p), base_density() + 30.0 + noise(p)); }";
    let (field, eye) = (custom(compile(&path, text).unwrap()), DVec3::Z * 30.0);
    assert!(
        field.density_at(eye).is_none() && field.bake_mesh(None).unwrap_err().to_string().contains("density shader")
    );
    on_device(SIZE.x, SIZE.y, |host| {
        let mut voxels = voxels(host, &field, |settings| settings.levels = 1);
        let mut radius = |voxels: &mut Voxels| {
            let [Answer::Hit { position, .. }] = ask(host, voxels, &[Query::Ray { from: eye, to: DVec3::ZERO }])[..]
            else {
                panic!()
            };
            let nearest = shoot_settled(host, voxels, &wide_view(eye, -eye)).depth.into_iter().fold(99.0, f32::min);
            assert!((30.0 - f64::from(nearest) - position.z).abs() < 0.1);
            position.z.round()
        };
        assert_eq!((voxels.reload_density().unwrap(), radius(&mut voxels)), (false, 10.0));
        fs::write(&included, "\nconst float RADIUS = ;").unwrap();
        assert!(voxels.reload_density().unwrap_err().to_string().contains("size.glsl:2:"));
        assert_eq!((voxels.reload_density().unwrap(), radius(&mut voxels)), (false, 10.0));
        fs::write(&included, "const float RADIUS = 14.0;").unwrap();
        assert_eq!((voxels.reload_density().unwrap(), radius(&mut voxels)), (true, 14.0));
    });
}

#[test]
fn nan_counts_as_air_and_is_reported_and_infinity_is_rock() {
    let folder = tempfile::tempdir().unwrap();
    let text = "float density(vec3 p) { return p.x > 4.5 ? uintBitsToFloat(0x7fc00000u) : p.y < 0.5 ? uintBitsToFloat(0x7f800000u) : -1.0; }";
    let field = custom(compile(&folder.path().join("nan.glsl"), text).unwrap());
    let made = on_device(1, 1, |host| extract(host, &field, Method::Compute, None));
    assert!((measure_closed(&made.mesh).0 / (25.5 * 21.5 * 41.0) - 1.0).abs() < 0.01 && made.nan_blocks == 4);
}
