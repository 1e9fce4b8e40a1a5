// Hashes, random and low-discrepancy numbers, and sampling of discs and hemispheres.

// The PCG permutation, as measured in Jarzynski and Olano, "Hash Functions for GPU Rendering".
uint hash(uint x) {
    uint state = x * 747796405u + 2891336453u;
    uint word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

uint hash(uvec3 v) { return hash(v.x + hash(v.y + hash(v.z))); }

// From 32 random bits to the range [0, 1).
float unit(uint bits) { return float(bits >> 8u) / 16777216.0; }
vec2 unit(uvec2 bits) { return vec2(bits >> 8u) / 16777216.0; }

// White noise: each call advances `seed`.
float random(inout uint seed) {
    seed = hash(seed);
    return unit(seed);
}

vec2 random2(inout uint seed) { return vec2(random(seed), random(seed)); }

// The place of a pixel along the Hilbert curve through its 64x64 tile.
uint hilbert_index(uvec2 pixel) {
    uint index = 0u;
    [[unroll]] for (uint level = 32u; level > 0u; level /= 2u) {
        bvec2 high = notEqual(pixel & level, uvec2(0u));
        index += level * level * ((3u * uint(high.x)) ^ uint(high.y));
        pixel = high.y ? pixel : high.x ? ~pixel.yx : pixel.yx;
    }
    return index;
}

// Steps of two additive recurrences, as 32-bit fractions: the R2 sequence, and the golden and
// silver ratios.
const uvec2 STEP_IN_TIME = uvec2(3242174889u, 2447445414u);
const uvec2 STEP_IN_SPACE = uvec2(2654435769u, 1779033704u);

// A low-discrepancy point in the unit square. It is well distributed both over a pixel's frames and
// over neighbouring pixels, so the denoiser's temporal and spatial averages converge faster than
// with white noise. Each `stream` has another random shift (Cranley-Patterson rotation).
vec2 quasi_random(ivec2 pixel, uint index, uint stream) {
    uint shift = hash(uvec3(pixel >> 6, stream));
    uint along = hilbert_index(uvec2(pixel));
    return unit(STEP_IN_SPACE * along + STEP_IN_TIME * index + uvec2(shift, hash(shift)));
}

// An orthonormal basis around a unit vector (Duff et al. 2017).
mat3 basis_around(vec3 n) {
    float s = n.z >= 0.0 ? 1.0 : -1.0;
    float a = -1.0 / (s + n.z);
    float b = n.x * n.y * a;
    return mat3(1.0 + s * n.x * n.x * a, s * b, -s * n.x, b, s + n.y * n.y * a, -n.y, n);
}

vec2 sample_disc(vec2 u) { return sqrt(u.x) * vec2(cos(2.0 * PI * u.y), sin(2.0 * PI * u.y)); }

// A direction with density cos / pi.
vec3 sample_cosine(vec3 normal, vec2 u) {
    return basis_around(normal) * vec3(sample_disc(u), sqrt(1.0 - u.x));
}
