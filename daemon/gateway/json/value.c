#include "json/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <vibmon.h>

#include "base/clock.h"
#include "config/encoding.h"
#include "log.h"

const char *float_text(float value, char text[FLOAT_TEXT_SIZE])
{
	int digits = FLT_DIG;

	do
		snprintf(text, FLOAT_TEXT_SIZE, "%.*g", digits++, value);
	while (digits <= FLT_DECIMAL_DIG && strtof(text, NULL) != value);
	return text;
}

json_object *object_new(void)
{
	return allocated(json_object_new_object());
}

json_object *array_new(void)
{
	return allocated(json_object_new_array());
}

static json_object *added(int result, json_object *value)
{
	return result == 0 ? value : allocated(NULL);
}

json_object *object_set(json_object *object, const char *key, json_object *value)
{
	return added(json_object_object_add(object, key, value), value);
}

json_object *array_add(json_object *array, json_object *value)
{
	return added(json_object_array_add(array, value), value);
}

json_object *text_json(const char *text)
{
	CLEANUP(free_pointer) char *copy = allocated(strdup(text));

	for (char *next = copy; *next; next += utf8_character_length(next)) {
		if (utf8_character_length(next) == 0)
			*next = '?';
	}
	return allocated(json_object_new_string(copy));
}

json_object *count_json(uint64_t count)
{
	return allocated(json_object_new_uint64(count));
}

static json_object *number_json(double value, const char *text)
{
	return isfinite(value) ? allocated(json_object_new_double_s(value, text)) : NULL;
}

json_object *float_json(float value)
{
	char text[FLOAT_TEXT_SIZE];

	return number_json(value, float_text(value, text));
}

json_object *double_json(double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.*g", DBL_DIG, value);
	return number_json(value, text);
}

json_object *floats_json(const float *values, size_t count)
{
	json_object *array = array_new();

	while (count--)
		array_add(array, float_json(*values++));
	return array;
}

json_object *timestamp_json(int64_t timestamp_ns)
{
	return timestamp_ns ? double_json(s_from_ns(timestamp_ns)) : NULL;
}

json_object *flags_json(uint32_t flags)
{
	json_object *array = array_new();

	for (uint32_t flag = 1; flag; flag <<= 1) {
		const char *name = vibmon_flag_name(flag);

		if (flags & flag)
			array_add(array, text_json(name ? name : "unknown"));
	}
	return array;
}

const char *object_text(json_object *object)
{
	const int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;

	return allocated((void *)json_object_to_json_string_ext(object, style));
}
