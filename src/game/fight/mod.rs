//! The simulation. It moves in whole steps, and knows nothing of frames, limbs or a device.

mod fighter;
mod ground;
mod skeleton;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};

use self::fighter::HEIGHT;
pub use self::fighter::{EYE_HEIGHT, Fighter, Life};
use self::ground::{Exits, Ground};
use self::skeleton::{Skeleton, Turn};
use super::figure::Role;
use crate::{Camera, MarkerKind, Result, Scene, Settings};

/// Skeletons rise at the markers this near to the player, and those twice as far away are let go.
pub const RANGE: f64 = 112.0;
/// Markers are looked up, and what is known of the ground is forgotten, once in this many steps.
const MUSTER: u64 = 30;
/// Bodies push each other until their middles are this far apart.
const ROOM: f64 = 0.75;

/// Something that can be heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub deed: Deed,
    pub role: Role,
    pub place: DVec3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    Rises,
    Steps,
    Swings,
    IsHit,
    Falls,
    Wins,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Won,
    Lost,
}

pub struct Fight {
    scene: Scene,
    pub player: Fighter,
    skeletons: Vec<Skeleton>,
    /// The posts of the slain, at which none rises again.
    cleared: HashSet<IVec3>,
    /// What happened in the last step.
    pub events: Vec<Event>,
    pub outcome: Option<Outcome>,
    /// Steps so far.
    pub time: u64,
    risen: u32,
    /// Steps for which a wish to swing still holds.
    wish: u32,
    exits: Exits,
}

/// For a player who sees and steers it.
#[cfg(any(test, feature = "window"))]
impl Fight {
    pub fn enemies_left(&self) -> usize {
        self.skeletons().filter(|fighter| fighter.is_standing()).count()
    }

    pub fn slain(&self) -> usize {
        self.cleared.len()
    }

    /// How many skeletons are after the player.
    pub fn hunters(&self) -> usize {
        self.skeletons.iter().filter(|it| it.goal.is_some() && it.fighter.is_standing()).count()
    }

    /// The player swings as soon as the axe is free, if that is soon.
    pub fn swing(&mut self) {
        self.wish = fighter::steps(0.3);
    }
}

impl Fight {
    pub fn new(scene: Scene, camera: &Camera) -> Self {
        Self {
            scene,
            player: Fighter::new(0, Role::Mason, camera.eye - DVec3::Y * EYE_HEIGHT, camera.yaw),
            skeletons: Vec::new(),
            cleared: HashSet::new(),
            events: Vec::new(),
            outcome: None,
            time: 0,
            risen: 0,
            wish: 0,
            exits: Exits::new(),
        }
    }

    pub fn skeletons(&self) -> impl Iterator<Item = &Fighter> {
        self.skeletons.iter().map(|skeleton| &skeleton.fighter)
    }

    /// One step, at whose end the player sees through `camera`.
    pub fn step(&mut self, camera: &Camera, settings: &Settings) -> Result<()> {
        self.events.clear();
        if self.time.is_multiple_of(MUSTER) {
            self.muster(camera.eye, settings)?;
        }
        self.time += 1;
        self.move_player(camera);
        self.move_skeletons(settings)?;
        self.push_apart();
        self.land_blows(settings)?;
        self.skeletons.retain(|skeleton| skeleton.fighter.life != Life::Gone);
        if self.outcome.is_none() && self.player.life == Life::Gone {
            self.outcome = Some(Outcome::Lost);
        } else if self.outcome.is_none() && self.player.is_standing() && self.is_cleared() {
            self.outcome = Some(Outcome::Won);
            self.events.push(event(Deed::Wins, &self.player));
        }
        Ok(())
    }

    /// Whether skeletons have been slain here, and the last has sunk.
    fn is_cleared(&self) -> bool {
        let is_near = |post: &IVec3| post.as_dvec3().distance(self.player.now.feet) < RANGE;
        self.skeletons.is_empty() && self.cleared.iter().any(is_near)
    }

    fn muster(&mut self, eye: DVec3, settings: &Settings) -> Result<()> {
        self.exits.clear();
        self.skeletons.retain(|it| it.fighter.now.feet.distance(eye) < 2.0 * RANGE);
        let mut markers = self.scene.markers(eye, RANGE, settings)?;
        markers.retain(|marker| marker.kind == MarkerKind::Enemy && self.outcome.is_none());
        for marker in markers.iter().filter(|marker| !self.cleared.contains(&marker.cell)) {
            if self.skeletons.iter().all(|skeleton| skeleton.post != marker.cell) {
                self.risen += 1;
                let skeleton = Skeleton::new(self.risen, marker);
                self.events.push(event(Deed::Rises, &skeleton.fighter));
                self.skeletons.push(skeleton);
            }
        }
        Ok(())
    }

