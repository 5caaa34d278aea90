//! `[[relief]]` tables, through the command line.

use orogen::glam::{DAffine3, DVec2, DVec3};
use png::{BitDepth, ColorType};

use crate::fields::{Field, hills, pit};
use crate::ray_cast::{Slab, Subject};
use crate::support::{SIZE, assert_matches, look};
use crate::workspace::Workspace;

/// Layers go one under another.
fn write_png(workspace: &Workspace, name: &str, field: &Field, (color, depth): (ColorType, BitDepth)) {
    let bytes = if depth == BitDepth::Eight { 1 } else { 2 };
    let pixel = |value: &u16| value.to_be_bytes()[..bytes].repeat(color.samples());
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, field.size[0], field.size[1] * field.size[2]);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_source_gamma(png::ScaledFloat::new(0.45));
    encoder.write_header().unwrap().write_image_data(&field.values.iter().flat_map(pixel).collect::<Vec<_>>()).unwrap();
    workspace.write(name, file);
}

fn depths(workspace: &Workspace, scene: &str, eye: [f64; 3], target: [f64; 3]) -> Vec<f32> {
    workspace.write("in/scene.toml", format!("[camera]\neye = {eye:?}\ntarget = {target:?}\n{scene}"));
    workspace.run(&format!("render in/scene.toml --size {}x{} --depth depth.npy", SIZE.x, SIZE.y));
    workspace.array("depth.npy", SIZE.y as usize, SIZE.x as usize)
}

#[track_caller]
fn assert_scene(workspace: &Workspace, keys: &str, subject: &(impl Subject + ?Sized), eye: [f64; 3]) {
    let target = [2.0, 0.0, 2.0];
    assert_matches(subject, &look(eye, target), &depths(workspace, &format!("[[relief]]\n{keys}"), eye, target));
}

const GREY: (ColorType, BitDepth) = (ColorType::Grayscale, BitDepth::Eight);

#[test]
fn the_depth_of_8_and_16_bit_images_is_the_ray_casts() {
    let (workspace, fine) = (Workspace::new(), hills([45, 31]));
    let coarse = Field { values: fine.values.iter().map(|value| 257 * (value >> 8)).collect(), ..fine.clone() };
    let kinds = [
        (&coarse, GREY),
        (&coarse, (ColorType::Rgba, BitDepth::Eight)),
        (&fine, (ColorType::Grayscale, BitDepth::Sixteen)),
    ];
    for (field, kind) in kinds {
        write_png(&workspace, "in/h.png", field, kind);
        let keys = "height = 'h.png'\nsize = [4.0, 4.0]\ndepth = 0.25";
        assert_scene(&workspace, keys, &Slab::quad(field, 4.0, 0.25), [0.4, 0.2, 3.1]);
    }
}

#[test]
fn meshes_placement_tiling_and_voxels_go_where_the_keys_say() {
    let (workspace, field) = (Workspace::new(), pit().tiled());
    write_png(&workspace, "in/h.png", &field, GREY);
    // OBJ's V runs up the picture.
    workspace
        .write("in/m.obj", "v 0 0 0\nv 0 0 1\nv 1 0 1\nv 1 0 0\nvt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4\n");
    let keys = "height = 'h.png'\nmesh = 'm.obj'\nscale = 3\nrotation = [0, 90, 0]\nposition = [1, 0.5, 4]\nrepeat = [2, 3]\ndepth = 0.2";
    let to_world = DAffine3::from_cols(-1.5 * DVec3::Z, DVec3::X, -0.2 * DVec3::Y, DVec3::new(1.0, 0.5, 4.0));
    let slab = Slab { to_world, repeat: DVec2::new(2.0, 3.0), is_clipped: false, ..Slab::quad(&field, 1.0, 1.0) };
    assert_scene(&workspace, keys, &slab, [0.0, 2.5, 4.0]);

    let voxels = Field::voxels([12, 12, 5], |[x, y, z]| 255 * u8::from((x + 2 * y + z) % 5 == 0));
    write_png(&workspace, "in/v.png", &voxels, GREY);
    assert_scene(&workspace, "voxels = 'v.png'", &Slab::quad(&voxels, 4.0, 0.25), [0.0, 2.5, 4.0]);
}

