//! The maps in docs/architecture.md are the code's, and imports run one way.

use std::{
    fs,
    path::{Path, PathBuf},
};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The names in the first column of the table under a heading.
fn mapped(heading: &str) -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    cells.flat_map(|cell| cell.split(',')).map(|name| name.trim_matches([' ', '`']).to_owned()).collect()
}

/// A module's code, without its tests and comments.
fn code(path: &Path) -> String {
    let own = fs::read_to_string(path.with_extension("rs")).unwrap();
    let own = own.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let mut all: String = own.filter(|line| !line.trim_start().starts_with("//")).collect();
    for child in fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if child.extension().is_some_and(|kind| kind == "rs")
            && !child.to_string_lossy().ends_with("tests.rs")
        {
            all += &code(&child.with_extension(""));
        }
    }
    all
}

/// The first names of the paths that begin at `crate::`.
fn imports(code: &str) -> Vec<String> {
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let (mut depth, mut top) = (0, String::new());
        for character in rest.chars() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, 'a'..='z' | '_') | (1, _) => top.push(character),
                (0, _) => break,
                _ => {}
            }
        }
        names.extend(
            top.split(',').map(|path| path.trim_matches([' ', '{']).split("::").next().unwrap().into()),
        );
    }
    names
}

#[test]
fn each_map_lists_the_modules_in_the_order_of_their_imports() {
    for (heading, top) in [("The model crate", "shared/src/lib.rs"), ("The page", "frontend/src/main.rs")] {
        let text = fs::read_to_string(root().join(top)).unwrap().replace("#[cfg(test)]\nmod", "");
        let declared: Vec<_> = text
            .lines()
            .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
            .collect();
        assert_eq!(mapped(heading), declared);
        let mut seen = 0;
        for (index, module) in declared.iter().enumerate() {
            for name in imports(&code(&root().join(top).with_file_name(module))) {
                assert!(!declared[index + 1..].contains(&name.as_str()), "{module} imports {name}");
                seen += usize::from(declared[..index].contains(&name.as_str()));
            }
        }
        assert!(seen > 100, "{top}: only {seen} imports were read");
    }
}
