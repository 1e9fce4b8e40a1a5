//! What defines each tone curve.

use glam::Vec3;
use proptest::prelude::*;

use super::functions::{Function, evaluate};
use super::{Stage, assert_near, floor};
use crate::bench::scenes::studio;
use crate::settings::ToneCurve;
use crate::testing::seeded;

fn curved(curve: ToneCurve, colours: &[Vec3]) -> Vec<Vec3> {
    let inputs = colours.iter().map(|colour| colour.extend(curve as u32 as f32));
    evaluate(Function::ToneCurve, inputs).iter().map(|shown| shown.truncate()).collect()
}

fn colours(brightest: f32) -> impl Strategy<Value = Vec<Vec3>> {
    prop::collection::vec(prop::array::uniform3(0.0..brightest).prop_map(Vec3::from), 256)
}

#[test]
fn every_curve_keeps_greys_grey_and_in_order_from_black_to_white() {
    let greys: Vec<_> = (-160..=100).map(|it| Vec3::splat((it as f32 / 8.0).exp2())).collect();
    for &curve in ToneCurve::ALL {
        let shown = curved(curve, &greys);
        assert!(shown[0].x < 1e-5 && shown[260].x > 0.999, "{curve}");
        assert!(shown.iter().all(|it| it.max_element() - it.min_element() < 1e-4), "{curve}");
        let is_smooth = |pair: &[Vec3]| (-1e-6..0.07).contains(&(pair[1].x - pair[0].x));
        assert!(shown.windows(2).all(is_smooth), "{curve}");
    }
}

#[test]
fn agx_pivots_on_middle_grey_spans_its_stops_and_takes_pure_colours_to_white() {
    let stops = [-10.0, -0.1, 0.0, 0.1, 6.0, 6.5f32].map(|it| Vec3::splat(0.18 * it.exp2()));
    let encoded: Vec<_> =
        curved(ToneCurve::Agx, &stops).iter().map(|it| f64::from(it.y).powf(1.0 / 2.2)).collect();
    assert!(encoded[0] < 1e-3 && encoded[4] < 0.995 && encoded[5] > 0.999, "{encoded:?}");
    assert_near(encoded[2], 0.5, 1e-3);
    assert_near((encoded[3] - encoded[1]) / (0.2 / 16.5), 2.0, 0.01);

    let [dim, bright] = [0.18, 500.0].map(|it| Vec3::AXES.map(|primary| it * primary));
    assert!(
        curved(ToneCurve::Agx, &dim).iter().all(|it| it.min_element() < 0.1 * it.max_element())
    );
    assert!(curved(ToneCurve::Agx, &bright).iter().all(|it| it.min_element() > 0.95));
    assert!(curved(ToneCurve::Film, &bright).iter().all(|it| it.min_element() < 0.01));
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn neutral_leaves_dim_colours_as_they_are(colours in colours(0.8)) {
        prop_assert_eq!(curved(ToneCurve::Neutral, &colours), colours);
    }

    #[test]
    fn neutral_whitens_bright_colours_without_turning_their_hue(colours in colours(8.0)) {
        let hue = |colour: Vec3| (colour - colour.min_element()).normalize();
        let paleness = |colour: Vec3| colour.min_element() / colour.max_element();
        for (&colour, shown) in colours.iter().zip(curved(ToneCurve::Neutral, &colours)) {
            prop_assert!(hue(colour).abs_diff_eq(hue(shown), 1e-3) && shown.max_element() < 1.0);
            prop_assert!(colour.max_element() < 1.0 || paleness(shown) > paleness(colour));
        }
    }
}

#[test]
fn only_neutral_shows_a_block_under_a_white_sky_in_its_palette_colour() {
    let (palette, mut builder) = ([200_u8, 90, 30], floor(0.5));
    let block =
        builder.matte(palette.map(|it| ((f32::from(it) / 255.0 + 0.055) / 1.055).powf(2.4)));
    builder.fill([-9, 1, -9], [9, 2, 9], block);
    let mut stage = Stage::new(&builder.shot("", [0.0, 5.0, 1.0], [0.0; 3], studio), [8, 8]);
    stage.set("sky.radiance=1 sun.irradiance=0 exposure.auto=false bloom.enabled=false");
    for curve in ToneCurve::ALL {
        stage.set(&format!("exposure.curve={curve}")).reference(2);
        let shown = stage.renderer.read_display().unwrap().at(4, 4);
        let is_kept = shown.iter().zip(palette).all(|(shown, own)| shown.abs_diff(own) <= 1);
        assert_eq!(is_kept, *curve == ToneCurve::Neutral, "{curve}: {shown:?}");
    }
}
