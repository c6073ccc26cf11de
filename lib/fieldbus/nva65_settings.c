#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fieldbus/nva65.h"

#define UNIT_GAIN 65536.0

const char *const nva65_source_words[] = { "none", "x", "y", "xy", "raw_x", "raw_y", NULL };
const char *const nva65_measure_words[] = { "off", "instant", "peak", "rms", NULL };

/* The objects are those of the first filter, output and relay. */
static const struct nva65_setting kinds[] = {
	{ "source", NVA65_SOURCE, 0x611300, 2, 0, NVA65_RAW_Y, "", nva65_source_words },
	{ "measure", NVA65_MEASURE, 0x611800, 2, 0, NVA65_RMS, "", nva65_measure_words },
	{ "rate", NVA65_RATE, 0x611200, 2, 120, 800, "Hz" },
	{ "peak_time", NVA65_PEAK_TIME, 0x611700, 2, 0, UINT16_MAX, "s" },
	{ "rms_time", NVA65_RMS_TIME, 0x611900, 2, 1, 20, "s" },
	{ "warning", NVA65_WARNING, 0x611000, 2, 0, UINT16_MAX, "g" },
	{ "alarm", NVA65_ALARM, 0x611100, 2, 0, UINT16_MAX, "g" },
	{ "analog_gain", NVA65_GAIN, 0x61a100, 4, 1, UINT32_MAX, "" },
	{ "relay", NVA65_RELAY, 0x631000, 2, 0, 4096, "" },
	{ "resolution", NVA65_RESOLUTION, 0x600000, 2, 1, 20480, "digits/g" },
};

static const unsigned int bit_rates[] = { 1000, 500, 500, 250, 125, 125, 50, 20 };

static struct nva65_setting numbered(enum nva65_kind kind, size_t number, size_t index_step)
{
	struct nva65_setting setting = kinds[kind];
	const char *name = kinds[kind].name;

	setting.object += CANOPEN_OBJECT(number * index_step, 0);
	if (kind < NVA65_KINDS_PER_FILTER)
		snprintf(setting.name, sizeof(setting.name), "filter_%zu_%s", number + 1, name);
	else
		snprintf(setting.name, sizeof(setting.name), "%s_%zu", name, number + 1);
	return setting;
}

struct nva65_setting nva65_setting(size_t place)
{
	if (place < NVA65_GAIN_SETTING(0))
		return numbered(place % NVA65_KINDS_PER_FILTER, place / NVA65_KINDS_PER_FILTER,
				0x10);
	if (place < NVA65_RELAY_SETTING(0))
		return numbered(NVA65_GAIN, place - NVA65_GAIN_SETTING(0), 1);
	if (place < NVA65_RESOLUTION_SETTING)
		return numbered(NVA65_RELAY, place - NVA65_RELAY_SETTING(0), 0x10);
	return kinds[NVA65_RESOLUTION];
}

static bool is_limit(enum nva65_kind kind)
{
	return kind == NVA65_WARNING || kind == NVA65_ALARM;
}

static double codes_per_unit(enum nva65_kind kind, double resolution)
{
	if (is_limit(kind))
		return resolution;
	return kind == NVA65_GAIN ? UNIT_GAIN : 1;
}

double nva65_value(const struct nva65_codes *codes, size_t place)
{
	return codes->of[place] /
	       codes_per_unit(nva65_setting(place).kind, codes->of[NVA65_RESOLUTION_SETTING]);
}

int nva65_plan(const struct nva65_codes *present, const double values[NVA65_SETTINGS],
	       struct nva65_codes *ret, char problem[NVA65_TEXT_SIZE])
{
	double resolution = values[NVA65_RESOLUTION_SETTING];

	if (isnan(resolution))
		resolution = present->of[NVA65_RESOLUTION_SETTING];
	for (size_t i = 0; i < NVA65_SETTINGS; i++) {
		struct nva65_setting setting = nva65_setting(i);
		double scale = codes_per_unit(setting.kind, resolution);
		double value = isnan(values[i]) ? nva65_value(present, i) : values[i];
		double code = round(value * scale);

		if (code != present->of[i] && !(code >= setting.min && code <= setting.max)) {
			snprintf(problem, NVA65_TEXT_SIZE,
				 "%s of %g is not within %g to %g at a resolution of %g digits/g",
				 setting.name, value, setting.min / scale, setting.max / scale,
				 resolution);
			return -ERANGE;
		}
		ret->of[i] = (uint32_t)code;
	}
	return 0;
}

