#define KIND SIGNAL_SUN
#define SIGNAL_FORMAT rg32ui
#include "denoise/atrous.glsl"
