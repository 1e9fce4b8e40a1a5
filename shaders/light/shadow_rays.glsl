// Shadow rays towards the sun and the lamps. They share one trace call in a loop, which keeps
// shaders small, and keeps lanes converged whichever light each is at.

#include "light/sun.glsl"
#include "sky/land.glsl"
#include "trace/trace.glsl"

// Light at a point whose shadow rays are still to be traced.
struct Unshadowed {
    vec3 position;
    float medium;
    vec3 sun;
    vec3 lamp;
    vec3 to_lamp;
    // The point is on foliage, and has the sun behind it.
    bool is_backlit;
};

const Unshadowed NO_LIGHT = Unshadowed(vec3(0.0), AIR, vec3(0.0), vec3(0.0), vec3(1.0), false);

// How far along its way the sun's ray starts, to be behind its own leaf.
const float THROUGH_LEAF = 0.05;

// Returns the sum of the light that is not occluded. `u` picks a point on the sun's disc.
Shadow trace_shadows(Unshadowed light, vec2 u) {
    bool submerged = is_submerged(light.medium);
    float lamp_distance = length(light.to_lamp);
    if (submerged) light.lamp *= water_transmittance(lamp_distance);
    vec3 on_disc = vec3(frame.light_tan_radius * sample_disc(u), 1.0);
    Ray to_sun =
        Ray(light.position, normalize(basis_around(sun_direction_in(light.medium)) * on_disc));
    if (light.is_backlit) to_sun.origin += THROUGH_LEAF * to_sun.direction;

    bool lamp_left = max3(light.lamp) > 0.0;
    bool sun_left = has(FEATURE_SHADOWS) && max3(light.sun) > 0.0;
    float blocker_speed = 0.0;
    float blocker_distance = 0.0;
    while (lamp_left || sun_left) {
        Ray ray = lamp_left ? Ray(light.position, light.to_lamp / lamp_distance) : to_sun;
        float reach = lamp_left ? max(0.999 * lamp_distance - 4.0 * SURFACE_OFFSET, 0.0)
            : submerged         ? water_depth(light.position, light.medium) / ray.direction.y
                                : FAR;
        Shadow shadow = trace_shadow(ray, reach, light.is_backlit && !lamp_left);
        vec3 passed = shadow.passed;
        blocker_speed = max(blocker_speed, shadow.blocker_speed);
        blocker_distance = shadow.blocker_distance;
        if (lamp_left) {
            light.lamp *= passed;
            lamp_left = false;
            continue;
        }
        light.sun *= passed;
        // From under water, the ray bends at the surface and goes on.
        sun_left = submerged && max3(passed) > 0.0;
        if (submerged) {
            to_sun =
                Ray(ray.origin + reach * ray.direction,
                    normalize(basis_around(frame.light_direction) * on_disc));
        }
        submerged = false;
    }
    // Mountains cast their shadows from beyond the chunks too.
    if (has(FEATURE_HORIZON) && has(FEATURE_SHADOWS) && max3(light.sun) > 0.0) {
        light.sun *= land_shadow(light.position, max(reach_among_chunks(to_sun), 24.0), 1.25);
    }
    return Shadow(light.sun + light.lamp, blocker_speed, blocker_distance);
}

// The share of the light from one point of the sun's disc that reaches `position`.
Shadow sun_visibility(vec3 position, float medium, vec2 u) {
    return trace_shadows(Unshadowed(position, medium, vec3(1.0), vec3(0.0), vec3(1.0), false), u);
}

// The same for a point on a surface, which must be foliage if it is turned away from the sun.
Shadow sun_visibility(Point point, vec2 u) {
    bool is_backlit = dot(point.normal, sun_direction_in(point.medium)) < 0.0;
    return trace_shadows(
        Unshadowed(point.position, point.medium, vec3(1.0), vec3(0.0), vec3(1.0), is_backlit), u);
}

// What is left of a lamp's `light` at `point`.
Shadow lamp_shadow(Point point, vec3 light, vec3 to_lamp) {
    return trace_shadows(
        Unshadowed(point.position, point.medium, vec3(0.0), light, to_lamp, false), vec2(0.0));
}
