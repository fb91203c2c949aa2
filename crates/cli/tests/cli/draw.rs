use crate::{BAD_SPHERE, CUBE, Folder};

const TORUS: &str = r#"{"type": "torus", "major_radius": 3, "minor_radius": 1}"#;
const CURVE: &str = r#"{"type": "bezier", "points": [[0, 0, 0], [1, 2, 3], [4, 0, 1]]}"#;

#[test]
fn every_style_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::with_shapes(&[CUBE, TORUS, CURVE]);
    for style in ["shaded", "wireframe", "hidden-line", "depth-cue"] {
        for (file, start) in [("a.PNG", &b"\x89PNG"[..]), ("a.svg", b"<svg")] {
            let [one, three] = [1, 3].map(|threads| {
                let flags = format!("--style {style} --size 160x120 --threads {threads}");
                let run = folder.run(&format!("draw model.json -o {file} {flags}"));
                assert_eq!(run.status, 0, "{}", run.stderr);
                folder.read(file)
            });
            assert!(one == three && one.starts_with(start), "{style} {file}");
        }
    }
}

#[test]
fn an_svg_is_a_hidden_line_drawing_by_default() {
    let folder = Folder::with_shapes(&[CUBE]);
    for (flags, edges) in [("", 9), (" --dashed", 12), (" --view top", 4), (" --from 0,-1,1", 7)] {
        assert_eq!(folder.run(&format!("draw model.json -o a.svg{flags}")).status, 0);
        let svg = String::from_utf8(folder.read("a.svg")).unwrap();
        assert_eq!(svg.matches("<path").count(), edges, "{flags}");
    }
}

#[test]
fn a_triangle_mesh_is_drawn_without_its_diagonals() {
    let folder = Folder::with_shapes(&[CUBE]);
    assert_eq!(folder.run("mesh model.json -o cube.stl").status, 0);
    for (flags, edges) in [("", 9), (" --crease-angle 0", 12)] {
        folder.run(&format!("draw cube.stl -o a.svg --smooth-edges{flags}"));
        let svg = String::from_utf8(folder.read("a.svg")).unwrap();
        assert_eq!(svg.matches("<path").count(), edges, "{flags}");
    }
}

#[test]
fn wrong_usage_and_bad_parts_have_their_exit_status() {
    let folder = Folder::with_shapes(&[CUBE, BAD_SPHERE]);
    for (command, status) in [
        ("draw model.json -o a.gif", 2),
        ("draw model.json -o a.png --size 0x9", 2),
        ("draw model.json -o a.png --from 0,0,0", 2),
        ("view model.json -o a.png", 2),
        ("draw model.json -o a.png", 1),
        ("draw model.json -o b.svg --keep-going", 3),
        ("view model.json -o a.html --keep-going", 3),
    ] {
        assert_eq!(folder.run(command).status, status, "{command}");
    }
    assert!(!folder.path("a.png").exists());
}
