//! The modules of `src/ui` form no cycle.

use std::fs;
use std::path::Path;

/// The names that `source` takes from `ui` itself. `depth` counts the modules from there to it.
fn names_from_ui(source: &str, depth: usize) -> Vec<String> {
    let mut names = Vec::new();
    let mut inline_modules = 0;
    for line in source.lines() {
        let code = line.split("//").next().unwrap_or_default();
        if code.split(' ').any(|word| word == "mod") && code.ends_with('{') {
            inline_modules = 1;
        } else if code == "}" {
            inline_modules = 0;
        }
        let upwards = "super::".repeat(depth + inline_modules);
        for path in code.split(|it: char| !it.is_alphanumeric() && !"_:".contains(it)) {
            if let Some(rest) = path.strip_prefix("crate::ui::").or(path.strip_prefix(&upwards)) {
                // A group or a glob gives an empty name, which is no module's.
                names.push(rest.split("::").next().unwrap_or_default().to_owned());
            }
        }
    }
    names
}

/// Calls `visit` with each file of a module, and that file's depth.
fn visit_files(module: &Path, depth: usize, visit: &mut impl FnMut(&Path, usize)) {
    if module.is_dir() {
        for entry in fs::read_dir(module).unwrap() {
            let path = entry.unwrap().path();
            visit_files(&path, depth + usize::from(!path.ends_with("mod.rs")), visit);
        }
    } else if module.extension() == Some("rs".as_ref()) {
        visit(module, depth);
    }
}

#[test]
fn each_module_of_ui_uses_only_those_before_it() {
    let ui = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/ui");
    let list = fs::read_to_string(ui.join("mod.rs")).unwrap();
    let order: Vec<&str> =
        list.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    assert_eq!(order.len() + 1, fs::read_dir(&ui).unwrap().count(), "{order:?} is not all");

    let mut breaches = Vec::new();
    for (place, module) in order.iter().enumerate() {
        let folder = ui.join(module);
        let path = if folder.is_dir() { folder } else { folder.with_extension("rs") };
        visit_files(&path, 1, &mut |file, depth| {
            // What `ui` exports again counts as a breach too, since it hides where it is from.
            for name in names_from_ui(&fs::read_to_string(file).unwrap(), depth) {
                if !order[..=place].contains(&name.as_str()) {
                    breaches.push(format!("{} uses ui::{name}", file.display()));
                }
            }
        });
    }
    assert!(breaches.is_empty(), "not among the modules before it:\n{}", breaches.join("\n"));
}

#[test]
fn every_way_to_name_a_module_of_ui_is_seen() {
    let source = "use crate::ui::view::View; // crate::ui::comment\n\
                  use crate::ui::{a, b};\n\
                  use super::sibling;\n\
                  fn f(_: &super::super::frame::Frame) {}\n\
                  mod tests {\n\
                  use super::super::sibling;\n\
                  use super::super::super::Window;\n\
                  }";
    assert_eq!(names_from_ui(source, 2), ["view", "", "frame", "Window"]);
}
