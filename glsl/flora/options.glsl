// What the vertex and fragment shaders of vegetation share. src/flora/passes/draw.rs sets the options.

layout(constant_id = 1) const uint options = 0;
// With neither of these, it is grass or foliage.
const bool SOLID = (options & 1u) != 0u;
const bool IMPOSTOR = (options & 2u) != 0u;
const bool DEPTH_ONLY = (options & 4u) != 0u;
const bool TO_COVERAGE = (options & 8u) != 0u;
const bool COLOR_BY_LEVEL = (options & 16u) != 0u;

// The UV, the sheet, and how much has not dissolved.
layout(location = 0) VARYING vec4 surface;
// The light of the sky, and how squarely the surface faces the sun. The tint and the air are in all three lights.
layout(location = 1) VARYING vec4 ambient_and_facing;
layout(location = 2) VARYING vec3 direct;
layout(location = 3) VARYING vec3 haze;
// For a solid, its position and normal. For an impostor, two more sheets and the weight of each.
layout(location = 4) VARYING vec4 extra;
layout(location = 5) VARYING vec3 solid_normal;
