//! Removes the resources that a shader declares through its includes but never touches.
//!
//! glslang lists them all in the entry point, which Vulkan counts as using them. The layout of a
//! pipeline would then need a binding for each.

use std::collections::HashSet;

use spirq::spirv::{Decoration, Op};

use crate::spirv::{HEADER_WORDS, instructions, is};

pub fn without_unused_resources(words: &[u32]) -> Vec<u32> {
    let (header, body) = words.split_at(HEADER_WORDS);
    let mut unused: HashSet<u32> = resources(body).collect();
    for pointer in instructions(body).flat_map(pointers_used) {
        unused.remove(pointer);
    }

    let mut pruned = header.to_vec();
    for words in instructions(body) {
        if is(words, Op::EntryPoint) {
            // The name ends in a zero byte, and the interface follows it.
            let name = words[3..].iter().position(|word| word >> 24 == 0).expect("a name ends");
            let (head, interface) = words.split_at(4 + name);
            let kept: Vec<_> = interface.iter().filter(|id| !unused.contains(id)).collect();
            pruned.push(((head.len() + kept.len()) as u32) << 16 | Op::EntryPoint as u32);
            pruned.extend(head[1..].iter().chain(kept));
        } else if !subject(words).is_some_and(|id| unused.contains(&id)) {
            pruned.extend(words);
        }
    }
    pruned
}

/// The variables that have a binding.
pub fn resources(body: &[u32]) -> impl Iterator<Item = u32> {
    let binds = |words: &&[u32]| is(words, Op::Decorate) && words[2] == Decoration::Binding as u32;
    instructions(body).filter(binds).map(|words| words[1])
}

/// The operands through which glslang reaches a resource.
fn pointers_used(words: &[u32]) -> &[u32] {
    let takes_pointer = [Op::Load, Op::AccessChain, Op::ArrayLength, Op::ImageTexelPointer];
    if takes_pointer.iter().any(|op| is(words, *op)) {
        &words[3..4]
    } else if is(words, Op::FunctionCall) {
        &words[4..]
    } else {
        &[]
    }
}

/// The id that an instruction names, decorates or declares as a variable.
fn subject(words: &[u32]) -> Option<u32> {
    if is(words, Op::Name) || is(words, Op::Decorate) {
        Some(words[1])
    } else {
        is(words, Op::Variable).then(|| words[2])
    }
}
