//! Reads an `.ocrmodel` file, which `training/export.py` writes and describes.

use super::reader::{Fault, MISFIT, Reader};
use crate::native::network::{ConvLayer, ConvNetwork, SPAN, Weights, Window};

const MAGIC: &[u8] = b"pipeline ocr model 1\n";
const MOST_LAYERS: usize = 32;
const MOST_OUTPUTS: usize = 1024;
/// Of a window's measures.
const WIDEST: usize = 8;

pub(super) struct OwnModel<'a> {
    pub(super) name: &'a str,
    /// One for each output. The first is the blank.
    pub(super) characters: &'a str,
    pub(super) network: ConvNetwork,
}

pub(super) fn parse(bytes: &[u8]) -> Result<OwnModel<'_>, Fault> {
    let mut reader = Reader(bytes.strip_prefix(MAGIC).ok_or(Fault::Damaged("it is no model"))?);
    let (name, characters, count) = (reader.text()?, reader.text()?, reader.count()?);
    let (mut layers, mut inputs) = (Vec::new(), SPAN);
    for _ in 0..count.min(MOST_LAYERS) {
        let [outputs, measures @ ..] = reader.counts::<8>()?;
        let [height, width, down, along, above, before, dilation] = measures;
        if !(1..=MOST_OUTPUTS).contains(&outputs)
            || inputs % SPAN != 0
            || measures.iter().any(|measure| *measure > WIDEST)
            || [height, width, down, along].contains(&0)
        {
            return Err(MISFIT);
        }
        let (size, stride, padding) = ([height, width], [down, along], [above, before]);
        let rows = reader.bytes(outputs * inputs * height * width)?.chunks(inputs * height * width);
        // The biases are too fine for bytes, so the column that is meant for them stays empty.
        let values = rows.flat_map(|row| row.iter().copied().chain([0])).collect();
        let mut numbers = || -> Result<Vec<f32>, Fault> {
            let numbers = reader.arrays(outputs)?.iter().map(|bytes| f32::from_le_bytes(*bytes));
            let sound = numbers.map(|number| (number.abs() < 1e6).then_some(number));
            sound.collect::<Option<_>>().ok_or(Fault::Damaged("its weights are out of range"))
        };
        let (weights, biases, skips) =
            (Weights { values, scales: numbers()? }, numbers()?, numbers()?);
        let window = Window { size, stride, padding, dilation };
        layers.push(ConvLayer::new(window, &weights, &biases, &skips));
        inputs = outputs;
    }
    let network = ConvNetwork::new(layers)
        .filter(|network| reader.0.is_empty() && network.classes() == characters.chars().count());
    Ok(OwnModel { name, characters, network: network.ok_or(MISFIT)? })
}
