#include "config/encoding.h"

#include <stdint.h>
#include <string.h>

#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"

enum encoding {
	EIGHT_BIT,
	UTF16_LITTLE_ENDIAN,
	UTF16_BIG_ENDIAN,
};

static bool is_surrogate(uint32_t code)
{
	return code >= 0xd800 && code <= 0xdfff;
}

size_t utf8_character_length(const char *text)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;

	size_t length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	uint32_t code = bytes[0] & (0x7fU >> length);

	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	return code < smallest[length] || code > 0x10ffff || is_surrogate(code) ? 0 : length;
}

bool utf8_is_valid(const char *text)
{
	while (*text) {
		size_t length = utf8_character_length(text);

		if (length == 0)
			return false;
		text += length;
	}
	return true;
}

static size_t put_utf8(char *out, uint32_t code)
{
	static const unsigned char leads[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
	size_t length = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	for (size_t i = length - 1; i > 0; i--) {
		out[i] = (char)(0x80 | (code & 0x3f));
		code >>= 6;
	}
	out[0] = (char)(leads[length] | code);
	return length;
}

/* Without a byte-order mark the first character tells, since it is always ASCII. */
static enum encoding detect(const unsigned char *bytes, size_t size)
{
	if (size < 2 || size % 2 != 0)
		return EIGHT_BIT;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || bytes[1] == 0)
		return UTF16_LITTLE_ENDIAN;
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || bytes[0] == 0)
		return UTF16_BIG_ENDIAN;
	return EIGHT_BIT;
}

static uint32_t utf16_unit(const unsigned char *bytes, enum encoding encoding)
{
	return encoding == UTF16_BIG_ENDIAN ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0];
}

/* Half a surrogate pair becomes ill-formed UTF-8: harmless in a comment, refused in a value. */
static size_t from_utf16(char *text, const unsigned char *bytes, size_t size,
			 enum encoding encoding)
{
	size_t length = 0;

	for (size_t i = 0; i < size; i += 2) {
		uint32_t code = utf16_unit(bytes + i, encoding);
		uint32_t next = i + 2 < size ? utf16_unit(bytes + i + 2, encoding) : 0;

		if ((code & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
			code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
			i += 2;
		}
		length += put_utf8(text + length, code);
	}
	return length;
}

static void unify_line_ends(char *text)
{
	const char *in = text;

	if (strncmp(in, UTF8_BYTE_ORDER_MARK, strlen(UTF8_BYTE_ORDER_MARK)) == 0)
		in += strlen(UTF8_BYTE_ORDER_MARK);
	for (; *in; in++) {
		if (*in != '\r')
			*text++ = *in;
		else if (in[1] != '\n')
			*text++ = '\n';
	}
	*text = '\0';
}

static unsigned last_line(const char *text)
{
	unsigned line = 1;

	for (; *text; text++)
		line += *text == '\n';
	return line;
}

char *encoding_decode(const void *bytes, size_t size, struct config_report *report)
{
	enum encoding encoding = detect(bytes, size);
	char *text = calloc(2 * size + 1, 1);
	size_t length = size;

	if (!text) {
		report->exhausted = true;
		return NULL;
	}
	if (encoding != EIGHT_BIT)
		length = from_utf16(text, bytes, size, encoding);
	else if (size > 0)
		memcpy(text, bytes, size);

	bool has_zero = strlen(text) < length;

	unify_line_ends(text);
	if (has_zero) {
		report_error(report, last_line(text), NULL,
			     "a zero byte, so this is not text; save the file as UTF-8 or UTF-16");
		free(text);
		return NULL;
	}
	return text;
}
