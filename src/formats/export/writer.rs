//! The chunks of a `.vox` file, as bytes.

pub type Keys<'a> = &'a [(&'a str, &'a str)];

pub fn integers(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn dictionary(keys: Keys) -> Vec<u8> {
    let string = |text: &str| [integers(&[text.len() as i32]), text.into()].concat();
    let pairs = keys.iter().flat_map(|(key, value)| [string(key), string(value)].concat());
    integers(&[keys.len() as i32]).into_iter().chain(pairs).collect()
}

pub fn chunk(id: &str, content: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &integers(&[content.len() as i32, 0]), content].concat()
}

pub fn file(chunks: &[Vec<u8>]) -> Vec<u8> {
    let body = chunks.concat();
    [b"VOX ", &integers(&[200])[..], b"MAIN", &integers(&[0, body.len() as i32]), &body].concat()
}

pub fn model(size: [i32; 3], voxels: &[[u8; 4]]) -> Vec<u8> {
    let list = [&integers(&[voxels.len() as i32]), voxels.as_flattened()].concat();
    [chunk("SIZE", &integers(&size)), chunk("XYZI", &list)].concat()
}

pub fn transform(id: i32, keys: Keys, child: i32, layer: i32, frames: &[Keys]) -> Vec<u8> {
    let head =
        [integers(&[id]), dictionary(keys), integers(&[child, -1, layer, frames.len() as i32])];
    let parts: Vec<_> =
        head.into_iter().chain(frames.iter().map(|keys| dictionary(keys))).collect();
    chunk("nTRN", &parts.concat())
}

/// A visible transform with one frame.
pub fn moved(id: i32, child: i32, frame: Keys) -> Vec<u8> {
    transform(id, &[], child, -1, &[frame])
}

pub fn group(id: i32, children: &[i32]) -> Vec<u8> {
    chunk("nGRP", &integers(&[&[id, 0, children.len() as i32], children].concat()))
}

pub fn animated_shape(id: i32, frames: &[(i32, Keys)]) -> Vec<u8> {
    let models =
        frames.iter().flat_map(|(model, keys)| [integers(&[*model]), dictionary(keys)].concat());
    chunk("nSHP", &[integers(&[id, 0, frames.len() as i32]), models.collect()].concat())
}

pub fn shape(id: i32, model: i32) -> Vec<u8> {
    animated_shape(id, &[(model, &[])])
}

pub fn layer(id: i32, keys: Keys) -> Vec<u8> {
    chunk("LAYR", &[integers(&[id]), dictionary(keys), integers(&[-1])].concat())
}

pub fn material(id: i32, keys: Keys) -> Vec<u8> {
    chunk("MATL", &[integers(&[id]), dictionary(keys)].concat())
}
