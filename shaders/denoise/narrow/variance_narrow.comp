#define SIGNAL_FORMAT rg32ui
#include "denoise/variance.glsl"
