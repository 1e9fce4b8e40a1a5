#define SIGNAL_FORMAT rg32ui
#include "denoise/row_moments.glsl"
