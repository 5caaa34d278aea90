//! Limit positions and normals, against OpenSubdiv's.

use std::path::{Path, PathBuf};

use orogen::formats::model::{Cage, CageFile};
use orogen::glam::Vec3;
use orogen::subdiv::{Subdivision, SubdivisionSettings, Tessellation};

use crate::common::Random;
use crate::measure::open_edges;
use crate::support::{flat_to, look, triangles};
use crate::{cages, opensubdiv, with_tessellator};

/// OpenSubdiv's vertices and their normals, by X.
struct Limit {
    vertices: Vec<(Vec3, Vec3)>,
    size: f32,
}

impl Limit {
    fn parse(text: &str) -> Self {
        let numbers: Vec<f32> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let mut vertices: Vec<_> =
            numbers.chunks(6).map(|all| (Vec3::from_slice(all), Vec3::from_slice(&all[3..]))).collect();
        vertices.sort_by(|one, other| one.0.x.total_cmp(&other.0.x));
        let [low, high] = [Vec3::min, Vec3::max].map(|end| vertices.iter().map(|(at, _)| *at).reduce(end).unwrap());
        Self { vertices, size: (high - low).max_element() }
    }

    /// Checks that each of our vertices is within 1e-5 of the size of one of these. Returns how many of these are met,
    /// and those of them where none of ours has a like normal.
    fn check(&self, ours: &Tessellation, name: &str) -> (usize, Vec<(Vec3, Vec3)>) {
        let (reach, mut met, mut worst) = (1e-5 * self.size, vec![[false; 2]; self.vertices.len()], 0.0_f32);
        for (position, normal) in ours.mesh.positions.iter().zip(&ours.mesh.normals) {
            let [first, last] =
                [-reach, reach].map(|end| self.vertices.partition_point(|(at, _)| at.x < position.x + end));
            let mut nearest = f32::MAX;
            for ((at, theirs), met) in self.vertices[first..last].iter().zip(&mut met[first..last]) {
                nearest = nearest.min(at.distance(*position));
                if at.distance(*position) <= reach {
                    *met = [true, met[1] || theirs.distance(*normal) < 0.005];
                }
            }
            assert!(nearest <= reach, "{name}: {position} is not on the limit surface");
            worst = worst.max(nearest);
        }
        let count = met.iter().filter(|[is_met, _]| *is_met).count();
        println!("{name}: within {:.1e} of the size, at {count} of {}", worst / self.size, met.len());
        let unlike = self.vertices.iter().zip(met).filter(|(_, met)| *met == [true, false]);
        (count, unlike.map(|(vertex, _)| *vertex).collect())
    }

    fn check_all(&self, ours: &Tessellation, name: &str) {
        assert_eq!(self.check(ours, name), (self.vertices.len(), Vec::new()), "{name}");
        assert_eq!(ours.welded().positions.len(), self.vertices.len(), "{name}");
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/subdiv/fixtures").join(name)
}

#[test]
fn every_rule_gives_opensubdivs_stored_limit() {
    let limit = Limit::parse(&std::fs::read_to_string(fixture("creased-level-2.txt")).unwrap());
    let cage = CageFile::read(fixture("creased.obj")).unwrap().cage;
    with_tessellator(|tessellator| limit.check_all(&tessellator.at_level(&cage, 2), "creased.obj"));
}

#[test]
#[ignore = "needs OpenSubdiv, and the cages in OROGEN_TEST_DATA"]
fn real_cages_have_opensubdivs_limit() {
    let folder = PathBuf::from(std::env::var_os("OROGEN_TEST_DATA").unwrap()).join("cages");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|path| path.extension().is_some_and(|found| found == "obj")).collect();
    assert!(!files.is_empty());
    with_tessellator(|tessellator| {
        for (path, level) in files.iter().flat_map(|path| [(path, 1), (path, 3)]) {
            let (cage, name) = (CageFile::read(path).unwrap().cage, format!("{} at {level}", path.display()));
            Limit::parse(&opensubdiv::run("limit", level, path)).check_all(&tessellator.at_level(&cage, level), &name);
        }
    });
}

/// Opens the larger cages, and makes edges and points sharp by every kind of amount.
fn roughened(mut cage: Cage, random: &mut Random) -> String {
    if cage.face_sizes.len() > 9 {
        cage.corners.drain(..cage.face_sizes.remove(0) as usize);
    }
    let (mut text, mut corners) = (cages::as_obj(&cage), &cage.corners[..]);
    let mut sharpness = |odds: f64| {
        let amount = random.range(0.0, 5.0);
        (random.range(0.0, 1.0) < odds).then(|| [amount, amount.ceil(), 1.5, 10.0][random.range(0.0, 4.0) as usize])
    };
    for face in cage.face_sizes.iter().map(|size| corners.split_off(..*size as usize).unwrap()) {
        for (from, to) in face.iter().zip(face.iter().cycle().skip(1)).filter(|(from, to)| from < to) {
            text.extend(sharpness(0.35).map(|amount| format!("t crease 2/1/0 {from} {to} {amount}\n")));
            text.extend(sharpness(0.05).map(|amount| format!("t corner 1/1/0 {from} {amount}\n")));
        }
    }
    text
}

#[test]
#[ignore = "needs OpenSubdiv"]
fn random_creases_have_opensubdivs_limit_at_any_level() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(1));
    let (path, shapes) =
        (folder.path().join("cage.obj"), [cages::torus(6, 4), cages::pinched_cube(), cages::cone(7), cages::quad()]);
    with_tessellator(|tessellator| {
        for (round, shape) in (0..20).zip(shapes.iter().cycle()) {
            let boundary = format!("t interpolateboundary 1/0/0 {}\n", 1 + round / 4 % 2);
            std::fs::write(&path, roughened(shape.clone(), &mut random) + &boundary).unwrap();
            let (cage, level) = (CageFile::read(&path).unwrap().cage, 1 + round % 5);
            let limit = Limit::parse(&opensubdiv::run("limit", level, &path));
            limit.check_all(&tessellator.at_level(&cage, level), &format!("round {round}"));
        }
    });
}

#[test]
#[ignore = "needs OpenSubdiv"]
fn adaptive_vertices_are_among_opensubdivs_once_every_crease_has_run_out() {
    let path = fixture("creased.obj");
    let (cage, limit) = (CageFile::read(&path).unwrap().cage, Limit::parse(&opensubdiv::run("limit", 6, &path)));
    with_tessellator(|tessellator| {
        let mut settings = SubdivisionSettings::default();
        settings.max_level = 6;
        tessellator.subdivision =
            Subdivision::new(tessellator.host.gpu(), tessellator.host.target(), &settings).unwrap();
        let ours = tessellator.tessellate(&cage, &flat_to(0.1), &look([2.0, 3.0, 6.0], [1.0, 0.0, 0.0]));
        let (met, unlike) = limit.check(&ours, "creased.obj");
        assert!(met >= ours.welded().positions.len() && 100 * unlike.len() < met, "{} of {met}", unlike.len());
        // Where a crease is rounded more tightly than its triangles show, each side has a normal of its own, and the
        // true one lies halfway between them.
        for (place, normal) in unlike {
            let vertices = ours.mesh.positions.iter().zip(&ours.mesh.normals);
            let sides: Vec<_> = vertices.filter(|(at, _)| at.distance(place) < 1e-4).map(|(_, side)| *side).collect();
            assert!(sides.len() == 2 && sides[0].midpoint(sides[1]).normalize().distance(normal) < 0.1, "at {place}");
        }
        assert!(triangles(&ours) > 3000 && open_edges(&ours) > 0);
    });
}
