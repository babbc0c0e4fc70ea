//! Transposed matrices, with which one kind of product serves the way back too.

use std::ops::Range;

use grammarc_runtime::parse::pruning::network::Network;
use grammarc_runtime::parse::pruning::network::layout::PROJECTIONS;

/// A matrix with rows for its columns, of which it has so many.
pub(super) fn transpose(matrix: &[f32], columns: usize) -> Vec<f32> {
    let rows = matrix.len() / columns;
    let mut result = vec![0.0; matrix.len()];
    // A band of rows at a time, to stay in the cache.
    for (first, band) in (0..).step_by(8).zip(matrix.chunks(8 * columns)) {
        for (column, result) in result.chunks_exact_mut(rows).enumerate() {
            let values = band.chunks_exact(columns).map(|row| row[column]);
            result[first..].iter_mut().zip(values).for_each(|(place, value)| *place = value);
        }
    }
    result
}

/// The network's weights, with each matrix transposed in its place.
pub(super) fn transposed(network: &Network) -> Vec<f32> {
    let layout = &network.layout;
    let mut all = vec![0.0; layout.size];
    let mut turn = |place: &Range<usize>, columns| {
        all[place.clone()].copy_from_slice(&transpose(&network.dense[place.clone()], columns));
    };
    for direction in layout.layers.iter().flatten() {
        turn(&direction.input, 4 * layout.width);
        turn(&direction.recurrent, 4 * layout.width);
    }
    turn(&layout.projection, PROJECTIONS * layout.width);
    turn(&layout.rules, layout.columns);
    all
}
