//! Products of small matrices.

use crate::system::wide::{F32x16, Wide};

/// Rows of `N` vectors.
pub type Matrix<const ROWS: usize, const N: usize> = [[F32x16; N]; ROWS];

#[inline(always)]
pub fn at<const ROWS: usize, const N: usize>(matrix: &Matrix<ROWS, N>, row: usize, column: usize) -> f32 {
    bytemuck::cast_slice::<F32x16, f32>(&matrix[row])[column]
}

/// `sums += left × right`, where `left` is asked for a row and a column.
#[inline(always)]
pub fn add_product<S: Wide, const ROWS: usize, const INNER: usize, const N: usize>(
    simd: S,
    sums: &mut Matrix<ROWS, N>,
    left: impl Fn(usize, usize) -> f32,
    right: &Matrix<INNER, N>,
) {
    if S::HAS_MANY_REGISTERS {
        in_blocks::<8, ROWS, INNER, N>(simd, sums, left, right);
    } else {
        in_blocks::<4, ROWS, INNER, N>(simd, sums, left, right);
    }
}

/// The sums of `BLOCK` rows stay in registers.
#[inline(always)]
fn in_blocks<const BLOCK: usize, const ROWS: usize, const INNER: usize, const N: usize>(
    simd: impl Wide,
    sums: &mut Matrix<ROWS, N>,
    left: impl Fn(usize, usize) -> f32,
    right: &Matrix<INNER, N>,
) {
    for (number, rows) in sums.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        for vector in 0..N {
            let mut block = [F32x16::ZERO; BLOCK];
            for (sum, row) in block.iter_mut().zip(&*rows) {
                *sum = row[vector];
            }
            for (inner, right) in right.iter().enumerate() {
                for (row, sum) in block.iter_mut().enumerate() {
                    *sum = simd.mul_add(F32x16([left(number * BLOCK + row, inner); _]), right[vector], *sum);
                }
            }
            for (sum, row) in block.into_iter().zip(rows.iter_mut()) {
                row[vector] = sum;
            }
        }
    }
}

pub fn transposed<const ROWS: usize, const N: usize, const COLUMNS: usize, const M: usize>(
    matrix: &Matrix<ROWS, N>,
) -> Matrix<COLUMNS, M> {
    use std::array::from_fn;
    from_fn(|column| {
        from_fn(|vector| F32x16(from_fn(|lane| at(matrix, vector * F32x16::LEN + lane, column))))
    })
}
