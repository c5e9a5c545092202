//! Shows a frame's small picture upright and positive, whole or cut to a page, by style alone.

use film::Analysis;
use page::Quad;
use reel::{FrameView, ReelView};

/// The longer side of a flagged frame, in CSS pixels.
const FRAME_SIDE: f64 = 300.0;
/// The height of a picture on the contact sheet.
const TILE_HEIGHT: f64 = 190.0;

/// A window on a frame's small picture.
pub(super) struct Picture {
    /// From the staging folder.
    pub(super) source: String,
    pub(super) negative: bool,
    /// The style that sizes the window.
    pub(super) window: String,
    /// The style that moves the wanted part into it.
    pub(super) placing: String,
    /// Of the frame, in whose pixels the outlines are.
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) outlines: Vec<Outline>,
}

pub(super) struct Outline {
    pub(super) points: String,
    pub(super) marked: bool,
}

/// The frame under its page outlines, with those of `marked` standing out.
pub(super) fn whole_frame(view: &ReelView, frame: &FrameView, marked: &[usize]) -> Option<Picture> {
    let analysis = frame.analysis.as_ref()?;
    let outlines = analysis.pages.iter().enumerate().map(|(index, page)| Outline {
        points: page.corners.map(|[x, y]| format!("{x:.0},{y:.0}")).join(" "),
        marked: marked.contains(&index),
    });
    let scale = FRAME_SIDE / f64::from(analysis.width.max(analysis.height).max(1));
    let picture = show(view, frame, analysis, upright_corners(analysis), scale)?;
    Some(Picture { outlines: outlines.collect(), ..picture })
}

/// One page, or the whole frame, at the contact sheet's height.
pub(super) fn tile(view: &ReelView, frame: &FrameView, page: Option<usize>) -> Option<Picture> {
    let analysis = frame.analysis.as_ref()?;
    let page = page.and_then(|page| analysis.pages.get(page));
    let part = page.map_or_else(|| upright_corners(analysis), |page| page.corners);
    let [width, height] = sides(part);
    show(view, frame, analysis, part, TILE_HEIGHT / height.max(width / 2.0).max(1.0))
}

/// The lengths of the top and the left side.
pub(super) fn sides([corner, across, _, down]: Quad) -> [f64; 2] {
    [across, down].map(|[x, y]| (x - corner[0]).hypot(y - corner[1]))
}

/// The file's corners, from the one that is top left when the frame is upright.
fn upright_corners(analysis: &Analysis) -> Quad {
    let [width, height] = [analysis.width, analysis.height].map(f64::from);
    let mut corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
    corners.rotate_right(usize::from(u16::from(analysis.rotation) / 90));
    if analysis.mirrored { [1, 0, 3, 2].map(|index| corners[index]) } else { corners }
}

fn show(
    view: &ReelView,
    frame: &FrameView,
    analysis: &Analysis,
    part: Quad,
    scale: f64,
) -> Option<Picture> {
    let source = frame.small_picture().filter(|it| view.staging.join(it).exists());
    let [width, height] = sides(part);
    let source = source.filter(|_| width.min(height) >= 1.0)?;
    // The matrix undoes the one that takes the axes to the part's top and left sides.
    let [[x, y], across, _, down] = part;
    let (across, down) = (
        [(across[0] - x) / width, (across[1] - y) / width],
        [(down[0] - x) / height, (down[1] - y) / height],
    );
    let area = across[0] * down[1] - across[1] * down[0];
    let [a, b, c, d] = [down[1], -across[1], -down[0], across[0]].map(|it| it / area);
    let [e, f] = [a * x + c * y, b * x + d * y].map(|it| -it * scale);
    let size = |[width, height]: [f64; 2]| {
        format!("width:{:.1}px;height:{:.1}px", width * scale, height * scale)
    };
    let whole = size([analysis.width, analysis.height].map(f64::from));
    Some(Picture {
        source,
        negative: analysis.negative,
        window: size([width, height]),
        placing: format!("{whole};transform:matrix({a:.4},{b:.4},{c:.4},{d:.4},{e:.1},{f:.1})"),
        width: analysis.width,
        height: analysis.height,
        outlines: Vec::new(),
    })
}
