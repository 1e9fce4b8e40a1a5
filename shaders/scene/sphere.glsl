// The sphere of radius 1 around the origin.

// The distances at which a line enters and leaves it; both negative if it misses. The direction
// may have any length. Going by the point of closest approach keeps small, far spheres exact
// (Haines et al., "Precision Improvements for Ray/Sphere Intersection", 2019).
vec2 sphere_crossings(vec3 origin, vec3 direction) {
    float length_squared = dot(direction, direction);
    float middle = -dot(origin, direction) / length_squared;
    vec3 closest = origin + middle * direction;
    float inside = 1.0 - dot(closest, closest);
    return inside < 0.0 ? vec2(-1.0) : middle + vec2(-1.0, 1.0) * sqrt(inside / length_squared);
}
