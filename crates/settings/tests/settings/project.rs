use std::time::Duration;

use page::{Resolution, Rotation};
use settings::{EngineChoice, FilmSettings, SplitChoice, check_reel_number, load_standalone};

use crate::folder::{PIPELINE, ProjectFolder, assert_messages, assert_refused, saved_forms};

#[test]
fn a_plain_project_gets_the_defaults() {
    let folder = ProjectFolder::new();
    let loaded = folder.settings(&[]).unwrap();
    assert_messages(&loaded.warnings, &[]);
    let settings = loaded.value;
    assert_eq!(folder.project(&[]).unwrap().paths().output, folder.path("out"));
    assert_eq!((settings.batch.name.as_str(), settings.batch.award_year), ("batch_xx_alpha", 2026));
    assert_eq!(settings.institution.name, "Bibliothèque d’État & Co. <x>");
    assert_eq!(settings.repository, settings.institution);
    assert_eq!(settings.titles[0].languages, ["eng"]);
    let pages = settings.pages;
    assert_eq!(
        (pages.split, pages.margin_inches, pages.deskew_above_degrees),
        (SplitChoice::Auto, 0.1, 3.0)
    );
    assert!(pages.crop && pages.deskew && pages.find_twins && !pages.right_to_left);
    assert_eq!(
        settings.film,
        FilmSettings {
            position: Some("1a".into()),
            reduction_ratio: Some(12.0),
            ..FilmSettings::default()
        }
    );
    assert_eq!(settings.ocr.timeout, Duration::from_secs(600));
}

#[test]
fn the_command_line_beats_the_reel_which_beats_the_project() {
    let folder = ProjectFolder::new();
    folder.write("pipeline.toml", format!("{PIPELINE}[film]\ndpi = 300\nrotation = 90"));
    folder.write_in_reel("Reel.TOML", "[film]\ndpi = 350\nposition = '2b'\n[film.master]\ndmin = 0.2\n[Batch]\nName = 'batch_xx_beta'");
    let sets = [
        "film.dpi=400",
        "film.rotation=",
        "ocr.model_for.ger=frk",
        "title.name=Eco #2 = \"x\"",
        "title.languages=[\"ger\", \"eng\"]",
    ];
    let settings = folder.settings(&sets).unwrap().value;
    let film = &settings.film;
    assert_eq!(
        (film.dpi, film.position.as_deref(), film.reduction_ratio, film.rotation),
        (Some(400.0), Some("2b"), Some(12.0), None)
    );
    assert_eq!(settings.ocr.model_for["ger"], "frk");
    assert_eq!(settings.titles[0].name, "Eco #2 = \"x\"");
    assert_eq!(settings.titles[0].languages, ["ger", "eng"]);
    assert!(settings.reel_keys.iter().eq([
        "batch.name",
        "film.dpi",
        "film.master.dmin",
        "film.position"
    ]));
}

#[test]
fn every_encoding_gives_the_clean_result() {
    let folder = ProjectFolder::new();
    let clean = folder.settings(&[]).unwrap().value;
    for bytes in saved_forms(PIPELINE) {
        assert_eq!(folder.write("pipeline.toml", bytes).settings(&[]).unwrap().value, clean);
    }
}

#[test]
fn bytes_that_are_not_utf8_are_read_as_windows_or_refused() {
    let folder = ProjectFolder::new();
    let read = |text: &[u8]| folder.with_reel_toml([b"film.comments = '", text, b"'"].concat());
    for (bytes, text) in [
        (&b"CAF\xc9\x92s a\xf1o"[..], "CAFÉ’s año"),
        (b"Zo\xeb, a\xc3\xb1o, ni\xc3\xb1o", "Zoë, año, niño"),
    ] {
        let loaded = read(bytes).unwrap();
        assert_eq!(loaded.value.film.comments.as_deref(), Some(text));
        assert_messages(&loaded.warnings, &["reel.toml: …read as Windows-1252"]);
    }
    for (encoding, text) in [
        (encoding_rs::WINDOWS_1251, "Правда"),
        (encoding_rs::GBK, "新闻报纸"),
        (encoding_rs::SHIFT_JIS, "新聞"),
    ] {
        assert_refused(read(&encoding.encode(text).0), &["reel.toml: …Save it again as UTF-8"]);
    }
}

