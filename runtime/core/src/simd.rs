//! Code that is compiled twice: portably, and for AVX2 where the processor has it.
//!
//! Both copies are the same source. The only `unsafe` is the call into the second.

#![allow(unsafe_code)]

/// Declares functions that are compiled twice, and a module `portable` with the first copies.
macro_rules! twice {
    ($(
        $(#[$meta:meta])*
        fn $name:ident$(<$id:ident>)?($($argument:ident: $ty:ty),*) $(-> $result:ty)? $body:block
    )*) => {
        mod portable {
            #[allow(unused_imports)]
            use super::*;
            $(
                #[inline(always)]
                pub fn $name$(<$id: Copy + Default + Into<usize>>)?($($argument: $ty),*)
                    $(-> $result)? $body
            )*
        }

        $(
            $(#[$meta])*
            #[inline]
            #[allow(unsafe_code)]
            pub fn $name$(<$id: Copy + Default + Into<usize>>)?($($argument: $ty),*) $(-> $result)? {
                #[cfg(target_arch = "x86_64")]
                if std::arch::is_x86_feature_detected!("avx2") {
                    #[target_feature(enable = "avx2")]
                    fn avx2$(<$id: Copy + Default + Into<usize>>)?($($argument: $ty),*)
                        $(-> $result)?
                    {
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

pub(crate) use twice;
