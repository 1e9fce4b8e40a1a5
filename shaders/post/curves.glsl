// Tone curves: from exposed radiance to the linear light of the screen, from 0 to 1.

const uint CURVE_FILM = 0u;
const uint CURVE_AGX = 1u;
const uint CURVE_NEUTRAL = 2u;

// An S-curve through middle grey that never quite reaches white.
vec3 s_curve(vec3 x) {
    vec3 raised = pow(max(x, 1e-9), vec3(1.22));
    return raised / (raised + 0.48);
}

// Curving each channel whitens bright colours but shifts their hue; curving the brightest one
// keeps hue but looks flat. Half of each does well.
vec3 film(vec3 colour) {
    float peak = max(max3(colour), 1e-9);
    vec3 hue_kept = colour / peak * s_curve(vec3(peak));
    return 1.04 * mix(hue_kept, s_curve(colour), 0.5 + 0.5 * smoothstep(0.5, 4.0, peak));
}

// A curve that starts at 0 with `slope`, and passes through `end`. `power` sets how sharply it
// bends.
vec3 hyperbolic(vec3 x, float slope, float power, vec2 end) {
    float bend = pow(end.y, -power) - pow(slope * end.x, -power);
    return slope * x * pow(1.0 + bend * pow(max(slope * x, 1e-9), vec3(power)), vec3(-1.0 / power));
}

// Troy Sobotka's AgX. Each channel takes in a little of the others, so that even a pure colour goes
// to white, and passes through a sigmoid over 16.5 stops. The mixing is then undone.
vec3 agx(vec3 colour) {
    const mat3 INSET = mat3(0.8424, 0.0424, 0.0424, 0.0784, 0.8784, 0.0784, 0.0792, 0.0792, 0.8792);
    // Below and above middle grey.
    const vec2 STOPS = vec2(10.0, 6.5);
    const float RANGE = STOPS.x + STOPS.y;
    vec3 x = clamp(log2(max(INSET * colour, 1e-9) / 0.18), -STOPS.x, STOPS.y) / RANGE;
    vec3 encoded = 0.5 + hyperbolic(max(x, 0.0), 2.0, 3.25, vec2(STOPS.y / RANGE, 0.5))
        - hyperbolic(max(-x, 0.0), 2.0, 3.0, vec2(STOPS.x / RANGE, 0.5));
    return pow(max(inverse(INSET) * encoded, 1e-9), vec3(2.2));
}

// After Khronos PBR Neutral: dim colours stay as they are, and bright ones keep their hue as they
// are compressed and whitened. The original first takes off the 4% that its materials reflect at
// their surface. A matte block has no such layer, so that step would darken its colour.
vec3 neutral(vec3 colour) {
    const float KNEE = 0.8;
    const float WHITENING = 0.15;
    float peak = max3(colour);
    if (peak <= KNEE) return colour;
    float shown = 1.0 - square(1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return shown * mix(vec3(1.0), colour / peak, 1.0 / (1.0 + WHITENING * (peak - shown)));
}

vec3 tone_curve(uint curve, vec3 colour) {
    return clamp(
        curve == CURVE_AGX           ? agx(colour)
            : curve == CURVE_NEUTRAL ? neutral(colour)
                                     : film(colour),
        0.0, 1.0);
}