#[test]
fn loose_typing_gives_the_clean_result() {
    let folder = ProjectFolder::new();
    for (table, clean, forms) in [
        (
            "film",
            "reduction_ratio = 20",
            &[
                "reduction_ratio = 20x",
                "Reduction Ratio = \"20 X\"",
                "reduction-ratio = 1:20 # box",
                "reduction_ratio\u{a0}=\u{a0}20.0",
            ][..],
        ),
        ("film", "position = '2b'", &["position = 2B", "position = ２ｂ", "position = “IIB”"]),
        ("film", "rotation = 270", &["rotation = -90", "rotation = \"270°\""]),
        ("film", "mirrored = true", &["mirrored = True", "mirrored = \"yes\""]),
        (
            "film",
            "comments = \"a b\"",
            &["comments = \"\"\"\na\nb\"\"\"", "comments = \"a\\nb\"", "comments = a b # c"],
        ),
        (
            "film",
            "comments = \"St. John's\"",
            &["comments = 'St. John's'", "comments = St. John's"],
        ),
        (
            "film.master",
            "densities = [0.9, 1.1]",
            &[
                "densities = [\n 0.9, # it's [first\n 1.10,\n]",
                "densities = [.9, 1.1]",
                "densities = 0.9 1.1",
            ],
        ),
        ("pages", "margin_inches = 0.25", &["margin_inches = 0,25", "margin_inches = .25 in"]),
        ("scanner", "serial = '00280654139'", &["serial = 00280654139"]),
        ("scanner", "serial = '1.10'", &["serial = 1.10"]),
        (
            "title",
            "languages = ['ger', 'eng']",
            &["languages = [deu, eng]", "languages = \"German, en\"", "languages = [“ger”, “eng”]"],
        ),
        (
            "title",
            "published_on = ['saturday', 'sunday', 'monday']",
            &["published_on = Sat-Mon", "published_on = 'Saturdays, Sun., mon'"],
        ),
        ("run", "memory = 1610612736", &["memory = 1.5 GB", "memory = '1536MiB'"]),
        (
            "ocr",
            "models = 'data/new/tess'",
            &[
                r#"models = "data\new\tess""#,
                r#"models = "data\\new\\tess""#,
                r#"models = "data\new\tess\""#,
                r"models = data\new\tess",
            ],
        ),
        ("ocr", "models = 'my/scans'", &[r#"models = "my\scans" # here"#]),
        (
            "ocr",
            "model_for = { ger = 'frk' }",
            &["model_for.deu = frk", "[ocr.model_for]\nger = 'frk.traineddata'"],
        ),
        ("batch", "name = 'batch_xx_beta'", &["name = Batch_XX_Beta"]),
    ] {
        let read = |line| folder.with_reel_toml(format!("[{table}]\n{line}\n")).unwrap().value;
        let wanted = read(clean);
        for form in forms {
            assert_eq!(read(form), wanted, "{form}");
        }
    }
}

#[test]
fn all_problems_come_together_with_their_lines() {
    let text = "[flim]\ndpi = 300\n[film]\nreducton_ratio = 18\npolarity = 'negitive'\ndpi = 1,200\nrotation = 45\n\
        comments = \"open\nposition = '2b'\nposition = '1a'\nstray words\n[scanner]\nserial = SN #1001\n\
        [paths]\nscans = 'x'\n[run]\nmemory = 8\njobs = 0\n[repository]\nname = 'Another'\nlocation = 'Town, UT'\n[pages]\ndpi = 300\nmargin_inches = nan";
    assert_refused(
        ProjectFolder::new().with_reel_toml(text),
        &[
            "reel.toml, line 1: flim: there is no such setting. Did you mean `film`?",
            "reel.toml, line 4: film.reducton_ratio: …`reduction_ratio`",
            "line 5: film.polarity: …`negative`",
            "line 6: film.dpi: …two ways",
            "line 7: film.rotation: …quarter turn",
            "line 8: film.comments: …two quotes",
            "line 10: film.position: …line 9",
            "line 11: \"stray words\" is not a setting",
            "line 13: scanner.serial: …quotes",
            "line 14: paths: …pipeline.toml",
            "line 17: run.memory: …unit",
            "line 18: run.jobs: …from 1",
            "line 19: repository.code: it is not set",
            "line 23: pages.dpi: …belongs under [film]",
            "line 24: pages.margin_inches: …not a number",
        ],
    );
}

#[test]
fn a_bad_assignment_is_named() {
    assert_refused(
        ProjectFolder::new().project(&["film.dip=300", "dpi", "ocr.model_for.ger=../x"]),
        &[
            "--set: \"dpi\" is not a setting",
            "--set: ocr.model_for.ger: …not a model's name",
            "--set: film.dip: …`dpi`",
        ],
    );
}

#[test]
fn names_that_become_folders_are_safe() {
    let folder = ProjectFolder::new();
    for name in [
        "alpha",
        "batch_xx_alpha_ver01",
        "batch_xx_../a",
        "batch_xx_",
        "batch_xx_año",
        "batch_xx_a b",
    ] {
        assert_refused(
            folder.settings(&[&format!("batch.name={name}")]),
            &["batch.name: …not a batch name"],
        );
    }
    assert_messages(
        &folder.settings(&["batch.name=batch_dlc_2026sample"]).unwrap().warnings,
        &["batch.name: …batch_xx_"],
    );
    for number in ["", "..", "a/b", "a\\b", "-x", "a b", "NUL", "com1", "é"] {
        assert!(check_reel_number(number).is_err(), "{number}");
    }
    assert_eq!(check_reel_number("0028065419A"), Ok(()));
}

#[test]
fn a_windows_path_keeps_its_backslashes() {
    let folder = ProjectFolder::new();
    for path in [r"D:\reels\new", r"C:\Users\Scans", r"\\nas\reels"] {
        let outcome = folder.with_reel_toml(format!("[ocr]\nmodels = \"{path}\""));
        if cfg!(windows) {
            assert_eq!(outcome.unwrap().value.ocr.models, Some(path.into()));
        } else {
            assert_refused(
                outcome,
                &[&format!("line 2: ocr.models: \"{path}\" is a Windows path")],
            );
        }
    }
}

#[test]
fn a_file_that_would_be_passed_over_is_named() {
    let folder = ProjectFolder::new();
    assert_refused(
        folder.write_in_reel("reel.toml.txt", "").settings(&[]),
        &["reel.toml.txt: …Rename"],
    );
    assert_refused(
        folder.write("pipeline.toml", b"PK\x03\x04\0\0binary").project(&[]),
        &["pipeline.toml: this is not plain text"],
    );
    assert_refused(
        load_standalone(Some(&folder.path("absent.toml")), &[]),
        &["absent.toml: …pipeline init"],
    );
}

#[test]
fn single_files_need_no_settings() {
    let standalone =
        load_standalone(None, &["ocr.engine=tesseract".into(), "film.rotation=90".into()]).unwrap();
    assert_eq!(
        (standalone.ocr.engine, standalone.film.rotation),
        (Some(EngineChoice::Tesseract), Some(Rotation::Quarter))
    );
    assert_eq!(standalone.languages, ["eng"]);
}

#[test]
fn resolution_is_that_of_the_paper() {
    let tag = |x, y| Some(Resolution { x, y });
    let reduced = FilmSettings { reduction_ratio: Some(15.0), ..FilmSettings::default() };
    assert_eq!(reduced.resolution(tag(300.0, 400.0)), tag(300.0, 400.0));
    assert_eq!(reduced.resolution(tag(4500.0, 6000.0)), tag(300.0, 400.0));
    for useless in [
        None,
        tag(72.0, 72.0),
        tag(300.0, 4500.0),
        tag(f64::NAN, 300.0),
        tag(f64::INFINITY, 4500.0),
    ] {
        assert_eq!(reduced.resolution(useless), None);
    }
    assert_eq!(FilmSettings::default().resolution(tag(4500.0, 4500.0)), None);
    assert_eq!(
        FilmSettings { dpi: Some(350.0), ..reduced }.resolution(tag(300.0, 300.0)),
        tag(350.0, 350.0)
    );
}
