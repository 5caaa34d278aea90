// From a pixel of the shell to the point of the relief that it shows.

#include "common/view.glsl"
#include "relief/relief.glsl"
#include "relief/trace.glsl"
#define ENTRY in
#include "relief/entry.glsl"

const vec4 NO_LIMITS = vec4(-UNBOUNDED, -UNBOUNDED, UNBOUNDED, UNBOUNDED);
// A bent ray is followed as this many straight ones, which stray from it by at most 1/36 of the depth.
const int CHORDS = 6;

struct Hit {
    vec3 position;
    vec3 uvw;
    mat3 uvw_from_world;
    // Whether the ray started in the solid, on a slab's side or on the near plane.
    bool is_cut;
};

// The metres after which `depth + t * rate + t² * bend` leaves 0 to 1.
float time_inside(float depth, float rate, float bend) {
    float to_bottom = rate * rate + 4.0 * bend * (1.0 - depth), to_top = rate * rate - 4.0 * bend * depth;
    if (to_bottom >= 0.0 && max(rate, bend) > 0.0) return 2.0 * (1.0 - depth) / (rate + sqrt(to_bottom));
    if (rate < 0.0 && to_top >= 0.0) return 2.0 * depth / (sqrt(to_top) - rate);
    return bend < 0.0 ? (rate + sqrt(to_top)) / (-2.0 * bend) : relief.reach;
}

// False if the ray goes through, or past, the relief.
bool find_hit(out Hit hit) {
    vec3 direction = -towards_eye(entry_position), from = entry_uvw;
    hit.uvw_from_world = inverse(entry_frame);
    vec3 rate = hit.uvw_from_world * direction, bend = vec3(0.0);
    bool is_near_plane = entry_is_near_plane != 0u;
    vec3 nearest = clamp(from, vec3(entry_limits.xy, 0.0), vec3(entry_limits.zw, 1.0));
    if (is_near_plane && nearest != from) return false;
    from = nearest;

    // Under a curved mesh a straight ray is, to second order, a parabola (after Oliveira and Policarpo, 2005).
    if (CURVED) bend = vec3(rate.z * (mat2(entry_uv_stretch) * rate.xy), -dot(entry_curvature, rate.xxy * rate.xyy));
    // Near a silhouette a smooth normal can face away, and an unclipped ray must still come down.
    float least_rate = 1.0 / relief.reach;
    if (!CLIPPED && !is_near_plane) rate.z = max(rate.z, least_rate);
    // A little further than the bottom, so that rounding cannot stop a ray short of the floor.
    float metres = min(time_inside(from.z, rate.z, bend.z), relief.reach) * 1.01;

    int chords = CURVED ? CHORDS : 1;
    float stride = metres / float(chords), t = MISSED;
    vec3 along;
    lookups_left = relief.max_lookups;
    int chord = 0;
    for (; chord < chords; chord++) {
        along = stride * (rate + bend * (stride * float(2 * chord + 1)));
        t = first_hit(from, along, CLIPPED ? entry_limits : NO_LIMITS);
        if (t != MISSED) break;
        from += along;
    }
    hit.uvw = from + along * t;
    hit.position = entry_position + direction * (stride * (float(chord) + t));
    hit.is_cut = chord == 0 && t == 0.0 && (VOXELS || from.z > 1e-4);
    return t != MISSED;
}

float depth_of(Hit hit) {
    vec4 clip = view.clip_from_relative * vec4(hit.position, 1.0);
    return clamp(clip.z / clip.w, 0.0, 1.0);
}
