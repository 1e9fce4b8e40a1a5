//! Objects that come, move and go around the eye, and the game.

use glam::{DAffine3, DQuat, DVec3, EulerRot};

use super::chance::Chance;
use crate::game::Replay;
use crate::settings::ReliefMode;
use crate::{Block, Frame, InstanceId, Marker, MarkerKind, Region, Scene, Shape};

const MOST_OBJECTS: usize = 24;

/// It leaves the scene when it is dropped.
pub struct Crowd {
    scene: Scene,
    shapes: Vec<Shape>,
    objects: Vec<InstanceId>,
    replay: Replay,
    seconds: f64,
}

impl Crowd {
    pub fn new(scene: &Scene, frame: &Frame) -> Self {
        let mut carved = Block::polished([0.7; 3], 0.3).textured(["brick"; 3]).unwrap();
        carved.relief = Some(ReliefMode::Occlusion);
        let model = Scene::empty();
        let lamp = Block::matte([0.5; 3]).glowing([9.0, 6.0, 2.0]);
        for (y, block) in (0..).zip([carved.clone(), lamp.clone(), Block::glass([0.9; 3], 1.5)]) {
            model
                .fill(Region::between([0, y, 0], [2, y, 1]), model.add_block(block).unwrap())
                .unwrap();
        }
        let blocks = [carved, lamp, Block::glass([1.0; 3], 1.5), Block::metal([0.9; 3], 0.0)];
        let mut shapes = vec![Shape::voxels(&model).unwrap()];
        for block in blocks {
            shapes.push(Shape::sphere(1.0, block.clone()).unwrap());
            shapes.push(Shape::panel([3.0, 2.0], block).unwrap());
        }
        let place = DAffine3::from_translation(frame.camera.eye + 6.0 * frame.camera.forward());
        let objects = shapes.iter().map(|it| scene.add_instance(it, place).unwrap()).collect();
        let (scene, replay) = (scene.clone(), Replay::new(scene.clone()));
        Self { scene, shapes, objects, replay, seconds: 0.0 }
    }

    pub fn step(&mut self, chance: &mut Chance, frame: &Frame) {
        let ahead = frame.camera.eye + 6.0 * frame.camera.forward();
        let place = |chance: &mut Chance| {
            let DVec3 { x, y, z } = chance.offset(4.0);
            let scale = [(); 3].map(|()| chance.pick(&[0.01, 1.0, 1.0, 1.0, 8.0]));
            let turn = DQuat::from_euler(EulerRot::YXZ, x, y, z);
            DAffine3::from_scale_rotation_translation(
                scale.into(),
                turn,
                ahead + chance.offset(6.0),
            )
        };
        if chance.one_in(3) && self.objects.len() < MOST_OBJECTS {
            let shape = chance.pick(&self.shapes);
            self.objects.push(self.scene.add_instance(&shape, place(chance)).unwrap());
        }
        self.objects.retain(|&id| !(chance.one_in(40) && self.scene.remove_instance(id)));
        for &id in &self.objects {
            if chance.one_in(4) {
                self.scene.move_instance(id, place(chance)).unwrap();
            }
        }

        let cell = (ahead + chance.offset(3.0)).as_ivec3();
        if chance.one_in(5) && self.scene.offer().buildable.contains(cell) {
            self.scene.set_marker(Marker::new(MarkerKind::Enemy, cell, 0.0)).unwrap();
        }
        let mut settings = frame.settings.clone();
        settings.game.enabled = !chance.one_in(30);
        self.seconds += 0.1;
        self.replay.show(self.seconds, |_| (frame.camera, settings.clone())).unwrap();
    }
}

impl Drop for Crowd {
    fn drop(&mut self) {
        for &id in &self.objects {
            self.scene.remove_instance(id);
        }
    }
}
