#include "json_text.h"

#include <string.h>

#include "config/encoding.h"
#include "log.h"

char *json_text(json_object *object)
{
	char *text = allocated(strdup(json_line(object)));

	for (char *next = text; *next; next += utf8_character_length(next)) {
		if (utf8_character_length(next) == 0)
			*next = '?';
	}
	return text;
}
