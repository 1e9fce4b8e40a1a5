#define KIND SIGNAL_REFLECTION
#define SIGNAL_FORMAT rg32ui
#include "denoise/atrous.glsl"
