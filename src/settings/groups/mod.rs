//! The declarations.

mod interface;
mod rendering;
mod world;

pub use interface::*;
pub use rendering::*;
pub use world::*;

super::settings_root! {
    /// Every setting, by group: `settings.world.radius` is the key `world.radius`.
    Settings {
        time: TimeSettings,
        render: RenderSettings,
        shadows: ShadowSettings,
        world: WorldSettings,
        terrain: TerrainSettings,
        life: LifeSettings,
        scene: SceneSettings,
        window: WindowSettings,
        controls: ControlSettings,
        keys: KeySettings,
    }
}
