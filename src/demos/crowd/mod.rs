//! `demo:crowd`: market day in a round town square, all made in code.

mod buildings;
mod figure;
mod land;
mod motion;
mod people;
mod props;
mod shade;
mod town;

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use self::people::{Cast, Site, Strollers};
use self::shade::{REACH, Shade};
use self::town::{Scattered, Town};
use crate::formats::model::InvalidModel;
use crate::mesh::Instance;
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, Placement};

pub(super) fn build(&Placement { to_world, towards_sun, .. }: &Placement<'_>) -> Result<BuiltModels, InvalidModel> {
    let Town { props, bystanders, .. } = Town::plan();
    let towards_sun = to_world.inverse().transform_vector3(towards_sun.as_dvec3()).normalize().as_vec3();
    let site = Site { to_world, shade: shade_of(&props, towards_sun) };

    let mut groups = Vec::new();
    let cast = Cast::new(&mut groups)?;
    let strollers = Strollers::new(site, &cast, &bystanders, &mut groups);
    let site = strollers.site();
    for Scattered { name, prop, copies } in props {
        for (sculpt, is_dyed) in [(prop.plain, false), (prop.dyed, true)] {
            let instance =
                |&(place, dye): &(Affine3A, Vec3)| site.instance(place, if is_dyed { dye } else { Vec3::ONE });
            if !sculpt.mesh.indices.is_empty() {
                let name = if is_dyed { format!("dyed {name}") } else { name.to_owned() };
                groups.push(MeshGroup::new(name, sculpt.into_model(), copies.iter().map(instance).collect()));
            }
        }
    }
    for (name, model) in [("paving", land::paving(&site.shade)), ("hills", land::hills())] {
        groups.push(MeshGroup::new(name, model, vec![Instance::new(to_world)]));
    }
    Ok(BuiltModels { groups, motion: Some(Arc::new(strollers)), ..BuiltModels::default() })
}

fn shade_of(props: &[Scattered], towards_sun: Vec3) -> Shade {
    let mut shade = Shade::new(towards_sun);
    for Scattered { prop, copies, .. } in props {
        for (place, _) in copies.iter().filter(|(place, _)| place.translation.length() < REACH) {
            for mesh in [&prop.plain.mesh, &prop.dyed.mesh] {
                let corner = |vertex: u32| place.transform_point3(mesh.positions[vertex as usize]);
                mesh.indices.as_chunks().0.iter().for_each(|triangle| shade.cast(triangle.map(corner)));
            }
        }
    }
    shade
}
