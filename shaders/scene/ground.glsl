// A model's floor: an endless plane, which is not in the TLAS.

#include "scene/geometry.glsl"

// The distance along a ray to a level plane; `FAR` if it lies behind.
float distance_to_height(Ray ray, float height) {
    float rise = height - ray.origin.y;
    return rise * ray.direction.y > 0.0 ? min(rise / ray.direction.y, FAR) : FAR;
}

// The hit is slightly short of the plane, so that the floor wins against the bottom of a model.
float distance_to_ground(Ray ray) {
    if (ray.direction.y >= 0.0) return FAR;
    float distance = distance_to_height(ray, frame.ground_height);
    return distance < FAR ? distance * (1.0 - 2e-6) : FAR;
}

// The result of a ray if the TLAS has nothing within `reach`: the floor, or a miss.
Hit hit_behind_parts(Ray ray, float reach) {
    float ground = distance_to_ground(ray);
    return ground >= reach ? Hit(reach, HIT_NOTHING, 0u) : Hit(ground, HIT_GROUND, 0u);
}
