#define KIND SIGNAL_AMBIENT
#define SIGNAL_FORMAT rgba32ui
#include "denoise/atrous.glsl"
