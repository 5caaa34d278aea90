//! The five scenes, written as stages.

use std::f32::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use orogen::formats::Raster;
use orogen::formats::model::{Model, PoseScratch};
use orogen::glam::{Affine3A, DVec2, Quat, UVec2, Vec2, Vec3, Vec4};
use orogen::scene::{Description, MeshGroup, Scene};
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings, Voids};
use orogen::view::{Light, Projection};

use crate::convert::{flatten, pack};
use crate::generated::Generated;
use crate::models::{cube, plain};
use crate::shared::{Geometry, Group, Map, Outcome, Placement, Shot, Stage, Writer};

const PATH_FRAMES: usize = 1200;
const DYES: [[u8; 4]; 8] = [
    [230, 220, 200, 255],
    [200, 40, 30, 255],
    [230, 120, 30, 255],
    [220, 190, 50, 255],
    [60, 160, 50, 255],
    [30, 150, 160, 255],
    [40, 80, 210, 255],
    [130, 60, 170, 255],
];

pub fn write(scene: &str, folder: &Path, map: Option<&Path>) -> Outcome {
    let mut writer = Writer::create(folder)?;
    let stage = match scene {
        "still" => cubes(&mut writer, 1_000_000, false),
        "moving" => cubes(&mut writer, 100_000, true),
        "figures" => figures(&mut writer),
        "street" => street(&mut writer),
        "terrain" => terrain(&mut writer, map),
        _ => Err(format!("there is no scene '{scene}'").into()),
    }?;
    writer.finish(&stage)
}

/// `shot` gives the eye and the target at each share of the way.
fn stage(groups: Vec<Group>, shot: impl Fn(f32) -> [Vec3; 2]) -> Stage {
    let shots = (0..PATH_FRAMES).map(|frame| shot(frame as f32 / PATH_FRAMES as f32).map(<[f32; 3]>::from));
    Stage {
        source: None,
        size: [1024, 768],
        fov_y: 60_f32.to_radians(),
        near: 0.1,
        towards_sun: Light::default().sun_direction.into(),
        path: shots.map(|[eye, target]| Shot { eye, target }).collect(),
        groups,
        map: None,
    }
}

fn group(writer: &mut Writer, geometry: &Geometry, placements: &[Placement]) -> Outcome<Group> {
    let (mesh, placements) = (writer.mesh(geometry)?, writer.array(placements)?);
    Ok(Group { mesh, placements, hops: false, poses: Vec::new(), loop_seconds: 0.0 })
}

/// A jittered square grid round the origin.
fn field(count: u32, spacing: f32, scale: f32) -> Vec<Placement> {
    let side = f64::from(count).sqrt().ceil() as u32;
    let place = |index: u32| {
        let [x, z] = [index % side, index / side].map(|at| at as f32 - 0.5 * side as f32);
        let noise = |seed: f64| ((f64::from(index) * 12.9898 + seed).sin() * 43_758.5).rem_euclid(1.0) as f32;
        Placement {
            translation: [spacing * (x + 0.3 * noise(1.0)), 0.0, spacing * (z + 0.3 * noise(2.0))],
            rotation: Quat::from_rotation_y(TAU * noise(3.0)).into(),
            scale: [scale; 3],
            color: DYES[(noise(4.0) * 8.0) as usize % 8],
            phase: noise(5.0),
        }
    };
    (0..count).map(place).collect()
}

/// Circles the origin, looking at it.
fn orbit(radius: f32, height: f32) -> impl Fn(f32) -> [Vec3; 2] {
    move |along| [Quat::from_rotation_y(TAU * along + 0.3) * Vec3::new(0.0, height, radius), Vec3::ZERO]
}

fn cubes(writer: &mut Writer, count: u32, hops: bool) -> Outcome<Stage> {
    let mut cube = cube();
    // Each face has a shade of its own, so that an unlit picture shows how the cube is turned.
    let shade = |normal: &Vec3| Vec3::splat(0.6 + normal.dot(Vec3::new(0.25, 0.4, 0.1))).extend(1.0);
    cube.colors = cube.normals.iter().map(shade).collect();
    let cubes = group(writer, &flatten(&plain(cube))?, &field(count, 3.0, 1.5))?;
    Ok(stage(vec![Group { hops, ..cubes }], orbit(150.0, 180.0)))
}

fn load(input: &Path) -> Outcome<Scene> {
    Ok(Scene::load(&Description::read(&[input], &[] as &[&str])?)?)
}

