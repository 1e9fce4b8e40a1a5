//! Transparent and plain backgrounds, and skies from images.

use std::f64::consts::PI;

use glam::{IVec3, Vec3};

use super::{Stage, assert_near, camera, colour};
use crate::bench::error::mean;
use crate::sky_image::tests::file_with_lights;
use crate::{Block, Frame, Picture, Region, Scene, View, testing};

const SIZE: [u32; 2] = [48, 27];
/// The sun stands towards -X, at 45 degrees.
const LIGHT: &str = "sky.model=uniform sun.azimuth=180 sun.elevation=45 shadows.mode=hard";

/// A cube of 4 on the floor at the origin, from the front and above.
fn cube(block: Block) -> Stage {
    let scene = Scene::empty();
    let block = scene.add_block(block).unwrap();
    scene.fill(Region::sized(IVec3::new(-2, 0, -2), IVec3::splat(4)), block).unwrap();
    let camera = camera([0.0, 10.0, 12.0], [0.0, 2.0, 0.0]);
    Stage::of(scene, Frame::new(camera, SIZE, testing::settings(LIGHT)))
}

fn index_of(stage: &Stage, point: [f64; 3]) -> usize {
    let pixel = stage.frame.camera.project(point.into(), stage.frame.size.as_dvec2()).as_uvec2();
    (pixel.y * SIZE[0] + pixel.x) as usize
}

/// Radiance, display and alpha, in real time and from the reference.
fn in_both_modes(stage: &mut Stage) -> [(Picture<f32>, Picture<u8>, Vec<f32>); 2] {
    [Stage::fresh as fn(&mut Stage, usize) -> _, |stage, _| stage.reference(32)].map(|draw| {
        let linear = draw(stage, 32);
        (linear, stage.renderer.read_display().unwrap(), stage.renderer.read_alpha().unwrap())
    })
}

#[test]
fn a_transparent_picture_over_its_sky_is_the_opaque_one() {
    for block in [Block::matte([0.8, 0.1, 0.1]), Block::glass([1.0; 3], 1.3)] {
        let mut stage = cube(block.clone());
        let opaque = in_both_modes(stage.set("scene.ground=false"));
        stage.frame.transparent = true;
        let middle = index_of(&stage, [0.0, 2.0, 2.0]);
        for ((light, shown, alpha), (whole, ..)) in in_both_modes(&mut stage).iter().zip(opaque) {
            let errors = light.pixels.iter().zip(alpha).zip(&whole.pixels);
            let errors =
                errors.map(|((light, alpha), whole)| light[1] + 0.5 * (1.0 - alpha) - whole[1]);
            let worst = errors.map(f32::abs).fold(0.0, f32::max);
            assert_eq!((alpha[0], light.pixels[0]), (0.0, [0.0; 3]));
            if block.ior == 1.3 {
                assert!(
                    worst < 0.06 && (0.02..0.15).contains(&alpha[middle]),
                    "{worst} {}",
                    alpha[middle]
                );
                continue;
            }
            assert!(worst < 0.005 && alpha[middle] == 1.0, "{worst}");
            // Neither sky nor black has bled into the edge.
            let edge: Vec<_> =
                shown.pixels.iter().zip(alpha).filter(|it| (0.1..0.9).contains(it.1)).collect();
            assert!(
                edge.len() > 10
                    && edge.iter().all(|([red, green, _], _)| *red > 150 && *green < 150),
                "{edge:?}"
            );
        }
    }
}

#[test]
fn the_floor_keeps_only_its_shadow_and_a_plain_colour_is_exact() {
    let mut stage = cube(Block::matte([0.5; 3]));
    let [shaded, sunlit] = [4.6, -6.0].map(|x| index_of(&stage, [x, 0.0, 0.0]));
    let sun = 3.0 * 0.5_f64.sqrt() / PI;
    stage.frame.transparent = true;
    for (light, shown, alpha) in in_both_modes(stage.set("scene.shadow=1")) {
        assert_near(alpha[shaded].into(), sun / (sun + 0.5), 0.02);
        assert_eq!((light.pixels[shaded], shown.pixels[shaded]), ([0.0; 3], [0; 3]));
        assert_eq!([alpha[sunlit], alpha[0]], [0.0; 2]);
    }
    stage.frame.transparent = false;
    for (light, shown, _) in in_both_modes(stage.set("scene.background=2080ff")) {
        assert_eq!((shown.pixels[sunlit], light.pixels[sunlit][2]), ([0x20, 0x80, 0xff], 1.0));
        assert_near(light.pixels[shaded][2].into(), 0.5 / (sun + 0.5), 0.03);
    }
    let floor = stage.set("scene.shadow_catcher=false scene.ground_colour=f00").fresh(2);
    assert!(
        matches!(floor.pixels[sunlit], [red, 0.0, 0.0] if red > 0.5),
        "{:?}",
        floor.pixels[sunlit]
    );
}

