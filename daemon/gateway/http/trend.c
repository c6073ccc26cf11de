/* A point's trend, as JSON or CSV. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/name.h"
#include "http/request.h"
#include "trends/store.h"

#define DAY_S 86400
#define LAST_TIME_S INT64_C(32503680000) /* the year 3000 */
#define DEFAULT_ROWS 2000
#define MAX_ROWS 20000

static float mean_of(const struct trend_row *row)
{
	return row->count ? (float)(row->sum / (double)row->count) : NAN;
}

static json_object *row_json(const struct trend_row *row)
{
	json_object *object = json_new_object();

	json_set(object, "timestamp", json_new_count((uint64_t)row->time_s));
	json_set(object, "min", json_new_float(row->min));
	json_set(object, "mean", json_new_float(mean_of(row)));
	json_set(object, "max", json_new_float(row->max));
	json_set(object, "count", json_new_count(row->count));
	json_set(object, "invalid", json_new_count(row->invalid_count));
	json_set(object, "flags", json_new_flags(row->flags));
	return object;
}

static void answer_as_json(struct request *request, const struct trend_query *query,
			   const struct trend *trend)
{
	json_object *object = json_new_object();

	json_set(object, "point", json_new_text(query->series.point));
	json_set(object, "unit", json_new_text(trend->unit));
	json_set(object, "simulated", json_new_bool(query->series.is_simulated));
	json_set(object, "from", json_new_count((uint64_t)query->from_s));
	json_set(object, "to", json_new_count((uint64_t)query->to_s));
	json_set(object, "step", json_new_count((uint64_t)trend->step_s));

	json_object *rows = json_set(object, "rows", json_new_array());

	for (size_t i = 0; i < trend->row_count; i++)
		json_append(rows, row_json(&trend->rows[i]));
	answer_json(request, object);
}

static void print_row(FILE *file, const struct trend *trend, const struct trend_row *row)
{
	const float values[] = { row->min, mean_of(row), row->max };
	const time_t start = (time_t)row->time_s;
	const char *separator = "";
	char text[FLOAT_TEXT_SIZE];
	struct tm parts;

	strftime(text, sizeof(text), "%FT%TZ", gmtime_r(&start, &parts));
	fprintf(file, "%s,%" PRId64, text, trend->step_s);
	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		fprintf(file, ",%s", isnan(values[i]) ? "" : float_text(values[i], text));

	/* Units come from vibmond's own tables, so none needs quoting. */
	fprintf(file, ",%s,%" PRIu64 ",%" PRIu64 ",", trend->unit, row->count, row->invalid_count);
	for (uint32_t flag = 1; flag; flag <<= 1) {
		if (row->flags & flag && vibmon_flag_name(flag)) {
			fprintf(file, "%s%s", separator, vibmon_flag_name(flag));
			separator = " ";
		}
	}
	fputs("\r\n", file);
}

static void answer_as_csv(struct request *request, const struct trend *trend)
{
	struct text text;

	text_open(&text);
	fputs("time,seconds,min,mean,max,unit,count,invalid,flags\r\n", text.file);
	for (size_t i = 0; i < trend->row_count; i++)
		print_row(text.file, trend, &trend->rows[i]);
	answer_text(request, "text/csv; charset=utf-8", &text);
	answer_as_download(request, request->name, ".csv");
}

/* Unless asked otherwise, a trend is of what the point is now: real or simulated. */
static bool describe_point(const struct request *request, struct series *ret)
{
	struct vibmon_point *point;
	uint32_t flags;

	*ret = (struct series){ request->name, "" };
	if (!request->client || vibmon_point_find(request->client, request->name, &point) < 0)
		return false;
	vibmon_point_read(point, &flags);
	*ret = (struct series){ request->name, vibmon_point_unit(point), flags & VIBMON_SIMULATED };
	return true;
}

static bool read_query(struct request *request, struct trend_query *query, bool is_csv)
{
	int64_t is_simulated = query->series.is_simulated;

	query->to_s = clock_ns(CLOCK_REALTIME) / NS_PER_S + 1;
	query->max_rows = is_csv ? MAX_ROWS : DEFAULT_ROWS;
	if (!request_integer(request, "to", 1, LAST_TIME_S, &query->to_s))
		return false;
	query->from_s = query->to_s > DAY_S ? query->to_s - DAY_S : 0;
	if (!request_integer(request, "from", 0, query->to_s - 1, &query->from_s) ||
	    !request_integer(request, "rows", 1, MAX_ROWS, &query->max_rows) ||
	    !request_integer(request, "simulated", 0, 1, &is_simulated))
		return false;
	query->series.is_simulated = is_simulated;
	return true;
}

static void answer_query(struct request *request, bool is_csv)
{
	struct trend_query query;
	struct trend trend;
	bool is_configured = describe_point(request, &query.series);

	if (!read_query(request, &query, is_csv))
		return;

	int result = store_read(request->store, &query, &trend);

	if (result == -ENXIO && is_configured) {
		snprintf(trend.unit, sizeof(trend.unit), "%s", query.series.unit);
		result = 0;
	}
	if (result == -ENXIO)
		answer_error(request, MHD_HTTP_NOT_FOUND, "there is no trend of %s", request->name);
	else if (result < 0)
		answer_error(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the trends cannot be read");
	else if (is_csv)
		answer_as_csv(request, &trend);
	else
		answer_as_json(request, &query, &trend);
	free(trend.rows);
}

void serve_trend(struct request *request)
{
	const char *format = request_parameter(request, "format");
	bool is_csv = format && strcmp(format, "csv") == 0;

	if (!request->store)
		answer_error(request, MHD_HTTP_NOT_FOUND, "trends are switched off");
	else if (request->name[strspn(request->name, NAME_CHARACTERS ".")])
		answer_error(request, MHD_HTTP_NOT_FOUND, "that is not a point's name");
	else if (format && !is_csv && strcmp(format, "json") != 0)
		answer_error(request, MHD_HTTP_BAD_REQUEST, "format is json or csv");
	else
		answer_query(request, is_csv);
}
