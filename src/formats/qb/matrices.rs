//! The header of a Qubicle file, and its matrices as runs of one colour.

use std::io::{self, Read, Seek};

use glam::IVec3;

use crate::formats::fault::{Fault, Place};
use crate::formats::limits;

const HEADER: Place = Place::Named("Qubicle header", 0);
/// In a compressed slice: a count and a colour follow, and the slice ends. Both would be invisible
/// as colours.
const RUN: u32 = 2;
const NEXT_SLICE: u32 = 6;

pub struct Header {
    pub matrices: u32,
    is_bgra: bool,
    is_left_handed: bool,
    is_compressed: bool,
}

pub struct Matrix {
    pub place: Place,
    pub size: IVec3,
    position: IVec3,
    is_left_handed: bool,
}

/// Visible cells of one colour, which follow each other in a slice: along X, and then along Y.
pub struct Run {
    pub colour: [u8; 3],
    pub count: u32,
    first: u32,
    slice: i32,
}

/// Reads a file from its start, and knows where it is.
pub struct Reader<R> {
    file: R,
    offset: u32,
    place: Place,
}

impl Matrix {
    /// In world axes.
    pub fn cells(&self, run: &Run) -> impl Iterator<Item = IVec3> {
        (run.first..run.first + run.count).map(|index| self.cell(index, run.slice))
    }

    /// The lowest coordinates that the cells of `run` have.
    pub fn corner(&self, run: &Run) -> IVec3 {
        let [first, last] = [0, run.count - 1].map(|step| self.cell(run.first + step, run.slice));
        if last.y > first.y { first.with_x(self.position.x) } else { first }
    }

    fn cell(&self, index: u32, slice: i32) -> IVec3 {
        let (index, width) = (index as i32, self.size.x);
        let cell = self.position + IVec3::new(index % width, index / width, slice);
        if self.is_left_handed { cell.with_z(-1 - cell.z) } else { cell }
    }
}

impl<R: Read + Seek> Reader<R> {
    pub fn start(mut file: R) -> Result<(Self, Header), Fault> {
        file.rewind()?;
        let mut reader = Self { file, offset: 0, place: HEADER };
        // The version and the meaning of alpha do not matter: 0 is invisible in any case.
        let [_version, order, handedness, compression, _mask, matrices] = reader.words()?;
        for (name, flag) in
            [("colour order", order), ("handedness", handedness), ("compression", compression)]
        {
            if flag > 1 {
                let cause = format!("not a Qubicle file: {HEADER} gives the {name} as {flag}");
                return Err(Fault::Unsuitable(cause));
            }
        }
        if matrices as usize > limits::INSTANCES {
            return Err(HEADER.past_limit(limits::INSTANCES, "matrices"));
        }
        let (is_bgra, is_left_handed, is_compressed) =
            (order == 1, handedness == 0, compression == 1);
        Ok((reader, Header { matrices, is_bgra, is_left_handed, is_compressed }))
    }

    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// The next matrix, up to its cells.
    pub fn matrix(&mut self, header: &Header) -> Result<Matrix, Fault> {
        let place = Place::Named("matrix", self.offset);
        self.place = place;
        let mut name = [0; 256];
        self.fill(&mut name[..1])?;
        let length = usize::from(name[0]);
        self.fill(&mut name[..length])?;
        let (size, position) = (self.words::<3>()?, self.words::<3>()?.map(u32::cast_signed));
        if size.iter().any(|&side| side > limits::SIDE as u32) {
            return Err(place.past_limit(limits::SIDE, "cells on a side"));
        } else if position.iter().any(|along| along.unsigned_abs() > limits::TRANSLATION as u32) {
            return Err(place.past_limit(limits::TRANSLATION, "voxels of translation"));
        }
        let (size, position) = (size.map(u32::cast_signed).into(), position.into());
        Ok(Matrix { place, size, position, is_left_handed: header.is_left_handed })
    }

    /// Reads the cells of the matrix that was read last.
    pub fn runs(
        &mut self,
        header: &Header,
        matrix: &Matrix,
        mut visit: impl FnMut(Run),
    ) -> Result<(), Fault> {
        let area = (matrix.size.x * matrix.size.y) as u32;
        let slices = if area == 0 && !header.is_compressed { 0 } else { matrix.size.z };
        for slice in 0..slices {
            let mut first = 0;
            while header.is_compressed || first < area {
                let [count, word] = match self.words()? {
                    [NEXT_SLICE] if header.is_compressed => break,
                    [RUN] if header.is_compressed => self.words()?,
                    [word] => [1, word],
                };
                if count > area - first {
                    let cause = format!("slice {slice} holds more than its {area} cells");
                    return Err(self.place.damaged(cause));
                }
                let [one, green, other, alpha] = word.to_le_bytes();
                if alpha != 0 && count > 0 {
                    let colour =
                        if header.is_bgra { [other, green, one] } else { [one, green, other] };
                    visit(Run { colour, count, first, slice });
                }
                first += count;
            }
        }
        Ok(())
    }

    fn words<const N: usize>(&mut self) -> Result<[u32; N], Fault> {
        let mut words = [[0; 4]; N];
        self.fill(words.as_flattened_mut())?;
        Ok(words.map(u32::from_le_bytes))
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Fault> {
        self.file.read_exact(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.place.damaged("cut short"),
            _ => cause.into(),
        })?;
        self.offset += bytes.len() as u32;
        Ok(())
    }
}
