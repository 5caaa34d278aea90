//! `demo:crowd`: market day in a round town square, all made in code.

mod buildings;
mod figure;
mod land;
mod motion;
mod people;
mod props;
mod shadows;
mod town;

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use self::people::{PeopleGroups, Site, Walkers};
use self::shadows::{REACH, ShadowMap};
use self::town::{PlacedProp, Town};
use crate::formats::model::InvalidModel;
use crate::mesh::Instance;
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, Placement};

pub(super) fn build(&Placement { to_world, towards_sun, .. }: &Placement<'_>) -> Result<BuiltModels, InvalidModel> {
    let Town { props, bystanders, .. } = Town::plan();
    let towards_sun = to_world.inverse().transform_vector3(towards_sun.as_dvec3()).normalize().as_vec3();
    let site = Site { to_world, shadows: shadows_of(&props, towards_sun) };

    let mut groups = Vec::new();
    let people = PeopleGroups::new(&mut groups)?;
    let walkers = Walkers::new(site, &people, &bystanders, &mut groups);
    let site = walkers.site();
    for PlacedProp { name, prop, copies } in props {
        for (builder, is_tinted) in [(prop.plain, false), (prop.tinted, true)] {
            let instance =
                |&(place, tint): &(Affine3A, Vec3)| site.instance(place, if is_tinted { tint } else { Vec3::ONE });
            if !builder.mesh.indices.is_empty() {
                let name = if is_tinted { format!("dyed {name}") } else { name.to_owned() };
                groups.push(MeshGroup::new(name, builder.into_model(), copies.iter().map(instance).collect()));
            }
        }
    }
    for (name, model) in [("paving", land::paving(&site.shadows)), ("hills", land::hills())] {
        groups.push(MeshGroup::new(name, model, vec![Instance::new(to_world)]));
    }
    Ok(BuiltModels { groups, motion: Some(Arc::new(walkers)), ..BuiltModels::default() })
}

fn shadows_of(props: &[PlacedProp], towards_sun: Vec3) -> ShadowMap {
    let mut shadows = ShadowMap::new(towards_sun);
    for PlacedProp { prop, copies, .. } in props {
        for (place, _) in copies.iter().filter(|(place, _)| place.translation.length() < REACH) {
            for mesh in [&prop.plain.mesh, &prop.tinted.mesh] {
                let corner = |vertex: u32| place.transform_point3(mesh.positions[vertex as usize]);
                mesh.indices.as_chunks().0.iter().for_each(|triangle| shadows.cast(triangle.map(corner)));
            }
        }
    }
    shadows
}
