/* Prometheus's text format, in which the samples of a metric have to stand together. */
#pragma once

#include "http/request.h"

struct metric {
	const char *name; /* without "vibmon_"; one that ends with "_total" is a counter */
	const char *help;
};

struct exposition {
	const struct metric *metrics;
	size_t count;
	struct text *samples; /* of each metric */
};

/* Names and values in turn. */
#define LABELS(...) ((const char *const[]){ __VA_ARGS__, NULL })

void exposition_open(struct exposition *exposition, const struct metric *metrics, size_t count);

/* Leaves out a value that is NaN. `labels` may be NULL. */
void exposition_add(struct exposition *exposition, size_t metric, double value,
		    const char *const *labels);

/* Answers, and frees the exposition. */
void exposition_answer(struct exposition *exposition, struct request *request);
