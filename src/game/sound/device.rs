//! The system's sound output. It asks `fill` for stereo samples for as long as the result of `open`
//! lives, which is `None` without a device.

/// miniaudio finds the system's audio library while the program runs, so none is needed to build or
/// to start.
#[cfg(not(windows))]
pub fn open(mut fill: impl FnMut(&mut [f32]) + Send + 'static) -> Option<impl Sized> {
    use maudio::audio::sample_rate::SampleRate;
    use maudio::device::device_builder::{DeviceBuilder, DeviceBuilderOps};

    let mut device = DeviceBuilder::playback()
        .f32()
        .playback_channels(2)
        .sample_rate(SampleRate::Sr48000)
        .with_callback(move |_, output| fill(output))
        .ok()?;
    device.device_start().ok()?;
    Some(device)
}

#[cfg(windows)]
pub fn open(mut fill: impl FnMut(&mut [f32]) + Send + 'static) -> Option<impl Sized> {
    use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
    use cpal::{BufferSize, StreamConfig};

    let sample_rate = super::synth::RATE as u32;
    let config = StreamConfig { channels: 2, sample_rate, buffer_size: BufferSize::Default };
    let device = cpal::default_host().default_output_device()?;
    let stream =
        device.build_output_stream(config, move |output, _| fill(output), drop, None).ok()?;
    stream.play().ok()?;
    Some(stream)
}
