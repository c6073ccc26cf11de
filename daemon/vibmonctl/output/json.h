/* JSON on standard output. */
#pragma once

#include "json/records.h"

/* Prints one line of valid UTF-8 without control codes, and frees the object. */
void json_print(json_object *object);
