//! Walking the words of a SPIR-V module.

use spirq::spirv::Op;

pub const HEADER_WORDS: usize = 5;

pub fn instructions(mut body: &[u32]) -> impl Iterator<Item = &[u32]> {
    std::iter::from_fn(move || body.split_off(..(body.first()? >> 16) as usize))
}

pub fn is(instruction: &[u32], op: Op) -> bool {
    instruction[0] & 0xffff == op as u32
}
