#define KIND SIGNAL_LAMPS
#define SIGNAL_FORMAT rgba32ui
#include "denoise/atrous.glsl"
