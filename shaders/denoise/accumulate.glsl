// A signal's running mean and deviation.

#include "denoise/signal.glsl"

// The deviation of one sample over that of the mean.
float samples_root(float frames) { return sqrt(max(frames - 1.0, 1.0)); }

// Makes history weigh as `frames` samples.
void reweigh(inout Signal signal, float frames) {
    signal.deviation *= samples_root(signal.frames) / samples_root(frames);
    signal.frames = frames;
}

void shorten(inout Signal signal, float most_frames) {
    reweigh(signal, min(signal.frames, most_frames));
}

// History rejection for moving things: keeps no more frames than the light takes to change, if it
// changes by `rate` in each.
void disturb(inout Signal signal, float rate) {
    const float NOTICEABLE = 1.0 / 12.0;
    if (rate > NOTICEABLE) signal.disturbance = DISTURBED_FRAMES;
    shorten(signal, 1.0 / max(rate, 1e-6));
}

// Adds a sample that counts as `weight` frames, and returns its share of the new mean.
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
