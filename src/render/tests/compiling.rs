//! Which frames compile, and what their callers hear of it.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::instances::{at, notched_cube};
use crate::bench::scenes;
use crate::gpu::{Device, Instance, Pipeline, Program};
use crate::render::shaders::{ALL_COMPUTE, ALL_RAYS, HIT_SHADERS};
use crate::settings::{Change, Field, Kind, Value};
use crate::testing::PROJECTIONS;
use crate::{
    Block, Error, ErrorKind, Frame, Mode, Renderer, Scene, Settings, Shape, Spot, View, testing,
};

/// Every value of every switch and choice, but for the way of tracing.
fn switches() -> impl Iterator<Item = Change> {
    let fields = Field::all().filter(|it| !it.is_interface() && it.key != "render.tracing");
    fields.flat_map(|field| {
        let values = match &field.kind {
            Kind::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Kind::Choice(names) => names.iter().map(|it| Value::Text((*it).into())).collect(),
            _ => Vec::new(),
        };
        values.into_iter().map(move |value| Change::new(field, &value).unwrap())
    })
}

#[test]
fn a_prepared_renderer_waits_for_no_setting_view_projection_or_scene() {
    let (scene, settings) = (Scene::procedural(), testing::settings("world.radius=1"));
    let coast = Frame::new(scene.spot_camera(Spot::Coast, &settings).unwrap(), [24, 4], settings);
    let mut renderer = Renderer::with_faults(scene, "stalls=0");
    let refusal = renderer.render(&coast).unwrap_err();
    assert!(refusal.to_string().contains("waits for"), "{refusal}");
    while renderer.prepare(&coast, crate::Priority::Urgent).unwrap().is_some() {
        std::thread::sleep(Duration::from_millis(20));
    }
    let draw = |renderer: &mut Renderer, frame: &Frame| {
        renderer.load(frame, |_, _| {}).unwrap();
        (0..2).for_each(|_| renderer.render(frame).unwrap());
    };
    for change in switches() {
        let mut frame = coast.clone();
        change.apply(&mut frame.settings);
        draw(&mut renderer, &frame);
    }
    for (view, projection) in View::ALL.iter().zip(PROJECTIONS.iter().cycle()) {
        let mut frame = Frame { view: *view, ..coast.clone() };
        frame.camera.projection = *projection;
        draw(&mut renderer, &frame);
    }
    let room = scenes::lamp_room(2);
    let frame = room.frame([16, 9], Settings::default());
    renderer.set_scene(room.scene.clone());
    let glass = Shape::sphere(1.0, Block::glass([1.0; 3], 1.5)).unwrap();
    for shape in [glass, notched_cube(Block::standard("water").unwrap())] {
        draw(&mut renderer, &frame);
        room.scene.add_instance(&shape, at(2.0, 2.0, 2.0)).unwrap();
    }
    draw(&mut renderer, &frame);
    renderer.finish().unwrap();
    assert!(renderer.render(&Frame { mode: Mode::Reference, ..frame }).is_err());
}

#[test]
fn compiling_reports_its_progress_once_and_stops_when_told() {
    let shot = scenes::interior();
    let frame = shot.frame([8, 8], Settings::default());
    let mut renderer = Renderer::with_faults(shot.scene, "");
    renderer.on_compile(|done, _| match done {
        0 => Ok(()),
        _ => Err(Error::new(ErrorKind::Io, "enough")),
    });
    assert_eq!(renderer.render(&frame).unwrap_err().to_string(), "enough");

    let heard = Arc::new(Mutex::new(Vec::new()));
    let ear = heard.clone();
    renderer.on_compile(move |done, total| {
        ear.lock().unwrap().push((done, total));
        Ok(())
    });
    let mut heard_in = |frames| {
        renderer.load(&frame, |_, _| {}).unwrap();
        (0..frames).for_each(|_| renderer.render(&frame).unwrap());
        std::mem::take(&mut *heard.lock().unwrap())
    };
    let first = heard_in(4);
    let (done, total) = *first.iter().max().unwrap();
    assert!(done == total && total > 8 && first.contains(&(0, total)), "{first:?}");
    assert_eq!(heard_in(4), []);
    renderer.finish().unwrap();
}

/// `tools/shader-stats` runs this on AMD's compiler, and reads the names that it prints.
#[test]
fn every_pipeline_compiles() {
    let device = Device::open(Instance::new(false, &[]).unwrap(), None, None).unwrap();
    let compute = ALL_COMPUTE.iter().map(|shader| ("compute", Program::compute(shader)));
    let pipelines = ALL_RAYS.iter().map(|it| ("pipeline", it.program(Some(&HIT_SHADERS))));
    let queries = ALL_RAYS.iter().map(|shader| ("query", shader.program(None)));
    for (kind, program) in
        compute.chain(pipelines).chain(queries.filter(|_| device.info().has_ray_queries))
    {
        eprintln!("compiling {} ({kind})", program.shader.name);
        Pipeline::compile(&device, Default::default(), program).unwrap();
    }
}
