/*
 * Many CPUs take a hundred times longer over numbers below 1e-38, which a signal that fades to
 * silence would produce. Between these two calls the thread takes them for zero.
 */
#pragma once

#include <stdint.h>

#if defined(__SSE2__)
#define FLUSH_TO_ZERO 0x8040 /* results and operands */
#define READ_FLOAT_MODE(mode) ((mode) = __builtin_ia32_stmxcsr())
#define WRITE_FLOAT_MODE(mode) __builtin_ia32_ldmxcsr(mode)
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO 0x1000000
#define READ_FLOAT_MODE(mode) __asm__ volatile("mrs %0, fpcr" : "=r"(mode))
#define WRITE_FLOAT_MODE(mode) __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory")
#elif defined(__ARM_FP)
#define FLUSH_TO_ZERO 0x1000000
#define READ_FLOAT_MODE(mode) __asm__ volatile("vmrs %0, fpscr" : "=r"(mode))
#define WRITE_FLOAT_MODE(mode) __asm__ volatile("vmsr fpscr, %0" : : "r"(mode) : "memory")
#else
#define FLUSH_TO_ZERO 0
#define READ_FLOAT_MODE(mode) ((mode) = 0)
#define WRITE_FLOAT_MODE(mode) ((void)(mode))
#endif

/* Returns the mode to restore. */
static inline uintptr_t denormals_disable(void)
{
	uintptr_t mode;

	READ_FLOAT_MODE(mode);
	WRITE_FLOAT_MODE(mode | FLUSH_TO_ZERO);
	return mode;
}

static inline void denormals_restore(uintptr_t mode)
{
	WRITE_FLOAT_MODE(mode);
}
