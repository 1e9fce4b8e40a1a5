//! Sound, all of it synthesised.

mod device;
mod effects;
mod mixer;
mod music;
mod synth;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::{Arc, mpsc};
use std::thread;

use self::mixer::{Levels, Mixer, Voice};
use super::fight::Event;
use crate::Camera;
use crate::settings::GameSettings;

/// Nothing further away is heard, in blocks.
const EARSHOT: f64 = 40.0;
/// The versions of each sound, which are played in turn.
const TAKES: u32 = 3;

/// What one frame has to say.
struct Cue {
    events: Vec<Event>,
    listener: Camera,
    levels: Levels,
}

/// Plays for as long as it exists, and is silent without a device. It never holds up a frame.
pub struct Speaker(mpsc::Sender<Cue>);

impl Speaker {
    pub fn open() -> Self {
        let (cues, heard) = mpsc::channel();
        // Without the thread there is silence, as without a device.
        let _ = thread::Builder::new().name("sound".into()).spawn(move || perform(&heard));
        Self(cues)
    }

    /// `hunters` is how many enemies are after the listener.
    pub fn play(&self, events: Vec<Event>, listener: Camera, hunters: usize, game: &GameSettings) {
        let danger = (hunters as f32 / 3.0).min(1.0).sqrt();
        let levels = Levels { volume: game.volume, music: game.music, danger };
        let _ = self.0.send(Cue { events, listener, levels });
    }
}

/// Opens the device, and turns cues into voices for its callback until there are no more.
fn perform(cues: &mpsc::Receiver<Cue>) {
    let (mut mixer, (to_mixer, news)) = (Mixer::new(), mpsc::channel::<(Levels, Vec<Voice>)>());
    let device = device::open(move |output| {
        for (levels, voices) in news.try_iter() {
            mixer.levels = levels;
            voices.into_iter().for_each(|voice| mixer.play(voice));
        }
        mixer.fill(output);
    });
    if device.is_none() {
        return;
    }

    let (mut recordings, mut take) = (HashMap::<_, Arc<[f32]>>::new(), 0);
    for Cue { mut events, listener, levels } in cues {
        events.retain(|event| event.place.distance(listener.eye) < EARSHOT);
        let voices = events.into_iter().map(|Event { deed, role, place }| {
            take = (take + 1) % TAKES;
            let recording = recordings.entry((deed as u8, role as u8, take));
            let samples =
                recording.or_insert_with(|| effects::synthesise(deed, role, take + 1).into());
            Voice::new(Arc::clone(samples), place, &listener)
        });
        let _ = to_mixer.send((levels, voices.collect()));
    }
}
