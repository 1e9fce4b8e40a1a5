// What `post/exposure.comp` has metered. The including file defines `EXPOSURE_ACCESS` as `uniform`
// or `buffer`.

layout(binding = 45) EXPOSURE_ACCESS Exposure {
    float stops;
    // From 0 to 1: how much night vision the tone mapping applies.
    float darkness;
    // The colour that lamps give to the light in view, in stops for each channel.
    vec3 colour_cast;
} exposure;
