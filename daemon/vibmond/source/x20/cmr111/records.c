/* What the module records by itself: operating data, minima and maxima, and histograms. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/clock.h"
#include "source/x20/cmr111/command.h"

#define OPERATING_BIT (1U << 0)
#define TOTAL_TIME_REGISTER 4116

#define MAX_OFFSET 4
#define BIN_STRIDE 16
#define SECONDS_OFFSET 8

/* The module may take this long to notice a reset bit. */
#define RESET_HOLD_S 1.0

struct record {
	enum cmr111_point point;
	uint16_t reset_bit;
	uint16_t min_register;
	uint16_t first_bin_register;
	unsigned int bin_count;
	double first_edge; /* between the first two bins */
	double bin_width;
};

/*
 * The data sheet prints the accelerations' extremes 16 higher, where the third would be the first
 * rotation's. These numbers fill the gap in the series.
 */
static const struct record records[] = {
	{ CMR111_HUMIDITY, 1U << 1, 4134, 4260, 10, 10, 10 },
	{ CMR111_TEMPERATURE, 1U << 2, 4150, 4420, 12, -20, 10 },
	{ CMR111_ACCELERATION, 1U << 8, 4166, 4612, 8, -12, 4 },
	{ CMR111_ACCELERATION + 1, 1U << 9, 4182, 4740, 8, -12, 4 },
	{ CMR111_ACCELERATION + 2, 1U << 10, 4198, 4868, 8, -12, 4 },
	{ CMR111_ROTATION, 1U << 11, 4214, 4996, 8, -1500, 500 },
	{ CMR111_ROTATION + 1, 1U << 12, 4230, 5124, 8, -1500, 500 },
	{ CMR111_ROTATION + 2, 1U << 13, 4246, 5252, 8, -1500, 500 },
};

static const struct {
	const char *name;
	uint16_t number;
} operating_data[] = {
	{ "seconds_connected", 4100 },
	{ "seconds_disconnected", 4108 },
	{ "seconds_total", TOTAL_TIME_REGISTER },
	{ "power_cycles", 4124 },
};

static int read_register(const struct cmr111_call *call, unsigned int number, uint32_t *ret)
{
	int error = x20_read_register(call->device->module, (uint16_t)number, ret);

	if (error == -ENOENT)
		return cmr111_refuse(call, -EOPNOTSUPP, "the module has no register %u", number);
	if (error < 0)
		return cmr111_refuse(call, -EIO, "cannot read the module's register %u", number);
	cmr111_publish(call->device);
	return 0;
}

int cmr111_show_operating_data(const struct cmr111_call *call)
{
	for (size_t i = 0; i < ARRAY_SIZE(operating_data); i++) {
		uint32_t value;
		int error = read_register(call, operating_data[i].number, &value);

		if (error < 0)
			return error;
		cmr111_say(call, "%s%-20s %10" PRIu32, i > 0 ? "\n" : "", operating_data[i].name,
			   value);
	}
	return 0;
}

static double step_of(const struct cmr111_call *call, const struct record *record)
{
	if (record->point == CMR111_HUMIDITY)
		return 1;
	if (record->point == CMR111_TEMPERATURE)
		return CMR111_CELSIUS_PER_COUNT;
	return record->point < CMR111_ROTATION ? CMR111_G_PER_COUNT
					       : call->device->settings->rotation_scale;
}

int cmr111_show_extremes(const struct cmr111_call *call)
{
	cmr111_say(call, "%-14s %10s %10s  unit", "point", "min", "max");
	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		const struct point_description *point = &cmr111_points[records[i].point];
		double step = step_of(call, &records[i]);
		uint32_t min = 0;
		uint32_t max = 0;
		int error = read_register(call, records[i].min_register, &min);

		if (error == 0)
			error = read_register(call, records[i].min_register + MAX_OFFSET, &max);
		if (error < 0)
			return error;
		cmr111_say(call, "\n%-14s %10.5g %10.5g  %s", point->name, (int16_t)min * step,
			   (int16_t)max * step, point->unit);
	}
	return 0;
}

