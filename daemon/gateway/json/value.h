/* json-c's values as the gateway writes them. NULL is JSON's null, and so is any NaN. */
#pragma once

#include <json.h>
#include <stdint.h>

#define FLOAT_TEXT_SIZE 24

/* The fewest digits that give the same float again. */
const char *float_text(float value, char text[FLOAT_TEXT_SIZE]);

json_object *object_new(void);
json_object *array_new(void);

/* Both take the value over, and give it. */
json_object *object_set(json_object *object, const char *key, json_object *value);
json_object *array_add(json_object *array, json_object *value);

/* Bytes that are not UTF-8 become question marks. */
json_object *text_json(const char *text);
json_object *count_json(uint64_t count);
json_object *float_json(float value);
json_object *double_json(double value);
json_object *floats_json(const float *values, size_t count);
json_object *timestamp_json(int64_t timestamp_ns); /* seconds since 1970, or null for 0 */
json_object *flags_json(uint32_t flags);           /* an array of their names */

/* One line, valid until the object is changed or freed with json_object_put(). */
const char *object_text(json_object *object);
