#include "trace/see_through.glsl"

struct ShadowPayload {
    Shadow shadow;
    // 1 once the ray has got through.
    float escaped;
};
