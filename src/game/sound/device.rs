//! The system's sound output. It asks `fill` for stereo samples for as long as the result of `open`
//! lives, which is `None` without a device. It calls `lose` if it will ask for no more.

/// miniaudio finds the system's audio library while the program runs, so none is needed to build or
/// to start. It follows a change of the device by itself.
#[cfg(not(windows))]
pub fn open(mut fill: super::Fill, _lose: super::Lose) -> Option<impl Sized> {
    use maudio::audio::sample_rate::SampleRate;
    use maudio::device::device_builder::{DeviceBuilder, DeviceBuilderOps};

    std::sync::LazyLock::force(&SILENCED);
    let mut device = DeviceBuilder::playback()
        .f32()
        .playback_channels(2)
        .sample_rate(SampleRate::Sr48000)
        .with_callback(move |_, output| fill(output))
        .ok()?;
    device.device_start().ok()?;
    Some(device)
}

/// These libraries print an error for each device that miniaudio tries in vain, unless they are
/// given a handler. They stay loaded, so that they keep it.
#[cfg(not(windows))]
#[allow(unsafe_code)]
static SILENCED: std::sync::LazyLock<[Option<libloading::Library>; 2]> =
    std::sync::LazyLock::new(|| {
        extern "C" fn ignore() {}
        let setters = [
            ("libasound.so.2", "snd_lib_error_set_handler"),
            ("libjack.so.0", "jack_set_error_function"),
        ];
        // SAFETY: miniaudio loads the same libraries. Each setter takes one pointer to a function that
        // returns nothing, and in the C ABI that may leave its arguments unread.
        setters.map(|(name, setter)| unsafe {
            let library = libloading::Library::new(name).ok()?;
            library.get::<unsafe extern "C" fn(extern "C" fn())>(setter.as_bytes()).ok()?(ignore);
            Some(library)
        })
    });

#[cfg(windows)]
pub fn open(mut fill: super::Fill, lose: super::Lose) -> Option<impl Sized> {
    use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
    use cpal::{BufferSize, ErrorKind, StreamConfig};

    let sample_rate = super::synth::RATE as u32;
    let config = StreamConfig { channels: 2, sample_rate, buffer_size: BufferSize::Default };
    let device = cpal::default_host().default_output_device()?;
    let fail = move |error: cpal::Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::RealtimeDenied) {
            lose();
        }
    };
    let stream =
        device.build_output_stream(config, move |output, _| fill(output), fail, None).ok()?;
    stream.play().ok()?;
    Some(stream)
}
