use std::f64::consts::PI;

use proptest::prelude::*;

use super::fighter::steps;
use super::*;
use crate::game::Replay;
use crate::game::clock::STEP;
use crate::testing::{seeded, settings};
use crate::{AIR, Block, Marker, Region, Spot};

/// A floor at height 0, and a player in the cell at the origin who faces +X.
struct Arena {
    scene: Scene,
    fight: Fight,
    eye: Camera,
    settings: Settings,
}

impl Arena {
    fn new(posts: &[[i32; 3]]) -> Self {
        let scene = Scene::empty();
        for &post in posts {
            scene.set_marker(Marker::new(MarkerKind::Enemy, post, PI)).unwrap();
        }
        let eye = Camera::look_at([0.5, EYE_HEIGHT, 0.5], [9.0, EYE_HEIGHT, 0.5]).unwrap();
        Self { fight: Fight::new(scene.clone(), &eye), scene, eye, settings: settings("") }
    }

    fn fill(&self, name: &str, from: [i32; 3], to: [i32; 3]) {
        let block = if name == "air" {
            AIR
        } else {
            self.scene.add_block(Block::standard(name).unwrap()).unwrap()
        };
        self.scene.fill(Region::between(from, to), block).unwrap();
    }

    /// Returns all that happened.
    fn run(&mut self, seconds: f64) -> Vec<Event> {
        let step = |_| {
            self.fight.step(&self.eye, &self.settings).unwrap();
            self.fight.events.clone()
        };
        (0..steps(seconds)).flat_map(step).collect()
    }

    fn first(&self) -> &Skeleton {
        &self.fight.skeletons[0]
    }

    fn feet(&self) -> DVec3 {
        self.first().fighter.now.feet
    }

    fn is_hurt(&self) -> bool {
        self.fight.player.health < self.fight.player.stats().health
    }

    /// Whether a swing hurts a skeleton that stands still, because it sees nothing.
    fn swing_hurts(mut self) -> bool {
        self.settings.game.sight = 0.0;
        self.run(1.0);
        self.fight.swing();
        count(&self.run(1.0), Deed::IsHit, Role::Skeleton) == 1
    }
}

fn count(events: &[Event], deed: Deed, role: Role) -> usize {
    events.iter().filter(|event| (event.deed, event.role) == (deed, role)).count()
}

#[test]
fn a_skeleton_sees_only_with_no_block_between_and_within_its_range() {
    let mut arena = Arena::new(&[[10, 0, 0], [-40, 0, 0]]);
    arena.fill("stone", [5, 1, 0], [5, 1, 0]);
    arena.run(3.0);
    assert!(
        arena
            .fight
            .skeletons
            .iter()
            .all(|it| it.fighter.now.feet.xz() == it.post.xz().as_dvec2() + 0.5)
    );
    assert_eq!(arena.fight.hunters(), 0);
    arena.fill("air", [5, 1, 0], [5, 1, 0]);
    arena.run(0.2);
    assert_eq!((arena.fight.hunters(), arena.fight.enemies_left()), (1, 2));
}

#[test]
fn it_climbs_steps_and_drops_from_a_ledge_to_reach_the_player() {
    let mut arena = Arena::new(&[[12, 2, 0]]);
    arena.fill("stone", [11, 0, -60], [13, 1, 60]);
    arena.fill("stone", [-1, 0, -60], [4, 0, 60]);
    arena.fill("stone", [-1, 1, -60], [2, 1, 60]);
    arena.eye.eye.y += 2.0;
    arena.run(8.0);
    assert!(arena.is_hurt() && arena.feet().y == 2.0, "{}", arena.feet());
}

#[test]
fn it_goes_to_where_it_last_saw_the_player_and_waits() {
    let mut arena = Arena::new(&[[12, 0, 0]]);
    arena.fill("stone", [-9, 0, 4], [20, 3, 4]);
    arena.run(1.5);
    arena.eye.eye.z = 8.5;
    arena.run(7.0);
    let end = arena.feet();
    assert!(end.distance(DVec3::new(0.5, 0.0, 0.5)) < 1.0 && arena.first().goal.is_none(), "{end}");
    arena.run(3.0);
    assert!(arena.feet() == end && !arena.is_hurt());
}