static const struct record *find_record(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		if (strcasecmp(name, cmr111_points[records[i].point].name) == 0)
			return &records[i];
	}
	return NULL;
}

static int refuse_name(const struct cmr111_call *call, const char *others)
{
	cmr111_say(call, "the module keeps no such record; say one of %s", others);
	for (size_t i = 0; i < ARRAY_SIZE(records); i++)
		cmr111_say(call, "%s%s", i > 0 ? ", " : "", cmr111_points[records[i].point].name);
	return -EINVAL;
}

static int read_bin(const struct cmr111_call *call, const struct record *record, unsigned int bin,
		    uint32_t *ret_entries, uint32_t *ret_seconds)
{
	unsigned int number = record->first_bin_register + BIN_STRIDE * bin;
	int error = read_register(call, number, ret_entries);

	return error < 0 ? error : read_register(call, number + SECONDS_OFFSET, ret_seconds);
}

int cmr111_show_histogram(const struct cmr111_call *call)
{
	const struct record *record = find_record(call->words[0]);

	if (!record)
		return refuse_name(call, "");
	cmr111_say(call, "%6s %6s %10s %10s", "from", "to", "entries", "seconds");
	for (unsigned int bin = 0; bin < record->bin_count; bin++) {
		double to = record->first_edge + record->bin_width * bin;
		uint32_t entries = 0;
		uint32_t seconds = 0;
		int error = read_bin(call, record, bin, &entries, &seconds);

		if (error < 0)
			return error;
		cmr111_say(call, "\n%6g %6g %10" PRIu32 " %10" PRIu32,
			   bin > 0 ? to - record->bin_width : -INFINITY,
			   bin + 1 < record->bin_count ? to : INFINITY, entries, seconds);
	}
	return 0;
}

/* 1 if it is empty. */
static int histogram_is_empty(const struct cmr111_call *call, const struct record *record)
{
	uint32_t entries = 0;
	int error = 0;

	for (unsigned int bin = 0; error == 0 && entries == 0 && bin < record->bin_count; bin++)
		error = read_register(call, record->first_bin_register + BIN_STRIDE * bin,
				      &entries);
	return error < 0 ? error : entries == 0;
}

/* 1 if they are. The operating time may gain a second between two of the module's resets. */
static int are_cleared(const struct cmr111_call *call, unsigned int bits)
{
	uint32_t total_s = 0;
	int result = bits & OPERATING_BIT ? read_register(call, TOTAL_TIME_REGISTER, &total_s) : 0;

	if (result == 0)
		result = total_s <= 1;
	for (size_t i = 0; result == 1 && i < ARRAY_SIZE(records); i++) {
		if (bits & records[i].reset_bit)
			result = histogram_is_empty(call, &records[i]);
	}
	return result;
}

static int await_reset(const struct cmr111_call *call, unsigned int bits)
{
	int64_t held_ns = monotonic_ns() + ns_from_s(RESET_HOLD_S + 0.1);
	int result = 0;

	while (result == 0) {
		result = cmr111_wait(call);
		if (result == 0 && monotonic_ns() > held_ns)
			result = are_cleared(call, bits);
	}
	return result < 0 ? result : 0;
}

static uint16_t reset_bits(const char *name)
{
	bool all = strcasecmp(name, "all") == 0;
	uint16_t bits = all || strcasecmp(name, "operating") == 0 ? OPERATING_BIT : 0;

	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		if (all || find_record(name) == &records[i])
			bits |= records[i].reset_bit;
	}
	return bits;
}

int cmr111_reset(const struct cmr111_call *call)
{
	uint16_t bits = reset_bits(call->words[0]);

	if (bits == 0)
		return refuse_name(call, "all, operating, ");

	int error = cmr111_set_reset_bits(call->device, bits);

	if (error < 0)
		cmr111_say(call, "cannot write the module's reset register");
	else
		error = await_reset(call, bits);

	/* While a bit is set the module records nothing, so a failure here opens it anew. */
	call->device->failure = cmr111_set_reset_bits(call->device, 0);
	if (error == 0 && call->device->failure < 0)
		return cmr111_refuse(call, -EIO, "the module was lost after the reset");
	return error;
}
