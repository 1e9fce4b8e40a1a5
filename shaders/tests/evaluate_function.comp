// Evaluates one function of the shaders for each input, so that tests can hold it to known values.

#include "light/bsdf.glsl"
#include "photo/sobol.glsl"
#include "post/curves.glsl"
#include "scene/relief.glsl"
#include "water/water.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform FunctionConstants { uint function; } pass;
layout(binding = 20) readonly buffer Inputs { vec4 all[]; } inputs;
layout(binding = 21, rgba32f) uniform writeonly image2D results;

vec4 evaluate(vec4 x, int index) {
    switch (pass.function) {
        case 0u: return vec4(fresnel(x.x, x.y));
        case 1u: return vec4(water_transmittance(x.x), 0.0);
        case 2u:
            return vec4(
                sample_cosine(x.xyz, quasi_random(ivec2(index % 64, index / 64), uint(x.w), 0u)),
                0.0);
        case 3u:
            return sample_ggx(
                vec3(0.0, 0.0, 1.0), vec3(sqrt(1.0 - x.z * x.z), 0.0, x.z), x.w, x.xy);
        case 4u:
            return vec4(
                ggx(vec3(0.0, 0.0, 1.0), vec3(sqrt(1.0 - x.z * x.z), 0.0, x.z),
                    vec3(sample_disc(vec2(1.0 - x.x * x.x, x.y)), x.x), x.w));
        case 5u:
            return vec4(
                relief_hit(
                    Relief(frame.relief_mode, 0, NO_RELIEF.relief.image, 0.0, 0.08), x.xy,
                    vec3(x.zw, -sqrt(1.0 - dot(x.zw, x.zw)))),
                0.0);
        case 7u: return vec4(tone_curve(uint(x.w), x.xyz), 0.0);
        case 8u: return sobol(SampleId(uint(x.x), uint(x.y)), uint(x.z)).xyxy;
        default: return textureLod(caustic_tile, x.xy, 0.0);
    }
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index < imageSize(results).x) {
        imageStore(results, ivec2(index, 0), evaluate(inputs.all[index], index));
    }
}
