//! Flattening the scene graph into instances, and into actors for those that move.

use std::sync::Arc;

use glam::IVec3;

use super::document::{Document, StoredModel};
use super::node::{Node, Role, within_limit};
use crate::formats::fault::{Fault, Place};
use crate::formats::limits::{self, Budget};
use crate::scene::animation::{Actor, GridTransform, Track};

/// The file's +X, +Y and +Z become +X, -Z and +Y.
pub const FILE_TO_WORLD: GridTransform =
    GridTransform { axes: [0, 2, 1], signs: [1, 1, -1], shift: IVec3::ZERO };

/// A visible placement of a model in the first pose.
pub struct Instance {
    pub model: usize,
    pub transform: GridTransform,
    pub moves: bool,
}

/// What is visible, in the order of the graph.
#[derive(Default)]
pub struct Flattened {
    pub instances: Vec<Instance>,
    /// One for each instance that moves, up to one past the limit.
    pub actors: Vec<Actor>,
    pub has_hidden_nodes: bool,
}

/// Fails if the first pose is past a limit.
pub fn flatten(document: &Document) -> Result<Flattened, Fault> {
    let mut walk = Walk {
        document,
        found: Flattened::default(),
        on_path: vec![false; document.nodes.len()],
        joints: Vec::new(),
        placed_nodes: 0,
        budget: Budget::default(),
    };
    // Without a graph, the models are frames of an animation.
    let frames = Track::new((0..).zip(0..document.models.len()).collect(), false);
    match frames {
        None => {}
        Some(frames) if document.nodes.is_empty() => {
            walk.place(&Arc::new(frames), FILE_TO_WORLD, document.models[0].place)?;
        }
        Some(_) => {
            let root = document.node_index.get(&0).copied().unwrap_or(0);
            walk.visit(root as usize, FILE_TO_WORLD, 1)?;
        }
    }
    Ok(walk.found)
}

pub fn stored_model(
    document: &Document,
    model: usize,
    place: Place,
) -> Result<&StoredModel, Fault> {
    document.models.get(model).ok_or_else(|| {
        let (model, count) = (model as i32, document.models.len());
        place.damaged(format!("model {model} is missing; the file has {count}, counted from 0"))
    })
}

struct Walk<'a> {
    document: &'a Document,
    found: Flattened,
    /// Which nodes lie between the root and the one being visited, and their transforms.
    on_path: Vec<bool>,
    joints: Vec<&'a Arc<Track<GridTransform>>>,
    placed_nodes: usize,
    budget: Budget,
}

impl Walk<'_> {
    fn visit(&mut self, index: usize, mut outer: GridTransform, depth: usize) -> Result<(), Fault> {
        let document = self.document;
        let node @ &Node { id, place, .. } = &document.nodes[index];
        self.placed_nodes += 1;
        if self.on_path[index] {
            return Err(place.damaged(format!("node {id} contains itself, in a cycle")));
        } else if depth > limits::NESTING {
            return Err(place.past_limit(limits::NESTING, "levels of nesting"));
        } else if self.placed_nodes > limits::PLACED_NODES {
            return Err(place.past_limit(limits::PLACED_NODES, "instances of nodes"));
        }
        let is_on_hidden_layer = matches!(node.role, Role::Transform { layer, .. } if document.hidden_layers.contains(&layer));
        if node.hidden || is_on_hidden_layer {
            self.found.has_hidden_nodes = true;
            return Ok(());
        }
        let joints_above = self.joints.len();
        match &node.role {
            Role::Transform { track: Some(track), .. } => {
                outer = within_limit(outer.after(&track.stepped(0)), place)?;
                self.joints.push(track);
            }
            Role::Shape { models: Some(models) } => return self.place(models, outer, place),
            _ => {}
        }
        self.on_path[index] = true;
        for child in node.children() {
            let &child = document.node_index.get(child).ok_or_else(|| {
                place.damaged(format!("node {id} refers to node {child}, which is missing"))
            })?;
            self.visit(child as usize, outer, depth + 1)?;
        }
        self.on_path[index] = false;
        self.joints.truncate(joints_above);
        Ok(())
    }

    fn place(
        &mut self,
        models: &Arc<Track<usize>>,
        outer: GridTransform,
        place: Place,
    ) -> Result<(), Fault> {
        let (model, Flattened { instances, actors, .. }) = (models.stepped(0), &mut self.found);
        let stored = stored_model(self.document, model, place)?;
        if instances.len() == limits::INSTANCES {
            return Err(place.past_limit(limits::INSTANCES, "instances"));
        }
        self.budget.spend(stored.count.into(), stored.claimed_size(), place)?;
        let moves = models.changes() || self.joints.iter().any(|joint| joint.changes());
        if moves && actors.len() <= limits::ACTORS {
            let joints = self.joints.iter().copied().cloned().collect();
            actors.push(Actor { joints, parts: Arc::clone(models) });
        }
        instances.push(Instance { model, transform: outer.after(&stored.pivot()), moves });
        Ok(())
    }
}
