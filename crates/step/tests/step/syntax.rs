//! Part 21 as exporters and editors write it, and as it breaks.

use spokeshave_step::{StepReadErrorKind, StepReadOptions};

use crate::sketch::{DRUM_VOLUME, Sketch, drum};
use crate::{read, read_solid, refusal};

#[test]
fn layout_comments_and_letter_case_change_nothing() {
    let text = drum();
    let (head, data) = text.split_at(text.find("#1=").unwrap());
    let wrapped: Vec<_> = data.as_bytes().chunks(7).map(String::from_utf8_lossy).collect();
    for variant in [
        text.replace('\n', ""),
        text.replace('\n', "\r\n"),
        text.to_lowercase(),
        text.replace(',', " /* ('#1;) */ , ").replace('=', " = "),
        text.replace("2.0", "0.2D+01").replace('#', "#90000000000"),
        format!("\u{feff}{text}anything"),
        head.to_owned() + &wrapped.join("\n"),
    ] {
        read_solid(&variant, DRUM_VOLUME);
    }
}

#[test]
fn escapes_in_names_are_decoded() {
    for (encoded, name) in [
        (r"it''s; /* a */ \\", r"it's; /* a */ \"),
        (r"Geh\X\E4use \S\D", "Gehäuse Ä"),
        (r"\X2\03B103B2D83DDE00\X0\\X4\0001F600\X0\", "αβ😀😀"),
        (r"\PE\\S\0", "А"),
        (r"C:\X\parts", r"C:\X\parts"),
        ("歯車", "歯車"),
    ] {
        assert_eq!(
            read(&drum().replace("'part'", &format!("'{encoded}'"))).instances[0].name,
            name
        );
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused_as_such() {
    let text = drum();
    for end in "ISO-10303-21".len()..text.len() - 2 {
        let error = refusal(&text[..end]);
        assert!(matches!(error.kind(), StepReadErrorKind::CutOff), "{end}: {error}");
    }
    let error = refusal(&text[..text.find("#21=").unwrap() + 9]);
    assert_eq!((error.entity(), error.line()), (Some(21), Some(21)));
}

#[test]
fn errors_name_the_entity_its_line_and_its_face() {
    let with_wall = |record: &str| {
        let sketch = Sketch::default();
        let text = sketch.with_faces(&sketch.drum_on(&sketch.add(record)));
        (refusal(&text).to_string(), text)
    };
    for (record, message) in [
        ("CYLINDRICAL_SURFACE('',#999,1.)", "it refers to #999, which does not exist"),
        ("OFFSET_SURFACE('',#10,1.,.F.)", "it refers to itself, directly or through others"),
        ("BLENDED_SURFACE('')", "this type is not supported as a surface"),
        ("PLANE('','x')", "expected a reference, but found \"'x');\""),
    ] {
        let (error, text) = with_wall(record);
        let kind = record.split('(').next().unwrap();
        assert_eq!(error, format!("line 10: #10 {kind} of face #31: {message}"));

        let model = spokeshave_step::read(&text, &StepReadOptions::default().with_keep_going(true))
            .unwrap();
        assert_eq!((model.bodies[0].faces.len(), model.failures.len()), (2, 1));
        assert_eq!((model.failures[0].face(), model.failures[0].part()), (Some(31), Some("part")));
    }
}

#[test]
fn a_number_used_twice_is_refused() {
    assert!(
        refusal(&drum().replace("#11=", "#10="))
            .to_string()
            .contains("another entity has this number")
    );
}

#[test]
fn entities_without_shape_are_skipped_and_listed() {
    let sketch = Sketch::default();
    let deep = format!("WELD({}{})", "(".repeat(100_000), ")".repeat(100_000));
    for record in ["WELD(#999)", &deep, "!USER_NOTE('x')", "PERSON('')"] {
        sketch.add(record);
    }
    let skipped = read(&sketch.with_faces(&sketch.drum())).skipped;
    assert_eq!(Vec::from_iter(skipped), [("!USER_NOTE".into(), 1), ("WELD".into(), 2)]);
}

#[test]
fn no_single_wrong_reference_or_number_causes_a_panic() {
    let (text, options) = (drum(), StepReadOptions::default().with_keep_going(true));
    let mut refused = 0;
    for (at, _) in text.match_indices(['#', ',']) {
        let end = at + 1 + text[at + 1..].find([',', ')', '=']).unwrap();
        for other in ["1", "12", "19", "31", "0.", "-1.", "1.E300", "1.E-300", "$", "()"] {
            let broken = format!("{}{other}{}", &text[..=at], &text[end..]);
            refused += usize::from(spokeshave_step::read(&broken, &options).is_err());
        }
    }
    assert!(refused > 100);
}
