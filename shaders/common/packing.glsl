// Small encodings for images.

// An octahedral unit vector, 16 bits an axis.
uint pack_direction(vec3 v) {
    v /= abs(v.x) + abs(v.y) + abs(v.z);
    vec2 signs = mix(vec2(-1.0), vec2(1.0), greaterThanEqual(v.xz, vec2(0.0)));
    return packSnorm2x16(v.y >= 0.0 ? v.xz : (1.0 - abs(v.zx)) * signs);
}

vec3 unpack_direction(uint bits) {
    vec2 p = unpackSnorm2x16(bits);
    float y = 1.0 - abs(p.x) - abs(p.y);
    p += mix(vec2(1.0), vec2(-1.0), greaterThanEqual(p, vec2(0.0))) * max(-y, 0.0);
    return normalize(vec3(p.x, y, p.y));
}

const vec3 FRACTION_STEPS = vec3(2047.0, 2047.0, 1023.0);

// Three values from 0 to 1. Their roots are stored, which keeps dark colours exact.
uint pack_fractions(vec3 v) {
    uvec3 steps = uvec3(sqrt(clamp(v, 0.0, 1.0)) * FRACTION_STEPS + 0.5);
    return steps.x | steps.y << 11u | steps.z << 22u;
}

vec3 unpack_fractions(uint bits) {
    vec3 roots = vec3(bits & 2047u, bits >> 11u & 2047u, bits >> 22u) / FRACTION_STEPS;
    return roots * roots;
}
