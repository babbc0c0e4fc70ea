//! The weights that make the gold trees likeliest under a Gaussian prior, by argmin's L-BFGS.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use rayon::prelude::*;

use super::features::Features;

/// How many steps L-BFGS remembers.
const MEMORY: usize = 7;
/// About how much each occurrence of a feature bends the objective along it.
const CURVATURE: f64 = 0.1;
/// Slopes are summed as whole numbers of this, so that the number of threads makes no difference.
const QUANTUM: f64 = 1.0 / (1u64 << 36) as f64;

/// What is minimised.
pub struct Objective<'a> {
    pub features: &'a Features,
    /// The variance of the prior.
    pub variance: f64,
}

impl Objective<'_> {
    /// Its value and its gradient.
    pub fn at(&self, weights: &[f64]) -> (f64, Vec<f64>) {
        let forests = &self.features.forests;
        let scores = self.features.scores(weights);
        let size = forests.len().div_ceil(rayon::current_num_threads()).max(1);
        let parts = forests.par_chunks(size).map(|forests| {
            let mut slopes = vec![0i64; scores.len()];
            let mut add = |label: usize, slope: f64| slopes[label] += (slope / QUANTUM) as i64;
            let losses = forests.iter().map(|forest| forest.loss(&scores, &mut add));
            (losses.collect::<Vec<_>>(), slopes)
        });
        let whole = parts.reduce_with(|(mut losses, mut slopes), (more, others)| {
            slopes.iter_mut().zip(others).for_each(|(slope, other)| *slope += other);
            losses.extend(more);
            (losses, slopes)
        });
        let (losses, slopes) = whole.unwrap_or_default();
        let mut slopes: Vec<_> = slopes.into_iter().map(|slope| slope as f64 * QUANTUM).collect();
        self.features.spread(&mut slopes);
        let penalty = weights.iter().map(|weight| weight * weight).sum::<f64>() / self.variance;
        let slope = |(slope, weight): (&f64, &f64)| slope + weight / self.variance;
        (
            losses.iter().sum::<f64>() + penalty / 2.0,
            slopes.iter().zip(weights).map(slope).collect(),
        )
    }

    /// The weights after at most so many iterations. `tick` is called at each evaluation.
    pub fn minimise(&self, iterations: u64, tick: &dyn Fn()) -> Result<Vec<f64>, Error> {
        // The objective curves far more along common features. Scaling evens that out.

        let curvature = |seen: f32| 1.0 / self.variance + CURVATURE * f64::from(seen);
        let scales = self.features.expected().map(|it| curvature(it).sqrt().recip());
        let scales: Vec<_> = scales.collect();
        let best = RefCell::new((f64::INFINITY, Vec::new()));
        let last = RefCell::default();
        let start = vec![0.0; scales.len()];
        let problem = Scaled { objective: self, scales: &scales, last, best: &best, tick };
        let solver = LBFGS::new(MoreThuenteLineSearch::new(), MEMORY).with_tolerance_cost(1e-6)?;
        let executor = Executor::new(problem, solver);
        let run = executor.configure(|state| state.param(start).max_iters(iterations)).run();
        let outcome = run.map(drop);
        // A line search fails when rounding is all that is left, and that is no fault.
        let (loss, weights) = best.into_inner();
        if loss.is_finite() { Ok(weights) } else { outcome.map(|()| weights) }
    }
}

/// The objective as argmin asks for it, which is its value and its gradient apart.
struct Scaled<'a> {
    objective: &'a Objective<'a>,
    scales: &'a [f64],
    /// The last point, with its value and gradient.
    last: RefCell<(Vec<f64>, f64, Vec<f64>)>,
    /// The least value so far, with its weights.
    best: &'a RefCell<(f64, Vec<f64>)>,
    tick: &'a dyn Fn(),
}

impl Scaled<'_> {
    fn visit(&self, point: &[f64]) {
        if self.last.borrow().0 == point {
            return;
        }
        let scaled = |vector: &[f64]| -> Vec<f64> {
            vector.iter().zip(self.scales).map(|(value, scale)| value * scale).collect()
        };
        let weights = scaled(point);
        let (loss, gradient) = self.objective.at(&weights);
        self.last.replace((point.to_vec(), loss, scaled(&gradient)));
        if loss < self.best.borrow().0 {
            self.best.replace((loss, weights));
        }
        (self.tick)();
    }
}

impl CostFunction for Scaled<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        self.visit(point);
        Ok(self.last.borrow().1)
    }
}

impl Gradient for Scaled<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Error> {
        self.visit(point);
        Ok(self.last.borrow().2.clone())
    }
}
