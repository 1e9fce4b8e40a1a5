// The light of the sun and the sky in this frame, from `sky/sum_daylight.comp` or from the host.

layout(binding = 7) uniform Daylight {
    // Of the sun or the moon, on a surface that faces it.
    vec3 irradiance;
    // The same at the height of the clouds, where the sun sets later.
    vec3 cloud_irradiance;
    // The mean radiance that an open, level surface sees.
    vec3 ambient;
} daylight;
