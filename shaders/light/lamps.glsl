// Light from glowing quads and spheres.
//
// A stochastic walk down a light tree picks a lamp by an estimate of its light, in logarithmic
// time, and by what `light/lamp_visibility.glsl` has learned of its shadows. Several such
// candidates are resampled by their light (RIS, Talbot et al. 2005), and one shadow ray goes to the
// winner. No reservoir is reused across frames, so a lamp that goes out leaves no stale samples.

#include "common/frame.glsl"
#include "common/faces.glsl"
#include "light/lamp_visibility.glsl"

// A parallelogram spans its first two axes from its origin, and shines towards their cross
// product. A sphere has its origin in the middle and three radii as axes.
struct Lamp {
    vec3 origin;
    vec3 axes[3];
    vec3 radiance;
    uint is_sphere;
};

struct LampCluster {
    vec3 centre;
    vec3 half_size;
    // The power emitted along each positive and each negative axis. It replaces the usual cone of
    // normals, which cannot bound a cube, and is exact for the faces of blocks.
    vec3 along;
    vec3 against;
    // The index of its node, or that of its only lamp plus `LAMP_LEAF`.
    uint link;
};

const uint LAMP_LEAF = 2147483648u;
const uint NO_LAMPS = 4294967295u;

// An inner node of the tree.
struct LampNode {
    LampCluster children[2];
    // It stays the same while other lamps come and go.
    uint id;
};

// A box of lamps. `LAMP_REGIONS` of them hold all lamps, and give a cheap bound on their light.
struct LampRegion {
    vec3 low;
    vec3 high;
    float power;
};

const uint LAMP_REGIONS = 8u;

layout(binding = 10) table Lamp lamps;
layout(binding = 11) table LampNode lamp_nodes;
layout(binding = 19) uniform LampRegions { LampRegion all[LAMP_REGIONS]; } lamp_regions;

bool has_lamps() { return frame.lamp_root != NO_LAMPS; }

// About the most irradiance over pi that a point can get: as if each lamp stood at the nearest
// point of its region, and showed a quarter of its surface, as a convex body does on average.
float max_lamp_light(vec3 position) {
    position -= frame.lamp_anchor;
    float importance = 0.0;
    [[unroll]] for (uint index = 0u; index < LAMP_REGIONS; index++) {
        LampRegion region = lamp_regions.all[index];
        vec3 gap = position - clamp(position, region.low, region.high);
        importance += region.power / (dot(gap, gap) + 1e-3);
    }
    return 0.25 * frame.lamp_strength * importance / PI;
}

// The balance heuristic's weight for a sample by area, against a bounce. The bounce has less
// variance for a lamp right beside the point.
float lamp_mis_weight(float area_density, float bounce_density) {
    return area_density / (area_density + bounce_density);
}

// Power times bounds on both cosines, over squared distance. It is 0 only if no lamp can light the
// point. A point in the air has a `normal` of 0.
float cluster_importance(LampCluster cluster, vec3 position, vec3 normal) {
    vec3 offset = cluster.centre - position;
    float rise = max(dot(offset, normal) + dot(cluster.half_size, abs(normal)), 0.0);
    float glow = dot(cluster.along, max(cluster.half_size - offset, 0.0))
        + dot(cluster.against, max(cluster.half_size + offset, 0.0));
    float distance_squared = max(dot(offset, offset), dot(cluster.half_size, cluster.half_size));
    if (normal == vec3(0.0)) rise = sqrt(distance_squared);
    return glow / distance_squared * rise / distance_squared;
}

// True with the probability `share`. Rescales `u` to [0, 1), so that the next choice can reuse it.
bool choose(float share, inout float u) {
    bool is_within = u < share;
    u = min(is_within ? u / share : (u - share) / (1.0 - share), 0.999999);
    return is_within;
}

// The importance of both children of a node.
vec2 child_importance(LampNode node, vec3 position, vec3 normal) {
    position -= frame.lamp_anchor;
    return vec2(
        cluster_importance(node.children[0], position, normal),
        cluster_importance(node.children[1], position, normal));
}

struct LampPick {
    uint index;
    // By the tree's own odds, and as it was really picked. Both are 0 if no lamp can light the
    // point.
    float plain_chance;
    float chance;
};

LampPick pick_lamp(vec3 position, vec3 normal, uint zone, float u) {
    uint link = frame.lamp_root;
    vec2 chances = vec2(1.0);
    while (link < LAMP_LEAF) {
        LampNode node = lamp_nodes(link);
        vec2 plain = child_importance(node, position, normal);
        if (plain.x + plain.y <= 0.0) return LampPick(0u, 0.0, 0.0);
#ifdef IGNORES_LAMP_VISIBILITY
        vec2 learned = plain;
#else
        vec2 learned = plain * visible_shares(zone, node.id);
#endif
        vec2 totals = vec2(plain.x + plain.y, learned.x + learned.y);
        bool first = choose(learned.x / totals.y, u);
        chances *= (first ? vec2(plain.x, learned.x) : vec2(plain.y, learned.y)) / totals;
        link = first ? node.children[0].link : node.children[1].link;
    }
    return LampPick(link - LAMP_LEAF, chances.x, chances.y);
}

