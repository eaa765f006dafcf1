//! The names that records start with.

/// A name may start with `<0x1234>`, the id of its translation.
pub fn untagged(name: String) -> String {
    name.strip_prefix("<0x")
        .and_then(|rest| rest.split_once('>'))
        .map(|(_, fallback)| fallback.to_owned())
        .unwrap_or(name)
}
