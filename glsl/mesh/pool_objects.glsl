// A group for each listed cluster of each view: tests its objects, picks their levels, and marks where runs start.

layout(local_size_x = CLUSTER_SIZE) in;

// Each row is a bit for each object. The first rows are the digits of the level.
const uint DRAWN = LEVEL_PLANES, NEW_SURFACE = DRAWN + 1u, SHOWS = DRAWN + 2u, HIDDEN = DRAWN + 3u, ROWS = DRAWN + 4u;
// Were its rows as long as an array in a buffer, glslang would give them its stride, which shared memory may not have.
shared uint masks[ROWS][MASK_WORDS + 1u];
#ifdef LATE
shared uint hidden_triangles;
#endif

void test(uint view, uint index, uint member) {
    uint slot = clusters[index].first + member, word = member / 32u, bit = 1u << member % 32u;
    InstanceRecord object = objects[slot];
    uint surface = instance_surface(object);
    mat4x3 transform = instance_transform(object, cull.eye_cell, cull.eye_offset);
    vec3 centre = transform * vec4(surfaces[surface].centre, 1.0);
    mat3 axes = mat3(transform) * diagonal(surfaces[surface].half_size);
    if (!may_see(view, centre, axes)) return;
    uint level = choose_level(object, transform);
    // Only the camera has a history, and its groups may be writing it.
    bool was_seen = view == 0u && (history[index].seen[word] & bit) != 0u;
#ifdef LATE
    bool shows = !is_hidden(centre, axes);
    atomicOr(masks[shows ? SHOWS : HIDDEN][word], bit);
    if (!shows) atomicAdd(hidden_triangles, triangles_of(object, level));
    if (!shows || was_seen) return;
#else
    if (is_cached(view, index, centre, axes)) return;
    bool is_unknown = view == 0u && (history[index].hidden[word] & bit) == 0u;
    bool is_guessed = view == 0u && cull.phase == PHASE_EARLY;
    if (is_guessed && !was_seen && !(is_unknown && is_likely_occluder(centre, axes))) return;
#endif
    atomicOr(masks[DRAWN][word], bit);
    if (member == 0u || objects[slot - 1u].traits.w != surface) atomicOr(masks[NEW_SURFACE][word], bit);
    for (uint plane = 0u; level >> plane != 0u; plane++) atomicOr(masks[plane][word], (level >> plane & 1u) * bit);
}

// The objects whose bit in this row differs from that of the object before them.
uint changes(uint row, uint word) {
    return masks[row][word] ^ (masks[row][word] << 1 | (word > 0u ? masks[row][word - 1u] >> 31 : 0u));
}

void main() {
    uint pair = runs[gl_WorkGroupID.x].listed, member = gl_LocalInvocationID.x;
    uint view = pair / cull.cluster_count, index = pair % cull.cluster_count;
    if (member < ROWS * MASK_WORDS) masks[member / MASK_WORDS][member % MASK_WORDS] = 0u;
#ifdef LATE
    if (member == 0u) hidden_triangles = 0u;
#endif
    barrier();
    if (member < clusters[index].count) test(view, index, member);
    barrier();
    if (member >= MASK_WORDS) return;

    uint word = member, drawn = masks[DRAWN][word], breaks = masks[NEW_SURFACE][word] | changes(DRAWN, word);
    for (uint plane = 0u; plane < LEVEL_PLANES; plane++) {
        breaks |= changes(plane, word);
        runs[pair].levels[plane * MASK_WORDS + word] = masks[plane][word];
    }
    runs[pair].starts[word] = breaks & drawn;
    runs[pair].drawn[word] = drawn;
#ifdef LATE
    history[index].seen[word] = masks[SHOWS][word];
    history[index].hidden[word] = masks[HIDDEN][word];
    if (word == 0u) atomicAdd(cull.hidden_triangles, hidden_triangles);
#else
    if (view == 0u && cull.phase == PHASE_EARLY) history[index].seen[word] = drawn;
#endif
}
