#include "output/format.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <vibmon.h>

#include "base/clock.h"
#include "segment/names.h"
#include "json/value.h"

void phrase_add(struct phrase *phrase, const char *separator, const char *format, ...)
{
	size_t length = strlen(phrase->text);
	va_list arguments;

	if (length > 0) {
		snprintf(phrase->text + length, sizeof(phrase->text) - length, "%s", separator);
		length = strlen(phrase->text);
	}
	va_start(arguments, format);
	vsnprintf(phrase->text + length, sizeof(phrase->text) - length, format, arguments);
	va_end(arguments);
}

struct phrase format_value(double value)
{
	struct phrase phrase = {};
	double size = fabs(value);

	if (!isfinite(value))
		return (struct phrase){ "-" };
	if (size == 0)
		return (struct phrase){ "0" };
	if (size < 1e-4 || size >= 1e7)
		phrase_add(&phrase, "", "%.1e", value);
	else if (size >= 999.95)
		phrase_add(&phrase, "", "%.0f", value);
	else
		phrase_add(&phrase, "", "%#.4g", value);
	return phrase;
}

struct phrase format_exact(float value)
{
	struct phrase phrase;

	float_text(value, phrase.text);
	return phrase;
}

struct phrase format_duration(double seconds)
{
	struct phrase phrase = {};
	double whole = round(seconds);
	double minutes = floor(whole / 60);
	double hours = floor(minutes / 60);

	if (!isfinite(seconds))
		return (struct phrase){ "-" };
	if (seconds < 59.95)
		phrase_add(&phrase, "", "%.1f s", seconds);
	else if (minutes < 60)
		phrase_add(&phrase, "", "%.0f min %.0f s", minutes, fmod(whole, 60));
	else if (hours < 24)
		phrase_add(&phrase, "", "%.0f h %.0f min", hours, fmod(minutes, 60));
	else
		phrase_add(&phrase, "", "%.0f d %.0f h", floor(hours / 24), fmod(hours, 24));
	return phrase;
}

struct phrase format_timestamp(int64_t timestamp_ns)
{
	struct phrase phrase = { "-" };
	time_t seconds = timestamp_ns / NS_PER_S;
	struct tm local;

	if (timestamp_ns != 0 && localtime_r(&seconds, &local))
		strftime(phrase.text, sizeof(phrase.text), "%F %T", &local);
	return phrase;
}

struct phrase format_flags(uint32_t flags)
{
	struct phrase phrase = {};

	while (flags)
		phrase_add(&phrase, ", ", "%s", take_flag_name(&flags));
	return phrase;
}
