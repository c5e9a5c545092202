//! The engine that runs Tesseract's models in process, behind a layout made for newspapers.

mod decode;
mod lattice;
mod layout;
mod legible;
mod model;
mod network;
mod recognise;
mod reread;
mod sample;
mod speckle;
mod strip;
mod tone;
mod tone_variant;
mod vector;
mod words;

use layout::{Area, Layout};
use legible::LegibilityFilter;
use model::Model;
use page::{Block, Software, Text};
use recognise::Recogniser;
pub use sample::{SampleReader, SampleWord};
use simd::Simd;

use crate::engine::Deadline;
use crate::models::{self, ModelFile};
use crate::outline::Outline;
use crate::{Engine, OcrError, OcrOptions, OcrRequest, ink, text};

/// Raise it when a change reads pages differently, so that reels are read again.
const REVISION: u32 = 3;

pub(crate) struct NativeEngine {
    options: OcrOptions,
    /// One for each language.
    models: Vec<Model>,
    fingerprint: String,
}

impl NativeEngine {
    pub(crate) fn open(options: OcrOptions) -> Result<Self, OcrError> {
        let folder = models::find_folder(options.models.as_deref(), &options.languages)?;
        let (mut models, mut fingerprint) = (Vec::new(), format!("native {REVISION}"));
        for language in &options.languages {
            let file = ModelFile::load(&folder, language)?;
            models.push(Model::parse(&file)?);
            fingerprint = format!("{fingerprint} {}", file.fingerprint(language));
        }
        Ok(Self { options, models, fingerprint })
    }

    /// The blocks that hold any words, each with its place.
    fn blocks(
        &self,
        layout: &Layout,
        recogniser: &Recogniser,
        dpi: f32,
    ) -> Result<Vec<(Area, Block)>, OcrError> {
        let choices = recogniser.choose(&self.models, &layout.blocks)?;
        let mut found = Vec::new();
        for (index, (model, language)) in
            self.models.iter().zip(&self.options.languages).enumerate()
        {
            let chosen = layout.blocks.iter().zip(&choices).filter(|(_, choice)| **choice == index);
            let blocks: Vec<_> = chosen.map(|(block, _)| &block[..]).collect();
            let (views, readings) = recogniser.read(model, &blocks)?;
            let filter = LegibilityFilter::new(&model.alphabet, &readings);
            let mut start = 0;
            for lines in blocks {
                let own = start..start + lines.len();
                start = own.end;
                let mut block = Block { language: language.code.clone(), ..Block::default() };
                let mut area = Area::NONE;
                for (view, tokens) in views[own.clone()].iter().zip(filter.sift(&readings[own])) {
                    if !tokens.is_empty() {
                        block.lines.push(words::of_line(
                            view,
                            &tokens,
                            &model.alphabet,
                            layout.level,
                            dpi,
                        ));
                        area = area.union(view.line.area);
                    }
                }
                found.extend((area != Area::NONE).then_some((area, block)));
            }
        }
        Ok(found)
    }
}

impl Engine for NativeEngine {
    fn read(&self, request: &OcrRequest) -> Result<Text, OcrError> {
        let OcrRequest { image, resolution, .. } = *request;
        let deadline = &Deadline::start(self.options.timeout, request.cancel);
        deadline.check()?;
        let (outline, simd) = (Outline::new(image, request.outline), Simd::best());
        let image = &*speckle::cleaned(image);
        let layout = layout::analyse(image, &outline, simd, deadline)?;
        let aspect = ((resolution.x / resolution.y) as f32).clamp(0.25, 4.0);
        let recogniser = Recogniser { image, level: layout.level, aspect, simd, deadline };
        let (areas, mut blocks): (Vec<_>, Vec<_>) =
            self.blocks(&layout, &recogniser, resolution.y as f32)?.into_iter().unzip();
        let order = layout::reading_order(&areas, &layout.rules);
        let blocks = order.into_iter().map(|index| std::mem::take(&mut blocks[index])).collect();
        let software = Software {
            creator: "The pipeline project".into(),
            name: "pipeline".into(),
            version: env!("CARGO_PKG_VERSION").into(),
        };
        let ink = ink::printed_share(image, &outline);
        Ok(Text { software, blocks: text::finish(blocks, image), ink })
    }

    fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }
}
