use glam::DVec3;

use super::*;
use crate::game::fight::Deed;
use crate::game::figure::Role;

/// The root mean square of each ear over some seconds.
fn loudness(mixer: &mut Mixer, seconds: f32) -> [f32; 2] {
    let mut output = vec![0.0; 2 * (seconds * synth::RATE) as usize];
    mixer.fill(&mut output);
    assert!(output.iter().all(|sample| sample.abs() <= 1.0));
    [0, 1].map(|ear| {
        let squares = output.iter().skip(ear).step_by(2).map(|sample| sample * sample);
        (2.0 * squares.sum::<f32>() / output.len() as f32).sqrt()
    })
}

/// A hit at `place`, for a listener at the origin who faces +X.
fn heard(place: [f64; 3], volume: f32) -> [f32; 2] {
    let mut mixer = Mixer::new();
    mixer.levels = Levels { volume, ..Levels::default() };
    loudness(&mut mixer, 0.3);
    let samples = effects::synthesise(Deed::IsHit, Role::Skeleton, 1).into();
    mixer.play(Voice::new(samples, place.into(), &Camera::look_at(DVec3::ZERO, DVec3::X).unwrap()));
    loudness(&mut mixer, 0.4)
}

#[test]
fn every_deed_is_heard_and_starts_and_ends_without_a_click() {
    for deed in [Deed::Rises, Deed::Steps, Deed::Swings, Deed::IsHit, Deed::Falls, Deed::Wins] {
        for role in [Role::Mason, Role::Skeleton] {
            let samples = effects::synthesise(deed, role, 1);
            let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
            assert!((0.1..1.0).contains(&peak), "{deed:?} {role:?}: {peak}");
            assert!(samples[0].abs() < 0.01 && samples[samples.len() - 1].abs() < 0.01);
        }
    }
}

#[test]
fn a_sound_comes_from_its_side_and_falls_off_with_distance_and_volume() {
    let ([left, right], ahead) = (heard([0.0, 0.0, 5.0], 1.0), heard([5.0, 0.0, 0.0], 1.0));
    assert!(right > 4.0 * left && (ahead[0] / ahead[1] - 1.0).abs() < 1e-3);
    assert!((ahead[0] / heard([20.0, 0.0, 0.0], 1.0)[0] - 4.0).abs() < 0.1);
    assert!((ahead[0] / heard([5.0, 0.0, 0.0], 0.5)[0] - 4.0).abs() < 0.01);
    assert_eq!(heard([5.0, 0.0, 0.0], 0.0), [0.0; 2]);
}

#[test]
fn the_music_never_pauses_and_grows_with_danger() {
    let [calm, tense] = [0.0, 1.0].map(|danger| {
        let mut mixer = Mixer::new();
        mixer.levels = Levels { volume: 1.0, music: 1.0, danger };
        let seconds = [(); 8].map(|()| loudness(&mut mixer, 1.0)[0]);
        assert!(seconds.iter().all(|level| (0.015..0.3).contains(level)), "{seconds:?}");
        seconds.iter().sum::<f32>()
    });
    assert!(tense > 1.1 * calm, "{calm} {tense}");
}

#[test]
fn sound_comes_back_on_the_next_device_after_one_is_lost() {
    let (devices, mut attempts) = (std::cell::RefCell::new(Vec::<(Fill, Lose)>::new()), 0);
    let cues = (0..6).map(|frame| {
        if frame == 2 {
            devices.borrow()[0].1();
        }
        let listener = Camera::look_at(DVec3::ZERO, DVec3::X).unwrap();
        Cue {
            events: Vec::new(),
            listener,
            levels: Levels { volume: 1.0, music: 1.0, danger: 1.0 },
        }
    });
    // For a moment there is no device at all.
    let open = |fill, lose| {
        attempts += 1;
        (attempts != 2).then(|| devices.borrow_mut().push((fill, lose)))
    };
    perform(cues, open, Duration::ZERO);
    let mut output = vec![0.0; synth::RATE as usize];
    devices.borrow_mut()[1].0(&mut output);
    assert!(attempts == 3 && output.iter().any(|sample| sample.abs() > 0.01));
}
