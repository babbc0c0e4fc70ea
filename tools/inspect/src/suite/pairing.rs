//! Which item of an earlier suite each item of a later one is.

use std::collections::{HashMap, VecDeque};

/// An item's `i-id`, if it has one, and its sentence.
pub type ItemKey<'a> = (Option<i64>, &'a str);

/// For each later item, the position of the earlier one that it is, if any.
///
/// Items with the same number and sentence are paired first. Then come those with the same
/// sentence, since a file has no numbers, and last those with the same number, which have been
/// edited. Items that are alike are paired in order.
pub fn pair_items(earlier: &[ItemKey<'_>], later: &[ItemKey<'_>]) -> Vec<Option<usize>> {
    let rounds: [fn(ItemKey<'_>) -> Option<ItemKey<'_>>; 3] =
        [|key| Some(key), |key| Some((None, key.1)), |key| key.0.map(|id| (Some(id), ""))];
    let mut origins = vec![None; later.len()];
    let mut is_taken = vec![false; earlier.len()];
    for part_of in rounds {
        let mut free = HashMap::<_, VecDeque<_>>::new();
        for position in (0..earlier.len()).filter(|&position| !is_taken[position]) {
            if let Some(part) = part_of(earlier[position]) {
                free.entry(part).or_default().push_back(position);
            }
        }
        for (origin, &key) in origins.iter_mut().zip(later).filter(|(origin, _)| origin.is_none()) {
            *origin = part_of(key).and_then(|part| free.get_mut(&part)?.pop_front());
            if let Some(position) = *origin {
                is_taken[position] = true;
            }
        }
    }
    origins
}

#[cfg(test)]
mod tests {
    use super::pair_items;

    #[test]
    fn twins_keep_their_numbers_and_an_edit_keeps_its_item() {
        let earlier = [(Some(1), "a"), (Some(2), "a"), (Some(3), "b"), (Some(4), "c"), (None, "d")];
        let later = [(Some(2), "a"), (Some(3), "B"), (Some(9), "c"), (None, "e"), (Some(1), "a")];
        assert_eq!(pair_items(&earlier, &later), [Some(1), Some(2), Some(3), None, Some(0)]);
    }
}
