// Light from glowing quads.
//
// A walk down a tree picks a quad roughly by power over squared distance, in a time that
// grows with the logarithm of their number. Several such candidates are then resampled by what
// they would really give (RIS, Talbot et al. 2005), and one shadow ray goes to the winner. No
// reservoir outlives its frame, so a lamp that goes out leaves nothing behind.

#include "common/frame.glsl"
#include "common/plane.glsl"
#include "common/random.glsl"

struct Lamp {
    vec3 corner;
    vec2 size;
    uint face;
    vec3 radiance;
};

struct LampCluster {
    vec3 centre;
    float radius_squared;
    float power;
    // The index of its fork, or that of its only lamp plus `LAMP_LEAF`.
    uint link;
};

const uint LAMP_LEAF = 2147483648u;
const uint NO_LAMPS = 4294967295u;

// The two halves of a cluster.
struct LampFork {
    LampCluster halves[2];
};

// A box of lamps. A few of them hold all, and so bound the light at any point.
struct LampRegion {
    vec3 low;
    vec3 high;
    float power;
};

const uint LAMP_REGIONS = 8u;

layout(binding = 10) readonly buffer Lamps { Lamp all[]; } lamps;
layout(binding = 11) readonly buffer LampForks { LampFork all[]; } lamp_forks;
layout(binding = 19) uniform LampRegions { LampRegion all[LAMP_REGIONS]; } lamp_regions;

bool has_lamps() { return HAS_LAMPS && frame.lamp_root != NO_LAMPS; }

// The irradiance over pi that a point would get if each lamp stood at the nearest point of its
// region, and showed a quarter of its surface, as a convex body does on average.
float lamp_strength(vec3 position) {
    float importance = 0.0;
    [[unroll]] for (uint index = 0u; index < LAMP_REGIONS; index++) {
        LampRegion region = lamp_regions.all[index];
        vec3 gap = position - clamp(position, region.low, region.high);
        importance += region.power / (dot(gap, gap) + 1e-3);
    }
    return 0.25 * importance / PI;
}

// A lamp right beside a point is easier to hit with a bounce than to sample by area. This is the
// balance heuristic between the two, for the sample by area.
float lamp_sample_share(float area_density, float bounce_density) {
    return area_density / (area_density + bounce_density);
}

float cluster_importance(LampCluster cluster, vec3 position, vec3 normal) {
    vec3 offset = cluster.centre - position;
    float rise = dot(offset, normal);
    if (rise < 0.0 && rise * rise > cluster.radius_squared) return 0.0;
    return cluster.power / max(dot(offset, offset), cluster.radius_squared);
}

// Returns a lamp's index and the chance of picking it, which is 0 if no lamp can light the point.
uint pick_lamp(vec3 position, vec3 normal, float u, out float chance) {
    uint link = frame.lamp_root;
    chance = 1.0;
    while (link < LAMP_LEAF) {
        LampFork fork = lamp_forks.all[link];
        float low = cluster_importance(fork.halves[0], position, normal);
        float high = cluster_importance(fork.halves[1], position, normal);
        if (low + high <= 0.0) {
            chance = 0.0;
            break;
        }
        float share = low / (low + high);
        bool lower = u < share;
        u = min(lower ? u / share : (u - share) / (1.0 - share), 0.999999);
        chance *= lower ? share : 1.0 - share;
        link = lower ? fork.halves[0].link : fork.halves[1].link;
    }
    return link - LAMP_LEAF;
}

struct LampSample {
    // To the sampled point.
    vec3 offset;
    // An estimate of the irradiance from all lamps over pi, before the shadow ray.
    vec3 light;
};

LampSample sample_lamps(vec3 position, vec3 normal, uint candidates, float u, inout uint seed) {
    LampSample winner = LampSample(normal, vec3(0.0));
    if (!has_lamps() || candidates == 0u) return winner;
    float total = 0.0;
    for (uint candidate = 0u; candidate < candidates; candidate++) {
        float chance;
        uint index =
            pick_lamp(position, normal, (float(candidate) + u) / float(candidates), chance);
        if (chance == 0.0) continue;
        Lamp lamp = lamps.all[index];
        vec2 along = random2(seed) * lamp.size;
        vec3 offset = lamp.corner + along.x * face_axis(lamp.face, 1u)
            + along.y * face_axis(lamp.face, 2u) - position;
        float distance_squared = max(dot(offset, offset), 1e-8);
        vec3 direction = offset * inversesqrt(distance_squared);
        float facing = -dot(direction, face_normal(lamp.face));
        float bounce_density = dot(direction, normal) / PI;
        if (facing <= 1e-6 || bounce_density <= 0.0) continue;

        float area_density = distance_squared / (facing * lamp.size.x * lamp.size.y);
        vec3 light = lamp.radiance * bounce_density / area_density
            * lamp_sample_share(area_density, bounce_density) / chance;
        total += luminance(light);
        if (random(seed) * total < luminance(light)) {
            winner = LampSample(offset, light / luminance(light));
        }
    }
    winner.light *= total / float(candidates);
    return winner;
}