/// The player is in a hut with a slit towards the skeleton, and a door on the far side.
fn hut() -> Arena {
    let arena = Arena::new(&[[9, 0, 0]]);
    arena.fill("stone", [-3, 0, -3], [3, 3, 3]);
    arena.fill("air", [-2, 0, -2], [2, 2, 2]);
    arena.fill("air", [3, 1, 0], [3, 1, 0]);
    arena.fill("air", [-3, 0, 1], [-3, 1, 1]);
    arena
}

#[test]
fn it_finds_its_way_round_a_hut_and_through_the_door() {
    let mut arena = hut();
    arena.run(13.0);
    assert!(arena.is_hurt(), "{}", arena.feet());
}

#[test]
fn a_door_that_is_walled_up_keeps_it_out_and_a_new_one_lets_it_in() {
    let mut arena = hut();
    arena.run(1.5);
    arena.fill("stone", [-3, 0, 1], [-3, 1, 1]);
    arena.run(12.0);
    assert!(!arena.is_hurt() && arena.feet().xz().abs().max_element() > 3.0);
    arena.fill("air", [3, 0, 0], [3, 0, 0]);
    arena.run(5.0);
    assert!(arena.is_hurt(), "{}", arena.feet());
}

#[test]
fn each_swing_hurts_once_at_its_moment_by_attack_less_defence() {
    let mut arena = Arena::new(&[[2, 0, 0]]);
    let [mason, skeleton] = [Role::Mason, Role::Skeleton].map(|role| role.figure().stats);
    let (mut swung, mut hits) = (Vec::new(), Vec::new());
    for step in 0..steps(5.6) {
        let events = arena.run(STEP);
        swung.extend((count(&events, Deed::Swings, Role::Skeleton) == 1).then_some(step));
        hits.extend((count(&events, Deed::IsHit, Role::Mason) == 1).then_some(step));
    }
    assert!(hits.len() == 4 && swung.iter().map(|step| step + steps(skeleton.lands)).eq(hits));
    assert_eq!(arena.fight.player.health, mason.health - 4 * (skeleton.attack - mason.defence));
    arena.fight.swing();
    arena.run(1.0);
    assert_eq!(arena.first().fighter.health, skeleton.health - (mason.attack - skeleton.defence));
}

#[test]
fn a_blow_that_is_dodged_misses() {
    let mut arena = Arena::new(&[[2, 0, 0]]);
    while count(&arena.run(STEP), Deed::Swings, Role::Skeleton) == 0 {}
    arena.eye.eye.x -= 1.0;
    arena.run(1.0);
    assert!(!arena.is_hurt());
}

#[test]
fn the_axe_hits_one_skeleton_by_distance_and_angle_and_never_through_a_wall() {
    assert!(Arena::new(&[[2, 0, 0], [2, 0, 1]]).swing_hurts());
    assert!(Arena::new(&[[2, 0, 1]]).swing_hurts());
    for post in [[3, 0, 0], [1, 0, 1], [-1, 0, 0]] {
        assert!(!Arena::new(&[post]).swing_hurts(), "{post:?}");
    }
    let (mut skywards, walled) = (Arena::new(&[[2, 0, 0]]), Arena::new(&[[2, 0, 0]]));
    skywards.eye.pitch = 1.0;
    walled.fill("glass", [1, 0, 0], [1, 2, 0]);
    assert!(!skywards.swing_hurts() && !walled.swing_hurts());
}

#[test]
fn both_sides_live_the_same_life_and_a_fight_is_won_or_lost() {
    for (swings, outcome) in [(true, Outcome::Won), (false, Outcome::Lost)] {
        let (mut arena, mut lives) = (Arena::new(&[[4, 0, 0]]), Vec::new());
        for _ in 0..steps(25.0) {
            if swings {
                arena.fight.swing();
            }
            arena.run(STEP);
            let skeleton = arena.fight.skeletons().next().map_or(Life::Gone, |it| it.life);
            lives.push(if swings { skeleton } else { arena.fight.player.life });
        }
        lives.dedup();
        assert_eq!(lives, [Life::Appearing, Life::Alive, Life::Dying, Life::Gone]);
        assert_eq!(
            (arena.fight.outcome, arena.fight.slain()),
            (Some(outcome), usize::from(swings))
        );
    }
    let mut empty = Arena::new(&[]);
    empty.run(1.0);
    assert_eq!(empty.fight.outcome, None);
}

