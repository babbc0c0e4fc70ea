//! One sort for the parser's lists, which are nearly always short or nearly in order.
//!
//! Each use of the standard library's sorts adds some 4 kB to a program. This adds a loop.

use std::cmp::Ordering;

/// Sorts by a key, and keeps equal items in their order.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    // Insertion is quickest for as long as few items have to move.
    let mut moves_left = 256 + 16 * items.len();
    for next in 1..items.len() {
        let mut at = next;
        while at > 0 && key(&items[at - 1]) > key(&items[next]) {
            at -= 1;
        }
        let Some(fewer) = moves_left.checked_sub(next - at) else {
            let order = order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
            return permute(items, order);
        };
        moves_left = fewer;
        (at..next).rev().for_each(|place| items.swap(place, place + 1));
    }
}

/// For each place, the index of the item that belongs there. It is a merge sort.
#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    let mut merged = order.clone();
    let mut run = 1;
    while run < count {
        for (from, to) in order.chunks(2 * run).zip(merged.chunks_mut(2 * run)) {
            let (mut left, mut right) = from.split_at(run.min(from.len()));
            for place in to {
                let takes_right = match (left, right) {
                    (&[a, ..], &[b, ..]) => compare(a, b).is_gt(),
                    _ => left.is_empty(),
                };
                let side = if takes_right { &mut right } else { &mut left };
                *place = side[0];
                *side = &side[1..];
            }
        }
        std::mem::swap(&mut order, &mut merged);
        run *= 2;
    }
    order
}

fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_and_long_lists_come_out_as_from_a_stable_sort() {
        for length in 0..300_u32 {
            let item = |index: u32| ((index + length).wrapping_mul(2_654_435_761) >> 28, index);
            let mut ours: Vec<_> = (0..length).map(item).collect();
            let mut theirs = ours.clone();
            super::by_key(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
