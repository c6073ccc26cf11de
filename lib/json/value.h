/*
 * json-c's values as every program writes them. NULL is JSON's null, and so is any NaN.
 *
 * Without memory a value is null or left out, unless the handler ends the program.
 */
#pragma once

#include <json.h>
#include <stdbool.h>
#include <stdint.h>

#define FLOAT_TEXT_SIZE 24

/* Set it before starting threads. */
void json_on_no_memory(void (*handler)(void));

/* The fewest digits that read back as the same float. */
const char *float_text(float value, char text[FLOAT_TEXT_SIZE]);

json_object *json_new_object(void);
json_object *json_new_array(void);
json_object *json_new_text(const char *text); /* null for NULL */
json_object *json_new_bool(bool value);
json_object *json_new_integer(int64_t value);
json_object *json_new_count(uint64_t count);
json_object *json_new_float(float value);
json_object *json_new_double(double value);
json_object *json_new_rounded(double value, int digits);
json_object *json_new_floats(const float *values, size_t count);
json_object *json_new_timestamp(int64_t timestamp_ns); /* seconds since 1970, or null for 0 */
json_object *json_new_flags(uint32_t flags); /* their names, those that matter most first */

/* Both take the value over, and return it. */
json_object *json_set(json_object *object, const char *key, json_object *value);
json_object *json_append(json_object *array, json_object *value);

/* One line, valid until the object is changed or freed. Broken UTF-8 stays as it is. */
const char *json_line(json_object *object);
