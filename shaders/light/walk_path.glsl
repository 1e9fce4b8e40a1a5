// Traces one of the paths of `light/cache_paths.glsl`. The including file defines `visit`.

// The fade follows from what these paths find, so it must not hide a lamp from them.
#define NEVER_FADES_LAMPS
#include "light/bounce.glsl"
#include "light/cache_paths.glsl"

// `found` is the bounce from `point`, which is vertex `index` of the path.
void visit(uint index, Point point, Bounce found);

// The same arguments give the same rays, for as long as the scene is the same.
PathLight walk_path(Point point, ivec2 path, uint round, uint bounces) {
    uint seed = path_seed(path, round);
    PathLight light = PathLight(0.0, 0.0);
    vec3 throughput = vec3(1.0);
    // Step 0 only lights the start.
    for (uint step = 0u; step <= bounces; step++) {
        // A seed for each step, so that one which has changed leaves the others alone.
        uint own_seed = hash(seed + step);
        vec2 u = step == 1u ? quasi_random(path, round, 7u) : random2(own_seed);
        Bounce found = Bounce(vec3(0.0), vec3(1.0), true, point, vec3(0.0), FAR, 0.0);
        if (step > 0u) found = trace_bounce(point, sample_bounce(point.normal, u), own_seed);
        if (found.landed) {
            Unshadowed direct = direct_light(found.end, found.weight, found.transmitted, own_seed);
            if (step == 0u) direct.sun = vec3(0.0);
            found.radiance += trace_shadows(direct, random2(own_seed)).passed;
        }
        if (step == 0u) {
            light.of_lamps = luminance(sanitize(found.radiance));
            continue;
        }
        visit(step - 1u, point, found);
        light.indirect += luminance(sanitize(throughput * found.radiance));
        throughput *= found.weight;
        point = found.end;
        if (!found.landed) break;
    }
    return light;
}