#[test]
fn a_line_is_one_slab_that_follows_its_points() {
    let (workspace, mut field) =
        (Workspace::new(), Field::voxels([12, 12, 5], |[x, y, z]| 255 * u8::from((x / 3 + y / 2 + z) % 3 == 0)));
    field.settings.tile = [true, false];
    write_png(&workspace, "in/v.png", &field, GREY);
    let panel = |start: DVec3, along: DVec3| {
        let to_world = DAffine3::from_cols(along, DVec3::NEG_Y, -0.4 * DVec3::Z, start + DVec3::new(0.0, 1.0, 0.2));
        Slab { to_world, has_sides: true, ..Slab::quad(&field, 1.0, 1.0) }
    };
    let panels = [
        panel(2.0 * DVec3::Z, DVec3::new(2.0, 0.5, 0.0)),
        panel(DVec3::new(2.0, 0.5, 2.0), DVec3::new(2.0, -1.0, 0.0)),
    ];
    let keys =
        "voxels = 'v.png'\nline = [[0, 0, 2], [2, 0.5, 2], [2, 0.5, 2], [4, -0.5, 2]]\nsize = [2, 1]\ndepth = 0.4";
    for eye in [[-1.0, 2.0, 3.5], [4.0, 0.7, -0.5]] {
        assert_scene(&workspace, keys, &panels[..], eye);
    }
}

#[test]
fn the_wall_stands_on_the_ground_and_cannot_be_seen_through() {
    let workspace = Workspace::new();
    workspace.write_heights("in/slope.r32", 33, |x, _| 50.0 + 0.125 * x as f32);
    let scene = "[terrain]\nsource = 'slope.r32'\nspacing = [1, 1]\nclipmap_size = 31\n\
                 [[relief]]\npreset = 'wall'\nline = [[2, 0, 16], [30, 0, 16]]\non_ground = true";
    let distances = depths(&workspace, scene, [16.0, 52.5, 18.0], [16.0, 52.5, 16.0]);
    let row = |row: u32| &distances[(row * SIZE.x) as usize..][..SIZE.x as usize];
    assert!((14..24).flat_map(row).all(|distance| (1.69..2.0).contains(distance)), "{:?}", row(18));
    assert!(row(0).iter().all(|distance| *distance > 3.0));
    assert!(row(SIZE.y - 1).iter().all(|distance| *distance < 1.3));
}

#[test]
fn the_demo_draws_under_validation() {
    let workspace = Workspace::new();
    workspace.run("render demo:relief --set render.shadows=false --depth depth.npy --stats stats.json");
    assert!(workspace.array("depth.npy", 30, 40).iter().filter(|distance| **distance < 9.0).count() > 700);
    assert!(workspace.json("stats.json")["frames"][0]["draws"].as_u64().unwrap() >= 7);
}

#[test]
fn faults_name_the_key_or_the_file() {
    let workspace = Workspace::new();
    write_png(&workspace, "h.png", &hills([8, 12]), GREY);
    workspace.write("cut.png", &workspace.read("h.png")[..70]);
    workspace.write("bare.obj", "v 0 0 0\nv 0 0 1\nv 1 0 1\nf 1 2 3\n");
    for (keys, words) in [
        ("depth = 1", ["relief.0.height", "missing"]),
        ("hieght = 'h.png'", ["relief.0.hieght", "relief.0.height?"]),
        ("height = 'h.png'\ndepth = 0", ["relief.0.depth", "out of range"]),
        ("height = 'h.png'\npreset = 'wall'", ["relief.0.preset", "height"]),
        ("height = 'h.png'\nline = [[1, 0, 1], [1, 5, 1]]", ["relief.0.line", "nowhere"]),
        ("height = 'h.png'\non_ground = true", ["relief.0.on_ground", "no terrain"]),
        ("height = 'h.png'\nmesh = 'bare.obj'", ["bare.obj", "no UVs"]),
        ("height = 'cut.png'", ["cut.png", "damaged"]),
        ("voxels = 'h.png'", ["h.png", "layers"]),
        ("voxels = 'h.png'\nlayers = 5", ["h.png", "layers"]),
    ] {
        workspace.write("scene.toml", format!("[[relief]]\n{keys}"));
        workspace.fails("render scene.toml -o out.png", 1, &words);
    }
}
