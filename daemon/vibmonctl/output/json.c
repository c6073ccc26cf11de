#include "output/json.h"

#include "output/terminal.h"

void json_print(json_object *object)
{
	const char *text = json_line(object);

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
