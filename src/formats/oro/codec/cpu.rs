//! Runs the codec's loops with the best instructions that the processor has.

/// Calls `work`, compiled for AVX2 and BMI2 where they exist. The results are the same either way.
///
/// Only what is inlined into `work` gains, so mark the closure and its callees `#[inline(always)]`.
#[inline(always)]
pub(super) fn accelerated<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        use std::arch::is_x86_feature_detected as has;
        if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") {
            // SAFETY: the processor has every feature that the function enables, which is all that it asks.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}
