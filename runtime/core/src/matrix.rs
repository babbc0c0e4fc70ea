//! The product of two matrices, for the pruner's network. It is here beside the other code that
//! is compiled for AVX2.
//!
//! Each sum is taken in one order, and with no fused steps, so every processor gets the same bits.

use crate::simd::twice;

/// The number of columns must be a multiple of this.
pub const LANES: usize = 16;

twice! {
    /// Adds `left` times `right` to `sums`. All are stored by rows; `right` has so many columns.
    fn add_product(sums: &mut [f32], left: &[f32], right: &[f32], columns: usize) {
        assert!(columns.is_multiple_of(LANES));
        let depth = right.len() / columns;
        let fours = sums.len() / columns / 4 * 4;
        let (sums, last_sums) = sums.split_at_mut(fours * columns);
        let (left, last_left) = left.split_at(fours * depth);
        // A panel of columns is gathered once, and stays in the cache while all the rows pass.
        let mut panel = vec![[0.0; LANES]; if fours > 0 { depth } else { 0 }];
        for first in (0..columns).step_by(LANES) {
            for (to, row) in panel.iter_mut().zip(right.chunks_exact(columns)) {
                to.copy_from_slice(&row[first..first + LANES]);
            }
            for (sums, left) in sums.chunks_exact_mut(4 * columns).zip(left.chunks_exact(4 * depth)) {
                add_block::<4, LANES>(sums, left, panel.iter(), first);
            }
        }
        for (sums, left) in last_sums.chunks_exact_mut(columns).zip(last_left.chunks_exact(depth)) {
            add_row(sums, left, right);
        }
    }
}

/// The product for one row, which needs wider blocks to keep the processor busy.
#[inline(always)]
fn add_row(sums: &mut [f32], left: &[f32], right: &[f32]) {
    let columns = sums.len();
    let wide = columns - columns % (4 * LANES);
    for first in (0..wide).step_by(4 * LANES) {
        let panel = right.chunks_exact(columns).map_while(|row| row[first..].first_chunk());
        add_block::<1, { 4 * LANES }>(sums, left, panel, first);
    }
    for first in (wide..columns).step_by(LANES) {
        let panel = right.chunks_exact(columns).map_while(|row| row[first..].first_chunk());
        add_block::<1, LANES>(sums, left, panel, first);
    }
}

/// Works on as many sums as the registers hold, from the column `first`.
#[inline(always)]
fn add_block<'a, const ROWS: usize, const WIDTH: usize>(
    sums: &mut [f32],
    left: &[f32],
    panel: impl Iterator<Item = &'a [f32; WIDTH]>,
    first: usize,
) {
    let columns = sums.len() / ROWS;
    let depth = left.len() / ROWS;
    let left: [&[f32]; ROWS] = std::array::from_fn(|row| &left[row * depth..][..depth]);
    let mut block = [[0.0; WIDTH]; ROWS];
    for (index, right) in (0..depth).zip(panel) {
        for row in 0..ROWS {
            let factor = left[row][index];
            for column in 0..WIDTH {
                block[row][column] += factor * right[column];
            }
        }
    }
    for (sums, block) in sums.chunks_exact_mut(columns).zip(&block) {
        sums[first..].iter_mut().zip(block).for_each(|(sum, more)| *sum += more);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_shape_of_block_gives_the_plain_sums() {
        let numbers = |count: usize| (0..count).map(|n| (n * n % 23) as f32 / 7.0 - 1.5);
        for (rows, depth, columns) in
            [(1, 3, 16), (4, 5, 32), (7, 9, 80), (9, 1, 128), (1, 4, 80), (6, 2, 144)]
        {
            let left: Vec<_> = numbers(rows * depth).collect();
            let right: Vec<_> = numbers(depth * columns).rev().collect();
            let plain = (0..rows * columns).map(|at| {
                let term = |k| left[at / columns * depth + k] * right[k * columns + at % columns];
                1.0 + (0..depth).map(term).sum::<f32>()
            });
            for add_product in [super::add_product, super::portable::add_product] {
                let mut sums = vec![1.0; rows * columns];
                add_product(&mut sums, &left, &right, columns);
                assert!(plain.clone().eq(sums), "{rows} by {depth} by {columns}");
            }
        }
    }
}
