// The two questions that passes ask of the scene, answered by a pipeline or by ray queries.

#include "common/launch.glsl"
#include "trace/see_through.glsl"

layout(binding = 1) uniform accelerationStructureEXT tlas;
// Whether any instance has leaves with holes, or glass.
layout(constant_id = 9) const bool HAS_SEE_THROUGH = false;

uint ray_flags() { return HAS_SEE_THROUGH ? gl_RayFlagsNoneEXT : gl_RayFlagsOpaqueEXT; }

#ifdef RAY_QUERY

#define QUERY_HIT(query, committed) \
    Hit(rayQueryGetIntersectionTEXT(query, committed), \
        rayQueryGetIntersectionInstanceIdEXT(query, committed), \
        rayQueryGetIntersectionPrimitiveIndexEXT(query, committed))

Hit trace_triangles(Ray ray, Hit behind) {
    rayQueryEXT query;
    rayQueryInitializeEXT(
        query, tlas, ray_flags(), 0xff, ray.origin, 0.0, ray.direction, behind.distance);
    while (rayQueryProceedEXT(query) && HAS_SEE_THROUGH) {
        if (stops_view(ray, QUERY_HIT(query, false))) rayQueryConfirmIntersectionEXT(query);
    }
    if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) {
        return behind;
    }
    return QUERY_HIT(query, true);
}

vec3 triangle_transmittance(Ray ray, float reach) {
    rayQueryEXT query;
    uint flags = ray_flags() | gl_RayFlagsTerminateOnFirstHitEXT;
    rayQueryInitializeEXT(query, tlas, flags, 0xff, ray.origin, 0.0, ray.direction, reach);
    vec3 passed = vec3(1.0);
    while (rayQueryProceedEXT(query) && HAS_SEE_THROUGH) {
        passed *= shadow_transmittance(ray, QUERY_HIT(query, false));
        if (max3(passed) <= OPAQUE_ENOUGH) return vec3(0.0);
    }
    return passed
        * float(
               rayQueryGetIntersectionTypeEXT(query, true)
               == gl_RayQueryCommittedIntersectionNoneEXT);
}

#else

// The location of each payload is also its index among the miss shaders and the hit groups.
layout(location = 0) rayPayloadEXT Hit closest_payload;
layout(location = 1) rayPayloadEXT vec4 shadow_payload;

Hit trace_triangles(Ray ray, Hit behind) {
    closest_payload = behind;
    traceRayEXT(
        tlas, ray_flags(), 0xff, 0, 0, 0, ray.origin, 0.0, ray.direction, behind.distance, 0);
    return closest_payload;
}

vec3 triangle_transmittance(Ray ray, float reach) {
    shadow_payload = vec4(1.0, 1.0, 1.0, 0.0);
    uint flags =
        ray_flags() | gl_RayFlagsTerminateOnFirstHitEXT | gl_RayFlagsSkipClosestHitShaderEXT;
    traceRayEXT(tlas, flags, 0xff, 1, 0, 1, ray.origin, 0.0, ray.direction, reach, 1);
    return shadow_payload.rgb * shadow_payload.a;
}

#endif

// The distance along a ray to a level plane; `FAR` if it lies behind.
float distance_to_height(Ray ray, float height) {
    float rise = height - ray.origin.y;
    return rise * ray.direction.y > 0.0 ? min(rise / ray.direction.y, FAR) : FAR;
}

// The floor stops just short of its plane, so that it wins against the bottom of a model.
float distance_to_ground(Ray ray) {
    if (ray.direction.y >= 0.0) return FAR;
    float distance = distance_to_height(ray, frame.ground_height);
    return distance < FAR ? distance * (1.0 - 2e-6) : FAR;
}

// The first thing within `reach`, water aside.
Hit trace_solid(Ray ray, float reach) {
    float ground = distance_to_ground(ray);
    return trace_triangles(
        ray, ground < reach ? Hit(ground, HIT_GROUND, 0u) : Hit(reach, HIT_NOTHING, 0u));
}

// The first thing within `reach`.
Hit trace(Ray ray, float reach) {
    float water = HAS_WATER ? distance_to_height(ray, frame.water_height) : FAR;
    Hit hit = trace_solid(ray, min(reach, water));
    if (hit.instance == HIT_NOTHING && water < reach) hit.instance = HIT_WATER;
    return hit;
}

// The share of light that passes along a ray, water aside.
vec3 transmittance(Ray ray, float reach) {
    return distance_to_ground(ray) < reach ? vec3(0.0) : triangle_transmittance(ray, reach);
}
