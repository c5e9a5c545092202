use page::{FlagName, Kind, Rotation};
use settings::{FrameCorrection, Medium, PageCorrection};

use crate::folder::{ProjectFolder, assert_refused, saved_forms};

pub(crate) const FULL: &str = r#"[frames."Año 4.TIF#2"]
checksum = "E3B0C44298FC1C149AFBF4C8996FB92427AE41E4649B934CA495991B7852B855"
kind = "page"
rotation = 90
negative = true
dpi = 400
source = "print"
dismissed = ["twin", "few-words"]

[[frames."Año 4.TIF#2".pages]]
corners = [[715, 290], [4580.5, 574], [4155, 6358], [-2, 6074]]
position = 3
comment = "Best copy"
ocr = false

[[frames."Año 4.TIF#2".pages]]
exclude = true

[frames."technical-targets/0001.tif"]
exclude = true
"#;

#[test]
fn every_key_is_read_from_every_encoding() {
    let left = PageCorrection {
        corners: Some([[715.0, 290.0], [4580.5, 574.0], [4155.0, 6358.0], [-2.0, 6074.0]]),
        position: Some(3),
        comment: Some("Best copy".into()),
        ocr: false,
        ..PageCorrection::default()
    };
    let frame = FrameCorrection {
        checksum: Some("e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855".into()),
        kind: Some(Kind::Page),
        rotation: Some(Rotation::Quarter),
        negative: Some(true),
        dpi: Some(400.0),
        source: Some(Medium::Print),
        dismissed: vec![FlagName::Twin, FlagName::FewWords],
        pages: vec![left, PageCorrection { exclude: true, ..PageCorrection::default() }],
        ..FrameCorrection::default()
    };
    let folder = ProjectFolder::new();
    for bytes in saved_forms(FULL)
        .into_iter()
        .chain([FULL.replace("s/0", "s\\0").replace("\"print\"", "Print").into_bytes()])
    {
        let frames = folder.corrections(bytes).unwrap().value;
        assert_eq!(
            frames.values().collect::<Vec<_>>(),
            [&frame, &FrameCorrection { exclude: true, ..FrameCorrection::default() }]
        );
        assert!(frames.contains_key("technical-targets/0001.tif"));
    }
}

#[test]
fn slips_are_named() {
    let text = "[frames.0004.tif]\nexclude = true\n[frames.\"5.tif\"]\nexlude = true\ndismissed = ['twins']\nchecksum = '...'\n\
        [frames.\"5.tif\".pages]\n[[frames.\"6.tif\".pages]]\ncorners = [[0, 0], [9, 0], [0, 9], [9, 9]]\nposition = 0\n\
        [[frames.\"6.tif\".pages]]\ncorners = [[0, 0], [9, 0], [9, inf], [0, 9]]\n[frame.\"7.tif\"]\n";
    assert_refused(
        ProjectFolder::new().corrections(text),
        &[
            "corrections.toml, line 1: …Write [frames.\"0004.tif\"]",
            "line 4: frames.\"5.tif\".exlude: …`exclude`",
            "line 5: …`twin`",
            "line 6: …SHA-256",
            "line 7: …[[frames.\"5.tif\".pages]]",
            "line 9: …do not go round",
            "line 10: …from 1",
            "line 12: …not four corners",
            "line 13: frame: …`frames`",
        ],
    );
}
