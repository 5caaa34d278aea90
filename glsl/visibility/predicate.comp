#version 450
// In place of conditional rendering: copies a round of draws, and takes the instances from those that are hidden.

layout(local_size_x = 64) in;

const int INSTANCE_COUNT = 1;

struct PredicatedDraw {
    uint command[5];
    uint predicate;
};

layout(push_constant) uniform Round { uint header; };

layout(binding = 0) readonly buffer Results { uint results[]; };
layout(binding = 1) readonly buffer Wanted { PredicatedDraw wanted[]; };
layout(binding = 2) writeonly buffer Allowed { PredicatedDraw allowed[]; };

void main() {
    uint last = header + wanted[header].predicate, stride = gl_NumWorkGroups.x * gl_WorkGroupSize.x;
    for (uint place = header + 1u + gl_GlobalInvocationID.x; place <= last; place += stride) {
        bool shows = results[wanted[place].predicate] != 0u;
        for (int word = 0; word < 5; word++) {
            allowed[place].command[word] = shows || word != INSTANCE_COUNT ? wanted[place].command[word] : 0u;
        }
    }
}
