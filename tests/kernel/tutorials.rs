//! The tutorials' pages, held against their programs. Cargo runs the programs themselves.

use std::collections::BTreeSet;
use std::path::Path;

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    text.replace("\r\n", "\n")
}

/// The names of the files in a folder.
fn list(folder: &str) -> BTreeSet<String> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// The name, program and page of each tutorial.
fn tutorials() -> Vec<[String; 3]> {
    let files = list("examples");
    let numbered = files.iter().filter(|file| file.starts_with(char::is_numeric));
    let names = numbered.filter_map(|file| file.strip_suffix(".rs"));
    let all = Vec::from_iter(names.map(|name| {
        let page = read(&format!("docs/tutorials/{name}.md"));
        [name.into(), read(&format!("examples/{name}.rs")), page]
    }));
    assert!(!all.is_empty());
    all
}

/// Each stretch of `text` from an `opening` to the next `closing`.
fn between<'a>(text: &'a str, opening: &str, closing: &str) -> Vec<&'a str> {
    text.split(opening).skip(1).map(|rest| rest.split_once(closing).unwrap().0).collect()
}

#[test]
fn each_is_listed_is_run_as_a_test_and_needs_only_the_prelude() {
    let (index, manifest) = (read("docs/tutorials/README.md"), read("Cargo.toml"));
    for [name, program, _] in tutorials() {
        assert!(index.contains(&format!("]({name}.md)")), "{name}");
        assert!(manifest.contains(&format!("name = \"{name}\"\ntest = true")), "{name}");
        assert!(program.contains("#[cfg_attr(test, test)]\nfn main()"), "{name}");
        assert_eq!(between(&program, "spokeshave::", ";"), ["prelude::*"], "{name}");
    }
}

#[test]
fn quoted_code_is_whole_lines_of_the_program() {
    let lines = |code: &str| Vec::from_iter(code.trim().lines().map(|line| line.trim().to_owned()));
    for [name, program, page] in tutorials() {
        let (program, blocks) = (lines(&program), between(&page, "```rust\n", "```"));
        assert!(!blocks.is_empty(), "{name}");
        for quote in blocks.into_iter().flat_map(|block| block.split("// ...\n")) {
            let wanted = lines(quote);
            assert!(
                program.windows(wanted.len()).any(|run| run == wanted),
                "{name} lacks\n{quote}"
            );
        }
    }
}

#[test]
fn a_page_shows_just_the_pictures_that_its_program_makes() {
    let mut all = BTreeSet::new();
    for [name, program, page] in tutorials() {
        let files = program.split(['"', '/']).filter(|word| word.starts_with(&name[..3]));
        let made = files.filter(|file| file.ends_with(".png") || file.ends_with(".svg"));
        let shown = BTreeSet::from_iter(between(&page, "](images/", ")"));
        assert_eq!(shown, made.collect(), "{name}");
        all.extend(shown.into_iter().map(String::from));
    }
    assert_eq!(all, list("docs/tutorials/images"));
}