#[test]
fn tiles_and_a_lower_scale_keep_the_alpha() {
    let mut stage = cube(Block::matte([0.5; 3]));
    stage.frame.transparent = true;
    let [whole, tiled] = [64, 20].map(|tile| {
        stage.renderer.photograph_in_tiles(&stage.frame, 8, tile).unwrap().alpha.unwrap()
    });
    let apart = |other: &[f32]| whole.iter().zip(other).map(|(a, b)| (a - b).abs()).sum::<f32>();
    let area: f32 = whole.iter().sum();
    assert!(area > 50.0 && apart(&tiled) < 0.002 * area);
    for changes in ["render.scale=0.7", "taa.enabled=false"] {
        stage.set(changes).fresh(16);
        assert!(apart(&stage.renderer.read_alpha().unwrap()) < 0.3 * area, "{changes}");
    }
}

#[test]
fn two_small_suns_in_an_image_light_and_shade_the_floor_as_their_irradiance_says() {
    let folder = tempfile::tempdir().unwrap();
    let (west, east) = (Vec3::new(-1.0, 1.0, 0.0), Vec3::new(1.0, 1.0, 0.0));
    let sky = file_with_lights(0.0, &[(west, Vec3::X * 20.0), (east, Vec3::Z * 4.0)]);
    let mut stage = cube(Block::matte([0.0; 3]));
    stage.frame.settings.sky.image = folder.path().join("suns.exr");
    stage.set("sky.model=image shadows.mode=soft scene.ground_colour=white");
    assert!(stage.renderer.render(&stage.frame).unwrap_err().to_string().contains("suns.exr"));
    std::fs::write(&stage.frame.settings.sky.image, sky).unwrap();

    let [left, right] = [-4.4, 4.4].map(|x| index_of(&stage, [x, 0.0, 0.0]));
    let lit = |irradiance: f64| irradiance * 0.5_f64.sqrt() / PI;
    // Bounces that only followed the cosine would find the blue sun once in thousands.
    // In real time its shadow is filtered as indirect light, which in so few pixels half fills it.
    for ((picture, ..), in_shadow) in in_both_modes(&mut stage).into_iter().zip([0.55, 0.01]) {
        let open = picture.crop([0, 22].into(), [48, 5].into());
        for (channel, irradiance) in [(0, 20.0), (2, 4.0)] {
            let values = open.pixels.iter().map(|pixel| f64::from(pixel[channel]));
            assert_near(values.clone().sum::<f64>() / 240.0, lit(irradiance), 0.03);
            values.for_each(|value| assert_near(value, lit(irradiance), 0.45));
        }
        let [left, right] = [left, right].map(|index| Vec3::from(picture.pixels[index]));
        assert!(
            left.x > 4.0 && left.z < in_shadow && right.x < 0.1 && right.z > 0.8,
            "{left} {right}"
        );
    }
    let turned = stage.set("sky.turn=180 sky.brightness=0.5").fresh(4);
    assert_near(turned.pixels[right][0].into(), lit(10.0), 0.02);

    // The eye sees all of the sun that was taken out of the map.
    stage.frame.camera = crate::Camera { fov: 6.0, ..camera([9.0, 9.0, 0.0], [10.0, 10.0, 0.0]) };
    let seen = stage.reference(16);
    let solid_angle = 6_f64.to_radians().powi(2) * 48.0 / 27.0;
    assert_near(3.0 * mean(&seen) * solid_angle, 10.0, 0.03);
    assert!(colour(&seen, 24, 13).x > 1000.0);
}

#[test]
fn layers_are_those_of_the_frame_and_leave_it_as_it_was() {
    let mut stage = cube(Block::matte([0.5; 3]));
    let plain = stage.fresh(4);
    stage.frame.layers = vec![View::Indirect, View::Albedo, View::Direct];
    assert_eq!(stage.set("ao.strength=0.5").fresh(4), plain);
    let picture = stage.set("taa.enabled=false ao.enabled=false").fresh(4);
    let layers = stage.renderer.request_layers().unwrap().wait().unwrap();
    let [(View::Direct, direct), (View::Indirect, indirect), (View::Albedo, albedo)] = &layers[..]
    else {
        panic!("other layers were read");
    };
    for (x, y) in stage.pixels() {
        let composed = colour(albedo, x, y) * (colour(direct, x, y) + colour(indirect, x, y));
        assert!(composed.abs_diff_eq(colour(&picture, x, y), 0.003), "{x} {y}");
    }
}
