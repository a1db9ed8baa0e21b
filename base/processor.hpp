#pragma once

// A function that is compiled for AVX2 and for any processor, with all that it calls inlined. The
// choice is made at run time, and both give the same numbers. It must not throw.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR [[gnu::flatten, gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define FOR_EACH_PROCESSOR
#endif
