//! Holds the imports of `src/` to the layout in docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::tree;

/// Each may import only those after it.
const LAYERS: [&str; 13] = [
    "api", "cli", "view", "batch", "page", "registry", "formats", "toolkit", "export", "scene", "vfs", "plain",
    "binary",
];

/// A module by its path from the crate, with the modules that it imports from.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// `a::{b, c::{self, d}}` as single paths.
fn spread(prefix: &str, list: &str) -> Vec<String> {
    let mut depth = 0;
    let ends_item = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    let item = |item: &str| match item.split_once('{') {
        Some((head, rest)) => spread(&format!("{prefix}{head}"), rest.strip_suffix('}').unwrap()),
        None => vec![format!("{prefix}{}", item.split(" as ").next().unwrap()).trim_end_matches("::self").to_owned()],
    };
    list.split(ends_item).map(str::trim).filter(|item| !item.is_empty()).flat_map(item).collect()
}

fn from_crate(module: &str, path: &str) -> String {
    let mut parts: Vec<&str> = module.split("::").collect();
    for part in path.split("::") {
        match part {
            "crate" => parts.clear(),
            "super" => drop(parts.pop()),
            "self" => {}
            name => parts.push(name),
        }
    }
    parts.join("::")
}

fn imports() -> Imports {
    let (mut used, mut passed_on) = (BTreeMap::new(), BTreeMap::new());
    for (file, bytes) in tree(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
        let Some(module) = file.strip_suffix(".rs").filter(|stem| !["lib", "main"].contains(stem)) else { continue };
        let module = module.trim_end_matches("/mod").replace('/', "::");
        let text = String::from_utf8(bytes).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
        let mut paths = Vec::new();
        for statement in code.collect::<Vec<_>>().join(" ").split(';').map(str::trim) {
            if let Some(list) = statement.strip_prefix("pub use ") {
                for path in spread("", list) {
                    let name = path.rsplit("::").next().unwrap();
                    passed_on.insert(format!("{module}::{name}"), from_crate(&module, &path));
                }
            } else if let Some(list) = statement.strip_prefix("use ") {
                paths.extend(spread("", list));
            } else {
                paths.extend(statement.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).map(str::to_owned));
            }
        }
        paths.retain(|path| path.contains("::"));
        used.insert(module, paths);
    }
    let home = |module: &str, path: &str| {
        let mut path = from_crate(module, path);
        while !used.contains_key(&path) {
            path = passed_on.get(&path).cloned().or_else(|| Some(path.rsplit_once("::")?.0.to_owned()))?;
        }
        Some(path).filter(|path| path != module)
    };
    used.iter()
        .map(|(module, paths)| (module.clone(), paths.iter().filter_map(|path| home(module, path)).collect()))
        .collect()
}

fn may_import(from: &str, to: &str) -> bool {
    let [from, to] = [from, to].map(|module| module.split("::").collect::<Vec<_>>());
    let layer = |module: &[&str]| LAYERS.iter().position(|layer| *layer == module[0]).unwrap_or(LAYERS.len());
    match (from.as_slice(), to.as_slice()) {
        (["formats", one, ..], ["formats", other, ..]) if one != other => false,
        (["formats", _, "files", ..], ["formats", _, "files", ..] | ["plain" | "binary" | "error", ..]) => true,
        (["formats", _, "files", ..], _) | (["formats" | "toolkit", ..], ["export", ..]) => false,
        // A family describes a surface, and leaves glTF's terms to the toolkit.
        (["formats", ..], ["scene", "material"]) => false,
        (["api" | "cli" | "view" | "batch", ..], ["formats", ..]) => false,
        _ => layer(&from) <= layer(&to),
    }
}

#[test]
fn imports_point_down_the_layers_and_no_family_knows_another() {
    let imports = imports();
    assert!(imports["formats::dry::files::mdl"].contains("binary::reader"), "imports are not found");
    let pairs = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let wrong: Vec<_> = pairs.filter(|(from, to)| !may_import(from, to)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    // What remains once the ends are worn away, again and again, is circles.
    loop {
        let before = left.clone();
        left.retain(|module, imports| {
            imports.retain(|import| before.contains_key(import));
            !imports.is_empty() && before.values().any(|others| others.contains(module))
        });
        if left == before {
            break;
        }
    }
    assert!(left.is_empty(), "{left:#?}");
}
