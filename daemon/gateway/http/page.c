#include "http/page.h"

#include <fcntl.h>
#include <string.h>

#include "http/request.h"

static const char *type_of(const char *name)
{
	static const char *const types[][2] = {
		{ ".js", "text/javascript; charset=utf-8" },
		{ ".css", "text/css; charset=utf-8" },
		{ ".svg", "image/svg+xml" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (strcmp(strrchr(name, '.'), types[i][0]) == 0)
			return types[i][1];
	}
	return "text/html; charset=utf-8";
}

void serve_page(struct request *request)
{
	const char *name = *request->name ? request->name : "index.html";
	const struct page_file *file = page_files;

	while (file->name && strcmp(file->name, name) != 0)
		file++;
	if (file->name)
		answer(request, type_of(name),
		       MHD_create_response_from_buffer(file->size, (void *)file->bytes,
						       MHD_RESPMEM_PERSISTENT));
	else if (strcmp(name, "dygraph.js") == 0)
		answer_file(request, type_of(name), open(DYGRAPHS_PATH, O_RDONLY | O_CLOEXEC));
	else
		answer_error(request, MHD_HTTP_NOT_FOUND, "there is nothing at this path");
}
