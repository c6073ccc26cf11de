#pragma once

#include <stdint.h>
#include <sys/param.h> /* MIN and MAX */

/* The samples from `begin` up to, but not including, `end`. Sample n lies at time n / rate. */
struct span {
	int64_t begin;
	int64_t end;
};

static inline int64_t span_length(struct span span)
{
	return span.end - span.begin;
}

static inline struct span span_overlap(struct span a, struct span b)
{
	return (struct span){ MAX(a.begin, b.begin), MIN(a.end, b.end) };
}
