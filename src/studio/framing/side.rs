//! Choosing the side of a model that shows the most.

use std::collections::BTreeMap;

use glam::{DVec2, Vec3};

use super::Subject;
use crate::scene::collision::Hit;
use crate::studio::Angle;

/// Three-quarter views, and how much each is preferred. Artists build towards the front.
const YAWS: [(f64, f32); 8] = [
    (35.0, 1.0),
    (-35.0, 0.97),
    (55.0, 0.94),
    (-55.0, 0.92),
    (125.0, 0.84),
    (-125.0, 0.84),
    (145.0, 0.82),
    (-145.0, 0.82),
];
/// For what stands upright, and for what lies flat.
const PITCHES: [f64; 2] = [27.0, 45.0];
/// A view that is this much steeper must show clearly more, as it does of a room without a roof.
const STEEPER: (f64, f32) = (15.0, 0.8);
/// Pixels along the side of a trial picture.
const PIXELS: usize = 64;
/// What a grey counts for beside a pure colour, and a crease beside an edge of black and white.
const GREY: f32 = 0.25;
const CREASE: f32 = 0.15;

pub fn best(subject: &Subject) -> Angle {
    let size = subject.bounds.size().as_dvec3();
    let flatness = (1.0 - 2.5 * size.y / size.x.min(size.z)).max(0.0);
    let pitch = (PITCHES[0] + (PITCHES[1] - PITCHES[0]) * flatness).round();
    let trials = [(0.0, 1.0), STEEPER].into_iter().flat_map(|(steeper, pitch_bias)| {
        YAWS.map(|(yaw, bias)| {
            let angle = Angle { yaw, pitch: pitch + steeper };
            let picture = sketch(subject, angle);
            (angle, bias * pitch_bias * (colour(&picture) * detail(&picture)).sqrt())
        })
    });
    trials.reduce(|best, next| if next.1 > best.1 { next } else { best }).expect("there are yaws").0
}

type Pixel = Option<(Hit, Vec3)>;

/// An orthographic picture, at one scale for all angles.
fn sketch(subject: &Subject, angle: Angle) -> Vec<Pixel> {
    let (camera, size) = (angle.camera(), subject.size.as_dvec3());
    let (right, up, forward) = (camera.right(), camera.up(), camera.forward());
    let pixel = |index| {
        let place = DVec2::new((index % PIXELS) as f64, (index / PIXELS) as f64);
        let offset = ((place + 0.5) / PIXELS as f64 - 0.5) * size.length();
        subject.look(size / 2.0 + right * offset.x + up * offset.y, forward)
    };
    (0..PIXELS * PIXELS).map(pixel).collect()
}

/// Each colour counts by the root of its area, so that many small patches beat one large one.
fn colour(picture: &[Pixel]) -> f32 {
    let mut areas = BTreeMap::<_, f32>::new();
    for (_, colour) in picture.iter().flatten() {
        let vividness = GREY + colour.max_element() - colour.min_element();
        *areas.entry((colour * 5.99).as_uvec3().to_array()).or_default() += vividness * vividness;
    }
    areas.values().map(|area| area.sqrt()).sum()
}

/// The contrast between neighbouring pixels, in colour and in the planes that they show.
fn detail(picture: &[Pixel]) -> f32 {
    let plane = |hit: &Hit| (hit.normal, hit.cell.dot(hit.normal));
    let pairs = [1, PIXELS].into_iter().flat_map(|step| picture.iter().zip(&picture[step..]));
    let contrast = |((one, colour), (other, beside)): ((Hit, Vec3), (Hit, Vec3))| {
        (colour - beside).abs().max_element() + CREASE * f32::from(plane(&one) != plane(&other))
    };
    pairs.filter_map(|(one, other)| one.zip(*other)).map(contrast).sum()
}
