// A group for each listed cluster: marks each instance to draw at its level of detail.

// Were they or their rows as long as an array in a buffer, glslang would give them its stride, which shared memory may
// not have. Hence the spare word.
shared uint masks[MAX_LEVELS][MASK_WORDS + 1u];
#ifdef LATE
// Those that the test found hidden, at each level, and after the last level those that it found visible.
shared uint verdicts[MAX_LEVELS + 1u][MASK_WORDS + 1u];
#endif

void test(uint index, uint member) {
    InstanceRecord instance = records[clusters[index].record.first + member];
    mat4x3 transform = instance_transform(instance, cull.eye_cell, cull.eye_offset);
    vec3 centre = transform * vec4(cull.centre, 1.0);
    mat3 axes = mat3(transform) * diagonal(cull.half_size);
    if (!may_see(0u, centre, axes)) return;
    uint level = choose_level(instance), word = member / 32u, bit = 1u << member % 32u;
    bool was_seen = (clusters[index].seen[word] & bit) != 0u;
#ifdef LATE
    bool shows = !is_hidden(centre, axes);
    atomicOr(verdicts[shows ? MAX_LEVELS : level][word], bit);
    bool is_drawn = shows && !was_seen;
#else
    bool is_unknown = (clusters[index].hidden[word] & bit) == 0u;
    bool is_drawn = cull.phase == PHASE_WHOLE || was_seen || (is_unknown && is_likely_occluder(centre, axes));
#endif
    if (is_drawn) atomicOr(masks[level][word], bit);
}

void main() {
    uint index = clusters[gl_WorkGroupID.x].listed, member = gl_LocalInvocationID.x;
    uint level = member / MASK_WORDS, word = member % MASK_WORDS;
    if (level < MAX_LEVELS) masks[level][word] = 0u;
#ifdef LATE
    if (level <= MAX_LEVELS) verdicts[level][word] = 0u;
#endif
    barrier();
    if (member < clusters[index].record.count) test(index, member);
    barrier();
    if (level >= cull.level_count) return;

    uint mask = masks[level][word], bucket = 2u * level + clusters[index].record.kind;
    clusters[index].masks[member] = mask;
    if (mask != 0u) atomicAdd(cull.totals[bucket], uint(bitCount(mask)));
#ifdef LATE
    uint hidden = verdicts[level][word];
    if (hidden != 0u) atomicAdd(cull.hidden[level], uint(bitCount(hidden)));
    if (level > 0u) return;
    for (uint other = 1u; other < cull.level_count; other++) hidden |= verdicts[other][word];
    clusters[index].hidden[word] = hidden;
    clusters[index].seen[word] = verdicts[MAX_LEVELS][word];
#else
    if (level > 0u) return;
    for (uint other = 1u; other < cull.level_count; other++) mask |= masks[other][word];
    clusters[index].seen[word] = mask;
#endif
}
