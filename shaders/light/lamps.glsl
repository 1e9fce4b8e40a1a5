// Light from glowing quads.
//
// A walk down a balanced tree picks a quad roughly by power over squared distance, in a time that
// grows with the logarithm of their number. Several such candidates are then resampled by what
// they would really give (RIS, Talbot et al. 2005), and one shadow ray goes to the winner. No
// reservoir outlives its frame, so a lamp that goes out leaves nothing behind.

#include "common/frame.glsl"
#include "common/plane.glsl"
#include "common/random.glsl"
#include "light/daylight.glsl"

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
};

// The two halves of a range of lamps, stored at the index where the second half starts.
struct LampFork {
    LampCluster halves[2];
};

layout(binding = 10) readonly buffer Lamps { Lamp all[]; } lamps;
layout(binding = 11) readonly buffer LampForks { LampFork all[]; } lamp_forks;

bool has_lamps() { return HAS_LAMPS && frame.lamp_count > 0u; }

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
uint pick_lamp(vec3 position, vec3 normal, float u, float negligible, out float chance) {
    uint first = 0u;
    uint end = frame.lamp_count;
    chance = 1.0;
    while (end - first > 1u) {
        uint middle = (first + end + 1u) / 2u;
        float low = cluster_importance(lamp_forks.all[middle].halves[0], position, normal);
        float high = cluster_importance(lamp_forks.all[middle].halves[1], position, normal);
        if (low + high <= negligible * chance) {
            chance = 0.0;
            break;
        }
        float share = low / (low + high);
        bool lower = u < share;
        u = min(lower ? u / share : (u - share) / (1.0 - share), 0.999999);
        chance *= lower ? share : 1.0 - share;
        first = lower ? first : middle;
        end = lower ? middle : end;
    }
    return first;
}

struct LampSample {
    // To the sampled point.
    vec3 offset;
    // An estimate of the irradiance from all lamps over pi, before the shadow ray.
    vec3 light;
};

// Lamps that add less than `negligible` are dropped; the reference passes 0.
LampSample sample_lamps(
    vec3 position, vec3 normal, uint candidates, float negligible, float u, inout uint seed) {
    LampSample winner = LampSample(normal, vec3(0.0));
    if (!has_lamps() || candidates == 0u) return winner;
    float total = 0.0;
    for (uint candidate = 0u; candidate < candidates; candidate++) {
        float chance;
        uint index = pick_lamp(
            position, normal, (float(candidate) + u) / float(candidates), negligible, chance);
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

float negligible_lamplight() { return frame.faint_lamps * luminance(daylight.ambient); }
