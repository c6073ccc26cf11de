#include "http/request.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

#include "json_text.h"
#include "log.h"

const char *request_parameter(const struct request *request, const char *key)
{
	return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, key);
}

bool request_integer(struct request *request, const char *key, int64_t min, int64_t max,
		     int64_t *value)
{
	const char *text = request_parameter(request, key);
	char *end;

	if (!text)
		return true;
	*value = strtoll(text, &end, 10);
	if (end != text && !*end && *value >= min && *value <= max)
		return true;
	answer_error(request, MHD_HTTP_BAD_REQUEST,
		     "%s takes a whole number from %" PRId64 " to %" PRId64, key, min, max);
	return false;
}

struct vibmon_group *request_group(struct request *request)
{
	struct vibmon_group *group;

	if (vibmon_group_find(request->client, request->name, &group) == 0)
		return group;
	answer_error(request, MHD_HTTP_NOT_FOUND, "there is no group %s", request->name);
	return NULL;
}

void answer(struct request *request, const char *type, struct MHD_Response *response)
{
	request->status = MHD_HTTP_OK;
	request->response = allocated(response);
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
}

void answer_json(struct request *request, json_object *object)
{
	CLEANUP(free_pointer) char *line = json_text(object);
	struct text text;

	text_open(&text);
	fprintf(text.file, "%s\n", line);
	json_object_put(object);
	answer_text(request, "application/json", &text);
}

void answer_file(struct request *request, const char *type, int fd)
{
	struct stat file;

	if (fd >= 0 && fstat(fd, &file) == 0 && S_ISREG(file.st_mode)) {
		answer(request, type, MHD_create_response_from_fd64((uint64_t)file.st_size, fd));
		return;
	}
	close_descriptor(&fd);
	answer_error(request, MHD_HTTP_NOT_FOUND, "there is no file %s", request->name);
}

void answer_error(struct request *request, unsigned status, const char *format, ...)
{
	json_object *object = json_new_object();
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	json_set(object, "error", json_new_text(message));
	answer_json(request, object);
	request->status = status;
}

void answer_as_download(struct request *request, const char *name, const char *ending)
{
	char header[NAME_MAX + 64];

	snprintf(header, sizeof(header), "attachment; filename=\"%s%s\"", name, ending);
	if (request->status == MHD_HTTP_OK)
		MHD_add_response_header(request->response, "Content-Disposition", header);
}

void text_open(struct text *text)
{
	text->file = allocated(open_memstream(&text->bytes, &text->size));
}

void text_close(struct text *text)
{
	if (ferror(text->file) || fclose(text->file) != 0)
		allocated(NULL);
}

void answer_text(struct request *request, const char *type, struct text *text)
{
	text_close(text);
	answer(request, type,
	       MHD_create_response_from_buffer(text->size, text->bytes, MHD_RESPMEM_MUST_FREE));
}
