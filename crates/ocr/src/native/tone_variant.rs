//! The ways in which a line can be shown to the network.

#[derive(Clone, Copy)]
pub(super) struct ToneVariant {
    /// Blurs above zero, and sharpens below.
    pub(super) softening: f32,
    /// Between the paper at 0 and the strokes at 1, the tones that become white and black.
    pub(super) white: f32,
    pub(super) black: f32,
    /// Above one, the type is shown lower than it is.
    pub(super) room: f32,
    /// Pixels to the side, which changes what falls into each step.
    pub(super) nudge: f32,
}

/// For a Tesseract model's first look at every line.
pub(super) const PLAIN: ToneVariant =
    ToneVariant { softening: 0.0, white: 0.02, black: 0.9, room: 1.0, nudge: 0.0 };

/// For its second look at doubtful words.
pub(super) const OTHERS: [ToneVariant; 6] = [
    // Grain.
    ToneVariant { softening: 0.4, white: 0.28, black: 1.05, ..PLAIN },
    // Heavy ink, and print that shows through.
    ToneVariant { softening: -0.6, white: 0.3, black: 1.0, nudge: -1.0, ..PLAIN },
    // Poor focus.
    ToneVariant { softening: -1.2, white: 0.05, black: 1.15, ..PLAIN },
    // Broken letters.
    ToneVariant { softening: 0.2, white: -0.1, black: 0.6, ..PLAIN },
    // Faded hairlines.
    ToneVariant { softening: -0.5, white: 0.05, black: 0.6, nudge: 1.0, ..PLAIN },
    // A size that was misjudged.
    ToneVariant { room: 1.15, ..PLAIN },
];
