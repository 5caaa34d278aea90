// Hashed noise. It matches src/hash.rs bit for bit.

uint hash(ivec2 point, uint seed) {
    uint y = uint(point.y) * 0x85ebca77u;
    uint bits = (uint(point.x) * 0x9e3779b1u) ^ (y << 13 | y >> 19) ^ seed;
    bits = (bits ^ (bits >> 16)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    return bits ^ (bits >> 16);
}

float gaussian(uint bits) {
    uint sum = (bits & 255u) + (bits >> 8 & 255u) + (bits >> 16 & 255u) + (bits >> 24);
    return float(int(sum) - 510) * (1.0 / 128.0);
}
