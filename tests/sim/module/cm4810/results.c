/* Values and bands as the module counts them: in registers, in the stream, and as extremes. */
#include <errno.h>
#include <sys/param.h>

#include "bytes.h"
#include "module/cm4810/cm4810.h"

#define THOUSANDTHS 1000
#define FIXED_POINT 65536
#define UNSIGNED_OVERFLOW 0xFFFFFF
#define SIGNED_OVERFLOW 0x7FFFFF
#define STREAM_VALUE_SIZE 3

#define REGISTER_BANDS 964
#define REGISTER_PRINTED_RMS_RAW 990
#define REGISTER_CYCLE_COUNT 2690
#define DISTANCE_TO_MIN 2120
#define DISTANCE_TO_MAX 2760
#define REGISTER_SPACING 8

struct format {
	unsigned first_register;
	unsigned counts_per_unit;
	bool is_signed, needs_velocity;
};

static const struct format formats[VALUE_COUNT] = {
	[VALUE_RMS_ACC_RAW] = { 612, THOUSANDTHS },
	[VALUE_RMS_VEL_RAW] = { 644, THOUSANDTHS, .needs_velocity = true },
	[VALUE_RMS_ACC_ENVELOPE] = { 676, THOUSANDTHS },
	[VALUE_RMS_VEL_ENVELOPE] = { 708, THOUSANDTHS, .needs_velocity = true },
	[VALUE_PEAK_HIGH_FREQUENCY] = { 740, FIXED_POINT },
	[VALUE_RMS_HIGH_FREQUENCY] = { 772, FIXED_POINT },
	[VALUE_ISO10816] = { 580, THOUSANDTHS },
	[VALUE_CREST_FACTOR_RAW] = { 836, THOUSANDTHS },
	[VALUE_KURTOSIS_RAW] = { 804, THOUSANDTHS, .is_signed = true },
	[VALUE_PEAK_RAW] = { 932, FIXED_POINT },
	[VALUE_SKEWNESS_RAW] = { 868, THOUSANDTHS, .is_signed = true },
	[VALUE_RMS_RAW] = { 900, FIXED_POINT },
};

static size_t input_of(const struct cm4810 *self, size_t result)
{
	if (result < FIRST_BAND_RESULT)
		return result / VALUE_COUNT;
	return band_input(self, result - FIRST_BAND_RESULT);
}

static bool band_is_fine(const struct cm4810 *self, size_t band)
{
	if (band_is_noise(self, band))
		return self->noise_bands_are_coarse == 0;
	return self->rms_bands_are_fine != 0;
}

static struct format format_of(const struct cm4810 *self, size_t result)
{
	size_t band = result - FIRST_BAND_RESULT;

	if (result < FIRST_BAND_RESULT)
		return formats[result % VALUE_COUNT];
	return (struct format){
		.counts_per_unit = band_is_fine(self, band) ? FIXED_POINT : THOUSANDTHS,
		.needs_velocity = band_is_velocity(self, band),
	};
}

static double value_of(const struct cm4810 *self, size_t result)
{
	double fixed = result < FIRST_BAND_RESULT
			       ? self->fixed_values[result % VALUE_COUNT][result / VALUE_COUNT]
			       : self->fixed_bands[result - FIRST_BAND_RESULT];
	double value = isnan(fixed) ? self->measured[result] : fixed;

	return isnan(value) ? 0 : value;
}

/* Returns whether the count is a measurement. */
static bool count_result(struct cm4810 *self, size_t result, int32_t *ret)
{
	size_t input = input_of(self, result);
	struct format format = format_of(self, result);
	int32_t largest = format.is_signed ? SIGNED_OVERFLOW : UNSIGNED_OVERFLOW;
	double counts = round(value_of(self, result) * format.counts_per_unit);

	*ret = 0;
	if (is_blind(self, input))
		return false;
	if (format.needs_velocity && !has_velocity(self, input))
		return true;
	if (self->inputs[input].overflow_forced || fabs(counts) >= largest) {
		self->inputs[input].overflowed = true;
		*ret = largest;
		return false;
	}
	*ret = (int32_t)counts;
	return true;
}

void results_update(struct cm4810 *self)
{
	struct extremes *extremes = &self->gathering;
	bool frozen = self->locked && !is_fast_master(self);

	for (size_t i = 0; i < INPUT_COUNT; i++)
		self->inputs[i].overflowed = false;
	for (size_t i = 0; i < RESULT_COUNT; i++) {
		int32_t counts;
		bool valid = count_result(self, i, &counts);

		if (frozen)
			continue;
		self->results[i] = counts;
		if (valid) {
			extremes->min[i] = MIN(extremes->min[i], counts);
			extremes->max[i] = MAX(extremes->max[i], counts);
		}
	}
	extremes->cycles = MIN(extremes->cycles + 1, UINT16_MAX);
}

void results_latch_extremes(struct cm4810 *self)
{
	self->latched = self->gathering;
	self->gathering.cycles = 0;
	for (size_t i = 0; i < RESULT_COUNT; i++) {
		bool is_signed = format_of(self, i).is_signed;

		self->gathering.min[i] = is_signed ? INT32_MAX : (int64_t)UINT32_MAX;
		self->gathering.max[i] = is_signed ? INT32_MIN : 0;
	}
}

void results_send(struct cm4810 *self)
{
	struct stream *stream = &self->value_stream;
	uint8_t *end;

	if (!stream_is_open(stream) || stream_queued_messages(stream) > 0)
		return;
	end = stream_queue(stream, RESULT_COUNT * STREAM_VALUE_SIZE);
	for (size_t i = 0; i < RESULT_COUNT; i++)
		end = put_big(end, STREAM_VALUE_SIZE, (uint32_t)self->results[i]);
}

static bool find_result(unsigned number, bool as_printed, size_t *ret)
{
	unsigned index;

	for (size_t value = 0; value < VALUE_COUNT; value++) {
		unsigned first = as_printed && value == VALUE_RMS_RAW
					 ? REGISTER_PRINTED_RMS_RAW
					 : formats[value].first_register;

		if (register_index(number, first, REGISTER_SPACING, INPUT_COUNT, &index)) {
			*ret = (size_t)index * VALUE_COUNT + value;
			return true;
		}
	}
	if (!register_index(number, REGISTER_BANDS, REGISTER_SPACING, BAND_COUNT, &index))
		return false;
	*ret = FIRST_BAND_RESULT + index;
	return true;
}

int results_read(const struct cm4810 *self, unsigned number, uint32_t *ret)
{
	size_t i;

	if (number == REGISTER_CYCLE_COUNT)
		*ret = self->latched.cycles;
	else if (find_result(number - DISTANCE_TO_MIN, false, &i))
		*ret = (uint32_t)self->latched.min[i];
	else if (find_result(number - DISTANCE_TO_MAX, false, &i))
		*ret = (uint32_t)self->latched.max[i];
	else if (!is_fast_master(self) &&
		 find_result(number, self->module.printed_registers != 0, &i))
		*ret = (uint32_t)self->results[i];
	else
		return -ENOENT;
	return 0;
}
