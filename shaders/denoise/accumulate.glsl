// Temporal accumulation: a signal's running mean, and the standard error of that mean.

#include "denoise/signal.glsl"

// Converts between the standard deviation of one sample and the standard error of their mean.
float sqrt_samples(float frames) { return sqrt(max(frames - 1.0, 1.0)); }

// Keeps the mean, but gives it the weight and the error of `frames` samples.
void set_history_length(inout Signal signal, float frames) {
    signal.deviation *= sqrt_samples(signal.frames) / sqrt_samples(frames);
    signal.frames = frames;
}

void limit_history(inout Signal signal, float max_frames) {
    set_history_length(signal, min(signal.frames, max_frames));
}

// For light that changes by the share `rate` in each frame: limits history to the frames that a
// complete change takes, and marks the texel as reactive if that is fast.
void react_to_change(inout Signal signal, float rate) {
    const float NOTICEABLE = 1.0 / 12.0;
    if (rate > NOTICEABLE) signal.reactive_frames = REACTIVE_FRAMES;
    limit_history(signal, 1.0 / max(rate, 1e-6));
}

// Adds a sample with a weight of `weight` frames (Welford's update). Returns the blend factor.
float accumulate(inout Signal signal, vec3 light, float weight) {
    light = sanitize(light);
    float share = weight / (signal.frames + weight);
    float delta = luminance(light - signal.light);
    float variance = (1.0 - share)
        * (square(signal.deviation * sqrt_samples(signal.frames)) + share * delta * delta);
    signal.light = signal.frames > 0.0 ? mix(signal.light, light, share) : light;
    signal.frames += weight;
    signal.deviation = sqrt(max(variance, 0.0)) / sqrt_samples(signal.frames);
    return share;
}
