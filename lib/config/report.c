#include "config/report.h"

#include <stdio.h>
#include <string.h>

#include "config/encoding.h"

/* Warnings get half of the room, so that they cannot hide an error. */
#define MAX_MESSAGES ((size_t)8 * CONFIG_MAX_CHANNELS)
#define MAX_WARNINGS (MAX_MESSAGES / 2)

struct report_message {
	unsigned line;
	size_t number;
	bool is_error;
	char *text;
};

/* A message quotes the file, which must not be able to steer a terminal or forge a log line. */
static void make_printable(char *text)
{
	char *out = text;

	while (*text) {
		size_t length = utf8_character_length(text);
		unsigned char first = (unsigned char)text[0];
		bool is_c1_control = length == 2 && first == 0xc2 && (unsigned char)text[1] < 0xa0;

		if (length == 0 || first < ' ' || first == 0x7f || is_c1_control) {
			*out++ = '?';
			text += length ? length : 1;
			continue;
		}
		memmove(out, text, length);
		out += length;
		text += length;
	}
	*out = '\0';
}

static char *compose(const char *path, unsigned line, const char *key, const char *what)
{
	char place[16] = "";
	char *text;

	if (line > 0)
		snprintf(place, sizeof(place), ":%u", line);
	if (asprintf(&text, "%s%s: %.64s%s%s", path, place, key ? key : "", key ? ": " : "", what) <
	    0)
		return NULL;
	make_printable(text);
	return text;
}

bool report_is_full(const struct config_report *report)
{
	return report->message_count == MAX_MESSAGES;
}

void report_add(struct config_report *report, bool is_error, unsigned line, const char *key,
		const char *format, va_list arguments)
{
	report->error_count += is_error;
	if (report->message_count >= (is_error ? MAX_MESSAGES : MAX_WARNINGS)) {
		report->unshown_count++;
		return;
	}
	if (!report->messages)
		report->messages = calloc(MAX_MESSAGES, sizeof(*report->messages));

	char what[2 * REPORT_TEXT_SIZE];

	vsnprintf(what, sizeof(what), format, arguments);
	if (!is_error)
		snprintf(what + strlen(what), sizeof(what) - strlen(what), " (only a warning)");

	char *text = report->messages ? compose(report->path, line, key, what) : NULL;

	if (!text) {
		report->exhausted = true;
		return;
	}
	report->messages[report->message_count] = (struct report_message){
		.line = line,
		.number = report->message_count,
		.is_error = is_error,
		.text = text,
	};
	report->message_count++;
}

void report_error(struct config_report *report, unsigned line, const char *key, const char *format,
		  ...)
{
	va_list arguments;

	va_start(arguments, format);
	report_add(report, true, line, key, format, arguments);
	va_end(arguments);
}

static int compare_messages(const void *left, const void *right)
{
	const struct report_message *a = left;
	const struct report_message *b = right;

	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return (a->number > b->number) - (a->number < b->number);
}

static void tell_unshown(const struct config_report *report, config_message_handler handler,
			 void *userdata)
{
	char what[64];

	snprintf(what, sizeof(what), "%zu more messages are not shown", report->unshown_count);

	char *text = compose(report->path, 0, NULL, what);

	handler(report->error_count > 0, text ? text : what, userdata);
	free(text);
}

void report_finish(struct config_report *report, config_message_handler handler, void *userdata)
{
	if (report->messages)
		qsort(report->messages, report->message_count, sizeof(*report->messages),
		      compare_messages);
	for (size_t i = 0; report->messages && i < report->message_count; i++) {
		if (handler)
			handler(report->messages[i].is_error, report->messages[i].text, userdata);
		free(report->messages[i].text);
	}
	if (handler && report->unshown_count > 0)
		tell_unshown(report, handler, userdata);
	free(report->messages);
	free(report->origins);
}

void report_append(char list[REPORT_TEXT_SIZE], const char *item)
{
	size_t length = strlen(list);

	snprintf(list + length, REPORT_TEXT_SIZE - length, "%s%s", length ? ", " : "", item);
}
