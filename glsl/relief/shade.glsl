// Finds a pixel's hit and lights it.

#include "relief/hit.glsl"
#include "common/lighting.glsl"
#include "common/output.glsl"
#include "common/shadow.glsl"

layout(set = 1, binding = 2) uniform sampler2DArray color_map;
layout(set = 1, binding = 3) uniform sampler2DArray normal_map;

layout(location = 0) out vec4 result;

// Hits jump at every edge, so their derivatives would pick the coarsest mipmap there. The entry's are smooth.
vec3 across, down;

// The mipmap for a map of this size. At a grazing angle the slopes that show face the eye far more than the mesh does,
// so it follows the footprint's narrow side for as long as that does not sparkle.
float level_for(vec3 size) {
    vec2 footprint = vec2(length(across * size), length(down * size));
    return log2(max(max(min(footprint.x, footprint.y), 0.25 * max(footprint.x, footprint.y)), 1.0));
}

vec3 albedo_at(vec3 uvw) {
    vec3 size = vec3(textureSize(color_map, 0));
    float level = level_for(size), layer = uvw.z * size.z - 0.5;
    if (!COLOR_LAYERS) return textureLod(color_map, vec3(uvw.xy, 0.0), level).rgb;
    return mix(textureLod(color_map, vec3(uvw.xy, floor(layer)), level).rgb,
               textureLod(color_map, vec3(uvw.xy, floor(layer) + 1.0), level).rgb, fract(layer));
}

vec3 shape_normal(Hit hit, float level) {
    vec3 step = (VOXELS ? min(0.8 * exp2(level), 2.0) : 0.5 * exp2(level)) / relief.samples;
    vec3 gradient = vec3(0.0, 0.0, 1.0);
    for (int axis = 0; axis < (VOXELS ? 3 : 2); axis++) {
        vec3 offset = step * vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
        gradient[axis] = (solidity(hit.uvw + offset, level) - solidity(hit.uvw - offset, level)) / (2.0 * step[axis]);
    }
    // The middle of a thin wire has no gradient.
    return -normalize((gradient + vec3(0.0, 0.0, 1e-6)) * hit.uvw_from_world);
}

vec3 mapped_normal(Hit hit) {
    vec3 mapped = textureLod(normal_map, vec3(hit.uvw.xy, 0.0), level_for(vec3(textureSize(normal_map, 0)))).xyz * 2.0 - 1.0;
    vec3 outwards = -normalize(vec3(0.0, 0.0, 1.0) * hit.uvw_from_world);
    return normalize(mat3(normalize(entry_frame[0]), -normalize(entry_frame[1]), outwards) * mapped);
}

// The share of the sky that a hit sees: from how far it lies under its surroundings, or how soon its normal meets voxels.
float openness(Hit hit, vec3 normal, float level) {
    float open = 1.0;
    if (VOXELS) {
        vec3 outwards = normalize(hit.uvw_from_world * normal * relief.samples) / relief.samples;
        for (float voxels = 2.0; voxels < 9.0; voxels *= 2.0) {
            vec3 uvw = hit.uvw + outwards * voxels;
            bool is_inside = uvw.z > 0.0 && uvw.z < 1.0;
            open *= is_inside ? 0.75 - 0.5 * solidity(uvw, 0.0) : 1.0;
        }
        return open;
    }
    float depth = length(entry_frame[2]);
    vec2 texel = vec2(length(entry_frame[0]), length(entry_frame[1])) / relief.samples.xy;
    for (float radius = 0.5; radius < 3.0; radius *= 4.0) {
        float blur = max(log2(radius * depth * inversesqrt(texel.x * texel.y)), level);
        open /= 1.0 + 2.5 * max(solidity(hit.uvw, blur), 0.0) / sqrt(radius);
    }
    return open;
}

bool is_self_shadowed(Hit hit, vec3 normal) {
    vec3 rate = hit.uvw_from_world * view.sun_direction;
    // Half a sample out, since the smooth normal can face the sun where the exact surface does not.
    vec3 outwards = hit.uvw_from_world * normal;
    vec3 from = hit.uvw + outwards * (0.5 / length(outwards * vec3(relief.samples.xy, relief.cell_scale.z)));
    vec2 border = UNBOUNDED * (CLIPPED ? relief.tile : vec2(1.0));
    lookups_left = relief.max_lookups;
    float metres = min(time_inside(clamp(from.z, 0.0, 1.0), rate.z, 0.0), relief.reach) * 1.01;
    return first_hit(from, rate * metres, vec4(-border, 1.0 + border)) != MISSED;
}

void main() {
    across = dFdx(base_uvw);
    down = dFdy(base_uvw);
    Hit hit;
    if (!find_hit(hit)) discard;
    gl_FragDepth = depth_of(hit);
    if (COLOR_BY_LOOKUPS) {
        float heat = log2(float(1 + relief.max_lookups - lookups_left)) / 8.0;
        result = vec4(encode(clamp(3.0 * heat - vec3(0.0, 1.0, 2.0), 0.0, 1.0)), 1.0);
        return;
    }

    float level = level_for(relief.samples);
    vec3 to_eye = towards_eye(hit.position), geometric = shape_normal(hit, level);
    vec3 normal = NORMAL_MAP ? mapped_normal(hit) : geometric;
    if (hit.is_cut) {
        vec3 face = normalize(cross(entry_frame * across, entry_frame * down));
        normal = geometric = faceforward(face, -to_eye, face);
    }
    float open = hit.is_cut ? 1.0 : openness(hit, geometric, level);
    float sun = sun_visibility(hit.position, geometric);
    bool may_be_lit = sun > 0.0 && dot(normal, view.sun_direction) > 0.0;
    if (SELF_SHADOWS && may_be_lit && !hit.is_cut && is_self_shadowed(hit, geometric)) sun = 0.0;

    Surface surface = Surface(relief.color * albedo_at(hit.uvw), normal, relief.metallic, relief.roughness, open, sun);
    result = vec4(develop(through_air(reflected_light(surface, to_eye), hit.position), view.exposure), 1.0);
}
