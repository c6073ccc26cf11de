#include "module/logbook.h"

#include <errno.h>
#include <sys/param.h>

#define ENTRY_DELAY_US (UINT64_C(3) * US_PER_S)

#define REGISTER_OPERATING_DATA 4100
#define REGISTER_MIN 4134
#define REGISTER_MAX 4138
#define REGISTER_HISTOGRAMS 4260

#define CLEAR_OPERATING_DATA 1

/* In the registers' counts. The outer bins are open-ended. */
struct bins {
	int low, width, count;
};

static struct bins bins_of(enum quantity quantity)
{
	if (quantity == HUMIDITY)
		return (struct bins){ 0, 10, 10 };
	if (quantity == TEMPERATURE)
		return (struct bins){ -300, 100, 12 };
	return (struct bins){ -32768, 8192, 8 };
}

static uint32_t clear_bit(enum quantity quantity)
{
	return quantity < ACCELERATION ? 2U << quantity : 0x100U << (quantity - ACCELERATION);
}

static void record(struct quantity_logbook *self, struct bins bins, int16_t value,
		   uint32_t cycle_us)
{
	size_t bin = (size_t)MIN(MAX(value - bins.low, 0) / bins.width, bins.count - 1);

	if (!self->has_value || value < self->min)
		self->min = value;
	if (!self->has_value || value > self->max)
		self->max = value;
	self->has_value = true;

	if (bin != self->bin)
		self->stay_us = 0;
	self->bin = bin;
	if (self->stay_us >= ENTRY_DELAY_US)
		self->time_us[bin] += cycle_us;
	else if (self->stay_us + cycle_us >= ENTRY_DELAY_US)
		self->entries[bin]++;
	self->stay_us += cycle_us;
}

void logbook_cycle(struct logbook *logbook, const int16_t values[QUANTITY_COUNT], uint32_t clear,
		   const struct moment *now)
{
	/* The data sheet allows a reset a second, so a bit that is set only briefly is missed. */
	logbook->clearing = period_ended(now, US_PER_S) ? clear : logbook->clearing & clear;

	for (enum quantity each = 0; each < QUANTITY_COUNT; each++) {
		if (logbook->clearing & clear_bit(each))
			logbook->quantities[each] = (struct quantity_logbook){};
		else
			record(&logbook->quantities[each], bins_of(each), values[each],
			       now->cycle_us);
	}
	if (logbook->clearing & CLEAR_OPERATING_DATA)
		logbook->operating = (struct operating_data){};
	else if (now->has_client)
		logbook->operating.connected_us += now->cycle_us;
	else
		logbook->operating.disconnected_us += now->cycle_us;
}

static uint32_t operating_value(const struct operating_data *data, unsigned index)
{
	const uint64_t values[] = {
		data->connected_us / US_PER_S,
		data->disconnected_us / US_PER_S,
		(data->connected_us + data->disconnected_us) / US_PER_S,
		data->power_cycles,
	};

	return (uint32_t)values[index];
}

static uint32_t histogram_value(const struct logbook *logbook, unsigned index)
{
	enum quantity quantity = 0;
	int bin = (int)index / 2;

	while (bin >= bins_of(quantity).count)
		bin -= bins_of(quantity++).count;
	if (index % 2 == 0)
		return logbook->quantities[quantity].entries[bin];
	return (uint32_t)(logbook->quantities[quantity].time_us[bin] / US_PER_S);
}

static bool find_extreme(unsigned number, unsigned first, bool as_printed, unsigned *ret)
{
	if (!register_index(number, first, 16, QUANTITY_COUNT, ret))
		return false;
	if (!as_printed || *ret < ACCELERATION || *ret > ROTATION)
		return true;
	return (*ret)-- != ACCELERATION;
}

int logbook_read(const struct logbook *logbook, unsigned number, bool as_printed, uint32_t *ret)
{
	const unsigned bin_count = 10 + 12 + 2 * AXIS_COUNT * 8;
	unsigned i;

	if (register_index(number, REGISTER_OPERATING_DATA, 8, 4, &i))
		*ret = operating_value(&logbook->operating, i);
	else if (find_extreme(number, REGISTER_MIN, as_printed, &i))
		*ret = (uint16_t)logbook->quantities[i].min;
	else if (find_extreme(number, REGISTER_MAX, as_printed, &i))
		*ret = (uint16_t)logbook->quantities[i].max;
	else if (register_index(number, REGISTER_HISTOGRAMS, 8, 2 * bin_count, &i))
		*ret = histogram_value(logbook, i);
	else
		return -ENOENT;
	return 0;
}
