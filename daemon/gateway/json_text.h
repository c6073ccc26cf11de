#pragma once

#include "json/value.h"

/* One line, in which bytes that are not UTF-8 have become question marks. Free it. */
char *json_text(json_object *object);
