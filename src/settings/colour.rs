//! Settings that are colours.

use std::fmt;

use glam::Vec3;

/// Red, green and blue in sRGB, written as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    /// All three channels at their brightest.
    pub const WHITE: Self = Self([255; 3]);

    /// Also takes `#rgb`, `white` and `black`, and does without the `#`, which shells dislike.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let digits = match &*text {
            "white" => "fff",
            "black" => "000",
            _ => text.strip_prefix('#').unwrap_or(&text),
        };
        let digits: Option<Vec<_>> =
            digits.chars().map(|it| Some(it.to_digit(16)? as u8)).collect();
        match digits?[..] {
            [red, green, blue] => Some(Self([red, green, blue].map(|digit| 17 * digit))),
            [a, b, c, d, e, f] => Some(Self([16 * a + b, 16 * c + d, 16 * e + f])),
            _ => None,
        }
    }

    pub(crate) fn linear(self) -> Vec3 {
        Vec3::from(self.0.map(|byte| match f32::from(byte) / 255.0 {
            value if value <= 0.04045 => value / 12.92,
            value => ((value + 0.055) / 1.055).powf(2.4),
        }))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[cfg(test)]
mod tests {
    use crate::{settings::Colour, testing::settings};

    #[test]
    fn colours_are_read_as_people_type_them() {
        let background = |text| settings(&format!("scene.background={text}")).scene.background;
        let typed = ["#00Ff80", "00ff80", "000102", "1e5", "White", "SKY"].map(background);
        let meant = [[0, 255, 128], [0, 255, 128], [0, 1, 2], [17, 238, 85], [255; 3]];
        assert_eq!((&typed[..5], typed[5]), (&meant.map(|it| Some(Colour(it)))[..], None));
        for text in ["#12345", "+12", "sky"] {
            assert!(settings("").set("sun.colour", text).is_err(), "{text}");
        }
    }
}
