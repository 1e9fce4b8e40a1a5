//! The declarations.

mod environment;
mod interface;
mod rendering;
mod tools;
mod world;

pub use environment::*;
pub use interface::*;
pub use rendering::*;
pub use tools::*;
pub use world::*;

super::settings_root! {
    /// Every setting, by group: `settings.world.radius` is the key `world.radius`.
    Settings {
        time: TimeSettings,
        render: RenderSettings,
        shadows: ShadowSettings,
        indirect: IndirectSettings,
        ao: AoSettings,
        lamps: LampSettings,
        reflections: ReflectionSettings,
        denoise: DenoiseSettings,
        taa: TaaSettings,
        exposure: ExposureSettings,
        bloom: BloomSettings,
        relief: ReliefSettings,
        leaves: LeafSettings,
        sky: SkySettings,
        sun: SunSettings,
        fog: FogSettings,
        clouds: CloudSettings,
        horizon: HorizonSettings,
        water: WaterSettings,
        world: WorldSettings,
        terrain: TerrainSettings,
        life: LifeSettings,
        scene: SceneSettings,
        game: GameSettings,
        window: WindowSettings,
        controls: ControlSettings,
        walk: WalkSettings,
        keys: KeySettings,
        build: BuildSettings,
        brush: BrushSettings,
        photo: PhotoSettings,
    }
}
