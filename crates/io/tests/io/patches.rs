use approx::assert_abs_diff_eq;
use spokeshave_io::{Document, NoteKind};

use crate::{as_people_save, refusal};

/// Two unit squares side by side; the second faces down.
const SQUARES: &str =
    "2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n# the second\n1 1\n1 0 0\n2 0 0\n1 1 0\n2 1 0\n";

/// One flat bicubic patch of 3 by 6 in the indexed form.
fn indexed() -> String {
    let indices: Vec<_> = (1..=16).map(|index| index.to_string()).collect();
    let points: Vec<_> = (0..16).map(|i| format!("{}.0,{}.0,0.0\n", i / 4, 2 * (i % 4))).collect();
    format!("1\n{}\n16\n{}", indices.join(","), points.concat())
}

#[test]
fn patches_with_a_common_side_are_joined_and_turning_one_is_noted() {
    for bytes in as_people_save(SQUARES) {
        let document = Document::from_bytes(&bytes).unwrap();
        let info = document.info().remove(0);
        assert_eq!(
            (info.valid, info.vertices, info.edges, info.shells),
            (true, Some(6), Some(7), Some(1))
        );
        assert_eq!(document.notes()[0].kind(), NoteKind::Repaired);
    }
}

#[test]
fn the_indexed_form_is_told_by_its_content() {
    for bytes in as_people_save(&indexed()) {
        let info = Document::from_bytes(&bytes).unwrap().info().remove(0);
        assert_abs_diff_eq!(info.area.unwrap(), 18.0, epsilon = 1e-9);
    }
}

#[test]
fn faults_name_their_line() {
    let cases = [
        (
            SQUARES.replacen('2', "900000", 1),
            "line 12, column 1: patch 3 of 900000: expected the two degrees",
        ),
        (SQUARES.replacen('2', "9000000000", 1), "line 1, column 1: more than 1000000 patches"),
        (SQUARES.replacen('2', "1", 1), "line 8, column 1: the file goes on"),
        (
            SQUARES.replacen("0 1 0", "0 nan 0", 1),
            "line 4, column 1: patch 1 of 2: expected three finite",
        ),
        (SQUARES.replacen("0 1 0", "0 1,5 0", 1), "write decimals with a point"),
        (SQUARES.replacen("1 1\n", "1 99999\n", 1), "line 2"),
        (indexed().replacen("1,2,", "0,2,", 1), "line 2, column 1: there is no point 0"),
    ];
    for (text, expected) in cases {
        let message = refusal(&text);
        assert!(message.contains(expected), "{message}");
    }
}
