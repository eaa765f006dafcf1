//! Which of a figure's parts are drawn.

use super::part_tree::Model;

/// A unit's bare body, or all of anything else.
pub fn by_default(model: &Model) -> Vec<bool> {
    let mut shown: Vec<bool> = Vec::with_capacity(model.parts.len());
    for part in &model.parts {
        let name = part.name.to_lowercase();
        let optional = name.contains('.')
            || is_marker(&name)
            || name == "quiver"
            || part.parent.is_some_and(|parent| !shown[parent]);
        shown.push(!(model.is_unit() && optional) || model.parts.len() == 1);
    }
    shown
}

/// Hit markers.
fn is_marker(name: &str) -> bool {
    name.starts_with("base")
}

/// A unit wearing the parts that `wanted` accepts, or just those parts of anything else. Names are given in lower case.
pub fn chosen(model: &Model, wanted: impl Fn(&str) -> bool) -> Vec<bool> {
    let names: Vec<String> = model.parts.iter().map(|part| part.name.to_lowercase()).collect();
    if !model.is_unit() {
        return names.iter().map(|name| wanted(name)).collect();
    }
    let worn: Vec<&str> = names.iter().map(String::as_str).filter(|name| wanted(name) && !is_marker(name)).collect();
    let helmet = worn.iter().any(|name| name.starts_with("hd.armor"));
    let replaced = |name: &str| {
        let covered = name != "hd"
            && worn.iter().any(|armor| armor.strip_prefix(name).is_some_and(|rest| rest.starts_with(".armor")));
        covered || helmet && name.starts_with("hr.")
    };
    let shown = names.iter().zip(by_default(model));
    shown
        .map(|(name, is_body)| {
            (is_body || worn.iter().any(|worn| worn == name || belongs_to(name, worn))) && !replaced(name)
        })
        .collect()
}

/// The limbs and strings of bows, the shells of leg armour, and the arrows in a quiver.
fn belongs_to(piece: &str, worn: &str) -> bool {
    let piece_of =
        |prefixes: &[&str], number: &str| prefixes.iter().any(|prefix| piece.strip_prefix(prefix) == Some(number));
    match worn.split_once('.') {
        Some(("lh3", item)) => {
            item.strip_prefix("bwpartb").is_some_and(|number| piece_of(&["bwparta", "bwtetivaa", "bwtetivab"], number))
        }
        Some(("rh3", item)) => item.strip_suffix("main").is_some_and(|crossbow| piece.starts_with(crossbow)),
        Some(("ll1", armor)) => piece_of(&["l_shell."], armor),
        Some(("rl1", armor)) => piece_of(&["r_shell."], armor),
        _ => worn == "quiver" && piece == "arrows",
    }
}