    fn move_player(&mut self, camera: &Camera) {
        let player = &mut self.player;
        player.grow_older();
        let feet = camera.eye - DVec3::Y * EYE_HEIGHT;
        let is_airborne = (feet.y - player.now.feet.y).abs() > 0.03;
        if player.is_standing() {
            player.turn_to(camera.yaw, f64::INFINITY);
            player.pitch = camera.pitch;
        }
        if player.arrive(feet) && !is_airborne {
            self.events.push(event(Deed::Steps, player));
        }
        self.wish =
            if self.wish > 0 && player.start_swing() { 0 } else { self.wish.saturating_sub(1) };
    }

    fn move_skeletons(&mut self, settings: &Settings) -> Result<()> {
        let ground = Ground { scene: &self.scene, settings };
        let mut turn = Turn { ground, exits: &mut self.exits, may_search: true };
        let attack = Role::Skeleton.figure().stats.attack as f32 * settings.game.ferocity;
        let wakes_within = f64::from(settings.game.sight) + 16.0;
        for skeleton in &mut self.skeletons {
            let fighter = &mut skeleton.fighter;
            fighter.grow_older();
            fighter.attack = attack.round() as u32;
            // One that waits far away does not even touch the ground, which would have to be made.
            let is_near = fighter.now.feet.distance(self.player.now.feet) < wakes_within;
            if (is_near || skeleton.goal.is_some()) && skeleton.act(&self.player, &mut turn)? {
                self.events.push(event(Deed::Steps, &skeleton.fighter));
            }
        }
        Ok(())
    }

    /// Pushes take effect with the next move, so they never lead through a wall.
    fn push_apart(&mut self) {
        let skeletons = self.skeletons.iter_mut().map(|skeleton| &mut skeleton.fighter);
        let mut bodies: Vec<_> =
            skeletons.chain([&mut self.player]).filter(|it| it.is_standing()).collect();
        bodies.iter_mut().for_each(|body| body.push = DVec2::ZERO);
        while let Some(one) = bodies.pop() {
            for other in &mut bodies {
                let offset = one.now.feet - other.now.feet;
                if offset.xz().length_squared() < ROOM * ROOM && offset.y.abs() < HEIGHT {
                    let away = offset.xz().normalize_or(DVec2::from_angle(other.id.into()));
                    let push = away * (ROOM - offset.xz().length()) * 0.4;
                    (one.push, other.push) = (one.push + push, other.push - push);
                }
            }
        }
    }

    fn land_blows(&mut self, settings: &Settings) -> Result<()> {
        let Self { player, skeletons, events, .. } = self;
        let ground = Ground { scene: &self.scene, settings };
        strike(player, skeletons.iter_mut().map(|it| &mut it.fighter), &ground, events)?;
        for Skeleton { fighter, post, .. } in skeletons {
            strike(fighter, [&mut *player].into_iter(), &ground, events)?;
            self.cleared.extend((!fighter.is_standing()).then_some(*post));
        }
        Ok(())
    }
}

/// If the swing lands in this step, it hurts the nearest of `foes` that it can get at.
fn strike<'a>(
    attacker: &Fighter,
    foes: impl Iterator<Item = &'a mut Fighter>,
    ground: &Ground,
    events: &mut Vec<Event>,
) -> Result<()> {
    events.extend((attacker.swing == Some(0)).then(|| event(Deed::Swings, attacker)));
    if !attacker.is_landing() {
        return Ok(());
    }
    let eye = attacker.eye();
    let mut targets: Vec<_> = foes.filter_map(|foe| Some((attacker.aim_at(foe)?, foe))).collect();
    targets.sort_by(|one, other| one.0.distance(eye).total_cmp(&other.0.distance(eye)));
    for (point, foe) in targets {
        if ground.is_clear(eye, point)? {
            foe.suffer(attacker);
            events.push(event(Deed::IsHit, foe));
            events.extend((!foe.is_standing()).then(|| event(Deed::Falls, foe)));
            break;
        }
    }
    Ok(())
}

fn event(deed: Deed, fighter: &Fighter) -> Event {
    Event { deed, role: fighter.role, place: fighter.now.feet + DVec3::Y }
}
