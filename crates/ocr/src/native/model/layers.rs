//! Reads the network of a Tesseract model. All published ones share one shape, at different sizes.

use super::reader::{Fault, MISFIT, Reader};
use crate::native::network::{CHANNELS, Convolution, Lstm, LstmNetwork, POOL, Weights};

const STRANGE: Fault = Fault::Unsupported("its network has layers of an unusual kind");
/// Published models nest three deep, and have eight layers of at most 512 cells.
const MAX_NESTING: usize = 8;
const MAX_LAYERS: usize = 32;
const MAX_SIDE: usize = 4096;
const HEIGHTS: std::ops::RangeInclusive<usize> = 4 * POOL..=128;
const HAS_LEARNING_RATES: usize = 64;
const IN_TRAINING: u8 = 1;
/// The flags of a matrix.
const INTEGER_MATRIX: u8 = 1;
const ADAM: u8 = 4;
const DOUBLE_MATRIX: u8 = 128;

/// How the containers around a layer turn its input.
#[derive(Clone, Copy, Default)]
struct Turn {
    transposed: bool,
    reversed: bool,
}

enum Layer {
    Input { height: usize },
    Convolve,
    Tanh(Weights),
    Maxpool,
    ColumnLstm([Weights; 4]),
    Lstm { gates: [Weights; 4], reversed: bool },
    Softmax(Weights),
}

/// The network, and which of its outputs means "no character".
pub(super) fn parse(bytes: &[u8]) -> Result<(LstmNetwork, usize), Fault> {
    let mut reader = Reader(bytes);
    let mut layers = Vec::new();
    flatten(&mut reader, Turn::default(), 0, &mut layers)?;
    let _specification = reader.string()?;
    let _flags_and_iterations = reader.bytes(12)?;
    Ok((assemble(&layers)?, reader.count()?))
}

fn flatten(
    reader: &mut Reader,
    mut turn: Turn,
    nesting: usize,
    layers: &mut Vec<Layer>,
) -> Result<(), Fault> {
    if nesting > MAX_NESTING || layers.len() > MAX_LAYERS || reader.array()? != [0] {
        return Err(MISFIT);
    }
    let kind = reader.string()?;
    let [training, _] = reader.array()?;
    let in_training = training == IN_TRAINING;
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
        b"Input" => match reader.counts()? {
            [_, height, _, 1, _] if HEIGHTS.contains(&height) => Layer::Input { height },
            _ => return Err(STRANGE),
        },
        b"Convolve" if reader.counts()? == [1, 1] => Layer::Convolve,
        b"Maxpool" if reader.counts()? == [POOL, POOL] => Layer::Maxpool,
        b"Tanh" => Layer::Tanh(weights(reader, in_training)?),
        b"Softmax" => Layer::Softmax(weights(reader, in_training)?),
        b"SummLSTM" if turn.transposed && !turn.reversed => {
            Layer::ColumnLstm(gates(reader, in_training)?)
        }
        b"LSTM" if !turn.transposed => {
            Layer::Lstm { gates: gates(reader, in_training)?, reversed: turn.reversed }
        }
        _ => return Err(STRANGE),
    };
    layers.push(layer);
    Ok(())
}

fn gates(reader: &mut Reader, in_training: bool) -> Result<[Weights; 4], Fault> {
    let _inputs = reader.count()?;
    let mut next = || weights(reader, in_training);
    Ok([next()?, next()?, next()?, next()?])
}

fn weights(reader: &mut Reader, in_training: bool) -> Result<Weights, Fault> {
    let [mode] = reader.array()?;
    let weights = if mode & INTEGER_MATRIX != 0 {
        let (rows, values) = matrix::<1>(reader)?;
        // Tesseract 5 pads the scales to a whole number of its vectors.
        let count = reader.count()?;
        let scales = reader.arrays(count)?.get(..rows).ok_or(MISFIT)?;
        let scales = scales.iter().map(|bytes| f64::from_le_bytes(*bytes) as f32).collect();
        Weights { values: values.as_flattened().to_vec(), scales }
    } else if mode & DOUBLE_MATRIX != 0 {
        let (rows, values) = matrix::<8>(reader)?;
        // A checkpoint also holds its last updates, and with Adam their squares.
        for _ in 0..usize::from(in_training) * (1 + usize::from(mode & ADAM != 0)) {
            matrix::<8>(reader)?;
        }
        quantised(rows, values)
    } else {
        return Err(Fault::Unsupported("its weights are in a form from before Tesseract 4"));
    };
    match weights.scales.iter().all(|scale| (0.0..1000.0).contains(scale)) {
        true => Ok(weights),
        false => Err(Fault::Damaged("its weights are out of range")),
    }
}

/// Its number of rows, and its values of `N` bytes each.
fn matrix<'a, const N: usize>(reader: &mut Reader<'a>) -> Result<(usize, &'a [[u8; N]]), Fault> {
    let [rows, columns] = reader.counts()?;
    if !(1..=MAX_SIDE).contains(&rows) || !(2..=MAX_SIDE).contains(&columns) {
        return Err(MISFIT);
    }
    let _unused = reader.bytes(N)?;
    Ok((rows, reader.arrays(rows * columns)?))
}

/// As `combine_tessdata -c` does it: the largest weight of each row becomes 127.
fn quantised(rows: usize, values: &[[u8; 8]]) -> Weights {
    let mut weights = Weights { values: Vec::new(), scales: Vec::new() };
    for row in values.chunks(values.len() / rows) {
        let row = row.iter().map(|bytes| f64::from_le_bytes(*bytes));
        let scale = row.clone().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0) / 127.0;
        weights.values.extend(row.map(|weight| ((weight / scale).round() as i8).cast_unsigned()));
        weights.scales.push(scale as f32);
    }
    weights
}

fn assemble(layers: &[Layer]) -> Result<LstmNetwork, Fault> {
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
    Ok(LstmNetwork::new(*height, convolution, column, lstms, output))
}
