//! The light, ground and background that a file was saved with, from its `rOBJ` chunks.

use std::f32::consts::PI;

use super::content::Content;
use crate::settings::{Change, Colour};

#[derive(Default)]
pub struct Look {
    sun: Option<Light>,
    sky: Option<Light>,
    /// Degrees above the horizon, and from the front towards +X.
    sun_angles: Option<[f32; 2]>,
    ground: Option<Colour>,
    background: Option<Colour>,
    shows_ground: Option<bool>,
    shows_background: bool,
}

/// At a strength of 1, a white face that it lights fully has a radiance of 1.
#[derive(Clone, Copy)]
struct Light {
    strength: Option<f32>,
    colour: Option<Colour>,
}

impl Look {
    /// No voxel depends on these chunks, so one that is damaged is only left out.
    pub fn add(&mut self, content: &mut Content) {
        let place = content.place;
        let Ok(keys) = content.dictionary() else {
            return content.warnings.add("look", || format!("{place} is damaged; it is ignored"));
        };
        let colour = |content: &mut Content, key| {
            content.numbers(&keys, key).map(|channels| Colour(channels.map(|it| it as u8)))
        };
        let light = |content: &mut Content| {
            Some(Light { strength: content.number(&keys, "_i"), colour: colour(content, "_k") })
        };
        match keys.get("_type").unwrap_or_default() {
            b"_inf" => {
                (self.sun, self.sun_angles) = (light(content), content.numbers(&keys, "_angle"));
            }
            b"_uni" => self.sky = light(content),
            b"_ground" => self.ground = colour(content, "_color"),
            b"_bg" => self.background = colour(content, "_color"),
            b"_setting" => {
                self.shows_ground = keys.get("_ground").map(|_| keys.is_on("_ground"));
                self.shows_background = keys.is_on("_bg_c");
            }
            _ => {}
        }
    }

    /// A value that is past the limits of its setting is left out.
    pub fn changes(&self) -> Vec<Change> {
        fn text(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let (sun, sky, angles) = (self.sun, self.sky, self.sun_angles);
        let background = self.background.filter(|_| self.shows_background);
        let values = [
            ("sky.model", text(sun.or(sky).map(|_| "uniform"))),
            ("sky.radiance", text(sky.and_then(|sky| sky.strength))),
            ("sky.colour", text(sky.and_then(|sky| sky.colour))),
            ("sun.irradiance", text(sun.and_then(|sun| sun.strength).map(|it| it * PI))),
            ("sun.colour", text(sun.and_then(|sun| sun.colour))),
            ("sun.elevation", text(angles.map(|[elevation, _]| elevation))),
            ("sun.azimuth", text(angles.map(|[_, around]| (90.0 - around).rem_euclid(360.0)))),
            ("scene.ground", text(self.shows_ground)),
            ("scene.ground_colour", text(self.ground)),
            ("scene.background", text(background)),
            ("scene.shadow_catcher", text(background.map(|_| false))),
        ];
        values.into_iter().filter_map(|(key, value)| Change::parse(key, &value?).ok()).collect()
    }
}
