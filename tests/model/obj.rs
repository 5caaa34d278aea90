//! OBJ and MTL, as people and their tools save them.

use orogen::formats::model::{AlphaMode, Model, Wrap};
use orogen::glam::{Vec2, Vec3, Vec4};

use crate::common::Random;
use crate::support::{Folder, area, assert_near, assert_refused, png, triangles};

const SQUARE: &str = "v 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0\nvt 0 0\nvt 1 0.25\nvn 0 0 1\nvn 0 0 2\n";

fn read(text: &str) -> Result<Model, String> {
    Folder::new().read("made.obj", text)
}

#[test]
fn every_way_of_saving_a_square_gives_the_same_triangles() {
    let clean = format!("{SQUARE}f 1 2 3 4\n");
    let expected = triangles(&read(&clean).unwrap());
    assert_eq!(expected.iter().copied().map(area).sum::<Vec3>(), 1.5 * Vec3::Z);
    let faces = ["f -4 -3 -2 -1", "f 1//1 2/2 3/-1/-2 4/1/2", "f 1/ 2// 3/0/0 +4 # a square", "f 1 2 \\\n 3\\\n4"];
    let mut texts = faces.map(|face| format!("{SQUARE}{face}")).to_vec();
    texts.extend([
        format!("\u{feff}{}\x1a", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r").replace(' ', " \t"),
        clean.replace('.', ","),
        clean.replace("1.5 0 0", "15e-1 +0. .0 1.0"),
        format!("# C:\\art\\\no a\ng b c\nf 1 2 3 4\nt crease 2/1/0 1 2 5\n{SQUARE}"),
    ]);
    let mut files: Vec<_> = texts.into_iter().map(String::into_bytes).collect();
    files.push(format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push([b"# h\xf6he\n", clean.as_bytes()].concat());
    for bytes in files {
        let model = Folder::new().read("A.OBJ", &bytes).unwrap();
        assert_eq!(triangles(&model), expected, "{}", String::from_utf8_lossy(&bytes));
        let mesh = &model.parts[0].mesh;
        assert!(mesh.normals == vec![Vec3::Z; mesh.positions.len()] && model.warnings.is_empty());
    }
}

fn polygon(points: impl Iterator<Item = Vec3>) -> Vec<[Vec3; 3]> {
    let vertices: Vec<_> = points.map(|at| format!("v {} {} {}\n", at.x, at.y, at.z)).collect();
    let corners: String = (1..=vertices.len()).map(|corner| format!(" {corner}")).collect();
    triangles(&read(&format!("{}f{corners}", vertices.concat())).unwrap())
}

#[test]
fn concave_faces_keep_their_area_and_front_from_any_corner_in_any_plane() {
    let outline = [[2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0], [2.0, 0.0]];
    for (across, up) in
        [(Vec3::X, Vec3::Y), (Vec3::X, Vec3::Z), (Vec3::Z, Vec3::Y), (Vec3::new(0.6, 0.8, 0.0), Vec3::Z)]
    {
        for start in 0..6 {
            let cut = polygon(outline.iter().cycle().skip(start).take(6).map(|[x, y]| across * *x + up * *y));
            assert_near(cut.iter().copied().map(area).sum(), 3.0 * across.cross(up));
            assert!((cut.iter().map(|triangle| area(*triangle).length()).sum::<f32>() - 3.0).abs() < 1e-5);
        }
    }
}

#[test]
fn bent_faces_have_no_holes_and_a_huge_tangle_still_ends() {
    let mut random = Random(1);
    let mut tangle =
        |corners| polygon((0..corners).map(|_| Vec3::from([(); 3].map(|()| random.range(-1.0, 1.0) as f32))));
    assert!((4..20).all(|corners| tangle(corners).len() == corners - 2));
    assert!(tangle(2000).len() <= 1998);
}

#[test]
fn smoothing_groups_share_normals_only_within_themselves() {
    let at_origin = |first: &str, second: &str| {
        let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ns {first}\nf 1 2 3\ns {second}\nf 1 4 2\n");
        let mesh = read(&text).unwrap().parts[0].mesh.clone();
        (mesh.positions.len(), mesh.normals[0])
    };
    assert_eq!(at_origin("1", "1").0, 4);
    assert_near(at_origin("on", "on").1, Vec3::new(0.0, 1.0, 1.0).normalize());
    assert_eq!([at_origin("1", "2"), at_origin("off", "0")], [(6, Vec3::Z); 2]);
}

#[test]
fn vertex_colours_become_linear_from_either_range() {
    for color in ["1 0 0.2", "255 0 51"] {
        let mesh = read(&format!("v 0 0 0\nv 1 0 0 {color}\nv 0 1 0\nf 1 2 3")).unwrap().parts[0].mesh.clone();
        assert_eq!([mesh.colors[0], mesh.colors[2]], [Vec4::ONE; 2]);
        assert!(mesh.colors[1].abs_diff_eq(Vec4::new(1.0, 0.0, 0.0331, 1.0), 1e-4));
    }
}

#[test]
fn map_coordinates_keep_their_centimetres() {
    let model = read("v 500000 0 5000000\nv 500000.01 0 5000000\nv 500000 0 5000000.02\nf 1 2 3").unwrap();
    assert_near(model.parts[0].mesh.positions.iter().sum(), [0.01, 0.0, 0.02]);
    assert_eq!(Vec3::from(model.parts[0].transforms[0].translation), Vec3::new(5e5, 0.0, 5e6));
}

#[test]
fn materials_and_their_maps_load() {
    let folder = Folder::new();
    folder.write("My Art/Maps/old wood.png", png(&[[10, 20, 30]]));
    folder.write("My Art/cut.png", png(&[[0; 3], [255; 3]]));
    folder.write("My Art/ramp.png", png(&[[0; 3], [100; 3], [200; 3]]));
    let library = "newmtl Material #25\nKd 0 0 0\nmap_Kd -s 2 3 -o 0.5 -clamp on -blendu off maps\\Old Wood.PNG\n\
        map_d cut.png\nmap_Bump -bm 0.5 D:\\gone\\ramp.png\nnewmtl glass\n  KD 0.25 0.5 1\nd 0.5\nNs 30\nKe 2\n";
    folder.write("My Art/a b.mtl", library);
    let faces = "usemtl Material #25\nf 1/1 2/2 3/1\nusemtl glass # clear\nf 1 3 4\nusemtl Material #25\nf 1/1 3/1 4/2";
    let model = folder.read("a.obj", format!("mtllib My Art/a b.mtl\n{SQUARE}{faces}")).unwrap();
    assert_eq!(model.warnings, [""; 0]);
    assert_eq!(model.parts.iter().map(|part| part.mesh.indices.len()).collect::<Vec<_>>(), [6, 3]);

    let (wood, glass) = (&model.materials[0], &model.materials[1]);
    assert_eq!((wood.base_color, wood.alpha, wood.normal_scale), (Vec4::ONE, AlphaMode::Mask(0.5), 0.5));
    let map = wood.base_color_map.as_ref().unwrap();
    assert_eq!((map.picture.pixels(), map.wrap), (&[[10, 20, 30, 0], [10, 20, 30, 255]][..], [Wrap::Clamp; 2]));
    // (1, 0.25) scales and moves to (2.5, 0.75), counted from the bottom.
    assert_eq!(map.transform.transform_point2(model.parts[0].mesh.uvs[1]), Vec2::new(2.5, 0.25));
    let [red, green, blue, _] = wood.normal_map.as_ref().unwrap().picture.pixels()[1];
    assert!(red < 64 && green == 128 && blue > 128 && !model.parts[0].mesh.tangents.is_empty());
    assert_eq!((glass.base_color, glass.alpha), (Vec4::new(0.25, 0.5, 1.0, 0.5), AlphaMode::Blend));
    assert_eq!((glass.roughness, glass.emissive), (0.5, Vec3::splat(2.0)));
}

#[test]
fn missing_libraries_materials_and_maps_only_warn() {
    let folder = Folder::new();
    folder.write("red.mtl", "newmtl red\nmap_Kd absent.png");
    for (head, named) in
        [("gone.mtl\nusemtl red", "gone.mtl"), ("red.mtl\nusemtl blue", "blue"), ("red.mtl\nusemtl red", "absent.png")]
    {
        let model = folder.read("a.obj", format!("mtllib {head}\n{SQUARE}f 1 2 3")).unwrap();
        assert!(model.warnings.len() == 1 && model.warnings[0].contains(named), "{:?}", model.warnings);
    }
}

#[test]
fn faults_name_their_line() {
    for (last, phrase) in [
        ("f 1 2 5", "uses vertex 5, and there are 4"),
        ("f 1/3 2 3", "uses UV 3"),
        ("f 1 2 -5", "has the index -5"),
        ("f 0 1 2", "counting from 1"),
        ("f 1 2 x", "\"x\""),
        ("v 1 2", "has 2 numbers"),
        ("v 1 nan 2", "\"nan\""),
        ("v 1 1e99 2", "\"1e99\""),
        ("v,1,2,3", "with spaces"),
    ] {
        assert_refused(read(&format!("{SQUARE}{last}")), &["made.obj: line 9 ", phrase]);
    }
    for text in ["", SQUARE, "\0\u{1}binary"] {
        assert_refused(read(text), &["made.obj", "no triangles"]);
    }
}
