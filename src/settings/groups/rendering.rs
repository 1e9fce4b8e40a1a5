//! How rays are spent, and how their noise becomes a picture.

use crate::settings::{choice, settings_group};

choice! {
    /// How shaders trace rays.
    Tracing {
        /// Ray queries on a software driver. On a GPU the pipeline, unless the window has found that
        /// slower.
        Auto = "auto",
        /// Ray-tracing pipelines with a shader binding table.
        Pipeline = "pipeline",
        /// Ray queries in compute shaders, if the device has them.
        Query = "query",
    }
}

choice! {
    /// Whether every pixel traces its own primary ray.
    Subsample {
        /// On, unless the window has found that slower on this device.
        Auto = "auto",
        /// Pixels between rays that agree on a surface take that surface.
        On = "on",
        /// Every pixel is traced.
        Off = "off",
    }
}

settings_group! {
    /// Resolution and the way rays are traced.
    RenderSettings {
        /// The traced resolution as a share of the output's. Lower is faster and softer.
        scale: f32 = 1.0, 0.1..=1.0 => NoLight;
        /// Both ways give the same picture; `voxray bench` shows which is faster on your device.
        tracing: Tracing = Tracing::Auto => NoLight;
        /// Adaptive subsampling of primary rays. The view `rays` shows the pixels that are traced.
        subsample: Subsample = Subsample::Auto => NoLight;
        /// Pins the eye, and relights a cube map of its still surroundings. It takes up to 400 MB.
        skybox: bool = false => NoLight;
        /// Traces indirect light, AO and lamps for one pixel in four. Off is sharper and slower.
        half_rate: bool = true => NoLight;
        /// Spares rays where light has settled, and for faint reflections. Off is slower.
        adaptive_rays: bool = true => NoLight;
        /// Milliseconds of each frame for taking in chunks. Higher fills the world in sooner.
        streaming_budget: f32 = 0.6, 0.1..=20.0 => NoLight;
    }
}

choice! {
    /// How the sun casts shadows.
    ShadowMode {
        /// No shadow rays.
        Off = "off",
        /// The sun is a point.
        Hard = "hard",
        /// The sun is a disc.
        Soft = "soft",
    }
}

settings_group! {
    /// Shadows of the sun and the moon.
    ShadowSettings {
        /// Hard shadows treat the sun as a point, soft ones as a disc.
        mode: ShadowMode = ShadowMode::Soft => Light;
        /// The angular radius of the disc in degrees. The real sun's is 0.27; larger is softer.
        softness: f32 = 0.8, 0.05..=10.0 => Light;
        /// Rays for each pixel of a soft shadow. More give less noise and cost more.
        rays: u32 = 1, 1..=64 => NoLight;
    }
}

settings_group! {
    /// Light from the sky and from other surfaces.
    IndirectSettings {
        /// Off replaces it with flat ambient light.
        enabled: bool = true => Light;
        /// Adds this share of the sunlight on the ground to that flat light, which brightens shade.
        fill: f32 = 0.0, 0.0..=1.0 => Light;
        /// Rays for each traced pixel. More give less noise and cost more.
        rays: u32 = 1, 1..=64 => NoLight;
        /// Takes further bounces from a world-space cache. Off stops after one: faster and darker.
        cache: bool = true => Light;
    }
}

choice! {
    /// How occlusion joins traced indirect light.
    AoMode {
        /// Restores the contact shade that filtering has taken from it.
        Contact = "contact",
        /// Multiplies all light by all of the occlusion, which is darker than the truth.
        Classic = "classic",
    }
}

settings_group! {
    /// Ambient occlusion.
    AoSettings {
        /// Darkens corners.
        enabled: bool = true => Light;
        /// `contact` restores what filtering takes from indirect light; `classic` applies all.
        mode: AoMode = AoMode::Contact => Light;
        /// How far occluders count, in blocks. Larger gives wider shade and longer rays.
        radius: f32 = 1.5, 0.1..=16.0 => Light;
        /// Occluders count less with distance. Off counts all in full, and a ray stops at any hit.
        falloff: bool = true => Light;
        /// 0 has no effect. Contact shade is true at 0.5; classic occlusion is whole at 1.
        strength: f32 = 0.5, 0.0..=1.0 => Light;
        /// Rays for each traced pixel. More give less noise and cost more.
        rays: u32 = 1, 1..=64 => NoLight;
        /// Takes the first of those rays from indirect light, which has traced one already.
        share_ray: bool = true => NoLight;
    }
}

settings_group! {
    /// Light from glowing blocks.
    LampSettings {
        /// Off leaves the blocks glowing, but they light nothing.
        enabled: bool = true => Light;
        /// Multiplies the glow of all blocks, and so their light.
        strength: f32 = 1.0, 0.0..=16.0 => Light;
        /// Lamps weighed for each shadow ray. More give less noise among many lamps.
        candidates: u32 = 3, 1..=32 => Light;
        /// Shadow rays for each traced pixel. More give less noise and cost more.
        rays: u32 = 1, 1..=16 => NoLight;
    }
}

settings_group! {
    /// Metal, polished blocks, glass and water.
    ReflectionSettings {
        /// Off reflects the sky alone and traces no ray for it.
        enabled: bool = true => Light;
        /// Mirrors and panes that a view passes before it ends. Higher costs more only there.
        depth: u32 = 6, 1..=16 => Light;
    }
}

