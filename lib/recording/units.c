#include "recording/units.h"

#include <ctype.h>
#include <string.h>

#include "analysis/point.h"

#define PER_G (1 / STANDARD_GRAVITY_M_PER_S2)

/* Spellings are as normalise() leaves them, each between spaces. */
static const struct {
	struct unit unit;
	const char *spellings;
} units[] = {
	{ { "g", ACCELERATION, 1 }, " g gs g's gn " },
	{ { "mg", ACCELERATION, 1e-3 }, " mg " },
	{ { "ug", ACCELERATION, 1e-6 }, " ug " },
	{ { "m/s2", ACCELERATION, PER_G }, " m/s2 m/s/s ms-2 ms2 mps2 m/sec2 mss " },
	{ { "cm/s2", ACCELERATION, 1e-2 * PER_G }, " cm/s2 gal " },
	{ { "mm/s2", ACCELERATION, 1e-3 * PER_G }, " mm/s2 " },
	{ { "in/s2", ACCELERATION, 0.0254 * PER_G }, " in/s2 " },
	{ { "ft/s2", ACCELERATION, 0.3048 * PER_G }, " ft/s2 " },
	{ { "V", VOLTAGE, 1e3 }, " v volt volts " },
	{ { "mV", VOLTAGE, 1 }, " mv millivolt millivolts " },
	{ { "s", TIME, 1 }, " s sec secs second seconds sekunden " },
	{ { "ms", TIME, 1e-3 }, " ms msec millis millisecond milliseconds " },
	{ { "us", TIME, 1e-6 }, " us usec micros microsecond microseconds " },
	{ { "ns", TIME, 1e-9 }, " ns nsec nanos nanosecond nanoseconds " },
	{ { "min", TIME, 60 }, " minutes " },
	{ { "Hz", FREQUENCY, 1 }, " hz " },
	{ { "kHz", FREQUENCY, 1e3 }, " khz ks/s ksps " },
	{ { "a displacement", OTHER_QUANTITY }, " m cm mm um nm mil mils inch " },
	{ { "a velocity", OTHER_QUANTITY }, " m/s cm/s mm/s um/s in/s ips mm/sec in/sec km/h " },
	{ { "a force", OTHER_QUANTITY }, " n kn newton newtons lbf " },
	{ { "a rotation", OTHER_QUANTITY }, " rpm 1/min rad/s deg/s °/s dps rad deg ° " },
	{ { "a temperature", OTHER_QUANTITY }, " °c °f degc degf celsius " },
	{ { "a pressure", OTHER_QUANTITY }, " pa hpa kpa bar psi " },
	{ { "a level", OTHER_QUANTITY }, " db % " },
};

static const char *replace_symbol(const char *text, char **end)
{
	static const char *const symbols[][2] = {
		{ "²", "2" }, { "µ", "u" }, { "μ", "u" }, { "⁻", "-" }, { "·", "" }, { "_", "/" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(symbols); i++) {
		if (strncmp(text, symbols[i][0], strlen(symbols[i][0])) == 0) {
			*end = stpcpy(*end, symbols[i][1]);
			return text + strlen(symbols[i][0]);
		}
	}
	if (!strchr(" ^*()[]\"", *text))
		*(*end)++ = (char)tolower((unsigned char)*text);
	return text + 1;
}

static const struct unit *find_part(const char *text, size_t length)
{
	char spelling[32] = " ";
	char *end = spelling + 1;

	if (length > sizeof(spelling) - 8)
		return NULL;
	for (const char *rest = text; rest < text + length;)
		rest = replace_symbol(rest, &end);
	memcpy(end, " ", 2);
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (strstr(units[i].spellings, spelling))
			return &units[i].unit;
	}
	return NULL;
}

const struct unit *unit_find(const char *text)
{
	return find_part(text, strlen(text));
}

/* Outside brackets, one letter is mostly a direction or a place: acc_v is vertical. */
static bool is_credible(const struct unit *unit, const char *heading, const char *ending)
{
	if (!unit || strlen(ending) > 1)
		return unit;
	if (unit->quantity == ACCELERATION)
		return *ending == 'g' || strcasestr(heading, "acc") || strcasestr(heading, " in ");
	if (unit->quantity == VOLTAGE)
		return strcasestr(heading, "volt") || strcasestr(heading, " in ");
	return unit->quantity == TIME && ending != heading;
}

const struct unit *unit_of_heading(const char *heading)
{
	const struct unit *unit = NULL;

	for (const char *open = heading; !unit && (open = strpbrk(open, "([")); open++)
		unit = find_part(open + 1, strcspn(open + 1, ")]"));
	if (unit || strpbrk(heading, "(["))
		return unit;

	for (const char *ending = heading; *ending; ending++) {
		if (ending > heading && !strchr(" _/:", ending[-1]))
			continue;
		/* A sensitivity is not the unit of the samples. */
		if (strcasecmp(ending, "mv/g") == 0)
			return NULL;
		unit = unit_find(ending);
		if (is_credible(unit, heading, ending))
			return unit;
	}
	return NULL;
}