// A point on a lamp, as seen from the point that it lights.
struct LampPoint {
    vec3 offset;
    // The PDF over solid angle; 0 if the lamp faces away.
    float density;
};

LampPoint point_on_quad(Lamp lamp, vec3 position, vec2 u) {
    vec3 offset = lamp.origin + u.x * lamp.axes[0] + u.y * lamp.axes[1] - position;
    float distance_squared = max(dot(offset, offset), 1e-8);
    float seen_area =
        -dot(offset, cross(lamp.axes[0], lamp.axes[1])) * inversesqrt(distance_squared);
    return LampPoint(offset, seen_area > 1e-12 ? distance_squared / seen_area : 0.0);
}

// Samples uniformly the cone that the unit sphere subtends in the lamp's object space. Transforming
// that to the world scales solid angle by the axes' determinant over the length cubed.
LampPoint point_on_sphere(Lamp lamp, vec3 position, vec2 u) {
    mat3 axes = mat3(lamp.axes[0], lamp.axes[1], lamp.axes[2]);
    vec3 centre = inverse(axes) * (lamp.origin - position);
    float sine_squared = 1.0 / dot(centre, centre);
    if (sine_squared >= 1.0) return LampPoint(axes[0], 0.0);
    // 1 - cos, in a form without cancellation for a far lamp.
    float cap = sine_squared / (1.0 + sqrt(1.0 - sine_squared));
    float drop = u.x * cap;
    float off_axis = drop * (2.0 - drop);
    vec3 direction =
        basis_around(normalize(centre)) * vec3(sample_disc(vec2(off_axis, u.y)), 1.0 - drop);
    float distance = length(centre) * (1.0 - drop) - sqrt(saturate(1.0 - off_axis / sine_squared));
    vec3 stretched = axes * direction;
    float solid_angle = 2.0 * PI * cap * abs(determinant(axes)) / pow(length(stretched), 3.0);
    return LampPoint(distance * stretched, 1.0 / solid_angle);
}

struct LampSample {
    // To the sampled point.
    vec3 offset;
    // An estimate of irradiance over pi, before the shadow ray.
    vec3 light;
};

LampPoint point_on_lamp(Lamp lamp, vec3 position, vec2 u) {
    lamp.origin += frame.lamp_anchor;
    return lamp.is_sphere != 0u ? point_on_sphere(lamp, position, u)
                                : point_on_quad(lamp, position, u);
}

// An estimate of the radiance of all lamps, integrated over the sphere around a point.
LampSample sample_lamp_in_air(vec3 position, inout uint seed) {
    LampPick pick = pick_lamp(position, vec3(0.0), lamp_zone(position), random(seed));
    Lamp lamp = lamps(pick.index);
    LampPoint point = point_on_lamp(lamp, position, random2(seed));
    float density = pick.chance * point.density;
    return density > 0.0 ? LampSample(point.offset, frame.lamp_strength * lamp.radiance / density)
                         : LampSample(vec3(1.0), vec3(0.0));
}

// The light of one lamp.
LampSample sample_lamp(uint index, vec3 position, vec3 normal, vec2 u) {
    Lamp lamp = lamps(index);
    LampPoint point = point_on_lamp(lamp, position, u);
    float nearness = inversesqrt(max(dot(point.offset, point.offset), 1e-8));
    float bounce_density = dot(point.offset, normal) * nearness / PI;
    if (point.density <= 0.0 || bounce_density <= 0.0) return LampSample(normal, vec3(0.0));
    // Sampling a sphere's cone is good at any distance, so it needs no MIS.
    float share = lamp.is_sphere != 0u ? 1.0 : lamp_mis_weight(point.density, bounce_density);
    vec3 radiance = frame.lamp_strength * lamp.radiance;
    return LampSample(point.offset, radiance * bounce_density / point.density * share);
}

// The light of all lamps. `u.x` stratifies the candidates and `u.y` picks the winner, so a
// low-discrepancy `u` stays one.
LampSample sample_lamps(vec3 position, vec3 normal, uint candidates, vec2 u, inout uint seed) {
    LampSample winner = LampSample(normal, vec3(0.0));
    if (!has_lamps() || candidates == 0u) return winner;
    uint zone = lamp_zone(position);
    float total = 0.0;
    for (uint candidate = 0u; candidate < candidates; candidate++) {
        LampPick pick =
            pick_lamp(position, normal, zone, (float(candidate) + u.x) / float(candidates));
        if (pick.chance == 0.0) continue;
        LampSample found = sample_lamp(pick.index, position, normal, random2(seed));
        // The target is the light times its learned visibility, which is the ratio of the chances.
        // Without that, a hidden lamp would win whenever it was a candidate.
        float weight = luminance(found.light) / pick.plain_chance;
        total += weight;
        if (choose(weight / max(total, 1e-20), u.y))
            winner = LampSample(found.offset, found.light / (pick.chance * weight));
    }
    winner.light *= total / float(candidates);
    return winner;
}
