#include "output/terminal.h"

#include <locale.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <vibmon.h>
#include <wchar.h>

#include "output/message.h"

#define LAST_CHARACTER 0x10ffff

struct terminal terminal;

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value ? value : "";
}

/* By its name, since ssh passes on locales that the machine may not have. */
static bool locale_is_utf8(void)
{
	static const char *const names[] = { "LC_ALL", "LC_CTYPE", "LANG" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const char *locale = variable(names[i]);

		if (*locale)
			return strcasestr(locale, "UTF-8") || strcasestr(locale, "utf8");
	}
	return false;
}

void terminal_detect(void)
{
	/* Labels are UTF-8 and numbers have a decimal point, whatever the user's locale is. */
	bool decodes_utf8 = setlocale(LC_CTYPE, "C.UTF-8");

	terminal.is_screen = isatty(STDOUT_FILENO) && strcmp(variable("TERM"), "dumb") != 0;
	terminal.has_colour = terminal.is_screen && !*variable("NO_COLOR");
	terminal.has_unicode = decodes_utf8 && locale_is_utf8();
}

struct terminal_size terminal_size(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0 || size.ws_col == 0 || size.ws_row == 0)
		return (struct terminal_size){ 80, 24 };
	return (struct terminal_size){ size.ws_col, size.ws_row };
}

const char *style_code(enum style style)
{
	static const char *const codes[] = {
		[STYLE_PLAIN] = "\033[0m",     [STYLE_HEADING] = "\033[1m",
		[STYLE_FAINT] = "\033[2m",     [STYLE_GOOD] = "\033[32m",
		[STYLE_DOUBTFUL] = "\033[33m", [STYLE_BAD] = "\033[31m",
		[STYLE_GRAPH] = "\033[36m",    [STYLE_SELECTED] = "\033[7m",
	};

	return terminal.has_colour ? codes[style] : "";
}

enum style style_of_flags(uint32_t flags)
{
	const uint32_t harmless = VIBMON_FILLING | VIBMON_SETTLING | VIBMON_UNAVAILABLE;

	if (flags & (VIBMON_STALE | (VIBMON_INVALID & ~harmless)))
		return STYLE_BAD;
	if (flags & harmless)
		return STYLE_FAINT;
	return flags & ~VIBMON_SIMULATED ? STYLE_DOUBTFUL : STYLE_PLAIN;
}

size_t decode_character(const char *text, wchar_t *ret)
{
	mbstate_t state = {};
	size_t available = strnlen(text, 4);
	size_t length = mbrtowc(ret, text, available, &state);

	if (length > 0 && length <= available && *ret <= LAST_CHARACTER)
		return length;
	*ret = 0;
	return 1;
}

/* These would make the rest of a line, values included, read backwards. */
static bool sets_direction(wchar_t character)
{
	return (character >= 0x202a && character <= 0x202e) ||
	       (character >= 0x2066 && character <= 0x2069);
}

static char *printable(const char *text)
{
	bool ascii_only = terminal.is_screen && !terminal.has_unicode;
	char *copy = allocated(malloc(strlen(text) + 1));
	char *end = copy;

	while (*text) {
		wchar_t character;
		size_t length = decode_character(text, &character);

		if (!character || wcwidth(character) < 0 || sets_direction(character) ||
		    (ascii_only && length > 1))
			*end++ = '?';
		else
			end = mempcpy(end, text, length);
		text += length;
	}
	*end = '\0';
	return copy;
}

char *format_printable(const char *format, va_list arguments)
{
	char text[8192];

	vsnprintf(text, sizeof(text), format, arguments);
	return printable(text);
}

int text_width(const char *text)
{
	int width = 0;

	while (*text) {
		wchar_t character;

		text += decode_character(text, &character);
		width += wcwidth(character);
	}
	return width;
}

size_t text_fit(const char *text, int columns)
{
	size_t size = 0;

	while (text[size]) {
		wchar_t character;
		size_t length = decode_character(text + size, &character);

		columns -= wcwidth(character);
		if (columns < 0)
			break;
		size += length;
	}
	return size;
}

void print_styled(enum style style, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	CLEANUP(free_pointer) char *safe = format_printable(format, arguments);

	va_end(arguments);

	if (style == STYLE_PLAIN)
		fputs(safe, stdout);
	else
		printf("%s%s%s", style_code(style), safe, style_code(STYLE_PLAIN));
}
