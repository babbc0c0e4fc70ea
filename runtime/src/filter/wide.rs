//! The loops over many vectors, compiled twice: portably, and for AVX2 where the processor has it.
//!
//! Both are the same source. The only `unsafe` is the call into the second copy.

#![allow(unsafe_code)]

use super::Vector;

macro_rules! twice {
    ($(
        $(#[$meta:meta])*
        fn $name:ident($($argument:ident: $ty:ty),*) $(-> $result:ty)? $body:block
    )*) => {
        mod portable {
            use super::Vector;
            $(#[inline(always)] pub fn $name($($argument: $ty),*) $(-> $result)? $body)*
        }

        $(
            $(#[$meta])*
            #[inline]
            pub fn $name($($argument: $ty),*) $(-> $result)? {
                #[cfg(target_arch = "x86_64")]
                if std::arch::is_x86_feature_detected!("avx2") {
                    #[target_feature(enable = "avx2")]
                    fn avx2($($argument: $ty),*) $(-> $result)? {
                        portable::$name($($argument),*)
                    }
                    // SAFETY: the function needs AVX2 and nothing else, and AVX2 was just detected.
                    return unsafe { avx2($($argument),*) };
                }
                portable::$name($($argument),*)
            }
        )*
    };
}

/// Runs generated code, which is thereby compiled twice as well, as far as it is inlined.
#[inline(always)]
pub fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the function needs AVX2 and nothing else, and AVX2 was just detected.
        return unsafe { avx2(work) };
    }
    work()
}

twice! {
    /// Appends the indices whose vectors do not clash with `probe`.
    fn sift(probe: &Vector, vectors: &[Vector], indices: &[u32], passed: &mut Vec<u32>) {
        let mut end = passed.len();
        passed.resize(end + indices.len(), 0);
        // Written without a branch, which could not be predicted.
        for &index in indices {
            passed[end] = index;
            end += usize::from(!probe.clashes(&vectors[index as usize]));
        }
        passed.truncate(end);
    }

    /// The position of the first index whose vector does not clash with `probe`.
    fn first_compatible(probe: &Vector, vectors: &[Vector], indices: &[u32]) -> Option<usize> {
        indices.iter().position(|&index| !probe.clashes(&vectors[index as usize]))
    }

    /// The position of the first index whose vector is within `probe`.
    fn first_within(probe: &Vector, vectors: &[Vector], indices: &[u32]) -> Option<usize> {
        indices.iter().position(|&index| vectors[index as usize].within(probe))
    }

    /// The position of the first index whose vector has `probe` within it.
    fn first_around(probe: &Vector, vectors: &[Vector], indices: &[u32]) -> Option<usize> {
        indices.iter().position(|&index| probe.within(&vectors[index as usize]))
    }

    /// Copies a graph into a window that starts at `base`.
    fn relocate(window: &mut [u32], graph: &[u32], base: u32) {
        for (to, &word) in window.iter_mut().zip(graph) {
            *to = crate::graph::word::relocate(word, base);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_path_agrees_with_the_portable_one() {
        let mut state = 1_u32;
        let mut random = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            state.rotate_left(12)
        };
        let mut vectors = vec![Vector::default(); 200];
        for (count, vector) in vectors.iter_mut().enumerate() {
            (0..count % 40).for_each(|_| vector.set(random() % Vector::BITS as u32));
        }
        let mut passed_in_all = 0;
        for (start, probe) in vectors.iter().enumerate() {
            let indices: Vec<_> = (start as u32 + 1..200).collect();
            let (mut wide, mut plain) = (vec![7], vec![7]);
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

            let graph: Vec<_> = (0..start).map(|_| random()).collect();
            let (mut wide, mut plain) = (vec![0; start + 3], vec![0; start + 3]);
            relocate(&mut wide, &graph, 77);
            portable::relocate(&mut plain, &graph, 77);
            assert_eq!(wide, plain);
        }
        assert!(
            (2_000..18_000).contains(&passed_in_all),
            "{passed_in_all} is too one-sided a test"
        );
    }
}
