// An equirectangular image as the sky, with importance sampling.

#include "common/frame.glsl"
#include "common/random.glsl"

// The marginal CDF over the rows of cells, and then the conditional CDF of each row.
layout(binding = 17) table float sky_cdf;

bool has_sky_image() { return !has(FEATURE_ATMOSPHERE) && frame.sky_image.unit > 0.0; }

vec2 image_place(vec3 direction) {
    float around = atan(direction.x, 1e-20 - direction.z) / (2.0 * PI);
    return vec2(
        fract(0.5 + around - frame.sky_image.turn), atan(length(direction.xz), direction.y) / PI);
}

vec3 image_direction(vec2 place) {
    vec2 angles = PI * vec2(2.0 * (place.x - 0.5 + frame.sky_image.turn), place.y);
    return vec3(sin(angles.y) * vec2(sin(angles.x), -cos(angles.x)), cos(angles.y)).xzy;
}

// The texture repeats, but the poles must not blend.
vec3 image_radiance(sampler2D image, vec3 direction, bool with_sun) {
    vec2 place = image_place(direction);
    float edge = 0.5 / float(textureSize(image, 0).y);
    vec4 texel = textureLod(image, vec2(place.x, clamp(place.y, edge, 1.0 - edge)), 0.0);
    return frame.sky_image.unit * texel.rgb + frame.sky_image.sun_unit * (with_sun ? texel.a : 0.0);
}

int first_sum_of_row(int row) {
    return frame.sky_image.cells.y + 1 + row * (frame.sky_image.cells.x + 1);
}

float probability_at(int index) { return sky_cdf(index + 1) - sky_cdf(index); }

// Inverts a CDF of `count` cells: the cell that `u` falls in, and how far into it.
vec2 find_cell(int first, int count, float u) {
    int low = 0;
    for (int high = count; high - low > 1;) {
        int middle = (low + high) / 2;
        if (sky_cdf(first + middle) <= u) low = middle;
        else high = middle;
    }
    float into = (u - sky_cdf(first + low)) / max(probability_at(first + low), 1e-20);
    return vec2(low, clamp(into, 0.001, 0.999));
}

vec3 sample_image(vec2 u) {
    ivec2 cells = frame.sky_image.cells;
    vec2 row = find_cell(0, cells.y, u.y);
    vec2 column = find_cell(first_sum_of_row(int(row.x)), cells.x, u.x);
    return image_direction(vec2(column.x + column.y, row.x + row.y) / vec2(cells));
}

float image_density(vec3 direction) {
    ivec2 cells = frame.sky_image.cells;
    ivec2 cell = min(ivec2(image_place(direction) * vec2(cells)), cells - 1);
    return probability_at(cell.y) * probability_at(first_sum_of_row(cell.y) + cell.x)
        * float(cells.x * cells.y)
        / (2.0 * PI * PI * max(length(direction.xz), 1e-6));
}

// The direction of a diffuse bounce, and in W cos / pi over its PDF. That is a mixture of the
// cosine and the image (one-sample MIS). A sample below the surface is mirrored, so that no ray is
// wasted.
vec4 sample_bounce(vec3 normal, vec2 u) {
    float chance = has(FEATURE_ATMOSPHERE) ? 0.0 : frame.sky_image.chance;
    if (chance == 0.0) return vec4(sample_cosine(normal, u), 1.0);
    vec3 direction = u.x < chance
        ? sample_image(vec2(u.x / chance, u.y))
        : sample_cosine(normal, vec2(min((u.x - chance) / (1.0 - chance), 0.99999), u.y));
    vec3 mirrored = reflect(direction, normal);
    float cosine = max(abs(dot(direction, normal)), 1e-6) / PI;
    float density = mix(cosine, image_density(direction) + image_density(mirrored), chance);
    return vec4(dot(direction, normal) < 0.0 ? mirrored : direction, cosine / density);
}
