#version 460
// Turns each marker into its vertex, in place.

#include "voxel/compute.glsl"
#include "voxel/vertex.glsl"

void main() {
    int job = active_job();
    uint vertex = gl_GlobalInvocationID.x, of_body = USES_FEEDBACK ? 0u : read_scratch(job_counter(job, VERTICES));
    if (vertex >= of_body + read_scratch(job_counter(job, SEAM_VERTICES))) return;
    uint record = vertex + (vertex < of_body ? jobs[job].first[VERTICES] : jobs[job].first[SEAM_VERTICES] - of_body);
    write_record(record, make_vertex(job, records[BATCH_RECORD_WORDS * record]));
}
