//! The loops over many vectors.

use super::Vector;
use crate::simd::twice;

twice! {
    /// Appends the indices whose vectors do not clash with `probe`.
    fn sift<I>(probe: &Vector, vectors: &[Vector], indices: &[I], passed: &mut Vec<I>) {
        let mut end = passed.len();
        passed.resize(end + indices.len(), I::default());
        // Written without a branch, which could not be predicted.
        for &index in indices {
            passed[end] = index;
            end += usize::from(!probe.clashes(&vectors[index.into()]));
        }
        passed.truncate(end);
    }

    /// The position of the first index whose vector does not clash with `probe`.
    fn first_compatible<I>(probe: &Vector, vectors: &[Vector], indices: &[I]) -> Option<usize> {
        indices.iter().position(|&index| !probe.clashes(&vectors[index.into()]))
    }

    /// The position of the first index whose vector is within `probe`.
    fn first_within<I>(probe: &Vector, vectors: &[Vector], indices: &[I]) -> Option<usize> {
        indices.iter().position(|&index| vectors[index.into()].within(probe))
    }

    /// The position of the first index whose vector has `probe` within it.
    fn first_around<I>(probe: &Vector, vectors: &[Vector], indices: &[I]) -> Option<usize> {
        indices.iter().position(|&index| probe.within(&vectors[index.into()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::Bit;

    #[test]
    fn the_chosen_path_agrees_with_the_portable_one() {
        let mut state = 1_u32;
        let mut random = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            state.rotate_left(12)
        };
        let mut vectors = vec![Vector::default(); 200];
        for (count, vector) in vectors.iter_mut().enumerate() {
            (0..count % 40).for_each(|_| vector.set(Bit(random() % Vector::BITS as u32)));
        }
        let mut passed_in_all = 0;
        for (start, probe) in vectors.iter().enumerate() {
            let indices: Vec<_> = (start + 1..200).collect();
            let mut wide = vec![7];
            let mut plain = vec![7];
            sift(probe, &vectors, &indices, &mut wide);
            portable::sift(probe, &vectors, &indices, &mut plain);
            assert_eq!(wide, plain);
            passed_in_all += plain.len() - 1;
            let each = [first_compatible, first_within, first_around];
            let plain =
                [portable::first_compatible, portable::first_within, portable::first_around];
            assert_eq!(
                each.map(|f| f(probe, &vectors, &indices)),
                plain.map(|f| f(probe, &vectors, &indices))
            );
        }
        assert!(
            (2_000..18_000).contains(&passed_in_all),
            "{passed_in_all} is too one-sided a test"
        );
    }
}
