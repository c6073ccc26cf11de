#include "config/origin.h"

#include <stdint.h>

struct origin {
	uintptr_t address;
	size_t size;
	const struct setting *table;
	config_setting_t *group;
};

struct place {
	unsigned line;
	const struct setting *row; /* NULL for a member that no row fills */
	config_setting_t *node;    /* NULL for a key that is not in the file */
};

void origin_add(struct config_report *report, const void *object, size_t size,
		const struct setting *table, config_setting_t *group)
{
	if (report->origin_count == report->origin_capacity) {
		size_t capacity = 2 * report->origin_capacity + 64;
		struct origin *origins = reallocarray(report->origins, capacity, sizeof(*origins));

		if (!origins) {
			report->exhausted = true;
			return;
		}
		report->origins = origins;
		report->origin_capacity = capacity;
	}
	report->origins[report->origin_count++] =
		(struct origin){ (uintptr_t)object, size, table, group };
}

static int compare_origins(const void *left, const void *right)
{
	const struct origin *a = left;
	const struct origin *b = right;

	return (a->address > b->address) - (a->address < b->address);
}

void origin_sort(struct config_report *report)
{
	qsort(report->origins, report->origin_count, sizeof(*report->origins), compare_origins);
}

static int compare_member(const void *member, const void *element)
{
	const struct origin *origin = element;

	if ((uintptr_t)member < origin->address)
		return -1;
	return (uintptr_t)member >= origin->address + origin->size;
}

static struct place locate(const struct config_report *report, const void *member)
{
	const struct origin *origin = bsearch(member, report->origins, report->origin_count,
					      sizeof(*origin), compare_member);

	if (!origin)
		return (struct place){};

	size_t offset = (uintptr_t)member - origin->address;
	struct place place = { .line = config_setting_source_line(origin->group) };

	for (const struct setting *row = origin->table; row->key; row++)
		if (row->offset == offset || (row->item_size > 0 && row->count_offset == offset))
			place.row = row;
	if (place.row)
		place.node = config_setting_get_member(origin->group, place.row->key);
	if (place.node)
		place.line = config_setting_source_line(place.node);
	return place;
}

unsigned origin_line(const struct config_report *report, const void *member)
{
	return locate(report, member).line;
}

bool origin_is_written(const struct config_report *report, const void *member)
{
	return locate(report, member).node != NULL;
}

void origin_refuse(config_setting_t *node)
{
	config_setting_set_hook(node, node);
}

bool origin_is_refused(const config_setting_t *node)
{
	return config_setting_get_hook(node) != NULL;
}

bool config_is_given(const struct config_report *report, const void *member)
{
	struct place place = locate(report, member);

	return place.node && !origin_is_refused(place.node);
}

__attribute__((format(printf, 4, 0))) static void remark(struct config_report *report,
							 bool is_error, const void *member,
							 const char *format, va_list arguments)
{
	struct place place = locate(report, member);
	bool is_missing = place.row && place.row->required && !place.node;

	if (is_missing || (place.node && origin_is_refused(place.node)))
		return; /* It has its error already. */
	report_add(report, is_error, place.line, place.row ? place.row->key : NULL, format,
		   arguments);
}

void config_error(struct config_report *report, const void *member, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	remark(report, true, member, format, arguments);
	va_end(arguments);
}

void config_warning(struct config_report *report, const void *member, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	remark(report, false, member, format, arguments);
	va_end(arguments);
}
