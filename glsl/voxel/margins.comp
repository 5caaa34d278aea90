#version 460
// Evaluates the shell of samples round each block that has a surface.

#include "voxel/compute.glsl"

const int WIDE = SAMPLES + 2 * MARGIN, THICK = 2 * MARGIN;

int in_shell(int layer) { return layer < MARGIN ? layer - MARGIN : layer - MARGIN + SAMPLES; }

void main() {
    int job = active_job(), across_x = int(gl_GlobalInvocationID.x);
    int across_y = across_x - THICK * WIDE * WIDE, across_z = across_y - THICK * SAMPLES * WIDE;
    if (across_z >= THICK * SAMPLES * SAMPLES) return;
    ivec3 at;
    if (across_y < 0) {
        at = ivec3(in_shell(across_x / (WIDE * WIDE)), across_x / WIDE % WIDE - MARGIN, across_x % WIDE - MARGIN);
    } else if (across_z < 0) {
        at = ivec3(across_y / WIDE % SAMPLES, in_shell(across_y / (WIDE * SAMPLES)), across_y % WIDE - MARGIN);
    } else {
        at = ivec3(across_z / (THICK * SAMPLES), across_z / THICK % SAMPLES, in_shell(across_z % THICK));
    }
    ivec3 cell = jobs[job].origin + at * (1 << jobs[job].level);
    scratch[sample_word(job, at)] = floatBitsToUint(edited_density(cell, vec3(0.0), jobs[job].near_edits, true, false));
}
