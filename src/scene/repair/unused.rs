//! Dropping what nothing refers to.

/// Keeps the items that the references name, and renumbers the references, which must be in range.
pub fn keep_used<'a, T>(items: &mut Vec<T>, references: impl Iterator<Item = &'a mut usize>) {
    let references: Vec<&mut usize> = references.collect();
    let mut used = vec![false; items.len()];
    references.iter().for_each(|reference| used[**reference] = true);
    let numbers: Vec<usize> =
        used.iter().scan(0, |next, &used| Some(std::mem::replace(next, *next + usize::from(used)))).collect();
    references.into_iter().for_each(|reference| *reference = numbers[*reference]);
    let mut used = used.into_iter();
    items.retain(|_| used.next() == Some(true));
}
