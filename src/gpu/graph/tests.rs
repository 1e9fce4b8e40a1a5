//! The limits that a GPU enforces and lavapipe does not.

use std::sync::Arc;

use glam::UVec2;

use super::Executor;
use super::build::IDLE_FRAMES;
use super::pool::{MOST_BOUND_BYTES, with_headroom};
use super::slot::MAX_DISPATCHES;
use crate::ErrorKind;
use crate::gpu::{Buffer, Device, Format, Instance};
use crate::render::shaders::{RESAMPLE, ResampleConstants, bind};

fn open(faults: &str) -> (Arc<Device>, Executor) {
    let mut device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
    Arc::get_mut(&mut device).unwrap().inject(faults);
    let executor = Executor::new(&device).unwrap();
    (device, executor)
}

#[test]
fn memory_is_short_only_once_frames_in_flight_have_given_theirs_back() {
    let (device, mut executor) = open("memory=10");
    let allocate = || Buffer::storage(&device, 6 << 20).map(drop).map_err(|error| error.kind());
    assert_eq!(allocate(), Ok(()));
    // The graph that is being recorded might still use the first buffer.
    assert_eq!(allocate(), Err(ErrorKind::OutOfMemory));
    executor.begin().unwrap().submit().unwrap();
    assert_eq!(allocate(), Ok(()));
    device.check_validation().unwrap();
}

#[test]
fn spare_room_never_makes_a_buffer_too_large_to_bind() {
    const MOST: u64 = MOST_BOUND_BYTES;
    let sizes = [0, 64, MOST - 1000, MOST, 2 * MOST].map(with_headroom);
    assert_eq!(sizes, [16, 80, MOST, MOST, 2 * MOST]);
}

#[test]
fn a_graph_with_more_passes_than_a_descriptor_pool_holds_is_split() {
    let (device, mut executor) = open("");
    let mut graph = executor.begin().unwrap();
    let mut images =
        ["a", "b"].map(|name| graph.image(name, Format::R16G16B16A16_SFLOAT, UVec2::ONE));
    for _ in 0..MAX_DISPATCHES + 3 {
        graph
            .pass("copy")
            .read(bind::SOURCE, images[0])
            .write(bind::TARGET, images[1])
            .constants(&ResampleConstants {
                first_column: 0,
                end_column: 1,
                size: glam::IVec2::ONE,
            })
            .dispatch(&RESAMPLE, UVec2::ONE);
        images.reverse();
    }
    graph.submit().unwrap();
    executor.finish().unwrap();
    let sets: Vec<_> = executor.slots.iter().map(|slot| slot.dispatches).collect();
    assert_eq!(sets, [MAX_DISPATCHES, 3]);
    device.check_validation().unwrap();
}

#[test]
fn the_buffers_of_builds_outlast_idle_frames_but_not_for_ever() {
    let (device, mut executor) = open("");
    let mut is_remade_after = |idle_frames, size| {
        (0..idle_frames).for_each(|_| executor.end_frame());
        let mut graph = executor.begin().unwrap();
        let buffer = graph.build_input("blas", "vertices", &vec![0_u8; size]);
        let is_new = graph.is_new(buffer);
        graph.submit().unwrap();
        executor.end_frame();
        is_new
    };
    assert!(is_remade_after(0, 1 << 16));
    assert!(!is_remade_after(IDLE_FRAMES, 16) && !is_remade_after(IDLE_FRAMES, 1 << 16));
    assert!(is_remade_after(IDLE_FRAMES + 1, 16));
    device.check_validation().unwrap();
}
