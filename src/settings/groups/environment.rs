//! The sky, the air and the water.

use std::path::PathBuf;

use crate::settings::{Colour, choice, settings_group};

settings_group! {
    /// The time of day.
    TimeSettings {
        /// The hour, which places the sun and the moon.
        of_day: f32 = 15.0, 0.0..=24.0 => Daylight;
        /// Hours that pass in a real minute; 0 stops the sun.
        speed: f32 = 0.25, 0.0..=240.0 => NoLight;
    }
}

choice! {
    /// What surrounds the scene.
    SkyModel {
        /// Scattered sunlight that follows the time of day.
        Atmosphere = "atmosphere",
        /// Even light from all sides and a sun that is not seen, with no clouds.
        Uniform = "uniform",
        /// The light of `sky.image`, with no clouds.
        Image = "image",
        /// As `uniform`, with a wide rim light opposite the sun.
        Studio = "studio",
    }
}

settings_group! {
    /// The sky.
    SkySettings {
        /// `uniform` and `studio` take their light from `sky.radiance` and `sun`, `image` from a file.
        model: SkyModel = SkyModel::Atmosphere => Light;
        /// For `uniform` and `studio`: the radiance from every direction.
        radiance: f32 = 0.5, 0.0..=1000.0 => Daylight;
        /// Multiplies that.
        colour: Colour = Colour::WHITE => Light;
        /// For `atmosphere`: dust in the air. More gives a paler sky and a wider glare.
        haze: f32 = 1.0, 0.0..=10.0 => Light;
        /// For `image`: an equirectangular `.hdr` or `.exr`, whose middle faces -Z.
        image: PathBuf = PathBuf::new() => Light;
        /// For `image`: multiplies its light.
        brightness: f32 = 1.0, 0.0..=1000.0 => Light;
        /// Degrees by which any sky is turned with its sun, from +X towards +Z.
        turn: f32 = 0.0, -360.0..=360.0 => Daylight;
    }
}

settings_group! {
    /// The sun of the uniform sky, and the key light of the studio.
    SunSettings {
        /// The irradiance on a surface that faces the sun.
        irradiance: f32 = 3.0, 0.0..=1000.0 => Daylight;
        /// Multiplies that.
        colour: Colour = Colour::WHITE => Light;
        /// Degrees from +X towards +Z.
        azimuth: f32 = 60.0, -360.0..=360.0 => Daylight;
        /// Degrees above the horizon.
        elevation: f32 = 50.0, -90.0..=90.0 => Daylight;
    }
}

settings_group! {
    /// The air, which thins with height. Models and other skies than `atmosphere` have it only at
    /// another `fog.density` than the default.
    FogSettings {
        /// Air scatters light, and gives distant land the colour of the sky.
        enabled: bool = true => Light;
        /// Traces the light of nearby air, for sunbeams and halos. Off lights it by the open sky.
        shafts: bool = true => Light;
        /// Extinction over 1,000 blocks at sea level. Higher hides the distance sooner.
        density: f32 = 0.6, 0.0..=50.0 => Light;
        /// Mist in woods and caves, and on the land at dawn, as a multiple of that.
        mist: f32 = 18.0, 0.0..=50.0 => Light;
        /// Blocks of height over which the fog thins to 37%.
        height: f32 = 120.0, 5.0..=1000.0 => Light;
    }
}

settings_group! {
    /// Clouds.
    CloudSettings {
        /// Shows clouds and their shadows.
        enabled: bool = true => Light;
        /// 0 is a clear sky, 1 an overcast one.
        coverage: f32 = 0.4, 0.0..=1.0 => Light;
        /// The speed at which they drift, in blocks a second.
        wind: f32 = 6.0, 0.0..=200.0 => Light;
        /// Samples through the layer. More give smoother clouds and cost more.
        steps: u32 = 12, 2..=64 => Light;
    }
}

settings_group! {
    /// The land beyond the loaded chunks.
    HorizonSettings {
        /// Draws it as a height field. Off shows where the chunks end.
        enabled: bool = true => Light;
        /// How far it reaches, in blocks.
        distance: f32 = 6000.0, 1200.0..=7000.0 => Light;
    }
}

settings_group! {
    /// Seas and lakes.
    WaterSettings {
        /// Off drains them.
        enabled: bool = true => Light;
        /// The steepness of the waves; 0 is a mirror.
        waves: f32 = 1.0, 0.0..=3.0 => Light;
        /// Blocks over which blue light falls to 5%. Red goes much sooner.
        visibility: f32 = 90.0, 5.0..=300.0 => Light;
        /// Lets the waves focus sunlight on the bed.
        caustics: bool = true => Light;
        /// Shows beams of sunlight when the eye is under water.
        shafts: bool = true => Light;
    }
}
