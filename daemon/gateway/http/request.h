/* One GET request and its answer. Each connection has a thread of its own. */
#pragma once

#include <microhttpd.h>
#include <stdbool.h>
#include <stdio.h>
#include <vibmon.h>

#include "base/macros.h"
#include "json/value.h"

struct request {
	struct MHD_Connection *connection;
	const char *name; /* the rest of the path, after a route that ends with a slash */
	const char *instance;
	struct vibmon *client; /* NULL until vibmond has first been found */
	struct store *store;   /* NULL without trends */

	unsigned status;
	struct MHD_Response *response;
};

/* A parameter of the query, or NULL. */
const char *request_parameter(const struct request *request, const char *key);

/* Leaves `value` as it is if there is no such parameter. Answers and gives false for a bad one. */
bool request_integer(struct request *request, const char *key, int64_t min, int64_t max,
		     int64_t *value);

/* The group that the path names. Answers and gives NULL if there is none. */
struct vibmon_group *request_group(struct request *request);

/* These take over the response, the object and the descriptor. */
void answer(struct request *request, const char *type, struct MHD_Response *response);
void answer_json(struct request *request, json_object *object);
void answer_file(struct request *request, const char *type, int fd);
PRINTF_LIKE(3) void answer_error(struct request *request, unsigned status, const char *format, ...);

/* Has the browser save the answer under a name, which must need no quoting. */
void answer_as_download(struct request *request, const char *name, const char *ending);

/* Text that is printed piece by piece. It must not move while it is open. */
struct text {
	FILE *file;
	char *bytes;
	size_t size;
};

void text_open(struct text *text);
void text_close(struct text *text); /* then free `bytes` */
void answer_text(struct request *request, const char *type, struct text *text); /* closes it */

/* The routes */

void serve_page(struct request *request);
void serve_metrics(struct request *request);
void serve_status(struct request *request);
void serve_groups(struct request *request);
void serve_group(struct request *request);
void serve_buffer(struct request *request);
void serve_statistics(struct request *request);
void serve_alarms(struct request *request);
void serve_events(struct request *request);
void serve_trend(struct request *request);
void serve_captures(struct request *request);
void serve_capture(struct request *request);
