//! Sound, all of it synthesised.

mod device;
mod effects;
mod mixer;
mod music;
mod synth;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use self::mixer::{Levels, Mixer, Voice};
use super::fight::Event;
use crate::Camera;
use crate::settings::GameSettings;

/// Nothing further away is heard, in blocks.
const EARSHOT: f64 = 40.0;
/// The versions of each sound, which are played in turn.
const TAKES: u32 = 3;
/// How often a device is looked for while there is none.
const RETRY: Duration = Duration::from_secs(1);

type Fill = Box<dyn FnMut(&mut [f32]) + Send>;
type Lose = Box<dyn Fn() + Send>;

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
        let _ = thread::Builder::new()
            .name("sound".into())
            .spawn(move || perform(heard, device::open, RETRY));
        Self(cues)
    }

    /// `hunters` is how many enemies are after the listener.
    pub fn play(&self, events: Vec<Event>, listener: Camera, hunters: usize, game: &GameSettings) {
        let danger = (hunters as f32 / 3.0).min(1.0).sqrt();
        let levels = Levels { volume: game.volume, music: game.music, danger };
        let _ = self.0.send(Cue { events, listener, levels });
    }
}

/// A mixer that a device is playing.
struct Output<D> {
    _device: D,
    to_mixer: mpsc::Sender<(Levels, Vec<Voice>)>,
    is_lost: Arc<AtomicBool>,
}

impl<D> Output<D> {
    fn open(open: impl FnOnce(Fill, Lose) -> Option<D>) -> Option<Self> {
        let (mut mixer, (to_mixer, news)) = (Mixer::new(), mpsc::channel::<(Levels, Vec<Voice>)>());
        let fill = move |output: &mut [f32]| {
            for (levels, voices) in news.try_iter() {
                mixer.levels = levels;
                voices.into_iter().for_each(|voice| mixer.play(voice));
            }
            mixer.fill(output);
        };
        let is_lost = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_lost);
        let _device = open(Box::new(fill), Box::new(move || flag.store(true, Ordering::Relaxed)))?;
        Some(Self { _device, to_mixer, is_lost })
    }
}

/// Turns cues into voices until there are no more, on whichever device is there at the time.
fn perform<D>(
    cues: impl IntoIterator<Item = Cue>,
    mut open: impl FnMut(Fill, Lose) -> Option<D>,
    retry: Duration,
) {
    let (mut output, mut tried_at) = (None::<Output<D>>, None::<Instant>);
    let (mut recordings, mut take) = (HashMap::<_, Arc<[f32]>>::new(), 0);
    for Cue { mut events, listener, levels } in cues {
        output.take_if(|output| output.is_lost.load(Ordering::Relaxed));
        if output.is_none() && tried_at.is_none_or(|at| at.elapsed() >= retry) {
            (output, tried_at) = (Output::open(&mut open), Some(Instant::now()));
        }
        let Some(Output { to_mixer, .. }) = &output else { continue };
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
