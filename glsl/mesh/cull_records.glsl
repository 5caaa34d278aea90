// What culling reads and writes, for a batch and for the pool alike.
#include "mesh/instance.glsl"

struct DrawCommand {
    uint index_count;
    uint instance_count;
    uint first_index;
    int vertex_offset;
    uint first_instance;
};

struct ClusterRecord {
    ivec3 cell;
    uint first;
    vec3 centre;
    uint count;
    vec3 half_size;
    // In a batch, 1 if it is mirrored. In the pool, whether it is a STILL_CLUSTER.
    uint kind;
};
