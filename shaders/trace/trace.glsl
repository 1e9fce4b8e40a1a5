// Closest-hit and shadow rays, each implemented with a ray-tracing pipeline and with ray queries.

#include "common/launch.glsl"
#include "scene/ground.glsl"
#include "scene/sphere.glsl"
#include "trace/see_through.glsl"

layout(binding = 1) uniform accelerationStructureEXT tlas;

#ifdef RAY_QUERY

#define QUERY_HIT(query, distance, committed) \
    Hit(distance, rayQueryGetIntersectionInstanceCustomIndexEXT(query, committed), \
        rayQueryGetIntersectionPrimitiveIndexEXT(query, committed))
#define QUERY_DISTANCE(query, committed) rayQueryGetIntersectionTEXT(query, committed)
#define HAS_HIT(query) \
    (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT)
#define IS_AT_SPHERE(query) \
    (rayQueryGetIntersectionTypeEXT(query, false) == gl_RayQueryCandidateIntersectionAABBEXT)
// A triangle's one crossing, or a sphere's two.
#define CROSSINGS(query) \
    (IS_AT_SPHERE(query) ? sphere_crossings( \
                               rayQueryGetIntersectionObjectRayOriginEXT(query, false), \
                               rayQueryGetIntersectionObjectRayDirectionEXT(query, false)) \
                         : vec2(QUERY_DISTANCE(query, false), -1.0))

bool is_opaque_sphere(bool at_sphere, Hit hit) {
    return at_sphere && parts(hit.part).see_through == 0u;
}

// The closest hit in the TLAS, or `behind` if there is none before that.
Hit trace_parts(Ray ray, Hit behind, uint mask, uint flags) {
    rayQueryEXT query;
    rayQueryInitializeEXT(
        query, tlas, flags, mask, ray.origin, 0.0, ray.direction, behind.distance);
    while (rayQueryProceedEXT(query)) {
        bool at_sphere = IS_AT_SPHERE(query);
        float reach = HAS_HIT(query) ? QUERY_DISTANCE(query, true) : behind.distance;
        for (vec2 left = CROSSINGS(query); max(left.x, left.y) > 0.0; left = vec2(left.y, -1.0)) {
            Hit hit = QUERY_HIT(query, left.x, false);
            if (left.x <= 0.0 || left.x > reach) continue;
            if (!is_opaque_sphere(at_sphere, hit) && !stops_view(ray, hit)) continue;
            if (at_sphere) rayQueryGenerateIntersectionEXT(query, left.x);
            else rayQueryConfirmIntersectionEXT(query);
            break;
        }
    }
    return HAS_HIT(query) ? QUERY_HIT(query, QUERY_DISTANCE(query, true), true) : behind;
}

Shadow shadow_of_parts(Ray ray, float reach, uint flags) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, tlas, flags, MASK_LIGHT, ray.origin, 0.0, ray.direction, reach);
    Shadow shadow = UNSHADOWED;
    while (rayQueryProceedEXT(query)) {
        bool at_sphere = IS_AT_SPHERE(query);
        for (vec2 left = CROSSINGS(query); max(left.x, left.y) > 0.0; left = vec2(left.y, -1.0)) {
            Hit hit = QUERY_HIT(query, left.x, false);
            if (left.x <= 0.0 || left.x > reach) continue;
            if (is_opaque_sphere(at_sphere, hit)) occlude(shadow, hit);
            else attenuate(shadow, ray, hit);
        }
        if (shadow.blocker_distance > 0.0) return shadow;
    }
    if (HAS_HIT(query)) occlude(shadow, QUERY_HIT(query, QUERY_DISTANCE(query, true), true));
    return shadow;
}

#else

// The location of each payload is also its index among the miss shaders and the hit groups.
layout(location = 0) rayPayloadEXT Hit closest_payload;
layout(location = 1) rayPayloadEXT Shadow shadow_payload;

Hit trace_parts(Ray ray, Hit behind, uint mask, uint flags) {
    closest_payload = behind;
    traceRayEXT(tlas, flags, mask, 0, 0, 0, ray.origin, 0.0, ray.direction, behind.distance, 0);
    return closest_payload;
}

Shadow shadow_of_parts(Ray ray, float reach, uint flags) {
    shadow_payload = UNSHADOWED;
    traceRayEXT(tlas, flags, MASK_LIGHT, 1, 0, 1, ray.origin, 0.0, ray.direction, reach, 1);
    return shadow_payload;
}

#endif

// `trace_parts` for a ray that is known to hit nothing within `skip`. Starting there saves
// traversal.
Hit trace_beyond(float skip, Ray ray, Hit behind, uint mask) {
    skip = min(skip, behind.distance);
    Ray rest = Ray(ray.origin + skip * ray.direction, ray.direction);
    Hit hit =
        trace_parts(rest, Hit(behind.distance - skip, behind.part, 0u), mask, gl_RayFlagsNoneEXT);
    hit.distance += skip;
    return hit;
}

uint with_water(uint mask) { return has(FEATURE_WATER) ? mask | MASK_WATER : mask; }

// The closest hit within `reach`, with the floor and the water.
Hit trace(float skip, Ray ray, float reach, uint mask) {
    return trace_beyond(skip, ray, hit_behind_parts(ray, reach), with_water(mask));
}
Hit trace(Ray ray, float reach, uint mask) { return trace(0.0, ray, reach, mask); }

// The transmittance along a ray. It ignores water, and if it `leaves_crown`, the back faces of
// leaves.
Shadow trace_shadow(Ray ray, float reach, bool leaves_crown) {
    if (distance_to_ground(ray) < reach) return Shadow(vec3(0.0), 0.0, 0.0);
    uint culling = leaves_crown ? gl_RayFlagsCullBackFacingTrianglesEXT : 0u;
    return shadow_of_parts(ray, reach, gl_RayFlagsTerminateOnFirstHitEXT | culling);
}
