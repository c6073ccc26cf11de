#include "samples.h"

#include <math.h>
#include <stdlib.h>

#define FULL_SCALE_MV 10000.0
#define NETTIME_WRAP_S (0x1p32 / 1e6)

/* Reversed bytes make a signal into noise, which no real signal is this much rougher than. */
#define ROUGHER 4
#define QUIET_STEP 4 /* counts */

/* The count for +10 V. */
static int32_t largest_count(size_t width)
{
	if (width == 2)
		return INT16_MAX;
	return width == 3 ? 0x7fffff : 0x7fffff00;
}

static int32_t count_of(const uint8_t *bytes, size_t width, bool big_endian)
{
	int32_t top = bytes[big_endian ? 0 : width - 1];
	int32_t count = top < 128 ? top : top - 256;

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

/* From the nearer of the last two samples, so that a tone at half the rate is smooth too. */
static int64_t step_to(int32_t previous[2], int32_t count)
{
	int64_t from_last = llabs((int64_t)count - previous[0]);
	int64_t from_second = llabs((int64_t)count - previous[1]);

	previous[1] = previous[0];
	previous[0] = count;
	return from_last < from_second ? from_last : from_second;
}

/*
 * The few edges of a clean pulse can be small in the other order by chance. So either many steps
 * have to agree, or the other order has to show an input that is all but silent.
 */
static bool favours_other_order(const struct cm4800x_judge *judge)
{
	return judge->roughness[0] > ROUGHER * judge->roughness[1] &&
	       (judge->smaller_steps > CM4800X_JUDGED_SAMPLES / 3 ||
		judge->largest_step <= QUIET_STEP);
}

/* True when it completes a block that is much smoother in the other order. */
static bool add_sample(struct cm4800x_judge *judge, const int32_t counts[2])
{
	int64_t own = step_to(judge->previous[0], counts[0]);
	int64_t other = step_to(judge->previous[1], counts[1]);
	bool wrong;

	if (++judge->count > 2) {
		judge->roughness[0] += own;
		judge->roughness[1] += other;
		judge->smaller_steps += other < own;
		if (other > judge->largest_step)
			judge->largest_step = other;
	}
	if (judge->count < CM4800X_JUDGED_SAMPLES)
		return false;
	wrong = favours_other_order(judge);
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
		if (format.width == 4 && counts[1] % 256 != 0)
			continue;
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
