//! The rules of `docs/architecture.md`: a folder uses only earlier ones, and no files import each other in a circle.

#![allow(clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::{BTreeMap, BTreeSet};

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// The files and folders of `src/`, each of which may use only those before it.
const LAYERS: [&str; 12] = [
    "text", "error", "budget", "warning", "calendar", "model", "forecast", "estimate", "engine", "input", "api",
    "server",
];

/// A module or an item, as the parts of its path. A module's begins with `crate`.
type Path = Vec<String>;

/// What one file mentions, outside its tests.
#[derive(Default)]
struct File {
    children: Vec<String>,
    /// The names that `use` brings in, and their paths as written.
    names: BTreeMap<String, Path>,
    /// Private imports, and paths inside the code. A re-export uses nothing.
    used: Vec<Path>,
    reexported: Vec<Path>,
}

impl File {
    fn add_use(&mut self, tree: &UseTree, mut path: Path, is_reexport: bool) {
        let (last, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_reexport);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.add_use(item, path.clone(), is_reexport));
            }
            UseTree::Glob(_) => return self.used.push(path),
            UseTree::Name(name) => (name.ident.to_string(), None),
            UseTree::Rename(rename) => (rename.ident.to_string(), Some(rename.rename.to_string())),
        };
        if last != "self" {
            path.push(last);
        }
        self.names.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        if is_reexport { self.reexported.push(path) } else { self.used.push(path) }
    }
}

impl Visit<'_> for File {
    fn visit_item_mod(&mut self, module: &ItemMod) {
        if module.content.is_none() {
            self.children.push(module.ident.to_string());
        } else if module.ident != "tests" {
            visit::visit_item_mod(self, module);
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&item.tree, Path::new(), !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

struct Crate {
    files: BTreeMap<Path, File>,
}

impl Crate {
    /// `source` gives a module's text.
    fn read(source: impl Fn(&[String]) -> String) -> Self {
        let mut files = BTreeMap::new();
        let mut unread = vec![vec!["crate".to_owned()]];
        while let Some(module) = unread.pop() {
            let mut file = File::default();
            file.visit_file(&syn::parse_file(&source(&module[1..])).unwrap());
            unread.extend(file.children.iter().map(|child| [&module[..], std::slice::from_ref(child)].concat()));
            files.insert(module, file);
        }
        Self { files }
    }

    /// The file that defines what `path` means in the file `from`, through any re-exports.
    fn definer(&self, from: &Path, path: &[String]) -> Path {
        let mut module = from.clone();
        for (index, step) in path.iter().enumerate() {
            let file = &self.files[&module];
            if step == "crate" {
                module.truncate(1);
            } else if step == "super" {
                module.pop();
            } else if file.children.contains(step) {
                module.push(step.clone());
            } else if let Some(import) = file.names.get(step).filter(|import| import[0] != *step) {
                return self.definer(&module, &[import, &path[index + 1..]].concat());
            } else if step != "self" {
                break;
            }
        }
        module
    }

    fn definers<'a>(&self, from: &Path, paths: impl IntoIterator<Item = &'a Path>) -> BTreeSet<Path> {
        paths.into_iter().map(|path| self.definer(from, path)).filter(|other| other != from).collect()
    }

    fn imports_from_later_folders(&self) -> Vec<String> {
        let layer = |module: &Path| match module.get(1) {
            Some(folder) => {
                LAYERS.iter().position(|known| known == folder).unwrap_or_else(|| panic!("where does {folder} go?"))
            }
            None => LAYERS.len(),
        };
        let mut faults = Vec::new();
        for (module, file) in &self.files {
            for other in self.definers(module, file.used.iter().chain(&file.reexported)) {
                if layer(&other) > layer(module) {
                    faults.push(format!("{} uses {}", module.join("::"), other.join("::")));
                }
            }
        }
        faults
    }

    /// Takes away files that import nothing, or that nothing imports, until only circles are left.
    fn files_in_circles(&self) -> Vec<String> {
        let mut imports: BTreeMap<&Path, BTreeSet<Path>> =
            self.files.iter().map(|(module, file)| (module, self.definers(module, &file.used))).collect();
        loop {
            let before = imports.clone();
            imports.retain(|module, others| {
                others.iter().any(|other| before.contains_key(other))
                    && before.values().any(|used| used.contains(*module))
            });
            if imports.len() == before.len() {
                return imports.keys().map(|module| module.join("::")).collect();
            }
        }
    }
}

fn this_crate() -> Crate {
    Crate::read(|module| {
        let name = if module.is_empty() { "lib".to_owned() } else { module.join("/") };
        let read = |ending| std::fs::read_to_string(format!("{}/src/{name}{ending}", env!("CARGO_MANIFEST_DIR")));
        read(".rs").or_else(|_| read("/mod.rs")).unwrap()
    })
}

#[test]
fn a_folder_uses_only_those_before_it() {
    assert_eq!(this_crate().imports_from_later_folders(), [""; 0]);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(this_crate().files_in_circles(), [""; 0]);
}

#[test]
fn both_rules_see_through_reexports_and_inline_paths() {
    let broken = Crate::read(|module| {
        let text = match module.join("/").as_str() {
            "" => "mod model; mod api;",
            "api" => "pub struct Reply;",
            "model" => "mod a; mod b; mod c; pub use a::A; pub use b::B;",
            "model/a" => "use super::{B}; pub struct A;",
            "model/b" => "pub struct B(crate::model::A);",
            _ => "use super::A; use crate::api::{self}; fn reply() -> api::Reply {}",
        };
        text.to_owned()
    });
    assert_eq!(broken.files_in_circles(), ["crate::model::a", "crate::model::b"]);
    assert_eq!(broken.imports_from_later_folders(), ["crate::model::c uses crate::api"]);
}
