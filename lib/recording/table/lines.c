#include "recording/table/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "recording/format.h"

#define REPLACEMENT_CHARACTER 0xfffd
#define DOS_END_OF_FILE 0x1a

static size_t put_character(char *text, unsigned code)
{
	if (code < 0x80) {
		text[0] = (char)code;
		return 1;
	}
	if (code < 0x800) {
		text[0] = (char)(0xc0 | code >> 6);
		text[1] = (char)(0x80 | (code & 0x3f));
		return 2;
	}
	text[0] = (char)(0xe0 | code >> 12);
	text[1] = (char)(0x80 | (code >> 6 & 0x3f));
	text[2] = (char)(0x80 | (code & 0x3f));
	return 3;
}

static unsigned code_unit(enum text_encoding encoding, const unsigned char *bytes)
{
	return encoding == TEXT_UTF16_BIG ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0];
}

static bool is_text(enum text_encoding encoding, const unsigned char *bytes, size_t size)
{
	size_t width = encoding == TEXT_BYTES ? 1 : 2;

	for (size_t i = 0; i + width <= size; i += width) {
		if ((width == 1 ? bytes[i] : code_unit(encoding, bytes + i)) < '\t')
			return false;
	}
	return true;
}

int lines_open(struct lines *lines, int fd, char *error)
{
	unsigned char bytes[256] = {};
	ssize_t size = pread(fd, bytes, sizeof(bytes), 0);

	if (size < 0 && errno == ESPIPE)
		return recording_fail(error, -ESPIPE,
				      "only WAV can come through a pipe; save it as a file first");
	if (size < 0)
		return recording_fail(error, -errno, "cannot read it: %m");

	lines->fd = fd;
	if (memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
		lines->origin = 3;
	if (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0)
		lines->origin = 2;
	if (size >= 2 && (lines->origin == 2 || !bytes[0] || !bytes[1]))
		lines->encoding = !bytes[0] || (lines->origin == 2 && bytes[0] == 0xfe)
					  ? TEXT_UTF16_BIG
					  : TEXT_UTF16_LITTLE;
	lines_rewind(lines);
	return is_text(lines->encoding, bytes, size) ? 0 : -EMEDIUMTYPE;
}

void lines_rewind(struct lines *lines)
{
	lines->offset = lines->origin;
	lines->number = 0;
	lines->after_return = false;
	lines->start = 0;
	lines->end = 0;
}

/* Returns how many bytes of the file it took. */
static ssize_t read_utf16(struct lines *lines)
{
	unsigned char bytes[TEXT_CHUNK_SIZE / 4];
	ssize_t size = pread(lines->fd, bytes, sizeof(bytes), lines->offset);

	for (ssize_t i = 0; i + 2 <= size; i += 2) {
		unsigned code = code_unit(lines->encoding, bytes + i);
		bool is_surrogate = code >= 0xd800 && code < 0xe000;

		lines->end += put_character(lines->text + lines->end,
					    is_surrogate ? REPLACEMENT_CHARACTER : code);
	}
	return size < 0 ? size : size - size % 2;
}

static ssize_t read_chunk(struct lines *lines, char *error)
{
	ssize_t size;

	lines->end -= lines->start;
	memmove(lines->text, lines->text + lines->start, lines->end);
	lines->start = 0;
	if (lines->encoding == TEXT_BYTES) {
		size = pread(lines->fd, lines->text + lines->end, TEXT_CHUNK_SIZE, lines->offset);
		lines->end += size > 0 ? size : 0;
	} else {
		size = read_utf16(lines);
	}
	if (size < 0)
		return recording_fail(error, -errno, "cannot read it: %m");
	lines->offset += size;
	return size;
}

/* Reads on until the text holds a whole line or the file's rest, and returns that one's length. */
static ssize_t find_line(struct lines *lines, char *error)
{
	for (;;) {
		if (lines->after_return && lines->start < lines->end) {
			lines->start += lines->text[lines->start] == '\n';
			lines->after_return = false;
		}
		lines->text[lines->end] = '\0';

		size_t length = strcspn(lines->text + lines->start, "\r\n");

		if (length > MAX_LINE_LENGTH)
			return recording_fail(error, -E2BIG,
					      "line %" PRIu64 " is longer than %d bytes; save the "
					      "samples one below the other",
					      lines->number + 1, MAX_LINE_LENGTH);
		if (lines->start + length < lines->end)
			return (ssize_t)length;

		ssize_t size = read_chunk(lines, error);

		if (size <= 0)
			return size < 0 ? size : (ssize_t)length;
	}
}

int lines_next(struct lines *lines, char **ret, char *error)
{
	ssize_t length = find_line(lines, error);
	char *line = lines->text + lines->start;

	if (length < 0)
		return (int)length;
	if (lines->start == lines->end ||
	    (lines->start + 1 == lines->end && *line == DOS_END_OF_FILE))
		return 0;

	lines->number++;
	lines->is_ended = lines->start + length < lines->end;
	if (lines->is_ended && line[length] == '\0')
		return recording_fail(error, -EBADMSG,
				      "line %" PRIu64 " holds a zero byte, so the file is damaged; "
				      "copy it again, or remove the line",
				      lines->number);
	lines->after_return = lines->is_ended && line[length] == '\r';
	lines->start += length + lines->is_ended;
	line[length] = '\0';
	*ret = line;
	return 1;
}

static bool is_utf8(const unsigned char *text)
{
	while (*text) {
		int more = (*text >= 0xc0) + (*text >= 0xe0) + (*text >= 0xf0);

		if (*text++ >= 0x80 && more == 0)
			return false;
		for (; more > 0; more--) {
			if ((*text++ & 0xc0) != 0x80)
				return false;
		}
	}
	return true;
}

char *line_as_utf8(const char *line)
{
	if (is_utf8((const unsigned char *)line))
		return strdup(line);

	char *copy = calloc(strlen(line) + 1, 2);

	for (size_t length = 0; copy && *line; line++)
		length += put_character(copy + length, (unsigned char)*line);
	return copy;
}