settings_group! {
    /// The SVGF denoiser.
    DenoiseSettings {
        /// Off shows the rays' noise.
        enabled: bool = true => Light;
        /// Reuses earlier frames by reprojection.
        temporal: bool = true => Light;
        /// The most weight that history gets. Higher is smoother and slower to follow a change.
        history_weight: f32 = 0.97, 0.0..=0.99 => Light;
        /// Forgets history when the light changes. Off leaves afterglow.
        adaptive: bool = true => Light;
        /// Lets variance steer the filter. Off blurs each face evenly, shadows too.
        variance: bool = true => Light;
        /// Frames of history below which variance comes from neighbours instead of from time.
        spatial_variance_frames: u32 = 4, 0..=255 => Light;
        /// How far those neighbours reach: 1 is 3x3 pixels, 3 is 7x7.
        spatial_variance_radius: u32 = 1, 1..=3 => Light;
        /// Passes of the à-trous filter, each twice as wide. More remove coarser noise and detail.
        iterations: u32 = 3, 0..=7 => Light;
        /// The reach of one pass: 1 is 3x3 taps, 2 is 5x5.
        kernel_radius: u32 = 1, 1..=2 => Light;
        /// Standard deviations of difference that the filter takes for noise. Higher blurs more.
        edge_tolerance: f32 = 4.0, 0.5..=32.0 => Light;
        /// Relative noise below which a pixel skips the filter. Higher is faster and noisier.
        skip_below: f32 = 0.01, 0.0..=0.5 => Light;
        /// Filters sunlight apart from indirect light, which keeps shadows sharp.
        separate: bool = true => Light;
    }
}

settings_group! {
    /// Temporal anti-aliasing, which also upscales.
    TaaSettings {
        /// Off gives stepped edges and, below full `render.scale`, a plain stretch.
        enabled: bool = true => Light;
    }
}

choice! {
    /// How exposed light is fitted to the screen.
    ToneCurve {
        /// An S-curve with strong contrast and colour.
        Film = "film",
        /// AgX: softer, and any bright colour fades evenly to white.
        Agx = "agx",
        /// Changes only what is nearly white, so a model keeps the colours of its palette.
        Neutral = "neutral",
    }
}

settings_group! {
    /// From radiance to the screen.
    ExposureSettings {
        /// Adapts to the brightness of the view, and to the colour of lamps and of deep water.
        auto: bool = true => NoLight;
        /// Stops added to the exposure. Each one doubles the brightness.
        compensation: f32 = 0.0, -10.0..=10.0 => NoLight;
        /// Dims highlights so that lamps keep their colour and shape. The `neutral` curve ignores it.
        local: f32 = 1.0, 0.0..=1.0 => NoLight;
        /// With `auto`, the share of the lamps' colour that is taken out of the picture.
        white_balance: f32 = 0.6, 0.0..=1.0 => NoLight;
        /// The light that is shown as white, in kelvin. Higher makes the picture warmer.
        temperature: f32 = 6500.0, 2500.0..=15000.0 => NoLight;
        /// 0 is grey, and above 1 colours are stronger.
        saturation: f32 = 1.0, 0.0..=2.0 => NoLight;
        /// The tone curve.
        curve: ToneCurve = ToneCurve::Film => NoLight;
        /// Hides the steps of 8-bit gradients in faint noise. Off keeps flat colours flat.
        dither: bool = true => NoLight;
    }
}

settings_group! {
    /// The glow around bright things.
    BloomSettings {
        /// Spreads a little of all light, as a lens does.
        enabled: bool = true => NoLight;
        /// The share of light that is spread.
        strength: f32 = 0.05, 0.0..=0.5 => NoLight;
    }
}

choice! {
    /// How the height maps of blocks are shown.
    ReliefMode {
        /// Not at all.
        Flat = "flat",
        /// They tilt the normal.
        Normal = "normal",
        /// They also shift the texture, by one limited step.
        Parallax = "parallax",
        /// The shift takes several steps that use the slope.
        Iterative = "iterative",
        /// The view ray is marched through them, and they shadow themselves.
        Occlusion = "occlusion",
    }
}

settings_group! {
    /// The fine shape of block faces.
    ReliefSettings {
        /// Later modes are more exact and cost more. A block may have a mode of its own.
        mode: ReliefMode = ReliefMode::Iterative => Light;
        /// Blocks from the eye at which relief has faded out.
        distance: f32 = 24.0, 2.0..=128.0 => Light;
        /// Scales the depth of every material.
        depth: f32 = 1.0, 0.0..=3.0 => Light;
        /// With `occlusion`, lets the view pass through notches in the outer edges of blocks.
        silhouettes: bool = false => Light;
        /// Steps of `iterative`.
        iterations: u32 = 3, 1..=16 => Light;
        /// Steps of `occlusion` for a view from straight ahead.
        steps: u32 = 8, 2..=128 => Light;
        /// The same for a grazing view.
        grazing_steps: u32 = 32, 2..=128 => Light;
        /// Steps of `occlusion` towards the sun or a lamp.
        shadow_steps: u32 = 6, 2..=32 => Light;
    }
}

settings_group! {
    /// Leaves.
    LeafSettings {
        /// Cuts holes in nearby leaves, for airy crowns and dappled shade. Off is faster.
        cutout: bool = true => Light;
        /// Blocks from the eye at which the holes have closed.
        distance: f32 = 32.0, 4.0..=256.0 => Light;
    }
}
