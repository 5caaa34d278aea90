//! `demo:village`: chalets, barns and a church along lanes by a lake, made in code and set on the scene's ground.

mod buildings;
mod ground;
mod materials;
mod plan;

use glam::{DAffine3, DQuat, DVec3, Vec2, Vec3, Vec3Swizzles};

use self::materials::Materials;
use self::plan::{Kind, Plan};
use crate::formats::model::InvalidModel;
use crate::mesh::Instance;
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, Footprint, Placement};

/// How far over the lake it stands where there is no ground.
const PLAIN: f32 = 1.0;

/// Builds it on `terrain`, or on a level plain. `to_world` places its centre, at the height of the lake.
pub(super) fn build(&Placement { to_world, terrain, .. }: &Placement<'_>) -> Result<BuiltModels, InvalidModel> {
    let (in_world, from_world) =
        (|at: Vec2| to_world.transform_point3(DVec3::new(at.x.into(), 0.0, at.y.into())), to_world.inverse());
    let height = |at: Vec2| {
        let point = in_world(at);
        let ground = terrain.and_then(|terrain| terrain.height_at(point.x, point.z).ok().flatten());
        ground.map_or(PLAIN, |ground| from_world.transform_point3(point.with_y(ground)).y as f32)
    };
    let (plan, materials) = (Plan::new(&height), Materials::new());

    let mut groups = Vec::new();
    for kind in Kind::ALL {
        let instances = plan.plots.iter().filter(|plot| plot.kind == kind).map(|plot| {
            let place = Vec3::new(plot.at.x, plot.floor, plot.at.y).as_dvec3();
            let transform = DAffine3::from_rotation_translation(DQuat::from_rotation_y(plot.bearing.into()), place);
            Instance { color: plot.tint.extend(1.0), ..Instance::new(to_world * transform) }
        });
        groups.push(MeshGroup::new(format!("{kind:?}"), materials.apply(buildings::build(kind)), instances.collect()));
    }
    for (name, model) in [("lanes", ground::lanes(&plan.lanes, &height)), ("lake", ground::lake(&height))] {
        groups.push(MeshGroup::new(name, model, vec![Instance::new(to_world)]));
    }

    let plots = plan.plots.iter().map(|plot| (vec![plot.at], 0.8 * plot.kind.radius()));
    let lanes = plan.lanes.iter().map(|lane| (lane.iter().step_by(4).copied().collect(), 0.8 * plan::LANE_HALF_WIDTH));
    let footprint = |(line, radius): (Vec<Vec2>, f32)| Footprint {
        line: line.into_iter().map(|at| in_world(at).xz()).collect(),
        radius: f64::from(radius) * to_world.x_axis.length(),
    };
    Ok(BuiltModels { groups, footprints: plots.chain(lanes).map(footprint).collect(), motion: None })
}
