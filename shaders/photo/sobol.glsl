// Owen-scrambled Sobol points (Burley 2020, "Practical Hash-based Owen Scrambling"). Each pair of
// dimensions is the first two of Sobol's, scrambled and shuffled in its own way: evenly spread over
// a pixel's samples, yet uniform in each one and independent of the other pairs.

#include "common/random.glsl"

// One sample of one pixel.
struct SampleId {
    uint pixel_seed;
    uint index;
};

// Flips each bit by a hash of those below it (Laine and Karras 2011).
uint scramble_upwards(uint bits, uint seed) {
    bits ^= bits * 0x3d20adeau;
    bits = (bits + seed) * (seed >> 16u | 1u);
    bits ^= bits * 0x05526c56u;
    return bits ^ bits * 0x53a22864u;
}

// The generator matrix of the second dimension is Pascal's triangle modulo 2.
uint times_pascal(uint bits) {
    bits ^= bits >> 1u & 0x55555555u;
    bits ^= bits >> 2u & 0x33333333u;
    bits ^= bits >> 4u & 0x0f0f0f0fu;
    bits ^= bits >> 8u & 0x00ff00ffu;
    return bits ^ bits >> 16u;
}

vec2 sobol(SampleId id, uint pair) {
    uint seed = hash(id.pixel_seed + hash(pair));
    uint index = bitfieldReverse(scramble_upwards(bitfieldReverse(id.index), seed));
    return unit(bitfieldReverse(uvec2(
        scramble_upwards(index, hash(seed)), scramble_upwards(times_pascal(index), hash(~seed)))));
}
