#include "dsp/kernels.h"

const struct kernels *kernels_at(size_t index)
{
#ifdef __x86_64__
	bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");

	if (index == 1 && avx2)
		return &kernels_avx2;
	if (index == 2 && avx2 && __builtin_cpu_supports("avx512f"))
		return &kernels_avx512;
#endif
	return index == 0 ? &kernels_portable : NULL;
}

const struct kernels *kernels_best(void)
{
	size_t index = 0;

	while (kernels_at(index + 1))
		index++;
	return kernels_at(index);
}