#[test]
fn bodies_push_apart() {
    let mut arena = Arena::new(&[[0, 0, 0], [6, 0, 0], [7, 0, 0], [8, 0, 0]]);
    arena.run(STEP);
    assert!(arena.fight.player.take_shove().length() > 0.1);
    arena.settings.game.ferocity = 0.0;
    arena.run(8.0);
    let feet: Vec<_> =
        arena.fight.skeletons().chain([&arena.fight.player]).map(|it| it.now.feet).collect();
    for (index, one) in feet.iter().enumerate() {
        assert!(feet[..index].iter().all(|other| one.distance(*other) > 0.6), "{feet:?}");
    }
}

#[test]
fn any_frame_rate_shows_the_same_and_leaves_no_figure_behind() {
    let shown = [10, 30, 240].map(|rate| {
        let Arena { scene, eye, .. } = hut();
        scene.set_marker(Marker::new(MarkerKind::Enemy, [-8, 0, 2], 0.0)).unwrap();
        let (mut replay, settings) = (Replay::new(scene.clone()), settings("game.enabled=true"));
        let moment = |seconds: f64| {
            (Camera { eye: eye.eye + DVec3::Z * (0.7 * seconds).sin(), ..eye }, settings.clone())
        };
        (0..=6 * rate)
            .for_each(|frame| replay.show(f64::from(frame) / f64::from(rate), moment).unwrap());
        let limbs: Vec<_> = scene.instances().iter().map(|limb| limb.transform).collect();
        drop(replay);
        assert!(scene.instances().is_empty());
        limbs
    });
    assert!(shown[0].len() > 30 && shown[0] == shown[1] && shown[0] == shown[2]);
}

#[test]
fn from_the_village_spot_skeletons_are_in_view_and_approach_within_two_seconds() {
    for seed in 1..=6 {
        let (scene, settings) = (Scene::procedural(), settings(&format!("world.seed={seed}")));
        let eye = scene.spot_camera(Spot::Village, &settings).unwrap();
        let mut arena = Arena { fight: Fight::new(scene.clone(), &eye), scene, eye, settings };
        arena.run(2.0);
        let coming = arena.fight.skeletons.iter().filter(|skeleton| {
            let offset = skeleton.fighter.eye() - eye.eye;
            let is_nearer = offset.length() < skeleton.post.as_dvec3().distance(eye.eye) - 1.0;
            skeleton.sees && is_nearer && offset.angle_between(eye.forward()) < 0.5
        });
        assert!(coming.count() >= 2 && arena.fight.enemies_left() >= 10, "seed {seed}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_chase_push_or_blow_takes_a_skeleton_into_a_block_or_out_of_its_pen(
        rubble in prop::collection::vec([-4..5, 0..2, -4..5], 0..25),
        moves in prop::collection::vec(([-7.0..7.0, -7.0..7.0], 0.0..6.3), 6),
    ) {
        let mut arena = Arena::new(&[[1, 2, 0], [1, 2, 1], [2, 2, 0], [-3, 2, 3], [-3, 2, 2]]);
        arena.fill("stone", [-5, 0, -5], [5, 5, 5]);
        arena.fill("air", [-4, 0, -4], [4, 4, 4]);
        arena.fill("air", [-5, 1, -5], [5, 1, 5]);
        rubble.into_iter().for_each(|cell| arena.fill("stone", cell, cell));
        for ([x, z], yaw) in moves {
            (arena.eye.eye.x, arena.eye.eye.z, arena.eye.yaw) = (x, z, yaw);
            for _ in 0..steps(1.5) {
                arena.fight.swing();
                arena.run(STEP);
                for Fighter { now, .. } in arena.fight.skeletons() {
                    let free = arena.scene.move_body(now.feet, DVec3::ZERO, 0.0, &arena.settings);
                    prop_assert_eq!(free.unwrap(), now.feet);
                    prop_assert!((now.feet.xz() - 0.5).abs().max_element() < 4.21, "{}", now.feet);
                }
            }
        }
    }
}
