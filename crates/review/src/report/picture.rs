//! Shows a frame's small picture upright and positive, whole or cut to a page, by style alone.

use film::Analysis;
use page::Quad;
use reel::{FrameView, View};

/// The longer side of a flagged frame, in CSS pixels.
const FRAME_SIDE: f64 = 300.0;
/// The height of a picture on the contact sheet.
const TILE_HEIGHT: f64 = 190.0;
const NO_PICTURE: &str = "<div class=\"picture absent\">No picture</div>";

/// The frame under its page outlines, with those of `marked` standing out.
pub(super) fn whole_frame(view: &View, frame: Option<&FrameView>, marked: &[usize]) -> String {
    let Some((frame, analysis)) = frame.and_then(|it| Some((it, it.analysis.as_ref()?))) else {
        return NO_PICTURE.to_owned();
    };
    let outlines = analysis.pages.iter().enumerate().map(|(index, page)| {
        let points = page.corners.map(|[x, y]| format!("{x:.0},{y:.0}")).join(" ");
        let class = if marked.contains(&index) { " class=\"marked\"" } else { "" };
        format!("<polygon{class} points=\"{points}\"/>")
    });
    let (width, height, outlines) = (analysis.width, analysis.height, outlines.collect::<String>());
    let drawing = format!("<svg viewBox=\"0 0 {width} {height}\">{outlines}</svg>");
    let scale = FRAME_SIDE / f64::from(width.max(height).max(1));
    show(view, frame, analysis, upright_corners(analysis), scale, &drawing)
}

/// One page, or the whole frame, at the contact sheet's height.
pub(super) fn tile(view: &View, frame: &FrameView, page: Option<usize>) -> String {
    let Some(analysis) = &frame.analysis else { return NO_PICTURE.to_owned() };
    let page = page.and_then(|page| analysis.pages.get(page));
    let part = page.map_or_else(|| upright_corners(analysis), |page| page.corners);
    let [width, height] = sides(part);
    show(view, frame, analysis, part, TILE_HEIGHT / height.max(width / 2.0).max(1.0), "")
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
    view: &View,
    frame: &FrameView,
    analysis: &Analysis,
    part: Quad,
    scale: f64,
    drawing: &str,
) -> String {
    let source = frame.small_picture().filter(|it| view.staging.join(it).exists());
    let [width, height] = sides(part);
    let Some(source) = source.filter(|_| width.min(height) >= 1.0) else {
        return NO_PICTURE.to_owned();
    };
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
    format!(
        "<div class=\"picture{}\" style=\"{}\"><div style=\"{};transform:matrix({a:.4},{b:.4},\
         {c:.4},{d:.4},{e:.1},{f:.1})\"><img loading=\"lazy\" alt=\"\" src=\"{source}\">{drawing}</div></div>",
        if analysis.negative { " negative" } else { "" },
        size([width, height]),
        size([analysis.width, analysis.height].map(f64::from)),
    )
}
