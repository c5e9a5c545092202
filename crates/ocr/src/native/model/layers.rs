//! Reads the network. All published integer models share one shape, at different sizes.

use super::reader::{Fault, Reader};
use crate::native::network::{CHANNELS, Convolution, Lstm, Network, POOL, Weights};

const MISFIT: Fault = Fault::Damaged("its layers do not fit together");
const STRANGE: Fault = Fault::Unsupported("its network has layers of an unusual kind");
/// Published models nest three deep, and have eight layers of at most 512 cells.
const MAX_NESTING: usize = 8;
const MAX_LAYERS: usize = 32;
const MAX_SIDE: usize = 4096;
const HEIGHTS: std::ops::RangeInclusive<usize> = 4 * POOL..=128;
const HAS_LEARNING_RATES: usize = 64;
const INTEGER_MATRIX: u8 = 1;

/// How the containers around a layer turn its input.
#[derive(Clone, Copy, Default)]
struct Turn {
    transposed: bool,
    reversed: bool,
}

enum Layer<'a> {
    Input { height: usize },
    Convolve,
    Tanh(Weights<'a>),
    Maxpool,
    ColumnLstm([Weights<'a>; 4]),
    Lstm { gates: [Weights<'a>; 4], reversed: bool },
    Softmax(Weights<'a>),
}

/// The network, and which of its outputs means "no character".
pub(super) fn parse(bytes: &[u8]) -> Result<(Network, usize), Fault> {
    let mut reader = Reader(bytes);
    let mut layers = Vec::new();
    flatten(&mut reader, Turn::default(), 0, &mut layers)?;
    let _specification = reader.string()?;
    let _flags_and_iterations = reader.bytes(12)?;
    Ok((assemble(&layers)?, reader.count()?))
}

fn flatten<'a>(
    reader: &mut Reader<'a>,
    mut turn: Turn,
    nesting: usize,
    layers: &mut Vec<Layer<'a>>,
) -> Result<(), Fault> {
    if nesting > MAX_NESTING || layers.len() > MAX_LAYERS || reader.array()? != [0] {
        return Err(MISFIT);
    }
    let kind = reader.string()?;
    let _training = reader.bytes(2)?;
    let flags = reader.count()?;
    let _sizes = reader.bytes(12)?;
    let _name = reader.string()?;
    let layer = match kind {
        b"Series" | b"XYTranspose" | b"RTLReversed" => {
            turn.transposed ^= kind == b"XYTranspose";
            turn.reversed ^= kind == b"RTLReversed";
            for _ in 0..reader.count()? {
                flatten(reader, turn, nesting + 1, layers)?;
            }
            if flags & HAS_LEARNING_RATES != 0 {
                let count = reader.count()?;
                reader.arrays::<4>(count)?;
            }
            return Ok(());
        }
        b"Input" => match counts(reader)? {
            [_, height, _, 1, _] if HEIGHTS.contains(&height) => Layer::Input { height },
            _ => return Err(STRANGE),
        },
        b"Convolve" if counts(reader)? == [1, 1] => Layer::Convolve,
        b"Maxpool" if counts(reader)? == [POOL, POOL] => Layer::Maxpool,
        b"Tanh" => Layer::Tanh(weights(reader)?),
        b"Softmax" => Layer::Softmax(weights(reader)?),
        b"SummLSTM" if turn.transposed && !turn.reversed => Layer::ColumnLstm(gates(reader)?),
        b"LSTM" if !turn.transposed => {
            Layer::Lstm { gates: gates(reader)?, reversed: turn.reversed }
        }
        _ => return Err(STRANGE),
    };
    layers.push(layer);
    Ok(())
}

fn counts<const N: usize>(reader: &mut Reader) -> Result<[usize; N], Fault> {
    let values = reader.arrays(N)?;
    Ok(std::array::from_fn(|index| u32::from_le_bytes(values[index]) as usize))
}

fn gates<'a>(reader: &mut Reader<'a>) -> Result<[Weights<'a>; 4], Fault> {
    let _inputs = reader.count()?;
    Ok([weights(reader)?, weights(reader)?, weights(reader)?, weights(reader)?])
}

fn weights<'a>(reader: &mut Reader<'a>) -> Result<Weights<'a>, Fault> {
    let [mode] = reader.array()?;
    if mode & INTEGER_MATRIX == 0 {
        return Err(Fault::Unsupported("its weights are not integers, as tessdata_fast's are"));
    }
    let [rows, columns] = counts(reader)?;
    if !(1..=MAX_SIDE).contains(&rows) || !(2..=MAX_SIDE).contains(&columns) {
        return Err(MISFIT);
    }
    let _unused = reader.bytes(1)?;
    let values = reader.bytes(rows * columns)?;
    if reader.count()? != rows {
        return Err(MISFIT);
    }
    let scales = reader.arrays(rows)?.iter().map(|bytes| f64::from_le_bytes(*bytes) as f32);
    let scales: Vec<f32> = scales.collect();
    if !scales.iter().all(|scale| (0.0..1000.0).contains(scale)) {
        return Err(Fault::Damaged("its weights are out of range"));
    }
    Ok(Weights { values, scales })
}

fn assemble(layers: &[Layer]) -> Result<Network, Fault> {
    use Layer::{ColumnLstm, Convolve, Input, Maxpool, Softmax, Tanh};
    let [Input { height }, Convolve, Tanh(filters), Maxpool, ColumnLstm(column), rest @ ..] =
        layers
    else {
        return Err(STRANGE);
    };
    let [along @ .., Softmax(output)] = rest else { return Err(STRANGE) };
    let convolution = Convolution::new(filters).ok_or(STRANGE)?;
    let column = Lstm::new(column, CHANNELS, false).ok_or(MISFIT)?;
    let mut inputs = column.cells();
    let mut lstms = Vec::new();
    for layer in along {
        let Layer::Lstm { gates, reversed } = layer else { return Err(STRANGE) };
        let lstm = Lstm::new(gates, inputs, *reversed).ok_or(MISFIT)?;
        inputs = lstm.cells();
        lstms.push(lstm);
    }
    if output.inputs() != inputs {
        return Err(MISFIT);
    }
    Ok(Network::new(*height, convolution, column, lstms, output))
}
