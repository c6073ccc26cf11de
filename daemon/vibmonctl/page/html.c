#include "page/html.h"

#include <string.h>
#include <wchar.h>

#include "output/message.h"
#include "output/terminal.h"

#define REPLACEMENT_CHARACTER 0xfffd

static bool is_control(wchar_t code)
{
	/* The last ones would turn the direction of the text that follows. */
	return code < ' ' || (code >= 0x7f && code < 0xa0) || (code >= 0x202a && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069);
}

__attribute__((format(printf, 2, 0))) static void write_text(FILE *page, const char *format,
							     va_list arguments)
{
	CLEANUP(free_pointer) char *text = NULL;

	if (vasprintf(&text, format, arguments) < 0)
		text = NULL;
	for (const char *rest = allocated(text); *rest;) {
		wchar_t code;
		size_t length = decode_character(rest, &code);

		if (is_control(code))
			fprintf(page, "&#%d;", REPLACEMENT_CHARACTER);
		else if (strchr("<>&\"'", *rest))
			fprintf(page, "&#%d;", *rest);
		else
			fwrite(rest, 1, length, page);
		rest += length;
	}
}

void html_text(FILE *page, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_text(page, format, arguments);
	va_end(arguments);
}

void html_element(FILE *page, const char *tag, const char *format, ...)
{
	va_list arguments;

	fprintf(page, "<%s>", tag);
	va_start(arguments, format);
	write_text(page, format, arguments);
	va_end(arguments);
	fprintf(page, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}
