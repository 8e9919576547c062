//! Counts of values on a logarithmic scale, in memory that does not depend on how many there are.

use super::sample::{Level, Sample};

/// Cells for a stretch of indices that grows on demand.
#[derive(Debug, Clone, Default)]
struct Cells<C> {
    first: usize,
    cells: Vec<C>,
}

impl<C: Clone> Cells<C> {
    #[cold]
    fn include(&mut self, index: usize, below: C, above: C) {
        if self.cells.is_empty() {
            self.first = index;
        }
        if index < self.first {
            self.cells.splice(0..0, std::iter::repeat_n(below, self.first - index));
            self.first = index;
        } else if index - self.first >= self.cells.len() {
            self.cells.resize(index - self.first + 1, above);
        }
    }
}

/// The number of cells to an octave, as a power of two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Resolution(u32);

impl Resolution {
    pub const fn of_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// From 0.1% for a small network, through 1.6% for thousands of histograms, to 25% for a million.
    pub fn for_histograms(count: usize) -> Self {
        let size = count.max(1).ilog2();
        let fine = 17u32.saturating_sub(size).min(10);
        Self(fine.max(19u32.saturating_sub(size).clamp(2, 6)))
    }

    /// The greatest width of a cell, as a share of its values.
    pub fn share(self) -> f64 {
        0.5_f64.powi(self.0 as i32)
    }

    #[inline]
    pub fn index(self, value: u64) -> usize {
        let shift = (value | 1 << self.0).ilog2() - self.0;
        ((u64::from(shift) << self.0) + (value >> shift)) as usize
    }

    /// The value in the cell `index` that ends in the bits `low`, or one near its start if several do.
    fn value(self, index: usize, low: u32) -> u64 {
        let shift = (index as u64 >> self.0).saturating_sub(1);
        (index as u64 - (shift << self.0)) << shift | u64::from(low)
    }
}

/// Small, because on a large network the simulator spends most of its time fetching cells from memory.
#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    count: u32,
    /// The low bits of the latest value, so that a delay that many frames share comes out exactly.
    low: u32,
}

/// The values of one batch of runs.
#[derive(Debug, Clone)]
pub(super) struct Histogram {
    cells: Cells<Cell>,
    sum: u128,
    min: u64,
    max: u64,
}

impl Default for Histogram {
    fn default() -> Self {
        Self { cells: Cells { first: 0, cells: Vec::new() }, sum: 0, min: u64::MAX, max: 0 }
    }
}

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: u64, resolution: Resolution) {
        let index = resolution.index(value);
        if index.wrapping_sub(self.cells.first) >= self.cells.cells.len() {
            self.cells.include(index, Cell::default(), Cell::default());
        }
        let cell = &mut self.cells.cells[index - self.cells.first];
        *cell = Cell { count: cell.count + 1, low: value as u32 };
        self.sum += u128::from(value);
        self.min = self.min.min(value);
        self.max = self.max.max(value);
    }
}

/// With y the values of a batch in this cell or above, and n all its values.
#[derive(Debug, Clone, Copy)]
struct PooledCell {
    count: u64,
    /// The least of the values that the batches kept.
    value: u64,
    /// Σ y² over the batches.
    squares: u64,
    /// Σ y·n over the batches.
    products: u64,
}

/// The values of all batches, with what it takes to tell how much the batches differ. Every field is a sum,
/// a least or a greatest of whole numbers, so the order of the batches does not matter.
#[derive(Debug, Clone)]
pub(super) struct Pool {
    cells: Cells<PooledCell>,
    /// Σ n² over the batches.
    squares: u64,
    /// The batches that held a value.
    batches: u64,
    sum: u128,
    min: u64,
    max: u64,
}

impl Default for Pool {
    fn default() -> Self {
        let cells = Cells { first: 0, cells: Vec::new() };
        Self { cells, squares: 0, batches: 0, sum: 0, min: u64::MAX, max: 0 }
    }
}

