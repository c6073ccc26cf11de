#include "samples.h"

#include <math.h>
#include <stdlib.h>

#define FULL_SCALE_MV 10000.0
#define NETTIME_WRAP_S (0x1p32 / 1e6)

/*
 * Reversed bytes make a real signal into noise with a mean step of a third of the range. No signal
 * has steps of over three times that, so a right order never looks this much rougher.
 */
#define ROUGHER 4

/* The count for +10 V. */
static int32_t largest_count(size_t width)
{
	if (width == 2)
		return INT16_MAX;
	return width == 3 ? 0x7fffff : 0x7fffff00;
}

static int32_t count_of(const uint8_t *bytes, size_t width, bool big_endian)
{
	int32_t count = (int8_t)bytes[big_endian ? 0 : width - 1];

	for (size_t i = 1; i < width; i++)
		count = count * 256 + bytes[big_endian ? i : width - 1 - i];
	return count;
}

static float millivolts(int32_t count, size_t width)
{
	return (float)(count * (FULL_SCALE_MV / largest_count(width)));
}

void cm4800x_decode(struct cm4800x_format format, const uint8_t *bytes, size_t count, float *ret_mv)
{
	for (size_t i = 0; i < count; i++, bytes += format.width)
		ret_mv[i] =
			millivolts(count_of(bytes, format.width, format.big_endian), format.width);
}

float cm4800x_full_scale_mv(struct cm4800x_format format)
{
	return millivolts(largest_count(format.width), format.width);
}

/* True when it completes a block that is much smoother in the other order. */
static bool add_sample(struct cm4800x_judge *judge, const int32_t counts[2])
{
	bool wrong;

	for (int order = 0; order < 2; order++) {
		if (judge->count > 0)
			judge->roughness[order] +=
				llabs((int64_t)counts[order] - judge->previous[order]);
		judge->previous[order] = counts[order];
	}
	if (++judge->count < CM4800X_JUDGED_SAMPLES)
		return false;
	wrong = judge->roughness[0] > ROUGHER * judge->roughness[1];
	*judge = (struct cm4800x_judge){};
	return wrong;
}

enum cm4800x_verdict cm4800x_judge(struct cm4800x_judge *judge, struct cm4800x_format format,
				   const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++, bytes += format.width) {
		const int32_t counts[] = { count_of(bytes, format.width, format.big_endian),
					   count_of(bytes, format.width, !format.big_endian) };

		if (format.width == 4 && counts[0] % 256 != 0)
			return counts[1] % 256 == 0 ? CM4800X_OTHER_ORDER : CM4800X_LOW_BYTE_SET;
		/* The two limits are far apart, and close together when reversed. */
		if (llabs(counts[0]) < largest_count(format.width) && add_sample(judge, counts))
			return CM4800X_OTHER_ORDER;
	}
	return CM4800X_PLAUSIBLE;
}

double cm4800x_nettime_span_s(uint32_t from_us, uint32_t to_us, double about_s)
{
	double span_s = (uint32_t)(to_us - from_us) / 1e6;

	return span_s + NETTIME_WRAP_S * round((about_s - span_s) / NETTIME_WRAP_S);
}
