//! Sums and products of rows of floats, written so that they compile to vector instructions.

/// In eight strands, which can be added side by side, and so the same on every processor. Any last few are left out.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut strands = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        strands = std::array::from_fn(|strand| strands[strand] + a[strand] * b[strand]);
    }
    let halves: [f32; 4] = std::array::from_fn(|strand| strands[strand] + strands[strand + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

#[inline(always)]
pub fn add_times<const N: usize>(sums: &mut [f32], factor: f32, row: &[f32]) {
    let (sums, row) = (&mut sums[..N], &row[..N]);
    for lane in 0..N {
        sums[lane] += factor * row[lane];
    }
}
