/* json-c, with numbers as short as they can be, and null for NaN. */
#pragma once

#include <json.h>
#include <stdint.h>

json_object *json_new_object(void);
json_object *json_new_array(void);
json_object *json_new_text(const char *text);
json_object *json_new_count(uint64_t count);
json_object *json_new_float(float value);
json_object *json_new_double(double value);
json_object *json_new_floats(const float *values, size_t count);
/* Seconds since 1970, or null for 0. */
json_object *json_new_timestamp(int64_t timestamp_ns);
/* An array of their names. */
json_object *json_new_flags(uint32_t flags);

/* Both take the value over, and return it. */
json_object *json_set(json_object *object, const char *key, json_object *value);
json_object *json_append(json_object *array, json_object *value);

/* Prints one line of valid UTF-8 without control codes, and frees the object. */
void json_print(json_object *object);
