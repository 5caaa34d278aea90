//! The least that Bevy can shade with. An unlit `StandardMaterial` still runs through the whole PBR shader's set-up.

use bevy::asset::uuid_handle;
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

const SHADER: Handle<Shader> = uuid_handle!("5b0f3c0e-6d53-4c7a-9a41-0c2f6f1d8e27");

/// The vertex's colour times the instance's, which is its `MeshTag`. One material serves a whole scene.
#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub struct Tinted {}

impl Material for Tinted {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("tinted.wgsl"), "tinted.wgsl");
    app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader).expect("a UUID is never stale");
    app.add_plugins(MaterialPlugin::<Tinted>::default());
}
