#include "json/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "segment/names.h"

static void (*no_memory_handler)(void);

void json_on_no_memory(void (*handler)(void))
{
	no_memory_handler = handler;
}

static void *checked(void *memory)
{
	if (!memory && no_memory_handler)
		no_memory_handler();
	return memory;
}

const char *float_text(float value, char text[FLOAT_TEXT_SIZE])
{
	int digits = FLT_DIG;

	do
		snprintf(text, FLOAT_TEXT_SIZE, "%.*g", digits++, value);
	while (digits <= FLT_DECIMAL_DIG && strtof(text, NULL) != value);
	return text;
}

json_object *json_new_object(void)
{
	return checked(json_object_new_object());
}

json_object *json_new_array(void)
{
	return checked(json_object_new_array());
}

json_object *json_new_text(const char *text)
{
	return text ? checked(json_object_new_string(text)) : NULL;
}

json_object *json_new_bool(bool value)
{
	return checked(json_object_new_boolean(value));
}

json_object *json_new_integer(int64_t value)
{
	return checked(json_object_new_int64(value));
}

json_object *json_new_count(uint64_t count)
{
	return checked(json_object_new_uint64(count));
}

static json_object *new_number(double value, const char *text)
{
	return isfinite(value) ? checked(json_object_new_double_s(value, text)) : NULL;
}

json_object *json_new_float(float value)
{
	char text[FLOAT_TEXT_SIZE];

	return new_number(value, float_text(value, text));
}

json_object *json_new_rounded(double value, int digits)
{
	char text[32];

	snprintf(text, sizeof(text), "%.*g", digits, value);
	return new_number(value, text);
}

json_object *json_new_double(double value)
{
	/* Without the last two digits 3 times 0.3 reads 0.9. */
	return json_new_rounded(value, DBL_DIG);
}

json_object *json_new_floats(const float *values, size_t count)
{
	json_object *array = json_new_array();

	for (size_t i = 0; i < count; i++)
		json_append(array, json_new_float(values[i]));
	return array;
}

json_object *json_new_timestamp(int64_t timestamp_ns)
{
	return timestamp_ns ? json_new_double(s_from_ns(timestamp_ns)) : NULL;
}

json_object *json_new_flags(uint32_t flags)
{
	json_object *array = json_new_array();

	while (flags)
		json_append(array, json_new_text(take_flag_name(&flags)));
	return array;
}

json_object *json_set(json_object *object, const char *key, json_object *value)
{
	if (object && json_object_object_add(object, key, value) == 0)
		return value;
	json_object_put(value);
	return checked(NULL);
}

json_object *json_append(json_object *array, json_object *value)
{
	if (array && json_object_array_add(array, value) == 0)
		return value;
	json_object_put(value);
	return checked(NULL);
}

const char *json_line(json_object *object)
{
	const int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;

	return checked((void *)json_object_to_json_string_ext(object, style));
}