impl Pool {
    /// Moves the values of `batch` here.
    pub fn absorb(&mut self, batch: &mut Histogram, resolution: Resolution) {
        let Cells { first, cells } = &mut batch.cells;
        let count: u64 = cells.iter().map(|cell| u64::from(cell.count)).sum();
        if count == 0 {
            return;
        }
        let top = resolution.index(batch.max);
        let above = PooledCell { count: 0, value: u64::MAX, squares: 0, products: 0 };
        let below = PooledCell { squares: self.squares, products: self.squares, ..above };
        self.cells.include(*first, below, above);
        self.cells.include(top, below, above);
        let lower = std::iter::repeat_n(Cell::default(), *first - self.cells.first);
        let taken = lower.chain(cells[..=top - *first].iter_mut().map(std::mem::take));
        let mut left = count;
        for ((pooled, cell), index) in self.cells.cells.iter_mut().zip(taken).zip(self.cells.first..) {
            pooled.squares += left * left;
            pooled.products += left * count;
            pooled.count += u64::from(cell.count);
            let kept = if cell.count > 0 { resolution.value(index, cell.low) } else { u64::MAX };
            pooled.value = pooled.value.min(kept);
            left -= u64::from(cell.count);
        }
        self.squares += count * count;
        self.batches += 1;
        self.sum += std::mem::take(&mut batch.sum);
        self.min = self.min.min(std::mem::replace(&mut batch.min, u64::MAX));
        self.max = self.max.max(std::mem::take(&mut batch.max));
    }

    /// The sample, with its values divided by `unit`.
    pub fn into_sample(self, unit: f64, resolution: Resolution) -> Sample {
        let count: u64 = self.cells.cells.iter().map(|pooled| pooled.count).sum();
        let (total, batches) = (count as f64, self.batches as f64);
        let mut left = count;
        let mut levels = Vec::new();
        for pooled in self.cells.cells.iter().filter(|pooled| pooled.count > 0) {
            // The variance of the ratio Σy / Σn over independent batches.
            let share = left as f64 / total;
            let scatter = pooled.squares as f64 - 2.0 * share * pooled.products as f64
                + share * share * self.squares as f64;
            let variance = scatter / (total * total) * batches / (batches - 1.0).max(1.0);
            let independent = share * (1.0 - share) / total;
            let inflation = if left == count { 1.0 } else { (variance / independent).max(1.0) };
            let value = pooled.value.max(self.min) as f64 / unit;
            levels.push(Level { value, share, inflation });
            left -= pooled.count;
        }
        Sample {
            count,
            batches: self.batches,
            mean: self.sum as f64 / total.max(1.0) / unit,
            min: self.min as f64 / unit,
            max: self.max as f64 / unit,
            resolution: resolution.share(),
            levels: levels.into(),
            depth: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pooled(batches: &[&[u64]]) -> Sample {
        let resolution = Resolution(6);
        let (mut pool, mut histogram) = (Pool::default(), Histogram::default());
        for batch in batches {
            batch.iter().for_each(|&value| histogram.add(value, resolution));
            pool.absorb(&mut histogram, resolution);
        }
        pool.into_sample(1.0, resolution)
    }

    #[test]
    fn cells_follow_each_other_and_are_no_wider_than_the_resolution() {
        let resolution = Resolution(4);
        let mut start = 0;
        for value in 1..100_000 {
            let step = resolution.index(value) - resolution.index(value - 1);
            assert!(step <= 1);
            start = if step == 1 { value } else { start };
            assert!((value - start) as f64 <= start as f64 / 16.0);
        }
    }

    #[test]
    fn a_value_that_fills_its_cell_comes_out_exactly() {
        for value in [0, 63, 64, 127, 128, 176_000_000, (1 << 38) + 12_345, u64::from(u32::MAX)] {
            assert_eq!(pooled(&[&[value; 3]]).tail(), [(value as f64, 0.0)]);
        }
    }

    #[test]
    fn batches_that_agree_within_themselves_count_as_one_value_each() {
        let sample = pooled(&[&[9; 50], &[1; 50], &[9; 50], &[1; 50]]);
        // The shares are 1, 0, 1, 0: their mean has variance (1/3)/4, against (1/4)/200 for independent values.
        assert!((sample.levels[1].inflation - (1.0 / 12.0) / (0.25 / 200.0)).abs() < 1e-9);
        assert_eq!((sample.count(), sample.mean(), sample.max()), (200, Some(5.0), Some(9.0)));
    }

    #[test]
    fn the_order_of_the_batches_does_not_matter() {
        let batches: [&[u64]; 4] = [&[500, 500, 700], &[3, 4, 4, 90], &[], &[100_000, 500]];
        assert_eq!(pooled(&batches), pooled(&[batches[3], batches[1], batches[2], batches[0]]));
    }
}
