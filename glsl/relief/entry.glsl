// Where a ray enters the relief. Define ENTRY as `in` or `out`. The fields are Vertex's, in src/relief/shell.rs.

// At the centroid, so that with several samples a pixel no ray starts outside its triangle.
layout(location = 0) centroid ENTRY vec3 entry_position;
layout(location = 1) centroid ENTRY vec3 entry_uvw;
layout(location = 2) centroid ENTRY mat3 entry_frame;
layout(location = 5) centroid ENTRY vec4 entry_uv_stretch;
layout(location = 6) centroid ENTRY vec3 entry_curvature;
layout(location = 7) flat ENTRY vec4 entry_limits;
layout(location = 8) flat ENTRY uint entry_is_near_plane;
// At the pixel's centre, for derivatives.
layout(location = 9) ENTRY vec3 base_uvw;