/// A figure of `demo:crowd`, walking on the spot.
fn figures(writer: &mut Writer) -> Outcome<Stage> {
    const STEPS: usize = 24;
    let crowd = load(Path::new("demo:crowd"))?;
    let model =
        |name: &str| crowd.meshes().iter().find(|group| group.name.starts_with(name)).map(|group| &*group.model);
    let (body, clothes) = model("body").zip(model("clothes")).ok_or("the crowd has no figures")?;
    let mut figure: Model = body.clone();
    figure.parts.extend(clothes.parts.iter().cloned());

    let skeleton = figure.skeleton.as_ref().ok_or("the figure has no skeleton")?;
    let loop_seconds = skeleton.clips()[0].duration;
    let pose = |step: usize| {
        let mut joints = vec![Affine3A::IDENTITY; skeleton.joint_count()];
        let seconds = loop_seconds * (step % STEPS) as f32 / STEPS as f32;
        skeleton.pose(Some(0), seconds, &mut PoseScratch::default(), &mut joints);
        joints.iter().map(|joint| (Quat::from_mat3a(&joint.matrix3).into(), joint.translation.into())).collect()
    };
    let figures = group(writer, &flatten(&figure)?, &field(1000, 1.2, 1.0))?;
    Ok(stage(vec![Group { poses: (0..=STEPS).map(pose).collect(), loop_seconds, ..figures }], orbit(34.0, 16.0)))
}

/// The whole walk of `demo:city`, at three times its pace.
fn street(writer: &mut Writer) -> Outcome<Stage> {
    const WALK_FRAMES: f32 = 3600.0;
    let city = load(Path::new("demo:city"))?;
    let of_group = |MeshGroup { model, instances, .. }: &MeshGroup| {
        let placements = instances.iter().map(|instance| {
            let (scale, rotation, translation) = instance.transform.to_scale_rotation_translation();
            // Each colour is a material in Bevy's lit row, and a careful user would keep them few.
            let color: Vec4 = (instance.color.powf(0.5) * 6.0).round() / 6.0;
            Placement {
                translation: translation.as_vec3().into(),
                rotation: rotation.as_quat().into(),
                scale: scale.as_vec3().into(),
                color: pack(color * color),
                phase: 0.0,
            }
        });
        group(writer, &flatten(model)?, &placements.collect::<Vec<_>>())
    };
    let groups = city.meshes().iter().map(of_group).collect::<Outcome<_>>()?;
    let Projection::Perspective { fov_y, near } = city.camera(0).projection else {
        return Err("the city's camera has no perspective".into());
    };
    let shot = |along: f32| {
        let camera = city.camera((along * WALK_FRAMES).round() as u64);
        [camera.eye.as_vec3(), (camera.eye + 100.0 * camera.forward()).as_vec3()]
    };
    Ok(Stage { fov_y, near, towards_sun: city.light().sun_direction.into(), ..stage(groups, shot) })
}

/// Circles the middle of the map, 600 m over the ground.
fn terrain(writer: &mut Writer, file: Option<&Path>) -> Outcome<Stage> {
    let mut raster: Box<dyn Raster> = match file {
        Some(file) => Description::read(&[file], &[] as &[&str])?.raster()?,
        None => Box::new(Generated::new([1537; 2])),
    };
    let (size, mut settings) = (UVec2::from(raster.info().size), TerrainSettings::default());
    settings.spacing = raster.info().spacing.into();
    let mut heights = vec![0.0; size.element_product() as usize];
    raster.read_rows(0, &mut heights)?;
    let ground = Terrain::new(Arc::new(HeightGrid::new(size, heights, Voids::Fill)?), &settings)?;
    let last = (size - 1).as_dvec2() * settings.spacing;
    let height_at = |at: DVec2| {
        let at = at.min(last - 1e-6);
        ground.height_at(at.x, at.y).ok().flatten().map(|height| height as f32).ok_or("the map has a hole")
    };
    // Read back, so that everyone gets the same filled voids.
    let samples = (0..size.y).flat_map(|row| (0..size.x).map(move |column| UVec2::new(column, row).as_dvec2()));
    let heights = samples.map(|at| height_at(at * settings.spacing)).collect::<Result<Vec<_>, _>>()?;

    let middle = 0.5 * last.as_vec2();
    let shot = |along: f32| {
        let at = middle + 0.7 * middle.min_element() * Vec2::from_angle(TAU * along);
        let eye = Vec3::new(at.x, height_at(at.as_dvec2()).unwrap_or_default() + 600.0, at.y);
        [eye, Vec3::new(middle.x, eye.y - 0.17 * at.distance(middle), middle.y)]
    };
    let map = Map {
        size: size.to_array().map(|samples| samples as usize),
        spacing: settings.spacing.as_vec2().into(),
        heights: writer.array(&heights)?,
    };
    let name = file.and_then(Path::file_name).map_or("a generated map".into(), |name| name.to_string_lossy());
    let source = Some(format!("{name}, {} × {}", size.x, size.y));
    Ok(Stage { source, near: 1.0, map: Some(map), ..stage(Vec::new(), shot) })
}
