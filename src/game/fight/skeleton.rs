//! What a skeleton knows, and what it does about it.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};

use super::fighter::{Fighter, Life, steps};
use super::ground::{Exits, Ground, Route, STEP_UP};
use crate::game::clock::STEP;
use crate::game::figure::Role;
use crate::{Marker, Result};

/// Blocks a second, blocks a second squared, and radians a second.
const SPEED: f64 = 2.4;
const GRAVITY: f64 = 26.0;
const TURNING: f64 = 7.0;
const FASTEST_FALL: f64 = 60.0;
/// It looks for the player, and at the ground under its feet, once in this many steps.
const GLANCE: u32 = 6;
/// Seconds for which a route is followed before the way is sought anew, if it arrives and if not.
const PATIENCE: [f64; 2] = [0.5, 1.5];
/// It starts a swing at this share of its reach.
const CLOSE: f64 = 0.8;
/// The most places of a route that it cuts across at once.
const SHORTCUT: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct Skeleton {
    pub fighter: Fighter,
    /// The cell of its marker.
    pub post: IVec3,
    pub sees: bool,
    /// Where it last saw the player, until it has been there.
    pub goal: Option<DVec3>,
    route: Route,
    /// Steps until it seeks the way again.
    patience: u32,
    /// Downwards. `None` while it stands.
    fall: Option<f64>,
}

/// What all skeletons share in one step.
pub struct Turn<'a> {
    pub ground: Ground<'a>,
    pub exits: &'a mut Exits,
    /// Only one of them may search in a step, which bounds its time.
    pub may_search: bool,
}

impl Skeleton {
    pub fn new(id: u32, marker: &Marker) -> Self {
        Self {
            fighter: Fighter::new(id, Role::Skeleton, marker.feet(), marker.yaw),
            post: marker.cell,
            sees: false,
            goal: None,
            route: Route::default(),
            patience: 0,
            fall: Some(0.0),
        }
    }

    /// Looks, decides and moves. Returns whether a foot came down.
    pub fn act(&mut self, player: &Fighter, turn: &mut Turn) -> Result<bool> {
        let is_glancing = self.fighter.age % GLANCE == self.fighter.id % GLANCE;
        if is_glancing {
            self.look(player, &turn.ground)?;
        }
        let mut walk = DVec2::ZERO;
        if self.fighter.life == Life::Alive {
            let offset = player.now.feet - self.fighter.now.feet;
            let is_close = self.sees && offset.length() < CLOSE * self.fighter.stats().reach;
            if !is_close && self.fighter.swing.is_none() {
                walk = self.pursue(turn)?;
            }
            let facing = if walk == DVec2::ZERO && self.sees { offset.xz() } else { walk };
            if facing != DVec2::ZERO {
                self.fighter.turn_to(facing.to_angle(), TURNING * STEP);
            }
            self.fighter.pitch = offset.y.atan2(offset.xz().length());
            if is_close && self.fighter.aim_at(player).is_some() {
                self.fighter.start_swing();
            }
        }
        let level = walk + self.fighter.take_shove();
        let is_at_rest = level == DVec2::ZERO && self.fall.is_none() && !is_glancing;
        let feet = if is_at_rest { self.fighter.now.feet } else { self.go(level, &turn.ground)? };
        Ok(self.fighter.arrive(feet))
    }

    fn look(&mut self, player: &Fighter, ground: &Ground) -> Result<()> {
        let (eye, range) = (self.fighter.eye(), f64::from(ground.settings.game.sight));
        self.sees = self.fighter.is_standing()
            && player.is_standing()
            && eye.distance(player.eye()) <= range
            && ground.is_clear(eye, player.eye())?;
        self.goal = if self.sees {
            Some(player.now.feet)
        } else {
            self.goal.filter(|_| player.is_standing())
        };
        Ok(())
    }

    /// This step's way towards the goal.
    fn pursue(&mut self, turn: &mut Turn) -> Result<DVec2> {
        let (Some(goal), feet) = (self.goal, self.fighter.now.feet) else { return Ok(DVec2::ZERO) };
        self.patience = self.patience.saturating_sub(1);
        if self.patience == 0 {
            self.plan(goal, turn)?;
        }
        let is_there = |place: &mut DVec3| place.xz().distance(feet.xz()) < 0.25;
        if self.route.places.pop_if(is_there).is_some() {
            self.cut_corners(&turn.ground)?;
            if self.route.places.is_empty() && self.route.arrives {
                self.patience = 0;
            }
        }
        // Several may be bound for one place, which only one can stand on.
        if !self.sees && feet.distance(goal) < 0.8 {
            (self.goal, self.route) = (None, Route::default());
        }
        let next = self.route.places.last().unwrap_or(&feet);
        Ok((next - feet).xz().normalize_or_zero() * SPEED * STEP)
    }

    fn plan(&mut self, goal: DVec3, turn: &mut Turn) -> Result<()> {
        let feet = self.fighter.now.feet;
        if turn.ground.is_open(feet, goal)? {
            self.route = Route { places: vec![goal], arrives: true };
        } else if std::mem::take(&mut turn.may_search) {
            self.route = turn.ground.search(feet, goal, turn.exits)?;
            self.cut_corners(&turn.ground)?;
        } else {
            return Ok(());
        }
        if self.route.places.is_empty() && !self.sees {
            self.goal = None;
        }
        self.patience = steps(PATIENCE[usize::from(!self.route.arrives)]);
        Ok(())
    }

    /// Skips the places that a straight walk makes needless (string pulling).
    fn cut_corners(&mut self, ground: &Ground) -> Result<()> {
        for _ in 0..SHORTCUT {
            let [.., after_next, _] = self.route.places[..] else { break };
            if !ground.is_open(self.fighter.now.feet, after_next)? {
                break;
            }
            self.route.places.pop();
        }
        Ok(())
    }

    /// Where a level move and gravity take its feet.
    fn go(&mut self, level: DVec2, ground: &Ground) -> Result<DVec3> {
        let from = self.fighter.now.feet;
        let speed = (self.fall.unwrap_or(0.0) + GRAVITY * STEP).min(FASTEST_FALL);
        let step = if self.fall.is_none() { STEP_UP } else { 0.0 };
        let feet = ground.move_body(from, level.extend(-speed * STEP).xzy(), step)?;
        self.fall = (feet.y < from.y - speed * STEP + 1e-6).then_some(speed);
        self.fighter.now.sag += (feet.y - from.y).clamp(0.0, STEP_UP);
        Ok(feet)
    }
}
