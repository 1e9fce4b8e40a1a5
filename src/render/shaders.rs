//! The compiled shaders, and Rust twins of their structs and constants.

use crate::gpu::{HitGroup, HitShaders};

// Generated code has a twin of everything, whether or not the host needs it.
#[allow(dead_code)]
mod generated {
    use ash::vk;
    use bytemuck::{Pod, Zeroable};

    use crate::gpu::{Binding, BindingName, RayShader, Shader};

    include!(concat!(env!("OUT_DIR"), "/shaders.rs"));
}

pub use generated::*;

/// In the order in which `trace.glsl` indexes them: closest-hit and shadow rays for triangles, and
/// then for spheres.
pub static HIT_SHADERS: HitShaders = HitShaders {
    misses: &[&CLOSEST_MISS, &SHADOW_MISS],
    groups: &[
        HitGroup { intersection: None, closest: Some(&CLOSEST_HIT), any: Some(&CLOSEST_ANY) },
        HitGroup { intersection: None, closest: Some(&SHADOW_HIT), any: Some(&SHADOW_ANY) },
        HitGroup {
            intersection: Some(&SPHERE_CROSSING),
            closest: Some(&CLOSEST_HIT),
            any: Some(&CLOSEST_ANY),
        },
        HitGroup {
            intersection: Some(&SPHERE_CROSSING),
            closest: Some(&SHADOW_HIT),
            any: Some(&SHADOW_ANY),
        },
    ],
};
pub const FIRST_SPHERE_HIT_GROUP: u32 = 2;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::ReliefMode;
    use crate::{Projection, View};

    #[test]
    fn choices_have_the_values_that_shaders_expect() {
        use {Projection as P, ReliefMode as R};
        assert_eq!(
            [R::Flat, R::Normal, R::Parallax, R::Iterative, R::Occlusion].map(|mode| mode as u32),
            [RELIEF_FLAT, RELIEF_NORMAL, RELIEF_PARALLAX, RELIEF_ITERATIVE, RELIEF_OCCLUSION]
        );
        assert_eq!(
            [P::Perspective, P::Orthographic, P::Panorama, P::Cubemap].map(|it| it as u32),
            [
                PROJECTION_PERSPECTIVE,
                PROJECTION_ORTHOGRAPHIC,
                PROJECTION_PANORAMA,
                PROJECTION_CUBEMAP
            ]
        );
        let views = [
            ("albedo", VIEW_ALBEDO),
            ("normal", VIEW_NORMAL),
            ("position", VIEW_POSITION),
            ("depth", VIEW_DEPTH),
            ("material", VIEW_MATERIAL),
            ("instance", VIEW_INSTANCE),
            ("motion", VIEW_MOTION),
            ("direct", VIEW_DIRECT),
            ("indirect", VIEW_INDIRECT),
            ("ao", VIEW_AO),
            ("variance", VIEW_VARIANCE),
            ("history", VIEW_HISTORY),
            ("rays", VIEW_RAYS),
        ];
        assert_eq!(views.len() + 1, View::ALL.len());
        for (name, value) in views {
            assert_eq!(name.parse::<View>().unwrap() as u32, value);
        }
        assert_eq!(TILE_BLOCKS, crate::cells::textures::TEXTURE_SPAN);
        assert_eq!(TILE_TEXELS, crate::cells::textures::MaterialMaps::shared().size);
    }

    #[test]
    fn no_workgroup_is_larger_than_every_device_allows() {
        let queries = ALL_RAYS.iter().map(|shader| &shader.query);
        for shader in queries.chain(ALL_COMPUTE.iter().copied()) {
            assert!(shader.group[0] * shader.group[1] <= 128);
        }
    }
}
