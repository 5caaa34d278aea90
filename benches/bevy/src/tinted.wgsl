#import bevy_pbr::{mesh_functions, view_transformations::position_world_to_clip}
#ifdef SKINNED
#import bevy_pbr::skinning
#endif

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
#ifdef VERTEX_COLORS
    @location(5) color: vec4<f32>,
#endif
#ifdef SKINNED
    @location(6) joints: vec4<u32>,
    @location(7) weights: vec4<f32>,
#endif
}

struct Shaded {
    @builtin(position) position: vec4<f32>,
    @location(0) color: vec3<f32>,
}

@vertex
fn vertex(in: Vertex) -> Shaded {
#ifdef SKINNED
    let world_from_local = skinning::skin_model(in.joints, in.weights, in.instance);
#else
    let world_from_local = mesh_functions::get_world_from_local(in.instance);
#endif
    let position = mesh_functions::mesh_position_local_to_world(world_from_local, vec4(in.position, 1.0));
    var color = unpack4x8unorm(mesh_functions::get_tag(in.instance));
#ifdef VERTEX_COLORS
    color *= in.color;
#endif
    return Shaded(position_world_to_clip(position.xyz), color.rgb);
}

@fragment
fn fragment(in: Shaded) -> @location(0) vec4<f32> {
    return vec4(in.color, 1.0);
}
