#include "http/exposition.h"

#include <math.h>
#include <string.h>

#include "config/encoding.h"
#include "log.h"

void exposition_open(struct exposition *exposition, const struct metric *metrics, size_t count)
{
	*exposition = (struct exposition){ metrics, count };
	exposition->samples = allocated(calloc(count, sizeof(*exposition->samples)));
	for (size_t i = 0; i < count; i++)
		text_open(&exposition->samples[i]);
}

static void print_escaped(FILE *file, const char *text)
{
	while (*text) {
		size_t length = utf8_character_length(text);

		if (length == 0)
			fputc('?', file);
		else if (*text == '\n')
			fputs("\\n", file);
		else if (*text == '"' || *text == '\\')
			fprintf(file, "\\%c", *text);
		else
			fwrite(text, 1, length, file);
		text += length ? length : 1;
	}
}

void exposition_add(struct exposition *exposition, size_t metric, double value,
		    const char *const *labels)
{
	FILE *file = exposition->samples[metric].file;

	if (!isfinite(value))
		return;
	fprintf(file, "vibmon_%s", exposition->metrics[metric].name);
	for (size_t i = 0; labels && labels[i]; i += 2) {
		fprintf(file, "%c%s=\"", i == 0 ? '{' : ',', labels[i]);
		print_escaped(file, labels[i + 1]);
		fputs(labels[i + 2] ? "\"" : "\"}", file);
	}
	fprintf(file, value == floor(value) ? " %.16g\n" : " %.9g\n", value);
}

static void print_metric(FILE *file, const struct metric *metric, const struct text *samples)
{
	const char *ending = strrchr(metric->name, '_');
	bool is_counter = ending && strcmp(ending, "_total") == 0;

	fprintf(file, "# HELP vibmon_%s %s\n", metric->name, metric->help);
	fprintf(file, "# TYPE vibmon_%s %s\n", metric->name, is_counter ? "counter" : "gauge");
	fwrite(samples->bytes, 1, samples->size, file);
}

void exposition_answer(struct exposition *exposition, struct request *request)
{
	struct text text;

	text_open(&text);
	for (size_t i = 0; i < exposition->count; i++) {
		struct text *samples = &exposition->samples[i];

		text_close(samples);
		if (samples->size > 0)
			print_metric(text.file, &exposition->metrics[i], samples);
		free(samples->bytes);
	}
	free(exposition->samples);
	answer_text(request, "text/plain; version=0.0.4; charset=utf-8", &text);
}
