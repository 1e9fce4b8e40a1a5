//! Shader functions against known values, evaluated on the device by `tests/evaluate_function.comp`.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::assert_near;
use crate::gpu::{Device, Executor, Format, ImageDesc, Instance};
use crate::render::context::{COLOUR, EXACT};
use crate::render::shaders::{
    self, FrameConstants, FunctionConstants, TILE_BLOCKS, TILE_TEXELS, bind,
};
use crate::settings::ReliefMode;

/// In the order of the shader's cases.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Fresnel,
    WaterTransmittance,
    SampleCosine,
    SampleGgx,
    Ggx,
    ReliefHit(ReliefMode),
    Caustic,
    ToneCurve,
    Sobol,
}

const EXTINCTION: Vec3 = Vec3::new(0.3, 0.07, 0.05);
const RELIEF_DEPTH: f32 = 0.08;

/// Rounded bumps, two to a block, from 0 to 1.
fn bumps(place: Vec2) -> f32 {
    0.5 + 0.5 * (2.0 * TAU * place.x).sin() * (2.0 * TAU * place.y).sin()
}

fn bump_texels() -> Vec<[u8; 4]> {
    let texel = |index: u32| {
        let place = (UVec2::new(index % TILE_TEXELS, index / TILE_TEXELS).as_vec2() + 0.5)
            * (TILE_BLOCKS as f32 / TILE_TEXELS as f32);
        let slope =
            Vec2::from(Vec2::AXES.map(|axis| (bumps(place + 1e-3 * axis) - bumps(place)) * 1e3));
        let normal = (-RELIEF_DEPTH * slope).extend(1.0).normalize();
        [0.5 + 0.5 * normal.x, 0.5 + 0.5 * normal.y, bumps(place), 1.0]
            .map(|it| (255.0 * it).round() as u8)
    };
    (0..TILE_TEXELS * TILE_TEXELS).map(texel).collect()
}

pub(super) fn evaluate(function: Function, inputs: impl IntoIterator<Item = Vec4>) -> Vec<Vec4> {
    let (number, relief) = match function {
        Function::Fresnel => (0, None),
        Function::WaterTransmittance => (1, None),
        Function::SampleCosine => (2, None),
        Function::SampleGgx => (3, None),
        Function::Ggx => (4, None),
        Function::ReliefHit(mode) => (5, Some(mode)),
        Function::Caustic => (6, None),
        Function::ToneCurve => (7, None),
        Function::Sobol => (8, None),
    };
    let inputs: Vec<_> = inputs.into_iter().collect();
    let device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
    let mut executor = Executor::new(&device).unwrap();
    let mut graph = executor.begin().unwrap();

    let constants = FrameConstants {
        water_extinction: EXTINCTION,
        phase: 0.3,
        relief_mode: relief.map_or(0, |mode| mode as u32),
        relief_iterations: 3,
        relief_steps: Vec2::new(8.0, 32.0),
        ..Default::default()
    };
    let frame = graph.upload("probe", "frame", &[constants]);
    let sprites = graph.kept_buffer("sprites");
    let desc = ImageDesc::texture(Format::R8G8B8A8_UNORM, UVec2::splat(TILE_TEXELS), 1, 1);
    let maps = graph.texture("maps", desc.tiling());
    graph.upload_texels("probe", maps, &[(0, 0, bump_texels().as_flattened())]);
    let tile = graph.image("tile", COLOUR, UVec2::splat(64));
    graph
        .pass("probe")
        .read(bind::FRAME, frame)
        .write(bind::TILE, tile)
        .dispatch(&shaders::CAUSTICS, UVec2::splat(64));

    let size = UVec2::new(inputs.len() as u32, 1);
    let (inputs, results) =
        (graph.upload("probe", "inputs", &inputs), graph.image("results", EXACT, size));
    graph
        .pass("probe")
        .read(bind::FRAME, frame)
        .read(bind::RELIEF_MAPS, maps)
        .read(bind::SPRITES, sprites)
        .read(bind::CAUSTIC_TILE, tile)
        .read(bind::INPUTS, inputs)
        .write(bind::RESULTS, results)
        .constants(&FunctionConstants { function: number })
        .dispatch(&shaders::EVALUATE_FUNCTION, size);
    let results = graph.submit_and_download(results).unwrap();
    device.check_validation().unwrap();
    results
}

/// The centres of a 64x64 grid over the unit square.
fn grid() -> impl Iterator<Item = Vec2> + Clone {
    (0..4096).map(|index| (UVec2::new(index % 64, index / 64).as_vec2() + 0.5) / 64.0)
}

fn average(values: impl ExactSizeIterator<Item = f32>) -> f64 {
    let count = values.len() as f64;
    values.map(f64::from).sum::<f64>() / count
}

#[test]
fn water_reflects_two_percent_head_on_and_all_past_the_critical_angle() {
    let from_below = |degrees: f32| (degrees.to_radians().cos(), 1.0 / 1.333);
    let brewster = (1.5f32.atan().cos(), 1.5);
    let cases =
        [(1.0, 1.333), (1.0, 1.5), (0.0, 1.333), from_below(48.5), from_below(48.7), brewster];
    let shares =
        evaluate(Function::Fresnel, cases.map(|(cosine, ior)| Vec4::new(cosine, ior, 0.0, 0.0)));
    assert_near(shares[0].x.into(), 0.0204, 0.01);
    assert_near(shares[1].x.into(), 0.04, 1e-4);
    assert_near(shares[2].x.into(), 1.0, 1e-4);
    assert!(shares[3].x < 0.8 && shares[4].x == 1.0);
    assert_near(shares[5].x.into(), 0.5 * (1.25f64 / 3.25).powi(2), 1e-3);
}