bool nva65_filter_changes(const struct nva65_codes *from, const struct nva65_codes *to,
			  size_t filter)
{
	for (size_t kind = 0; kind < NVA65_KINDS_PER_FILTER; kind++) {
		if (nva65_code(from, filter, kind) != nva65_code(to, filter, kind))
			return true;
	}
	return from->of[NVA65_RESOLUTION_SETTING] != to->of[NVA65_RESOLUTION_SETTING];
}

/* An alarm latches, so no signal may meet a limit that was meant for another. */
enum stage {
	RAISE_LIMITS,
	CHANGE_SIGNALS,
	CLEAR_PEAKS,
	CHANGE_MEASURES,
	LOWER_LIMITS,
	CHANGE_RELAYS,
};

static enum stage stage_of(enum nva65_kind kind, bool rises)
{
	if (is_limit(kind))
		return rises ? RAISE_LIMITS : LOWER_LIMITS;
	if (kind == NVA65_MEASURE)
		return CHANGE_MEASURES;
	return kind == NVA65_RELAY ? CHANGE_RELAYS : CHANGE_SIGNALS;
}

size_t nva65_list_writes(const struct nva65_codes *from, const struct nva65_codes *to,
			 struct nva65_write writes[NVA65_MAX_WRITES])
{
	size_t count = 0;

	for (enum stage stage = RAISE_LIMITS; stage <= CHANGE_RELAYS; stage++) {
		for (size_t i = 0; stage == CLEAR_PEAKS && i < NVA65_FILTERS; i++) {
			if (nva65_filter_changes(from, to, i))
				writes[count++] =
					(struct nva65_write){ NVA65_PEAK_OBJECT(i), 0, 2 };
		}
		for (size_t i = 0; i < NVA65_SETTINGS; i++) {
			struct nva65_setting setting = nva65_setting(i);
			struct nva65_write write = { setting.object, to->of[i], setting.size };

			if (write.code != from->of[i] &&
			    stage == stage_of(setting.kind, write.code > from->of[i]))
				writes[count++] = write;
		}
	}
	return count;
}

static struct nva65_setting limit_of_bit(unsigned int bit)
{
	return numbered(bit % 2 ? NVA65_ALARM : NVA65_WARNING, bit / 2, 0x10);
}

static bool is_word(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

int nva65_trip_bit(const char *name, size_t length)
{
	for (unsigned int bit = 0; bit < 2 * NVA65_FILTERS; bit++) {
		struct nva65_setting limit = limit_of_bit(bit);

		if (is_word(name, length, limit.name))
			return 1 << bit;
	}
	return is_word(name, length, "none") ? 0 : -EINVAL;
}

void nva65_name_trips(uint32_t mask, char text[NVA65_TEXT_SIZE])
{
	size_t length = 0;

	snprintf(text, NVA65_TEXT_SIZE, "none");
	for (unsigned int bit = 0; bit < 2 * NVA65_FILTERS; bit++) {
		struct nva65_setting limit = limit_of_bit(bit);

		if (mask & 1U << bit)
			length += (size_t)snprintf(text + length, NVA65_TEXT_SIZE - length, "%s%s",
						   length > 0 ? "," : "", limit.name);
	}
}

unsigned int nva65_bit_rate(uint32_t code)
{
	return code < ARRAY_SIZE(bit_rates) ? bit_rates[code] : 0;
}

/* Of two codes for 500 and 125 kbit/s, 2 and 4 are those of CiA 305. */
int nva65_bit_rate_code(unsigned int kbit_per_s)
{
	static const int codes[] = { 0, 2, 3, 4, 6, 7 };

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		if (bit_rates[codes[i]] == kbit_per_s)
			return codes[i];
	}
	return -EINVAL;
}
