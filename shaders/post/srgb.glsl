vec3 encode_srgb(vec3 linear) {
    linear = clamp(linear, 0.0, 1.0);
    return mix(
        1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear,
        lessThan(linear, vec3(0.0031308)));
}