#[test]
fn transmittance_follows_beer_lambert() {
    let distances = [0.0, 1.0, 7.5, 40.0];
    for (distance, passed) in
        distances.iter().zip(evaluate(Function::WaterTransmittance, distances.map(Vec4::splat)))
    {
        assert!(passed.xyz().abs_diff_eq((-EXTINCTION * *distance).exp(), 1e-5));
    }
}

#[test]
fn bounces_are_cosine_weighted_and_more_even_than_chance() {
    for normal in [Vec3::Y, Vec3::NEG_Z, Vec3::new(1.0, -2.0, 2.0) / 3.0] {
        let (tangent, bitangent) = normal.any_orthonormal_pair();
        let mut bins = [0.0f32; 64];
        for direction in evaluate(Function::SampleCosine, [normal.extend(5.0); 4096]) {
            let direction = direction.xyz();
            assert!(direction.is_normalized() && direction.dot(normal) > 0.0);
            let ring = (8.0 * direction.dot(normal).powi(2)).min(7.5) as usize;
            let turn = direction.dot(tangent).atan2(direction.dot(bitangent)) / TAU + 0.5;
            bins[8 * ring + (8.0 * turn).min(7.5) as usize] += 1.0;
        }
        // White noise gives 63 on average, and a wrong density far more.
        let chi_squared: f32 = bins.iter().map(|count| (count - 64.0).powi(2) / 64.0).sum();
        assert!(chi_squared < 30.0, "{chi_squared}");
    }
}

#[test]
fn the_ggx_sampler_integrates_the_ggx_lobe() {
    for (cosine, alpha) in [(0.9, 0.3), (0.5, 0.5), (0.2, 0.9)] {
        let inputs = grid().map(|u| u.extend(cosine).extend(alpha));
        let sampled = average(evaluate(Function::SampleGgx, inputs.clone()).iter().map(|it| it.w));
        let summed = average(evaluate(Function::Ggx, inputs).iter().map(|it| 2.0 * PI * it.x));
        assert!(sampled < 1.0);
        assert_near(sampled, summed, 0.01);
    }
}

#[test]
fn caustics_move_light_without_adding_any() {
    let tile = evaluate(Function::Caustic, grid().map(|uv| uv.extend(0.0).extend(0.0)));
    assert_near(average(tile.iter().map(|texel| texel.x)), 1.0, 0.05);
    assert!(tile.iter().any(|texel| texel.x > 2.5));
}

#[test]
fn each_relief_mode_comes_closer_to_the_exact_hit() {
    // Views up to 60 degrees from the normal, from all sides.
    let views: Vec<_> = (0..512u16)
        .map(f32::from)
        .map(|index| {
            let lean = Vec2::from_angle(2.4 * index) * 0.866 * (index / 512.0).sqrt();
            Vec4::new((0.7549 * index).fract(), (0.5698 * index).fract(), lean.x, lean.y)
        })
        .collect();
    let exact = |view: &Vec4| {
        let direction = view.zw().extend(-(1.0 - view.zw().length_squared()).sqrt());
        let mut points = (0..).map(|step| view.xy().extend(0.0) + direction * step as f32 * 2e-5);
        points.find(|point| point.z <= (bumps(point.xy()) - 1.0) * RELIEF_DEPTH).unwrap().xy()
    };
    let errors: Vec<_> = ReliefMode::ALL
        .iter()
        .map(|mode| {
            let hits = evaluate(Function::ReliefHit(*mode), views.iter().copied());
            average(views.iter().zip(hits).map(|(view, hit)| hit.xy().distance(exact(view))))
        })
        .collect();
    let [flat, normal, parallax, iterative, occlusion] = errors[..] else {
        panic!("a mode is untested")
    };
    assert!(flat == normal && flat > 0.03, "{errors:?}");
    assert!(parallax < 0.5 * flat && iterative < 0.6 * parallax && occlusion < 1e-3, "{errors:?}");
}

#[test]
fn a_pixels_first_points_fill_every_stratum_of_any_shape() {
    for (seed, pair) in [(1.0, 0.0), (77.0, 5.0), (123_456.0, 40.0)] {
        let inputs = (0..64_u8).map(|index| Vec4::new(seed, index.into(), pair, 0.0));
        let points = evaluate(Function::Sobol, inputs);
        for columns in [1, 2, 4, 8, 16, 32, 64] {
            let cell = |point: &Vec4| {
                (point.xy() * UVec2::new(columns, 64 / columns).as_vec2()).as_uvec2()
            };
            assert_eq!(points.iter().map(cell).collect::<std::collections::HashSet<_>>().len(), 64);
        }
    }
    // Over pixels, one sample is uniform, and its pairs have nothing to do with each other.
    let [first, second] = [0.0, 1.0].map(|pair| {
        evaluate(Function::Sobol, (0..4096_u16).map(|seed| Vec4::new(seed.into(), 3.0, pair, 0.0)))
    });
    assert_near(average(first.iter().map(|point| point.x * point.y)), 0.25, 0.05);
    assert_near(average(first.iter().zip(&second).map(|(a, b)| a.x * b.x)), 0.25, 0.05);
}
