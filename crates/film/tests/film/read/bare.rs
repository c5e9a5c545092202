//! Writes little-endian TIFFs with whatever tags it is told to, legal or not.

use std::collections::BTreeMap;

use image::GrayImage;
use tiff::tags::Tag;

/// One image in one strip.
#[derive(Clone)]
pub(super) struct Bare {
    tags: BTreeMap<u16, Vec<u32>>,
    data: Vec<u8>,
}

impl Bare {
    pub(super) fn new((width, height): (u32, u32), bits: u32, data: Vec<u8>) -> Self {
        let length = data.len() as u32;
        Self { tags: BTreeMap::new(), data }
            .with(Tag::ImageWidth, &[width])
            .with(Tag::ImageLength, &[height])
            .with(Tag::BitsPerSample, &[bits])
            .with(Tag::PhotometricInterpretation, &[1])
            .with(Tag::StripOffsets, &[0])
            .with(Tag::StripByteCounts, &[length])
    }

    pub(super) fn gray(image: &GrayImage) -> Self {
        Self::new(image.dimensions(), 8, image.to_vec())
    }

    pub(super) fn sixteen_bits(image: &GrayImage, sample: impl Fn(u16) -> u16) -> Self {
        let data = image.iter().flat_map(|&gray| sample(gray.into()).to_le_bytes());
        Self::new(image.dimensions(), 16, data.collect())
    }

    /// Strip offsets count from the data's start, and a resolution is a numerator and a denominator.
    pub(super) fn with(mut self, tag: Tag, values: &[u32]) -> Self {
        self.tags.insert(tag.to_u16(), values.to_vec());
        self
    }

    pub(super) fn without(mut self, tag: Tag) -> Self {
        self.tags.remove(&tag.to_u16());
        self
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        file(std::slice::from_ref(self))
    }
}

/// Each directory is followed by its long values and then by its data.
pub(super) fn file(images: &[Bare]) -> Vec<u8> {
    let mut bytes = b"II*\0\x08\0\0\0".to_vec();
    for (index, image) in images.iter().enumerate() {
        let values_start = bytes.len() + 2 + 12 * image.tags.len() + 4;
        let long = image.tags.values().filter(|values| values.len() > 1).flatten().count();
        let data_start = (values_start + 4 * long) as u32;
        let mut long_values = Vec::new();
        bytes.extend((image.tags.len() as u16).to_le_bytes());
        for (&tag, values) in &image.tags {
            let (kind, count, base) = match Tag::from_u16_exhaustive(tag) {
                Tag::XResolution | Tag::YResolution => (5u16, 1, 0),
                Tag::StripOffsets => (4, values.len() as u32, data_start),
                _ => (4, values.len() as u32, 0),
            };
            let mut field = values[0] + base;
            if values.len() > 1 {
                field = (values_start + long_values.len()) as u32;
                long_values.extend(values.iter().flat_map(|value| (value + base).to_le_bytes()));
            }
            bytes.extend([tag, kind].map(u16::to_le_bytes).concat());
            bytes.extend([count, field].map(u32::to_le_bytes).concat());
        }
        let next = if index + 1 < images.len() { data_start + image.data.len() as u32 } else { 0 };
        bytes.extend(next.to_le_bytes());
        bytes.extend(long_values);
        bytes.extend(&image.data);
    }
    bytes
}
