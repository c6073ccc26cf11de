#include "output/json.h"

#include <math.h>

#include "base/clock.h"
#include "output/format.h"
#include "output/message.h"
#include "output/terminal.h"

json_object *json_new_object(void)
{
	return allocated(json_object_new_object());
}

json_object *json_new_array(void)
{
	return allocated(json_object_new_array());
}

json_object *json_new_text(const char *text)
{
	return allocated(json_object_new_string(text));
}

json_object *json_new_count(uint64_t count)
{
	return allocated(json_object_new_uint64(count));
}

json_object *json_new_float(float value)
{
	if (!isfinite(value))
		return NULL;
	return allocated(json_object_new_double_s(value, format_exact(value).text));
}

json_object *json_new_double(double value)
{
	char text[32];

	if (!isfinite(value))
		return NULL;
	/* Without the last two digits 3 times 0.3 reads 0.9. */
	snprintf(text, sizeof(text), "%.15g", value);
	return allocated(json_object_new_double_s(value, text));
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
	if (json_object_object_add(object, key, value) < 0)
		allocated(NULL);
	return value;
}

json_object *json_append(json_object *array, json_object *value)
{
	if (json_object_array_add(array, value) < 0)
		allocated(NULL);
	return value;
}

void json_print(json_object *object)
{
	const int options = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
	const char *text = allocated((void *)json_object_to_json_string_ext(object, options));

	/* json-c passes on broken UTF-8, as from a file's name, and the upper control codes. */
	while (*text) {
		wchar_t character = (unsigned char)*text;
		size_t length = character < 0x80 ? 1 : decode_character(text, &character);

		if (!character)
			fputs("\\ufffd", stdout);
		else if (character >= 0x7f && character < 0xa0)
			printf("\\u%04x", (unsigned int)character);
		else
			fwrite(text, 1, length, stdout);
		text += length;
	}
	putchar('\n');
	json_object_put(object);
}
