// What the vertex shaders of vegetation give to its fragment shaders. Define VARYING as `in` or `out`.
#include "flora/options.glsl"

// The UV, the layer of the texture array, and how much has not dissolved.
layout(location = 0) VARYING vec4 surface;
// The light of the sky, and how squarely the surface faces the sun. The tint and the air are in all three lights.
layout(location = 1) VARYING vec4 ambient_and_facing;
layout(location = 2) VARYING vec3 direct;
layout(location = 3) VARYING vec3 haze;
// For a solid, its position and normal. For an impostor, two more array layers and the weight of each.
layout(location = 4) VARYING vec4 extra;
layout(location = 5) VARYING vec3 solid_normal;
