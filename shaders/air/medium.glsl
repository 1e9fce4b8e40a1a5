// The air as a participating medium, for real time and the reference. It absorbs nothing, and
// scatters the light of the sun, the sky and the lamps once. It dims views, but not the light on
// its way to what it lights, which makes up for the scattering that is left out.

#include "air/slices.glsl"
#include "light/lamps.glsl"
#include "light/shadow_rays.glsl"
#include "sky/sky.glsl"

// Of the Henyey-Greenstein phase function.
const float AIR_ANISOTROPY = 0.4;
// The density of mist on open ground, as a share of that under cover.
const float OPEN_MIST = 0.4;
// Air is lit up to this share of the way to a surface, so that no point lies in it by rounding.
const float BEFORE_SURFACE = 0.998;
// The length of a shadow ray towards the sky.
const float SKY_REACH = 4096.0;

// The extinction, as a multiple of `frame.fog_density`. Mist lies on the far view's height field,
// so it also fills what is under that: woods, caves and rooms.
float air_density(vec3 position) {
    float haze = exp(-max(position.y - frame.fog_base, 0.0) / frame.fog_height);
    if (frame.mist_density == 0.0) return haze;
    float clearance = min(land_clearance(position), abs(position.y - frame.sea_height));
    float in_the_open = OPEN_MIST * exp(-max(clearance, 0.0) / frame.mist_height);
    float mist = mix(1.0, in_the_open, smoothstep(-4.0, 0.0, clearance));
    float away = distance(position, frame.view.eye) / frame.fog_start;
    return haze + frame.mist_density * mist * (1.0 - smoothstep(0.4, 1.0, away));
}

// `cosine` is between the view and the direction to the light.
float air_phase(float cosine) {
    const float G = AIR_ANISOTROPY;
    float base = 1.0 + G * G - 2.0 * G * cosine;
    return (1.0 - G * G) / (4.0 * PI * base * sqrt(base));
}

vec3 sample_air_phase(vec3 view, vec2 u) {
    const float G = AIR_ANISOTROPY;
    float cosine = (1.0 + G * G - square((1.0 - G * G) / (1.0 - G + 2.0 * G * u.x))) / (2.0 * G);
    vec2 across = sample_disc(vec2(saturate(1.0 - square(cosine)), u.y));
    return basis_around(view) * vec3(across, cosine);
}

// Equiangular sampling (Kulla and Fajardo 2012): a distance within `span`, with a density that
// falls as the light of a lamp at `lamp` does. Y is the uniform density over that one.
vec2 sample_near_lamp(Ray ray, vec2 span, vec3 lamp, float u) {
    float along = dot(lamp - ray.origin, ray.direction);
    float gap = max(distance(lamp, ray.origin + along * ray.direction), 0.25);
    vec2 angles = atan((span - along) / gap);
    // From far away the light is even, and the angles would cancel in rounding.
    if (angles.y - angles.x < 0.05) return vec2(mix(span.x, span.y, u), 1.0);
    float offset = gap * tan(mix(angles.x, angles.y, u));
    return vec2(
        clamp(along + offset, span.x, span.y),
        (angles.y - angles.x) * (gap + offset * offset / gap) / (span.y - span.x));
}

// Lamplight that is scattered at one point within `span`, weighted to estimate the mean over all.
Unshadowed lamplight_in_air(Ray ray, vec2 span, float extinction, float u, inout uint seed) {
    vec2 along = vec2(mix(span.x, span.y, u), 1.0);
    LampSample lamp = LampSample(vec3(1.0), vec3(0.0));
    vec3 position = ray.origin;
    // A first lamp only guides the choice of the point, and a second one lights it.
    [[dont_unroll]] for (int turn = 0; turn < 2; turn++) {
        if (turn == 1) along = sample_near_lamp(ray, span, position + lamp.offset, u);
        position = ray.origin + along.x * ray.direction;
        lamp = sample_lamp_in_air(position, seed);
    }
    lamp.light *= along.y * exp(-extinction * (along.x - span.x))
        * air_phase(dot(ray.direction, normalize(lamp.offset)));
    return Unshadowed(position, AIR, vec3(0.0), lamp.light, lamp.offset, false);
}

// An estimate of the mean radiance that is scattered into `ray` between the distances of `span`, as
// it arrives at their start through the `extinction`. It takes a shadow ray to the sun, one to the
// sky and one to a lamp.
vec3 scattered_in_air(
    Ray ray, vec2 span, float extinction, bool with_lamps, float u, inout uint seed) {
    float along = mix(span.x, span.y, u);
    vec3 position = ray.origin + along * ray.direction;
    float passed = exp(-extinction * (along - span.x));
    vec3 sun = sunlight_at(position, AIR, FAR).irradiance
        * air_phase(dot(ray.direction, frame.light_direction));
    vec3 to_sky = sample_air_phase(ray.direction, random2(seed));
    Unshadowed light = Unshadowed(
        position, AIR, passed * sun, passed * sky_light(to_sky), SKY_REACH * to_sky, false);
    vec3 sum = vec3(0.0);
    [[dont_unroll]] for (int turn = 0; turn < (with_lamps ? 2 : 1); turn++) {
        if (turn == 1) light = lamplight_in_air(ray, span, extinction, u, seed);
        sum += trace_shadows(light, random2(seed)).passed;
    }
    return sum;
}
