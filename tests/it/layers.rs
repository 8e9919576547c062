//! The order of the layers in docs/development/architecture.md, held against the source.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::repository;

/// The modules in the first column of the manual's table of layers, from the lowest up.
fn layers() -> Vec<String> {
    let manual = fs::read_to_string(repository("docs/development/architecture.md")).unwrap();
    let section = manual.split("## Layers").nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = section.lines().filter_map(|line| line.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect()
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

/// Each file of a module, with its code less comments and tests. Those may point up.
fn sources() -> Vec<(String, PathBuf, String)> {
    let root = repository("src");
    let source = |file: PathBuf| {
        let within = file.strip_prefix(&root).unwrap().with_extension("");
        let parts: Vec<_> = within.iter().map(|part| part.to_str().unwrap()).collect();
        if ["lib", "main"].contains(&parts[0]) || parts.iter().any(|part| part.ends_with("tests")) {
            return None;
        }
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        Some((parts[0].to_owned(), file.clone(), code.join("\n")))
    };
    rust_files(&root).into_iter().filter_map(source).collect()
}

/// The first word of each path from the crate's root, also within braces.
fn used(code: &str) -> Vec<&str> {
    let heads = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    heads
        .filter_map(|head| head.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next())
        .collect()
}

#[test]
fn paths_are_found_in_imports_lists_and_expressions() {
    let code = "use crate::units::Time;\nuse crate::{Error, output};\nfn f() { crate::memory::g() }";
    assert_eq!(used(code), ["units", "Error", "output", "memory"]);
}

#[test]
fn no_module_uses_one_that_comes_after_it() {
    let (layers, mut faults) = (layers(), Vec::new());
    let place = |module: &str| layers.iter().position(|layer| layer == module);
    for (module, file, code) in sources() {
        let own = place(&module).unwrap_or_else(|| panic!("architecture.md has no layer `{module}`"));
        let above = used(&code).into_iter().filter(|other| place(other).is_some_and(|other| other > own));
        faults.extend(above.map(|other| format!("{} uses {other}", file.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_output_renders_and_it_starts_no_work() {
    let work = [
        "analyze(",
        "analyze_with_progress",
        "simulate(",
        "simulate_",
        "Headroom::find",
        "tune::remedies",
        "crate::progress",
    ];
    let mut faults = Vec::new();
    for (module, file, code) in sources() {
        let barred: &[&str] = if module == "output" { &work } else { &["rust_xlsxwriter", "plotters"] };
        faults.extend(
            barred
                .iter()
                .filter(|name| code.contains(**name))
                .map(|name| format!("{}: {name}", file.display())),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
