#include "top/trend.h"

#include <math.h>
#include <search.h>
#include <string.h>
#include <sys/param.h>
#include <wchar.h>

#include "output/message.h"
#include "output/terminal.h"

#define LEVELS 7

/* Without a least span the noise of a steady value would fill the whole height. */
#define LEAST_SPAN_OF_VALUE 0.5

struct trend {
	const struct vibmon_point *point;
	int64_t newest_s;
	float values[TREND_SECONDS]; /* oldest first */
};

static int compare_points(const void *left, const void *right)
{
	uintptr_t a = (uintptr_t)((const struct trend *)left)->point;
	uintptr_t b = (uintptr_t)((const struct trend *)right)->point;

	return (a > b) - (a < b);
}

static void advance(struct trend *trend, int64_t now_s)
{
	size_t passed = MIN(now_s - trend->newest_s, TREND_SECONDS);

	memmove(trend->values, trend->values + passed, (TREND_SECONDS - passed) * sizeof(float));
	for (size_t i = TREND_SECONDS - passed; i < TREND_SECONDS; i++)
		trend->values[i] = NAN;
	trend->newest_s = now_s;
}

static struct trend *trend_of(struct trends *trends, const struct vibmon_point *point)
{
	const struct trend empty = { point, trends->now_s - TREND_SECONDS };
	struct trend **node = tfind(&empty, &trends->tree, compare_points);

	if (!node) {
		struct trend *trend = allocated(malloc(sizeof(*trend)));

		*trend = empty;
		node = allocated(tsearch(trend, &trends->tree, compare_points));
	}
	advance(*node, trends->now_s);
	return *node;
}

void trends_add(struct trends *trends, const struct vibmon_point *point, float value)
{
	float *newest = &trend_of(trends, point)->values[TREND_SECONDS - 1];

	*newest = fmaxf(*newest, value);
}

void trends_read(struct trends *trends, const struct vibmon_point *point, float *values, int parts)
{
	const struct trend *trend = trend_of(trends, point);

	for (int part = 0; part < parts; part++)
		values[part] = NAN;
	for (int second = 0; parts > 0 && second < TREND_SECONDS; second++) {
		float *value = &values[second * parts / TREND_SECONDS];

		*value = fmaxf(*value, trend->values[second]);
	}
}

void trends_clear(struct trends *trends)
{
	tdestroy(trends->tree, free);
}

struct phrase sparkline(const float *values, int count, double least_span)
{
	const wchar_t *levels = terminal.has_unicode ? L"▁▂▃▄▅▆▇" : L"_.,-~*^";
	struct phrase line = {};
	double low = NAN;
	double high = NAN;

	for (int i = 0; i < count; i++) {
		low = fmin(low, values[i]);
		high = fmax(high, values[i]);
	}
	least_span = fmax(least_span, LEAST_SPAN_OF_VALUE * fmax(fabs(low), fabs(high)));

	double span = fmax(high - low, least_span);

	for (int i = 0; i < count; i++) {
		double height = span > 0 ? 0.5 + (values[i] - (low + high) / 2) / span : 0;
		int level = (int)fmin(fmax(height * LEVELS, 0), LEVELS - 1);

		phrase_add(&line, "", "%lc", (wint_t)(isnan(values[i]) ? L' ' : levels[level]));
	}
	return line;
}
