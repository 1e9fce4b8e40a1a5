// Temporal accumulation: a signal's running mean, and the standard error of that mean.

#include "denoise/signal.glsl"

// Converts between the standard deviation of one sample and the standard error of their mean.
float samples_root(float frames) { return sqrt(max(frames - 1.0, 1.0)); }

// Keeps the mean, but gives it the weight and the error of `frames` samples.
void reweigh(inout Signal signal, float frames) {
    signal.deviation *= samples_root(signal.frames) / samples_root(frames);
    signal.frames = frames;
}

void shorten(inout Signal signal, float most_frames) {
    reweigh(signal, min(signal.frames, most_frames));
}

// For light that changes by the share `rate` in each frame: limits history to the frames that a
// complete change takes, and marks the texel as reactive if that is fast.
void disturb(inout Signal signal, float rate) {
    const float NOTICEABLE = 1.0 / 12.0;
    if (rate > NOTICEABLE) signal.disturbance = DISTURBED_FRAMES;
    shorten(signal, 1.0 / max(rate, 1e-6));
}

// Adds a sample with a weight of `weight` frames (Welford's update). Returns the blend factor.
float accumulate(inout Signal signal, vec3 light, float weight) {
    light = storable(light);
    float share = weight / (signal.frames + weight);
    float surprise = luminance(light - signal.light);
    float variance = (1.0 - share)
        * (square(signal.deviation * samples_root(signal.frames)) + share * surprise * surprise);
    signal.light = signal.frames > 0.0 ? mix(signal.light, light, share) : light;
    signal.frames += weight;
    signal.deviation = sqrt(max(variance, 0.0)) / samples_root(signal.frames);
    return share;
}
