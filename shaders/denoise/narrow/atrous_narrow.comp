#define SIGNAL_FORMAT rg32ui
#include "denoise/atrous.glsl"
