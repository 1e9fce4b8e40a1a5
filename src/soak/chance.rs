//! Seeded choices that favour the ends of every range, where arithmetic breaks.

use std::f64::consts::{FRAC_PI_2, PI};
use std::hash::{DefaultHasher, Hash, Hasher};

use glam::DVec3;

use crate::camera::MAX_COORDINATE;
use crate::settings::{Change, Field, Kind, Value};
use crate::{Camera, Settings};

pub struct Chance(pub u64);

impl Chance {
    /// From 0 up to 1.
    fn unit(&mut self) -> f64 {
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        self.0 = hasher.finish();
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.unit() * f64::from(count) < 1.0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[(self.unit() * items.len() as f64) as usize].clone()
    }

    /// Half the time one of the ends.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        let inside = low + (high - low) * self.unit();
        self.pick(&[low, high, inside, inside])
    }

    pub fn offset(&mut self, reach: f64) -> DVec3 {
        DVec3::from([(); 3].map(|()| reach * (2.0 * self.unit() - 1.0)))
    }

    /// Any value that `field` accepts. Its default comes up often, so that frames stay typical.
    pub fn change(&mut self, field: &'static Field) -> Change {
        let value = match &field.kind {
            _ if self.one_in(3) => Settings::default().get(field),
            Kind::Bool => Value::Bool(self.one_in(2)),
            Kind::Int(range) => {
                let value = self.between(*range.start() as f64, *range.end() as f64).round();
                Value::Int((value as i128).min(*range.end()))
            }
            Kind::IntList(list) => Value::Int(self.pick(list)),
            Kind::Float(range) => Value::Float(self.between(*range.start(), *range.end())),
            Kind::Choice(names) => Value::Text(self.pick(names).to_owned()),
            Kind::Colour { .. } => Value::Text(self.pick(&["black", "white", "#f20"]).to_owned()),
            Kind::Path => Settings::default().get(field),
            Kind::Key => unreachable!("no key bears on a picture"),
        };
        Change::new(field, &value).unwrap()
    }

    /// One of `views`, or a camera that nobody would choose: in the ground, exactly on a face,
    /// looking straight down, or at the end of the world.
    pub fn camera(&mut self, views: &[Camera]) -> Camera {
        let mut camera = self.pick(views);
        if self.one_in(2) {
            return camera;
        }
        let reach = self.pick(&[4.0, 4.0, 24.0, 24.0, 1e3, MAX_COORDINATE / 2.0]);
        let rise = if self.one_in(8) { reach } else { reach.min(24.0) };
        camera.eye += self.offset(1.0) * DVec3::new(reach, rise, reach);
        if self.one_in(2) {
            camera.eye = camera.eye.round();
        }
        (camera.yaw, camera.pitch) = (self.between(0.0, PI), self.between(-FRAC_PI_2, FRAC_PI_2));
        camera.fov = self.pick(&[0.1, 30.0, 90.0, 179.0]);
        camera.focus_distance = self.pick(&[0.01, 10.0, 100.0, 1e6]);
        camera.aperture = self.pick(&[0.0, 0.1, 1000.0]);
        camera
    }
}
