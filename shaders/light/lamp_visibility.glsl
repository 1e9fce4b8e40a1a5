// What shadow rays have taught about the lamps: for each zone of the world and each branch of the
// light tree, how many rays were sent that way and how many arrived. `rays/test_lamps.rgen` sends
// them, by the tree's own odds. Multiplying those odds by the share that arrives gives the odds of
// the lamps that are visible (Bayes' rule), so lamps behind walls take few samples from the rest.
//
// The table is hashed and has no keys. Two branches that share a slot only get worse odds, and no
// branch gets none, so the light stays unbiased.

#include "light/world_cells.glsl"

const uint BRANCH_SLOTS = 131072u;
// After those of the branches. They count the rays whose light was bright enough to see.
const uint ZONE_SLOTS = 16384u;

// This frame's counts are words: rays in the low half, and arrivals in the high one.
const uint ONE_RAY = 1u;
const uint ONE_ARRIVAL = 65536u;
// A zone counts as known after this many rays.
const float KNOWN_RAYS = 10.0;

// Both children of a node, each as two half floats: rays and arrivals, decayed by their age.
layout(binding = 18) table uvec2 lamp_visibility;

uint lamp_zone(vec3 position) {
    int level = cell_level(position, 0.5, 8.0);
    return cell_hash(position, ivec3(level)) + uint(level);
}

uint branch_slot(uint zone, uint node_id) { return hash(zone + node_id) % BRANCH_SLOTS; }
uint zone_slot(uint zone) { return BRANCH_SLOTS + zone % ZONE_SLOTS; }

// The share of rays that arrive, for both children of a node. Without evidence it is 1.
vec2 visible_shares(uint zone, uint node_id) {
    const float PRIOR_RAYS = 0.5;
    const float LEAST_SHARE = 0.004;
    uvec2 counts = lamp_visibility(branch_slot(zone, node_id));
    vec4 both = vec4(unpackHalf2x16(counts.x), unpackHalf2x16(counts.y)) + PRIOR_RAYS;
    return max(both.yw / both.xz, LEAST_SHARE);
}

struct ZoneKnowledge {
    bool is_known;
    // Light of a lamp has been seen there within the last second or so.
    bool is_lit;
};

ZoneKnowledge knowledge_of(uint zone) {
    vec2 counts = unpackHalf2x16(lamp_visibility(zone_slot(zone)).x);
    return ZoneKnowledge(counts.x >= KNOWN_RAYS, counts.y > 0.05);
}
